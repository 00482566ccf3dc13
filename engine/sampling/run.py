"""One run after another, each by the cheapest exact method for the state it is in.

The choice depends only on the run's own past, and the kernel can stop between any two moves and go on
later. A run's numbers therefore do not depend on how the work is cut into slices.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.sampling import clock as clocks
from engine.sampling import sparse_leaps
from engine.sampling.binomial import Binomials
from engine.sampling.clock import STEPS
from engine.sampling.crossings import Levels, fall
from engine.sampling.leaps import Bounds, Links, bound_changes, pick, try_change
from engine.sampling.sparse_leaps import Sparse
from engine.sampling.sparse_steps import FEW, take_sparse_steps
from engine.sampling.steps import PATIENCE, list_agents, take_steps
from engine.sampling.streams import seed_stream
from engine.sampling.triples import walk_to_edge
from engine.util.arrays import Array, Floats, Ints, Words
from engine.util.jit import helper, inline, kernel

RUN = np.dtype(
    [
        ("sweeps", "<f8"),
        ("log10_sweeps", "<f8"),
        ("sweeps_to_two", "<f8"),
        ("log10_sweeps_to_two", "<f8"),
        ("minority_at_two", "<i4"),
        ("winner", "<i4"),
    ]
)

ALIVE, LEAPING, MISSES, LISTED = range(4)
STUCK = 8 * PATIENCE  # misses in a row that point to ties, which only the exact rates can skip
_LOG_FREQUENT = math.log(1 / 12)  # above this chance of a change, steps are cheaper than leaps


class Tables(NamedTuple):
    links: Links
    binomials: Binomials
    triples: Floats
    levels: Levels


class Run(NamedTuple):
    """A run under way. The living opinions come first in `counts` and `labels`; none alive is no run.

    `opinions` lets a step pick its agent in O(1). Other moves leave it stale, and clear `LISTED`.
    """

    counts: Ints
    labels: Ints
    opinions: Array
    status: Ints
    clock: Floats
    stream: Words
    bounds: Bounds


@kernel
def run_slice(tables: Tables, run: Run, start: Ints, key: Words, first: int, out: Array, budget: int) -> int:
    """Fill `out` with runs `first`, `first` + 1, … until about `budget` draws are spent or a run is stuck.

    Returns the number of runs finished.
    """
    return _slice(tables, None, run, start, key, first, out, budget)


@kernel
def sparse_slice(
    tables: Tables, sparse: Sparse, run: Run, start: Ints, key: Words, first: int, out: Array, budget: int
) -> int:
    """The same for η < N. As a kernel apart, it costs the paper's model neither compiling nor a branch."""
    return _slice(tables, sparse, run, start, key, first, out, budget)


@inline
def _slice(
    tables: Tables,
    sparse: Sparse | None,
    run: Run,
    start: Ints,
    key: Words,
    first: int,
    out: Array,
    budget: int,
) -> int:
    N = 0
    for n in start:
        N += n
    for i in range(len(out)):
        if run.status[ALIVE] == 0:
            _begin(run, start, key, first + i)
        while run.status[ALIVE] > 2:
            if budget <= 0 or run.status[MISSES] >= STUCK:
                return i
            budget -= _advance(tables, sparse, run, N, budget)
            _bury(run)
        _finish(tables, run, N, out, i)
        budget -= 4 * N
        if budget <= 0:
            return i + 1
    return len(out)


@kernel
def jump(run: Run, weights: Floats, log_total: float) -> None:
    """Make the next change from the exact rates: the flattened matrix, in any unit, and its log sum."""
    a, b = divmod(pick(run.stream, weights, len(weights)), run.status[ALIVE])
    clocks.wait_for(run.clock, run.stream, log_total)
    _convert(run, a, b)
    _bury(run)


@helper
def _convert(run: Run, a: int, b: int) -> None:
    run.counts[a] -= 1
    run.counts[b] += 1
    run.status[MISSES] = run.status[LISTED] = 0


@helper
def _begin(run: Run, start: Ints, key: Words, index: int) -> None:
    seed_stream(run.stream, key, index)
    clocks.reset(run.clock)
    for d in range(len(start)):
        run.counts[d], run.labels[d] = start[d], d + 1
    run.status[ALIVE] = len(start)
    run.status[LEAPING] = run.status[MISSES] = run.status[LISTED] = 0
    _bury(run)


@helper
def _bury(run: Run) -> None:
    """After an extinction, put the living first, largest first: a step can then skip the small ones."""
    alive = 0
    for d in range(run.status[ALIVE]):
        alive += run.counts[d] > 0
    if alive == run.status[ALIVE]:
        return
    for d in range(1, run.status[ALIVE]):
        count, label, at = run.counts[d], run.labels[d], d
        while at > 0 and run.counts[at - 1] < count:
            run.counts[at], run.labels[at] = run.counts[at - 1], run.labels[at - 1]
            at -= 1
        run.counts[at], run.labels[at] = count, label
    run.status[ALIVE], run.status[LISTED] = alive, 0


@helper
def _advance(tables: Tables, sparse: Sparse | None, run: Run, N: int, budget: int) -> int:
    """Move on by one method, and return the work done in draws. numba drops the branches of the other η."""
    alive = run.status[ALIVE]
    if alive == 3 and len(tables.triples) > 0:
        return 3 * walk_to_edge(tables.triples, run.counts, N, run.stream, run.clock)
    if not run.status[LEAPING]:
        return _step(tables.binomials, sparse, run, budget // (alive + 2) + 1) * (alive + 2)
    work, tilt, frequent = 40 + alive * (8 + alive), 1.0, _LOG_FREQUENT
    if sparse is None:
        log_chance = bound_changes(tables.links, run.counts, alive, N, run.bounds)
    else:
        log_chance, tilt = sparse_leaps.bound_changes(sparse, run.counts, alive, N, run.bounds)
        # These bounds are looser where many rivals can tie, and sparse steps pass over most steps.
        frequent += math.log((0.5 + alive / 5) * min(1.0, N * sparse.rival))
    if log_chance > frequent:
        run.status[LEAPING] = 0
        return work
    while run.status[MISSES] < STUCK:
        clocks.wait_for(run.clock, run.stream, log_chance)
        if sparse is None:
            a, b = try_change(tables.links, tables.binomials, run.counts, alive, run.bounds, run.stream)
        else:
            a, b = sparse_leaps.try_change(sparse, run.counts, alive, run.bounds, tilt, run.stream)
        work += 40 + alive
        run.status[MISSES] += 1
        if a != b:
            _convert(run, a, b)
            break
    return work


@inline
def _step(rivals: Binomials, sparse: Sparse | None, run: Run, limit: int) -> int:
    counts, alive, opinions, misses = run.counts, run.status[ALIVE], run.opinions, run.status[MISSES]
    if not run.status[LISTED]:
        list_agents(counts, alive, opinions)
    if sparse is None:
        taken, misses, bored = take_steps(rivals, rivals, counts, alive, opinions, run.stream, limit, misses)
    elif len(opinions) * sparse.rival > FEW:
        taken, misses, bored = take_steps(
            sparse.allies, rivals, counts, alive, opinions, run.stream, limit, misses
        )
    else:
        taken, misses, bored = take_sparse_steps(
            sparse, counts, alive, opinions, run.stream, run.clock, limit, misses
        )
    run.clock[STEPS] += taken
    run.status[MISSES], run.status[LEAPING], run.status[LISTED] = misses, bored, 1
    return taken


@helper
def _finish(tables: Tables, run: Run, N: int, out: Array, i: int) -> None:
    row = out[i]
    row["sweeps_to_two"], row["log10_sweeps_to_two"] = clocks.read(run.clock, run.stream, N)
    winner = 1 if run.status[ALIVE] == 2 and run.counts[1] > run.counts[0] else 0
    minority = N - run.counts[winner]
    if minority > 0 and fall(tables.levels, minority, N, run.stream, run.clock):
        winner = 1 - winner
    row["sweeps"], row["log10_sweeps"] = clocks.read(run.clock, run.stream, N)
    row["minority_at_two"], row["winner"] = minority, run.labels[winner]
    run.status[ALIVE] = 0
