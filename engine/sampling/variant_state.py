"""What the kernel of a variant knows of one run, and how a change of mind alters that."""

from typing import NamedTuple

import numpy as np

from engine.sampling.binomial import Binomials
from engine.sampling.turns import Variant
from engine.util.arrays import Array, Ints, Words, padded
from engine.util.jit import helper, inline

STEPS, GOING, ALIVE, LARGEST, TO_TWO, MINORITY = range(6)
_U = np.uint64


class Hearing(NamedTuple):
    """A network has its `first` and `neighbours`. With none those are empty, and the binomials serve."""

    p: float
    first: Array
    neighbours: Array
    allies: Binomials
    rivals: Binomials


class Ranking(NamedTuple):
    """The camps from the largest down. `larger[n]` is the number of camps with more than n agents."""

    opinions: Ints
    sizes: Ints
    ranks: Ints
    larger: Ints


class Run(NamedTuple):
    opinions: Array
    zealots: Array
    counts: Ints
    heard: Ints
    ranking: Ranking
    status: Ints
    stream: Words


def new_run(N: int, c: int, stream: Words) -> Run:
    """The ranking's `sizes` end in zeros, because they are read six at a time."""
    return Run(
        opinions=padded(N, np.uint8),
        zealots=padded(N, np.bool_),
        counts=padded(c, np.int64),
        heard=padded(c, np.int64),
        ranking=Ranking(*(padded(size, np.int64) for size in (c, c + 6, c, N + 1))),
        status=padded(8, np.int64),
        stream=stream,
    )


@helper
def take_stock(run: Run) -> None:
    """Until at most two opinions have been left, `MINORITY` follows the second largest camp."""
    status, alive, largest, second = run.status, 0, 0, 0
    for count in run.counts:
        alive, second, largest = alive + (count > 0), max(second, min(largest, count)), max(largest, count)
    status[ALIVE], status[LARGEST] = alive, largest
    if status[TO_TWO] < 0:
        status[TO_TWO], status[MINORITY] = status[STEPS] if alive <= 2 else -1, second


@inline
def change(variant: Variant, run: Run, agent: np.uint64, own: int, new: int) -> bool:
    """Returns whether it is time to take stock: the run has ended, or for the first time has two opinions."""
    counts, status = run.counts, run.status
    run.opinions[agent] = new
    left = counts[_U(own)] = counts[_U(own)] - 1
    joined = counts[_U(new)] = counts[_U(new)] + 1
    alive = status[ALIVE] = status[ALIVE] + (joined == 1) - (left == 0)
    return bool((joined >= variant.needed) | ((alive == 2) & (status[TO_TWO] < 0)))
