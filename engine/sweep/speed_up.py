"""How many times faster a point reaches consensus than the same population would with two opinions."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from engine.chain.fields import OPTIONS
from engine.sweep.point import Point
from engine.sweep.rows import Row


def with_baselines(rows: Iterable[Row]) -> list[tuple[Row, Row]]:
    """Each row of more than two opinions that has a baseline, and that baseline.

    A baseline has c = 2, and the same p, N and options. It starts even, unless it is the only such row.
    """
    listed, twos = list(rows), defaultdict(list)
    for row in listed:
        if row.point.c == 2:
            twos[_population(row.point)].append(row)
    baselines = {
        population: row
        for population, found in twos.items()
        for row in found
        if row.point.is_even or len(found) == 1
    }
    return [
        (row, baselines[_population(row.point)])
        for row in listed
        if row.point.c > 2 and _population(row.point) in baselines
    ]


def by_mean(row: Row, baseline: Row) -> float | None:
    """log10 of the ratio of their best means. None if either may be far too low, and NaN if neither ends."""
    if any(each.lacks_a_sound_mean or each.best_mean()[0].hidden for each in (row, baseline)):
        return None
    return baseline.best_mean()[0].log10 - row.best_mean()[0].log10


def by_median(row: Row, baseline: Row) -> float | None:
    """log10 of the ratio of their medians. None if a cap hides one; NaN if one is missing or neither ends."""
    own, other = (each.times.get("median_sweeps") for each in (row, baseline))
    if own is None or other is None:
        return float("nan")
    return None if own.hidden or other.hidden else other.log10 - own.log10


def _population(point: Point) -> tuple[Any, ...]:
    """Without a network two opinions have no cap, and the others may."""
    values = point.values | ({} if point.network else {"max_sweeps": None})
    return point.p, point.N, *(option.at_any_size(values[option.name]) for option in OPTIONS)
