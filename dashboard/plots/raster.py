"""From a map on the triangle's lattice to the pixels of an image."""

from typing import Any

import numpy as np
from contourpy import contour_generator

from dashboard.messages.outbox import packed
from dashboard.plots.triangle import HEIGHT, to_shares
from engine.triangle.geometry import nearest_counts
from engine.util.arrays import Array, Floats, Ints
from engine.util.cache import Cache

LEVELS = 255
_WIDTH, _ROWS = 264, 229
_X, _Y = (np.arange(_WIDTH) + 0.5) / _WIDTH, (np.arange(_ROWS) + 0.5) / _ROWS * HEIGHT
_ALL = to_shares(*np.meshgrid(_X, _Y))
_INSIDE = _ALL.min(axis=-1) >= 0
PIXELS = _ALL[_INSIDE]
"""The shares at each pixel of the triangle. Functions here take and give one value for each."""

_WEIGHTS = Cache(8 * 2**20)


def smooth(lattice_map: Array) -> Floats:
    corners, weights = _blend(len(lattice_map) - 1)
    return np.asarray((lattice_map.ravel()[corners] * weights).sum(axis=0))


def nearest(lattice_map: Array) -> Array:
    return np.asarray(lattice_map.ravel()[_nearest(len(lattice_map) - 1)])


def image(levels: Array | None) -> dict[str, list[Any]]:
    """The columns of an image glyph. A byte a pixel: 0 is outside the triangle, and level k is k + 1."""
    if levels is None:
        return {name: [] for name in ("image", "x", "y", "dw", "dh")}
    pixels = np.zeros(_INSIDE.shape, np.uint8)
    pixels[_INSIDE] = levels + 1
    return {"image": [packed(pixels)], "x": [0.0], "y": [0.0], "dw": [1.0], "dh": [HEIGHT]}


def to_levels(values: Floats, low: float, high: float, count: int = LEVELS) -> Ints:
    return np.clip((values - low) / ((high - low) or 1.0) * count, 0, count - 1).astype(np.int64)


def contours(values: Floats, level: float) -> list[Floats]:
    """Lines of one level, as rows of shares."""
    field = np.ma.masked_all(_INSIDE.shape)
    field[_INSIDE] = values
    lines: Any = contour_generator(_X, _Y, field, line_type="Separate").lines(level)
    return [to_shares(*np.concatenate([line[:-1:3], line[-1:]]).T) for line in lines]


@_WEIGHTS.memoize
def _blend(divisions: int) -> tuple[Array, Array]:
    """The three lattice points around each pixel, and their weights."""
    place = PIXELS[:, :2].T * divisions
    (i, j), (u, v) = np.floor(place).astype(np.int32), place % 1
    upper, side = u + v > 1, divisions + 1
    corners = np.array([(i + upper) * side + j + upper, (i + 1) * side + j, i * side + j + 1])
    weights = np.array([abs(1 - u - v), np.where(upper, 1 - v, u), np.where(upper, 1 - u, v)], np.float32)
    return corners, weights


@_WEIGHTS.memoize
def _nearest(divisions: int) -> Array:
    points = nearest_counts(PIXELS, divisions)
    return np.asarray(points[:, 0] * (divisions + 1) + points[:, 1])
