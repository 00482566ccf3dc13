"""One watched run: its path on the triangle, and its shares over time."""

import math
from typing import Any

import numpy as np
from bokeh.core.properties import field
from bokeh.models import (
    ColumnDataSource,
    CustomJS,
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
from dashboard.plots.axes import centred_text, chart, layer
from dashboard.plots.palette import ACCENT, DASHES, INK, MUTED, OPINIONS, WATCHED
from dashboard.plots.triangle import (
    HEIGHT,
    Frame,
    fit_text,
    on_axis,
    paths,
    to_xy,
    triangle_plot,
)

_NOW = ("x", "y", "axis_x", "axis_y", "ink", "number", "t", "share", "log10_t", "on_axis", "pointer")
_HOVER = f"""
const third = special_vars.y / {HEIGHT}, second = special_vars.x - third / 2
const names = labels.data.text.filter((text) => text.startsWith("all")).map((text) => text.split(" ")[2])
const shares = [1 - second - third, second, third].map((share) => Math.max(0, share).toFixed(2))
return names.map((name, corner) => `opinion ${{name}}: ${{shares[corner]}}`).join(" · ")
"""
# Runs in the browser. A plot with axes costs several times as much to repaint as a triangle, so those
# follow copies made ten times a second. One glyph for all lines lets c change without new renderers.
_COPY_SLOWLY = """
lines._timer ??= setTimeout(() => {
  lines._timer = null
  const ys = Object.keys(trail.data).filter((name) => name[0] === "s").map((name) => [...trail.data[name]])
  const [t, dash] = [[...trail.data.t], ys.map((_, opinion) => dashes[opinion % dashes.length])]
  lines.data = {xs: ys.map(() => t), ys, colour: colours.slice(0, ys.length), dash}
  lately.data = {...now.data}
}, 100)
"""


class Feed:
    """The data sources of one watched run. `now` has a row for each corner's guide line."""

    def __init__(self, name: str = "") -> None:
        self.trail = ColumnDataSource({"t": [], "x": [], "y": []}, name=f"trail{name}", syncable=False)
        self.now = ColumnDataSource({column: [] for column in _NOW}, name=f"now{name}", syncable=False)
        self.earlier = ColumnDataSource({"xs": [], "ys": []}, name=f"earlier{name}", syncable=False)
        self.lately = ColumnDataSource({column: [] for column in _NOW}, syncable=False)
        self.lines = ColumnDataSource(
            {column: [] for column in ("xs", "ys", "colour", "dash")}, syncable=False
        )
        sources = {"trail": self.trail, "now": self.now, "lately": self.lately, "lines": self.lines}
        style = {"colours": [opinion.colour for opinion in OPINIONS], "dashes": DASHES}
        self.now.js_on_change("data", CustomJS(args=sources | style, code=_COPY_SLOWLY))
        self._shown: tuple[object, ...] = ()
        self._earlier: object = None

    def show(self, watched: Watched, span: tuple[float, float]) -> None:
        """`span` is the time axis on which the run is marked."""
        population, trail = watched.population, watched.trail
        mark = _mark(watched, *span)
        if self._shown != (shown := (trail, population.steps, watched.skipped, mark)):
            self._shown = shown
            columns, replace = trail.unsent()
            if replace:
                self.trail.data = columns
            elif columns:
                self.trail.stream(columns)
            self.now.data = _now(watched, mark)
        if self._earlier != (earlier := (trail, len(watched.earlier))):
            self._earlier = earlier
            if watched.earlier or self.earlier.data["xs"]:
                lines = [np.array(rows, np.float32) for rows in watched.earlier]
                self.earlier.data = {
                    "xs": [line[:, 1] for line in lines],
                    "ys": [line[:, 2] for line in lines],
                }


def _mark(watched: Watched, low: float, high: float) -> tuple[float, float, str]:
    """The run's place on a log time axis, its line's opacity, and a pointer if it is short of the axis."""
    log10 = watched.population.time.log10
    if low <= log10 <= high and not watched.mixed:
        return round(log10, 4), 1.0, ""
    return low, 0.0, "◀" * (log10 < low and not watched.mixed)


def _now(watched: Watched, mark: tuple[float, float, str]) -> dict[str, list[Any]]:
    trail, counts = watched.trail, watched.population.counts.tolist()
    x, y = trail.place(counts)
    sweeps, _, _, *shares = trail.rows[-1]
    heights = _spaced({holder: shares[holder] for holder in trail.holders if holder >= 0 and shares[holder]})
    rows = []
    for corner, (holder, share) in enumerate(zip(trail.holders, trail.corner_shares(counts), strict=True)):
        if holder >= 0:
            foot = to_xy(on_axis(corner, share)).round(4).tolist()
            number = str(holder + 1) if holder in heights else ""
            rows.append((x, y, *foot, OPINIONS[holder].ink, number, sweeps, heights.get(holder, 0), *mark))
    return dict(zip(_NOW, map(list, zip(*rows, strict=True)), strict=True))


def _spaced(shares: dict[int, float]) -> dict[int, float]:
    """Heights for the lines' numbers: at their shares, but pushed apart where they would overlap."""
    heights, floor = {}, 0.05
    for holder in sorted(shares, key=shares.__getitem__):
        heights[holder] = round(min(0.95, max(floor, shares[holder] - 0.04)), 3)
        floor = heights[holder] + 0.1
    return heights


class TrajectoryView:
    def __init__(self, feed: Feed, overlays: Overlays, colour: str = ACCENT) -> None:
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
        shares = CustomJSHover(args={"labels": self.frame.labels}, code=_HOVER)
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


class SharesView:
    """A line for each opinion. The three that are in the triangle end in their numbers."""

    def __init__(self, feed: Feed) -> None:
        self.plot = chart("time (sweeps)", None)
        style = MultiLine(xs="xs", ys="ys", line_color="colour", line_width=2.2, line_dash=field("dash"))
        text = centred_text(
            x="t", y="share", text="number", text_color="ink", x_offset=9, text_font_size="13px"
        )
        self.plot.renderers = [layer(feed.lines, style, moving=True), layer(feed.lately, text, moving=True)]

    def show(self, watched: Watched) -> None:
        end = 6 * 2 ** max(0, math.ceil(math.log2(max(watched.trail.rows[-1][0], 1) / 5.6)))
        if end != self.plot.x_range.end:
            self.plot.x_range.end = end
