"""W(1→2), the blocks and the attractors, as layers that any triangle can take."""

from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource, Image, LinearColorMapper, MultiLine, Patches, Scatter

from dashboard.plots import raster, regions
from dashboard.plots.axes import centred_text, layer
from dashboard.plots.palette import BLOCK_FILL, HEAT_STOPS, INK, MUTED, PAPER, SECOND, WATCHED, ramp
from dashboard.plots.triangle import Frame, fit_text, paths, triangle_plot
from engine import geometry
from engine.maps import log_rate_map
from engine.tasks import finish

_PALETTE = ramp(*HEAT_STOPS, size=48)
_DIVISIONS = 66

Picture = dict[str, dict[str, list[Any]]]


def picture(p: float, N: int, kind: str) -> tuple[Picture, float]:
    """The columns of each layer, and the largest rate on the heat map."""
    trapped = regions.styled(regions.attractor_lines(p), INK, 5)
    blocks, heat, top = geometry.blocks(p), None, 0.0
    if kind == "rate":
        rates = raster.smooth(np.exp(finish(log_rate_map(N, p, _DIVISIONS))))
        top = max(0.05, float(rates.max()))
        heat = raster.to_levels(rates, 0, top, len(_PALETTE))
        lines = [regions.styled(geometry.boundary(1, 2, p, N), SECOND, 2.5)]
        blocks = [block for block in blocks if block.number == 10]
    else:
        sides = [side for move in geometry.MOVES for side in geometry.boundary(*move, p)]
        lines = [regions.styled(sides, MUTED, 1), regions.styled(regions.block_arrows(blocks, p), INK, 1.4)]
    labels = regions.block_labels(blocks)
    if kind == "rate":
        labels["text"] = ["frozen"] * len(labels["text"])
    fills = [
        regions.block_fill(block) if kind == "blocks" else f"{BLOCK_FILL['frozen']}b0" for block in blocks
    ]
    layers = {
        "heat": raster.image(heat),
        "blocks": paths(block.corners for block in blocks) | {"colour": fills},
        "lines": regions.joined(*lines, trapped),
        "labels": labels,
        "attractors": regions.attractor_marks(p),
    }
    return layers, top


class Overlays:
    """One set of glyphs and data. Each plot that shows them needs its own renderers."""

    def __init__(self, name: str = "") -> None:
        columns = {
            "heat": ("image", "x", "y", "dw", "dh"),
            "blocks": ("xs", "ys", "colour"),
            "lines": ("xs", "ys", "colour", "width", "dash"),
            "labels": ("x", "y", "text"),
            "attractors": ("x", "y", "marker"),
        }
        self._sources = {
            key: ColumnDataSource({column: [] for column in names}, name=key + name, syncable=False)
            for key, names in columns.items()
        }
        self._mapper = LinearColorMapper(**raster.colour_map(_PALETTE))

    def layers(self, alpha: float = 1.0) -> tuple[list[Any], Any]:
        """The renderers, and the text glyph among them."""
        text = centred_text(
            x="x", y="y", text="text", text_color=INK, text_font_style="bold", text_alpha=alpha
        )
        glyphs = {
            "heat": Image(
                image="image", x="x", y="y", dw="dw", dh="dh", color_mapper=self._mapper, global_alpha=alpha
            ),
            "blocks": Patches(xs="xs", ys="ys", fill_color="colour", line_color=None),
            "lines": MultiLine(xs="xs", ys="ys", line_color="colour", line_width="width", line_alpha=alpha),
            "labels": text,
            "attractors": Scatter(x="x", y="y", marker="marker", size=10, fill_color=INK, line_color=PAPER),
        }
        return [layer(self._sources[key], glyph) for key, glyph in glyphs.items()], text

    def show(self, layers: Picture) -> None:
        for key, columns in layers.items():
            if key == "heat" or columns != self._sources[key].data:
                self._sources[key].data = columns


class RegionsView:
    """The side pane: the overlays, with the live point on top."""

    def __init__(self, overlays: Overlays, now: ColumnDataSource) -> None:
        self.plot, self.frame = triangle_plot(), Frame(ticks=False)
        layers, text = overlays.layers()
        point = Scatter(x="x", y="y", size=11, fill_color=WATCHED, line_color=INK, line_width=2)
        self.plot.renderers = [*layers[:2], *self.frame.layers, *layers[2:], layer(now, point, moving=True)]
        fit_text(self.plot, [self.frame.text, text])
