"""W(1→2) or the large-N picture, with the attractors, as layers that any triangle can take."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from dashboard.figures import leaders
from dashboard.figures.lattices import basins, everywhere, map_table
from dashboard.figures.points import even_three
from dashboard.jobs.shared import Shared, shared
from dashboard.palette import CLOSE_FILL, HEAT_STOPS, INK, MUTED, OPINIONS, SECOND, ramp
from dashboard.protocol.encoding import Encoded
from dashboard.protocol.messages import Picture
from dashboard.render.drawing import raster, regions, vector_field
from dashboard.render.drawing.drawing import Drawing, corner_names
from dashboard.render.drawing.legend import round_swatches
from dashboard.render.drawing.raster import SCREEN, Raster, Shading
from dashboard.render.drawing.regions import Columns
from engine.chain.setting import Setting
from engine.triangle import geometry
from engine.triangle.maps import log_rate_map
from engine.triangle.smooth import SmoothFlow
from engine.util.arrays import Floats
from engine.util.tasks import Task

TITLE = "What pulls the run"
_PALETTE = ramp(*HEAT_STOPS, size=48)
_DIVISIONS = 66


@dataclass(frozen=True)
class TriangleMap:
    """The page puts its own words and tints into `picture`, as the opinions at the corners change."""

    setting: Setting
    kind: str
    rates: Floats | None
    shading: Shading | None
    picture: Picture
    encoded: Encoded[Picture]

    def drawing(
        self, corners: Sequence[int] | None = (0, 1, 2), several: bool = False, pale: bool = False
    ) -> Drawing:
        """With `several` opinions, the corners have only three of them. A `pale` map can go under a path."""
        layers, names = self.picture["layers"], corner_names(corners)
        drawing = Drawing(everywhere(self.setting), corners=corners, shading=self.shading)
        if pale and self.shading:
            drawing.shading = replace(self.shading, palette=ramp(*HEAT_STOPS[:3], size=len(_PALETTE)))
        blocks, labels = layers["blocks"], layers["labels"]
        tints = [
            f"{OPINIONS[corners[corner] % len(OPINIONS)].colour}30"
            if corners and corner >= 0 <= corners[corner]
            else colour
            for corner, colour in zip(blocks["corner"], blocks["colour"], strict=True)
        ]
        drawing.add(
            "areas", **blocks | {"colour": tints, "text": [form.format(*names) for form in blocks["form"]]}
        )
        drawing.add("lines", **layers["lines"])
        drawing.add(
            "labels", **labels | {"text": [form.format(*names) for form in labels["form"]]}, colour=INK
        )
        drawing.add("points", **layers["attractors"], tip="")
        if self.kind == "leaders":
            self._explain_leaders(drawing)
            return drawing
        self._explain(drawing, names)
        drawing.note += " The map is as if just these three opinions were left." if several else ""
        if self.rates is not None:
            drawing.table = map_table(self.setting, W12=self.rates)
        return drawing

    def _explain_leaders(self, drawing: Drawing) -> None:
        p = self.setting.p
        drawing.key("consensus", "circle")
        if self.setting.listening.sparse or p == 0.5:
            return
        drawing.swatches([(leaders.shade_in_words(p), CLOSE_FILL)])
        if p < 0.5:
            drawing.key("two-camp trap", "square")
        else:
            drawing.outline("frozen stretch", [], INK, 5)

    def _explain(self, drawing: Drawing, names: list[str]) -> None:
        p, sparse = self.setting.p, self.setting.listening.sparse
        if shading := drawing.shading:
            move = f"W({names[0]}→{names[1]})"
            drawing.swatches(
                (f"{move} = {value}", fill)
                for value, fill in round_swatches(shading.palette, 0, shading.high)
            )
            drawing.note = f"Shading: the chance per step that {names[0]} turns into {names[1]}."
        elif sparse:
            drawing.note = "Tints show where the flow ends."
        else:
            drawing.note = "Each block leads to a win or to a stand-off (1 v 2)."
        if sparse:
            drawing.outline("the true flow, as N → ∞", [], SECOND if shading else MUTED, 1.3)
            drawing.note += " The paper's blocks need η = N."
        elif shading:
            drawing.outline("its boundary", [], SECOND, 2.5)
        drawing.key("consensus", "circle")
        if sparse or p < 0.5:
            drawing.key("two-camp trap", "square")
        if sparse:
            drawing.key("unstable fixed point", "circle", hollow=True)
        elif p > 0.5:
            drawing.outline("frozen stretch", [], INK, 5)


def triangle_map(setting: Setting, kind: str) -> Shared[TriangleMap]:
    """`kind` is "rate", "blocks" or "leaders". The map is that of three opinions, whatever c is."""
    setting = even_three(setting)

    def draw() -> Task[TriangleMap]:
        rates, shading, top = None, None, 0.0
        if kind == "rate":
            rates = np.exp((yield from log_rate_map(setting.N, setting.listening, _DIVISIONS)))
            top = max(1, math.ceil(20 * SCREEN.smooth(rates).max())) / 20  # a round number, for the legend
            shading = Shading("W", partial(Raster.smooth, lattice_map=rates), _PALETTE, 0, top)
        if kind == "leaders":
            layers = _close_camps(setting)
        elif setting.listening.sparse:
            layers = yield from _smooth(setting, kind)
        else:
            layers = _papers(setting.p, setting.N, kind)
        image, palette = raster.for_the_page(shading)
        picture: Picture = {"layers": {"image": image, **layers}, "palette": palette, "top": f"{top:.2f}"}
        return TriangleMap(setting, kind, rates, shading, picture, Encoded.of(picture))

    return shared(("triangle map", setting, kind), draw)


def _papers(p: float, N: int, kind: str) -> dict[str, Columns]:
    blocks = geometry.blocks(p)
    if kind == "rate":
        lines = [regions.styled(geometry.boundary(1, 2, p, N), SECOND, 2.5)]
        blocks = [block for block in blocks if block.number == 10]
    else:
        sides = [side for move in geometry.MOVES for side in geometry.boundary(*move, p)]
        lines = [regions.styled(sides, MUTED, 1), regions.styled(regions.block_arrows(blocks, p), INK, 1.4)]
    areas = regions.block_areas(blocks)
    if kind == "rate":
        areas["colour"] = [f"{colour}b0" for colour in areas["colour"]]
    return {
        "blocks": areas,
        "lines": regions.joined(*lines, regions.styled(regions.attractor_lines(p), INK, 5)),
        "labels": regions.block_labels(blocks),
        "attractors": regions.attractor_marks(p),
    }


def _close_camps(setting: Setting) -> dict[str, Columns]:
    """What `leaders.picture` shades. Rescaling three camps keeps their ratios, so it holds for any c."""
    p = 0.5 if setting.listening.sparse else setting.p  # at which only the corners are marked
    close = [block for block in geometry.blocks(p) if block.number not in (1, 2, 3)]
    return {
        "blocks": regions.block_areas(close) | {"colour": [CLOSE_FILL] * len(close)},
        "lines": regions.styled(regions.attractor_lines(p), INK, 5),
        "labels": regions.block_labels([]),
        "attractors": regions.attractor_marks(p),
    }


def _smooth(setting: Setting, kind: str) -> Task[dict[str, Columns]]:
    flow = SmoothFlow(setting.p, setting.eta)
    arrows = vector_field.arrows(flow, 5, 0.085)
    yield 0.0
    return {
        "attractors": vector_field.fixed_points(flow),
        "blocks": vector_field.basin_areas([] if kind == "rate" else (yield from basins(setting))),
        "lines": regions.styled(arrows, SECOND if kind == "rate" else MUTED, 1.3),
        "labels": regions.block_labels([]),
    }
