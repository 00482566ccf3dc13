"""The rows that the tab for sweeps shows, and where each lies on each axis."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from engine.chain.fields import FIELDS, OPTIONS, as_text
from engine.means.best import Mean
from engine.sweep.grid import Grid
from engine.sweep.point import Point, natural_order
from engine.sweep.rows import Row

NAMES = {field.name: field.symbol for field in sorted(FIELDS.values(), key=lambda field: not field.on_page)}
"""The axes, each with its name in a sentence. Those of the page come first."""

_OPTIONS = {option.name: option for option in OPTIONS}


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
    """`python` is an expression that gives the same summary.

    `near` is where the sliders stand on each axis. `columns` are a user's own, with a number for each point.
    """

    source: str
    rows: tuple[Row, ...]
    python: str = ""
    complete: bool = True
    drawn: Drawn | None = None
    near: Mapping[str, float] = field(default_factory=dict)
    columns: Mapping[str, Mapping[Point, float]] = field(default_factory=dict)

    def on(self, row: Row, axis: str) -> Value:
        """The usual value of an option is one place at every N, and so is a start with the same shares."""
        point = row.point
        if axis == "start":
            return _start(point, self._decimals)
        value = point.values[axis]
        if (
            axis == "max_sweeps" and len(self._caps) == 1
        ):  # so that the paper's model stands beside the networks
            (value,) = self._caps
        if axis in _OPTIONS and value == _OPTIONS[axis].usual(point.c, point.N):
            return Value(0 if value == 0 else math.inf, FIELDS[axis].usual_word)
        if axis in _OPTIONS:
            value = _OPTIONS[axis].at_any_size(value)
        return (
            Value(value, f"{value:.12g}")
            if FIELDS[axis].number
            else Value(self._ranks[as_text(value)], as_text(value))
        )

    def values(self, axis: str, held: Mapping[str, str] | None = None) -> list[Value]:
        return sorted({self.on(row, axis) for row in self.holding(held or {})})

    def holding(self, held: Mapping[str, str]) -> list[Row]:
        return [row for row in self.rows if all(self.on(row, axis).label == at for axis, at in held.items())]

    def held(self, wanted: Mapping[str, str]) -> dict[str, tuple[str, list[Value]]]:
        """For each of these axes, the label that it is held at, and the values to choose from.

        That is the wanted label if the table has it, and otherwise the one nearest to the sliders. A wish
        thus outlives a table that lacks it, such as a preview.
        """
        found: dict[str, tuple[str, list[Value]]] = {}
        for axis, label in wanted.items():
            if values := self.values(axis, {other: at for other, (at, _) in found.items()}):
                nearest = min(values, key=lambda value: abs(min(value.order, 1e9) - self.near.get(axis, 0)))
                found[axis] = label if label in (value.label for value in values) else nearest.label, values
        return found

    @cached_property
    def _caps(self) -> set[int]:
        return {row.point.values["max_sweeps"] for row in self.rows} - {None}

    @cached_property
    def _ranks(self) -> dict[str, int]:
        """Of the options whose values are not numbers."""
        distinct = {row.point.options for row in self.rows}
        names = {
            as_text(it.at_any_size(value)) for own in distinct for it, value in zip(OPTIONS, own, strict=True)
        }
        return {name: rank for rank, name in enumerate(sorted(names, key=natural_order))}

    @cached_property
    def _decimals(self) -> int:
        """The fewest that tell apart the starts of each N."""
        points = {row.point[1:]: row.point for row in self.rows}.values()
        apart = (
            d
            for d in range(4)
            if len({(at.c, at.N, at.options, _start(at, d)) for at in points}) == len(points)
        )
        return next(apart, 4)


def _start(point: Point, decimals: int) -> Value:
    if point.is_even or not point.start:
        return Value(0, "even" if point.start else "unknown")
    shares = [round(100 * count / point.N, decimals) for count in point.start]
    return Value(max(shares), "/".join(f"{share:g}" for share in shares) + "%")
