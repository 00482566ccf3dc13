"""The rows that the tab for sweeps shows, and where each lies on the five axes."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from dashboard.state import AXES
from engine.means.best import Mean
from engine.sweep.grid import Grid, Point
from engine.sweep.rows import Row

NAMES = {axis: name for name, axis in AXES.items()}


class Value(NamedTuple):
    """A place on an axis."""

    order: float
    label: str


class Drawn(NamedTuple):
    """A sweep that was run here to its end, which is all that its folder needs."""

    grid: Grid
    seed: int
    rows: list[Row]
    means: Mapping[Point, Mean | None]


@dataclass(frozen=True, eq=False)
class Table:
    """`python` is an expression that gives the same summary."""

    source: str
    rows: tuple[Row, ...]
    python: str = ""
    complete: bool = True
    drawn: Drawn | None = None

    def on(self, row: Row, axis: str) -> Value:
        """η = N is one value at every N, and so is a start with the same shares."""
        point = row.point
        if axis == "start":
            return _start(point, self._decimals)
        if axis == "eta" and not point.listening.sparse:
            return Value(math.inf, "N")
        return Value(number := getattr(point, axis), f"{number:.12g}")

    def values(self, axis: str, held: Mapping[str, str] | None = None) -> list[Value]:
        return sorted({self.on(row, axis) for row in self.holding(held or {})})

    def holding(self, held: Mapping[str, str]) -> list[Row]:
        return [row for row in self.rows if all(self.on(row, axis).label == at for axis, at in held.items())]

    @cached_property
    def _decimals(self) -> int:
        """The fewest that tell apart the starts of each N."""
        points = {row.point[1:]: row.point for row in self.rows}.values()
        apart = (d for d in range(4) if len({(*at[1:4], _start(at, d)) for at in points}) == len(points))
        return next(apart, 4)


def _start(point: Point, decimals: int) -> Value:
    if point.is_even or not point.start:
        return Value(0, "even" if point.start else "unknown")
    shares = [round(100 * count / point.N, decimals) for count in point.start]
    return Value(max(shares), "/".join(f"{share:g}" for share in shares) + "%")
