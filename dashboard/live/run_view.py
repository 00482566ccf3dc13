"""One watched run: its path on the triangle, and its shares over time."""

import math
from typing import Any

import numpy as np
import panel as pn
from bokeh.models import (
    ColumnDataSource,
    CustomJSHover,
    HoverTool,
    Line,
    MultiLine,
    Patches,
    Scatter,
    Segment,
)

from dashboard.live.overlays import Overlays
from dashboard.live.player import Watched
from dashboard.plots.axes import chart, layer
from dashboard.plots.palette import ACCENT, DASHES, INK, MUTED, OPINIONS, WATCHED
from dashboard.plots.triangle import (
    HEIGHT,
    Frame,
    centred_text,
    fit_text,
    on_axis,
    paths,
    to_xy,
    triangle_plot,
)

_NOW = ("x", "y", "axis_x", "axis_y", "ink", "number", "t", "share", "log10_t")
_HOVER = f"""
const third = special_vars.y / {HEIGHT}, second = special_vars.x - third / 2
const names = labels.data.text.filter((text) => text.startsWith("all")).map((text) => text.split(" ")[2])
const shares = [1 - second - third, second, third].map((share) => Math.max(0, share).toFixed(2))
return names.map((name, corner) => `opinion ${{name}}: ${{shares[corner]}}`).join(" · ")
"""


class Feed:
    """The data sources of one watched run. `now` has a row for each corner's guide line."""

    def __init__(self, name: str = "") -> None:
        self.trail = ColumnDataSource({"t": [], "x": [], "y": []}, name=f"trail{name}", syncable=False)
        self.now = ColumnDataSource({column: [] for column in _NOW}, name=f"now{name}", syncable=False)
        self.earlier = ColumnDataSource({"xs": [], "ys": []}, name=f"earlier{name}", syncable=False)
        self._shown: tuple[object, ...] = ()
        self._earlier: object = None

    def show(self, watched: Watched) -> None:
        population, trail = watched.population, watched.trail
        if self._shown != (shown := (trail, population.steps, watched.skipped, watched.mixed)):
            self._shown = shown
            columns, replace = trail.unsent()
            if replace:
                self.trail.data = columns
            elif columns:
                self.trail.stream(columns)
            self.now.data = _now(watched)
        if self._earlier != (earlier := (trail, len(watched.earlier))):
            self._earlier = earlier
            if watched.earlier or self.earlier.data["xs"]:
                lines = [np.array(rows, np.float32) for rows in watched.earlier]
                self.earlier.data = {
                    "xs": [line[:, 1] for line in lines],
                    "ys": [line[:, 2] for line in lines],
                }


def _now(watched: Watched) -> dict[str, list[Any]]:
    trail, counts = watched.trail, watched.population.counts.tolist()
    (x, y), log10 = trail.place(counts), watched.population.time.log10
    mark = round(log10, 4) if math.isfinite(log10) and not watched.mixed else -99.0
    sweeps, _, _, *shares = trail.rows[-1]
    rows = []
    for corner, (holder, share) in enumerate(zip(trail.holders, trail.corner_shares(counts), strict=True)):
        if holder >= 0:
            foot = to_xy(on_axis(corner, share)).round(4).tolist()
            number = str(holder + 1) if shares[holder] else ""
            rows.append(
                (
                    x,
                    y,
                    *foot,
                    OPINIONS[holder].ink,
                    number,
                    sweeps,
                    min(0.95, max(0.05, shares[holder])),
                    mark,
                )
            )
    return dict(zip(_NOW, map(list, zip(*rows, strict=True)), strict=True))


class TrajectoryView(pn.viewable.Viewer):
    def __init__(self, feed: Feed, overlays: Overlays, colour: str = ACCENT) -> None:
        super().__init__()
        self.plot, self.frame, self._overlays = triangle_plot(), Frame(), overlays
        self._under: list[Any] = []
        area = layer(
            ColumnDataSource(paths([np.eye(3)])),
            Patches(xs="xs", ys="ys", fill_color="#fbfbfd", line_color=None),
        )
        guides = Segment(
            x0="x", y0="y", x1="axis_x", y1="axis_y", line_color="ink", line_width=1.6, line_dash="dashed"
        )
        self.plot.renderers = [
            area,
            *self.frame.layers,
            layer(
                feed.earlier, MultiLine(xs="xs", ys="ys", line_color=MUTED, line_alpha=0.3, line_width=1.3)
            ),
            layer(feed.now, guides, moving=True),
            layer(
                feed.trail,
                Line(x="x", y="y", line_color=colour, line_width=2.4, line_join="round"),
                moving=True,
            ),
            layer(
                feed.now,
                Scatter(x="x", y="y", size=15, fill_color=WATCHED, line_color=INK, line_width=2),
                moving=True,
            ),
        ]
        shares = CustomJSHover(args={"labels": self.frame.layers[1].data_source}, code=_HOVER)
        self.plot.add_tools(
            HoverTool(
                renderers=[area],
                tooltips="$x{shares}",
                formatters={"$x": shares},
                point_policy="follow_mouse",
            )
        )
        fit_text(self.plot, [self.frame.text])

    def lay_under(self, wanted: bool) -> None:
        if wanted and not self._under:
            self._under, text = self._overlays.layers(alpha=0.6)
            text.text_font_size = "1em"
            area, *rest = self.plot.renderers
            self.plot.renderers = [area, *self._under[:2], *rest[:4], *self._under[2:], *rest[4:]]
        if self._under and self._under[0].visible != wanted:
            for renderer in self._under:
                renderer.visible = wanted

    def __panel__(self) -> pn.pane.Bokeh:
        return pn.pane.Bokeh(self.plot, sizing_mode="stretch_both", margin=0)


class SharesView(pn.viewable.Viewer):
    """One line for each opinion. The three in the triangle end in their numbers."""

    def __init__(self, feed: Feed) -> None:
        super().__init__()
        self.plot, self._feed = chart("time (sweeps)", "share"), feed
        self._lines: list[Any] = []
        text = centred_text(
            x="t", y="share", text="number", text_color="ink", x_offset=9, text_font_size="13px"
        )
        self._numbers = layer(feed.now, text, moving=True)

    def set_opinions(self, c: int) -> None:
        """Lines must go before their columns do, and come after them."""
        if len(self.plot.renderers) == c + 1:
            return
        del self._lines[c:]
        for d in range(len(self._lines), c):
            line = Line(
                x="t", y=f"s{d}", line_color=OPINIONS[d].colour, line_width=2.2, line_dash=DASHES[d % 5]
            )
            self._lines.append(layer(self._feed.trail, line, moving=True))
        self.plot.renderers = [*self._lines, self._numbers]

    def show(self, watched: Watched) -> None:
        self.set_opinions(len(watched.population.counts))
        end = 6 * 2 ** max(0, math.ceil(math.log2(max(watched.trail.rows[-1][0], 1) / 5.6)))
        if end != self.plot.x_range.end:
            self.plot.x_range.end = end

    def make_room(self, c: int) -> None:
        if c < len(self._lines):
            self.set_opinions(c)

    def __panel__(self) -> pn.pane.Bokeh:
        return pn.pane.Bokeh(self.plot, sizing_mode="stretch_both", margin=0)
