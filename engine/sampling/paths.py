"""The counts of a watched run over time."""

import math
from typing import TYPE_CHECKING

import numpy as np

from engine.sampling.population import Population
from engine.util.arrays import Floats, Ints
from engine.util.errors import LimitError, whole_number
from engine.util.tasks import Task

if TYPE_CHECKING:
    from pandas import DataFrame

QUICK_STEPS = 100_000  # take some milliseconds
MAX_STEPS = 10**11  # some hours
MAX_POINTS = 10_000_000
_SLICE = 2_000_000  # draws, or bytes of frames, between two yields


def watched_index(run: object, second: bool = False) -> int:
    """The index of the run that the page numbers so. The odd ones are those of a `second` population."""
    first = 2 * (whole_number("run", run, 1, 2**50) - 1)
    return first + 1 if second else first


def require_reach(sweeps: float, N: int) -> None:
    if sweeps * N > MAX_STEPS:
        raise LimitError(
            f"A trajectory takes every step, so at N = {N:,} it may last {MAX_STEPS / N:.3g} sweeps; "
            "`sample` has no such limit."
        )


def table(sweeps: Floats, counts: Ints) -> "DataFrame":
    import pandas  # here, since it would double the time that a command takes to start

    return pandas.DataFrame({"sweep": sweeps} | {f"n{d}": column for d, column in enumerate(counts.T, 1)})


def evenly_spaced(sweeps: float, N: int, points: int | None) -> Ints:
    """Step numbers from 0 to this time. None asks for every step, and so do more points than steps."""
    require_reach(sweeps, N)
    steps = math.floor(sweeps * N * (1 + 1e-12))
    if points is None and steps >= MAX_POINTS:
        raise LimitError(
            f"points=None gives a row for every step, and a trajectory has at most {MAX_POINTS:,} rows. "
            f"At N = {N:,} ask for at most {(MAX_POINTS - 1) // N:,} sweeps, or give a number of points."
        )
    count = whole_number("points", steps + 1 if points is None else points, 1 + (steps > 0), MAX_POINTS)
    return np.linspace(0, steps, min(count, steps + 1)).round().astype(np.int64)


def path(population: Population, marks: Ints) -> Task[Ints]:
    """A row of counts for each of these rising step numbers, past consensus too."""
    c, done = len(population.counts), 0
    counts = np.empty((len(marks), c), np.int64)
    while done < len(marks) and population.winner is None:
        reach = population.steps + _SLICE // (c + 3)
        until = min(int(np.searchsorted(marks, reach, "right")), done + _SLICE // population.N)
        reached = population.advance(marks[done:until] if until > done else [reach]).counts[: until - done]
        counts[done : done + len(reached)] = reached
        done += len(reached)
        yield population.steps / max(1, int(marks[-1]))
    counts[done:] = population.counts
    return counts
