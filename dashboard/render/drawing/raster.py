"""From a map on the triangle's lattice to the pixels of an image, of any size."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from contourpy import contour_generator

from dashboard.palette import INK
from dashboard.protocol.encoding import packed
from dashboard.render.drawing.ternary import HEIGHT, to_shares
from engine.triangle.geometry import nearest_counts
from engine.util.arrays import Array, Floats
from engine.util.cache import Cache


class Raster:
    """`shares` are those at each pixel of the triangle. Methods take and give one value for each."""

    def __init__(self, width: int) -> None:
        rows = round(width * HEIGHT)
        self._x, self._y = (np.arange(width) + 0.5) / width, (np.arange(rows) + 0.5) / rows * HEIGHT
        everywhere = to_shares(*np.meshgrid(self._x, self._y))
        self._inside = everywhere.min(axis=-1) >= 0
        self.shares = everywhere[self._inside]
        kept = Cache(280 * len(self.shares))  # about ten lattices
        self._blend, self._nearest = kept.memoize(self._new_blend), kept.memoize(self._new_nearest)

    def smooth(self, lattice_map: Array) -> Floats:
        corners, weights = self._blend(len(lattice_map) - 1)
        return np.asarray((lattice_map.ravel()[corners] * weights).sum(axis=0))

    def nearest(self, lattice_map: Array) -> Array:
        return np.asarray(lattice_map.ravel()[self._nearest(len(lattice_map) - 1)])

    def image(self, values: Array, outside: float = np.nan) -> Array:
        """Its first row is the bottom one."""
        pixels = np.full(self._inside.shape, outside, values.dtype)
        pixels[self._inside] = values
        return pixels

    def contours(self, values: Floats, level: float) -> list[Floats]:
        """Lines of one level, as rows of shares."""
        field = np.ma.masked_array(self.image(values), ~self._inside)
        lines: Any = contour_generator(self._x, self._y, field, line_type="Separate").lines(level)
        return [to_shares(*np.concatenate([line[:-1:3], line[-1:]]).T) for line in lines]

    def _new_blend(self, divisions: int) -> tuple[Array, Array]:
        """The three lattice points around each pixel, and their weights."""
        place = self.shares[:, :2].T * divisions
        (i, j), (u, v) = np.floor(place).astype(np.int32), place % 1
        upper, side = u + v > 1, divisions + 1
        corners = np.array([(i + upper) * side + j + upper, (i + 1) * side + j, i * side + j + 1])
        weights = np.array([abs(1 - u - v), np.where(upper, 1 - v, u), np.where(upper, 1 - u, v)], np.float32)
        return corners, weights

    def _new_nearest(self, divisions: int) -> Array:
        points = nearest_counts(self.shares, divisions)
        return np.asarray(points[:, 0] * (divisions + 1) + points[:, 1])


SCREEN = Raster(264)


@dataclass(frozen=True)
class Shading:
    """A quantity over the triangle, in colours that divide `low` to `high` evenly. Infinity is drawn in ink.

    `at` gives its values on any raster, and can be pickled.
    """

    name: str
    at: Callable[[Raster], Array]
    palette: Sequence[str]
    low: float
    high: float

    @classmethod
    def of_kinds(cls, name: str, at: Callable[[Raster], Array], palette: Sequence[str]) -> "Shading":
        """For values that are places in the palette."""
        return cls(name, at, palette, -0.5, len(palette) - 0.5)


def for_the_page(shading: Shading | None) -> tuple[dict[str, list[Any]], list[str]]:
    """The columns of an image glyph, and its palette. A pixel is a byte: 0 outside, and colour k is k + 1."""
    if shading is None:
        return {name: [] for name in ("image", "x", "y", "dw", "dh")}, [INK]
    values, count = shading.at(SCREEN), len(shading.palette)
    levels = np.clip((values - shading.low) / ((shading.high - shading.low) or 1.0) * count, 0, count - 1)
    pixels = SCREEN.image(1 + np.where(values == np.inf, count, levels).astype(np.uint8), outside=0)
    return {"image": [packed(pixels)], "x": [0.0], "y": [0.0], "dw": [1.0], "dh": [HEIGHT]}, [
        *shading.palette,
        INK,
    ]
