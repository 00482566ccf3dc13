"""The ternary plot's coordinates, frame and ticks.

Opinion 1 has the left corner, 2 the right and 3 the top. Each share's ticks run along its own grid
lines and carry its colour, so a tick leads the eye to the line that it names.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource, CustomJS, GlyphRenderer, MultiLine, Plot, Segment, Text

from dashboard.plots.axes import blank_plot, centred_text, layer
from dashboard.plots.palette import GRID, MUTED, OPINIONS
from engine.arrays import Floats

HEIGHT = math.sqrt(3) / 2
X_RANGE, Y_RANGE = (-0.14, 1.14), (-0.16, 0.95)  # assets/page/css keeps the plots at this aspect
_CORNERS = np.array([[0, 0], [1, 0], [0.5, HEIGHT]])
_TICKS = (0.2, 0.4, 0.6, 0.8)
_FIT_TEXT = """
const size = Math.max(10, Math.min(24, plot.inner_width / 33))
for (const glyph of glyphs) glyph.setv({text_font_size: `${size}px`}, {sync: false})
"""


def to_xy(shares: Floats) -> Floats:
    return np.asarray(shares @ _CORNERS)


def to_shares(x: Any, y: Any) -> Floats:
    third = np.asarray(y) / HEIGHT
    second = x - third / 2
    return np.stack([1 - second - third, second, third], axis=-1)


def paths(lines: Iterable[Floats], closed: bool = False) -> dict[str, list[list[float]]]:
    """Columns `xs` and `ys` from rows of shares."""
    points = [to_xy(np.concatenate([line, line[:1]]) if closed else line).round(4) for line in lines]
    return {"xs": [line[:, 0].tolist() for line in points], "ys": [line[:, 1].tolist() for line in points]}


def on_axis(corner: int, share: float) -> Floats:
    """The shares at which the grid line of this corner's share meets the edge that bears its ticks."""
    point = np.zeros(3)
    point[corner], point[corner - 1] = share, 1 - share
    return point


def triangle_plot() -> Plot:
    return blank_plot(X_RANGE, Y_RANGE, min_border=0)


def fit_text(plot: Plot, glyphs: Sequence[Text]) -> None:
    """Let type grow and shrink with the triangle, whose margins are in data units."""
    plot.js_on_change("inner_width", CustomJS(args={"plot": plot, "glyphs": list(glyphs)}, code=_FIT_TEXT))


class Frame:
    """The outline and the corners' names, and with `ticks` the grid and the three axes."""

    def __init__(self, ticks: bool = True, grid: bool = True) -> None:
        self._ticks, self._holders = ticks, (0, 1, 2)
        self.labels = ColumnDataSource(self._label_columns(), syncable=False)
        lines = [np.eye(3)[[0, 1, 2, 0]]]
        for corner in range(3 * (ticks and grid)):
            ends = [on_axis(corner, share / 10) for share in range(1, 10)]
            lines[:0] = [np.array([end, end + end[corner - 1] * _along_grid(corner)]) for end in ends]
        style = {"colour": [GRID] * (len(lines) - 1) + [MUTED], "width": [1] * (len(lines) - 1) + [1.6]}
        self.text = centred_text(x="x", y="y", text="text", text_color="colour", angle="angle")
        self.layers: list[GlyphRenderer] = [
            layer(
                ColumnDataSource(paths(lines) | style),
                MultiLine(xs="xs", ys="ys", line_color="colour", line_width="width"),
            ),
            layer(self.labels, self.text),
        ]
        if ticks:
            marks = Segment(x0="x0", y0="y0", x1="x1", y1="y1", line_color="colour", line_width=1.6)
            self.layers.append(layer(self.labels, marks))

    def name_corners(self, holders: tuple[int, int, int]) -> None:
        """Which opinion, from 0, has each corner. -1 is none."""
        if holders != self._holders:
            self._holders = holders
            self.labels.data = self._label_columns()

    def _label_columns(self) -> dict[str, list[Any]]:
        rows = []
        for corner, holder in enumerate(self._holders):
            if holder < 0:
                continue
            ink, tip = OPINIONS[holder].ink, _CORNERS[corner]
            offset = [(-0.015, -0.062), (0.015, -0.062), (0, 0.052)]
            if not self._ticks:  # a small plot, whose type is large for its size
                offset = [(0.06, -0.085), (-0.06, -0.085), (0, 0.056)]
            rows.append((*(tip + offset[corner]), f"all hold {holder + 1}", ink, 0.0, *tip, *tip))
            if not self._ticks:
                continue
            outwards = -to_xy(_along_grid(corner))
            for share in _TICKS:
                at = to_xy(on_axis(corner, share))
                rows.append(
                    (*(at + outwards * 0.062), f"{share:.1f}", ink, 0.0, *at, *(at + outwards * 0.026))
                )
            middle = to_xy(on_axis(corner, 0.5))
            away = middle - _CORNERS.mean(axis=0)
            title = ("← share of {}", "share of {} →", "← share of {}")[corner].format(holder + 1)
            place, angle = (
                middle + away / np.linalg.norm(away) * (0.118 if corner == 1 else 0.145),
                (math.pi / 3, 0, -math.pi / 3)[corner],
            )
            rows.append((*place, title, ink, angle, *middle, *middle))
        names = ("x", "y", "text", "colour", "angle", "x0", "y0", "x1", "y1")
        columns = zip(names, zip(*rows, strict=True), strict=True)
        return {
            name: [v if isinstance(v, str) else round(float(v), 4) for v in values]
            for name, values in columns
        }


def _along_grid(corner: int) -> Floats:
    """The direction, in shares, of this corner's grid lines from their ticks into the triangle."""
    return np.asarray(np.eye(3)[(corner + 1) % 3] - np.eye(3)[corner - 1])
