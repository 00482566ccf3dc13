"""The ternary plot's coordinates, frame and ticks.

Opinion 1 has the left corner, 2 the right and 3 the top. Each share's ticks run along its own grid
lines and carry its colour, so a tick leads the eye to the line that it names.
"""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from dashboard.palette import GRID, MUTED, OPINIONS
from engine.util.arrays import Floats

HEIGHT = math.sqrt(3) / 2
X_RANGE, Y_RANGE = (-0.14, 1.14), (-0.16, 0.95)  # assets/page/css keeps the plots at this aspect
_CORNERS = np.array([[0, 0], [1, 0], [0.5, HEIGHT]])
_TICKS = (0.2, 0.4, 0.6, 0.8)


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


def frame_lines(grid: bool) -> dict[str, list[Any]]:
    """The grid, and last the outline."""
    lines = [np.eye(3)[[0, 1, 2, 0]]]
    for corner in range(3 * grid):
        ends = [on_axis(corner, share / 10) for share in range(1, 10)]
        lines[:0] = [np.array([end, end + end[corner - 1] * _along_grid(corner)]) for end in ends]
    style: dict[str, list[Any]] = {
        "colour": [GRID] * (len(lines) - 1) + [MUTED],
        "width": [1] * (len(lines) - 1) + [1.6],
    }
    return paths(lines) | style


def frame_labels(ticks: bool) -> dict[str, list[Any]]:
    """The corners' names, and with `ticks` the three axes. `form` has {0}, {1} and {2} for their opinions."""
    rows: list[tuple[Any, ...]] = []
    for corner, tip in enumerate(_CORNERS):
        offset = [(-0.015, -0.062), (0.015, -0.062), (0, 0.052)]
        if not ticks:  # a small plot, whose type is large for its size
            offset = [(0.06, -0.072), (-0.06, -0.072), (0, 0.07)]
        rows.append((corner, f"all hold {{{corner}}}", *(tip + offset[corner]), 0.0, *tip, *tip))
        if not ticks:
            continue
        outwards = -to_xy(_along_grid(corner))
        for share in _TICKS:
            at = to_xy(on_axis(corner, share))
            rows.append(
                (corner, f"{share:.1f}", *(at + outwards * 0.062), 0.0, *at, *(at + outwards * 0.026))
            )
        middle = to_xy(on_axis(corner, 0.5))
        away = middle - _CORNERS.mean(axis=0)
        place = middle + away / np.linalg.norm(away) * (0.118 if corner == 1 else 0.145)
        title = ("← share of {}", "share of {} →", "← share of {}")[corner].format(f"{{{corner}}}")
        rows.append((corner, title, *place, (math.pi / 3, 0, -math.pi / 3)[corner], *middle, *middle))
    corners, forms, *numbers = map(list, zip(*rows, strict=True))
    names = ("x", "y", "angle", "x0", "y0", "x1", "y1")
    return {
        "corner": corners,
        "form": forms,
        "text": [form.format(1, 2, 3) for form in forms],
        "colour": [OPINIONS[corner].ink for corner in corners],
        **dict(zip(names, np.round(numbers, 4).tolist(), strict=True)),
    }


def _along_grid(corner: int) -> Floats:
    """The direction, in shares, of this corner's grid lines from their ticks into the triangle."""
    return np.asarray(np.eye(3)[(corner + 1) % 3] - np.eye(3)[corner - 1])
