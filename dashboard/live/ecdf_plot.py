"""The plot of consensus times: growing ECDFs with their bands, and fixed curves to compare."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from bokeh.core.properties import field
from bokeh.models import ColumnDataSource, MultiLine, Patches, VSpan

from dashboard.plots.axes import centred_text, chart, layer
from dashboard.plots.palette import INK, WATCHED
from engine.arrays import Floats
from engine.times import Time

_EMPTY = (0.0, 3.0)


@dataclass(frozen=True, eq=False)
class Curve:
    """Corners of a staircase, or points of a smooth curve. `band` is the half-width around it."""

    label: str
    x: Floats
    y: Floats
    colour: str
    dash: str = "solid"
    width: float = 2.0
    stairs: bool = False
    band: float = 0.0

    def outline(self, low: float, high: float) -> tuple[Floats, Floats]:
        x, y = np.clip(self.x, low, high), self.y
        if len(x) == 0 or self.x[0] == math.inf:
            x, y = np.array([low]), np.zeros(1)
        if self.stairs:
            return np.concatenate([[low], np.repeat(x, 2), [high]]), np.repeat(np.append(0.0, y), 2)
        return np.concatenate([[low], x, [high]]), np.concatenate([[0.0], y, y[-1:]])


class EcdfPlot:
    def __init__(self, now: ColumnDataSource) -> None:
        self.plot = chart("time (sweeps, log scale)", "runs finished", log_x=True)
        self._bands = ColumnDataSource({"xs": [], "ys": [], "colour": []}, syncable=False)
        self._growing, self._fixed = (
            ColumnDataSource(_columns([], 0, 1), name=name, syncable=False)
            for name in ("ecdf-sampled", "ecdf-references")
        )
        self._deadline = ColumnDataSource({"x": []}, name="deadline", syncable=False)
        style = {
            "xs": "xs",
            "ys": "ys",
            "line_color": "colour",
            "line_width": "width",
            "line_dash": field("dash"),
        }
        pointer = centred_text(x="log10_t", y=0.5, text="pointer", text_color=WATCHED, x_offset=1)
        pointer.update(text_align="left", text_font_size="18px")
        self.plot.renderers = [
            layer(
                self._bands, Patches(xs="xs", ys="ys", fill_color="colour", fill_alpha=0.2, line_color=None)
            ),
            layer(self._fixed, MultiLine(**style)),
            layer(self._growing, MultiLine(**style)),
            layer(self._deadline, VSpan(x="x", line_color=INK, line_width=1.5, line_dash="dashed")),
            layer(
                now, VSpan(x="log10_t", line_alpha="on_axis", line_color=WATCHED, line_width=2.5), moving=True
            ),
            layer(now, pointer, moving=True),
        ]
        self._span: tuple[float, float] | None = None
        self._subject: object = None
        self._drawn: object = None

    @property
    def span(self) -> tuple[float, float]:
        return self.plot.x_range.start, self.plot.x_range.end

    def show(
        self, growing: Sequence[Curve], fixed: Sequence[Curve], deadline: Time | None, subject: object
    ) -> None:
        """A new `subject` gets a new range."""
        if self._subject != subject:
            self._subject, self._span = subject, None
        marks = [] if deadline is None else [deadline.log10]
        low, high = self._widen(np.concatenate([marks, *(curve.x for curve in (*growing, *fixed))]))
        self._growing.data = _columns(growing, low, high)
        edges = [(*curve.outline(low, high), curve) for curve in growing if np.isfinite(curve.x).any()]
        self._bands.data = {
            "xs": [np.append(x, x[::-1]).astype(np.float32) for x, _, _ in edges],
            "ys": [
                np.append(y + c.band, y[::-1] - c.band).clip(0, 1).astype(np.float32) for _, y, c in edges
            ],
            "colour": [curve.colour for _, _, curve in edges],
        }
        if self._drawn != (drawn := (list(fixed), marks, low, high)):
            self._drawn = drawn
            self._fixed.data, self._deadline.data = _columns(fixed, low, high), {"x": marks}
            self.plot.x_range.update(start=low, end=high)

    def _widen(self, times: Floats) -> tuple[float, float]:
        """The axis moves in quarter decades and only ever grows, so that it does not twitch."""
        times = times[np.isfinite(times)]
        if len(times) == 0:
            return self._span or _EMPTY
        margin = 0.02 + 0.03 * float(np.ptp(times))
        low, high = math.floor(4 * (times.min() - margin)) / 4, math.ceil(4 * (times.max() + margin)) / 4
        self._span = (min(low, self._span[0]), max(high, self._span[1])) if self._span else (low, high)
        return self._span


def _columns(curves: Sequence[Curve], low: float, high: float) -> dict[str, list[object]]:
    outlines = [curve.outline(low, high) for curve in curves]
    columns: dict[str, list[object]] = {
        "xs": [x.astype(np.float32) for x, _ in outlines],
        "ys": [y.astype(np.float32) for _, y in outlines],
    }
    return columns | {
        name: [getattr(curve, name) for curve in curves] for name in ("colour", "width", "dash")
    }
