"""Quantities over the whole triangle of three opinions.

A map with D divisions is a (D + 1) × (D + 1) array whose entry [i, j] belongs to the shares
(i/D, j/D, 1 − (i + j)/D), or to the nearest counts. Entries with i + j > D are 0.
"""

from collections.abc import Sequence

import numpy as np

from engine.chain.listening import Listening
from engine.chain.rates import hearing, log_rate_at
from engine.chain.setting import Setting
from engine.exact.master import evolve
from engine.exact.moments import MAX_STATES, log10_means, require_size
from engine.exact.states import index_of
from engine.exact.winners import of_three
from engine.sampling.paths import path
from engine.sampling.population import Population
from engine.triangle import geometry
from engine.util.arrays import Array, Floats, Ints
from engine.util.tasks import Task, finish, part

OTHER_MOVES = 11
UNNUMBERED = 0


def log_rate_map(N: int, listening: Listening, divisions: int) -> Task[Floats]:
    """log W(1→2). `as_move` turns it into any other move's."""
    points, counts = _lattice(N, divisions)
    heard = yield from part(hearing(counts, listening), 0.0, 0.5)
    return as_map(points, (yield from part(log_rate_at(counts, 0, 1, heard), 0.5, 1.0)))


def as_move(one_to_two: Floats, a: int, b: int) -> Floats:
    points = geometry.lattice(len(one_to_two) - 1)
    return as_map(points, one_to_two[points[:, a - 1], points[:, b - 1]])


def block_numbers(log_rates: Floats, p: float, threshold: float) -> Ints:
    """The paper's finite-N blocks. `log_rates` has one row for each of `geometry.MOVES`.

    A move is active where W exceeds the threshold, and a point takes the number of the large-N block
    with the same active moves: `UNNUMBERED` if that has none, and `OTHER_MOVES` if there is no such block.
    """
    numbers = np.full(64, OTHER_MOVES)
    for block in geometry.blocks(p):
        numbers[sum(1 << geometry.MOVES.index(move) for move in block.moves)] = block.number or UNNUMBERED
    return np.asarray(numbers[(1 << np.arange(6)) @ (log_rates > np.log(threshold))])


def growing(log_rates: Floats) -> Array:
    """For each opinion, whether it gains more than it loses on average. Rows are as in `block_numbers`."""
    gains, losses = (
        np.array([np.logaddexp(*log_rates[[move[end] == d for move in geometry.MOVES]]) for d in (1, 2, 3)])
        for end in (1, 0)
    )
    return np.asarray(gains > losses + 1e-9)


def log10_time_map(N: int, listening: Listening, divisions: int) -> Task[Floats]:
    """log10 of the exact mean sweeps to consensus from each start: inf for never, -inf at the corners."""
    points, counts = _lattice(N, divisions)
    require_size(Setting(0.5, 3, N), MAX_STATES, "The map of exact times")
    return as_map(points, (yield from log10_means(N, 3, listening))[index_of(counts)])


def winner_map(N: int, listening: Listening, divisions: int) -> Task[Floats]:
    """The chance that opinion 1 wins from each start, for p < 1. It is NaN where nothing ever changes."""
    points, counts = _lattice(N, divisions)
    return as_map(points, (yield from of_three(N, listening))[counts[:, 0], counts[:, 1]])


def exact_cloud(setting: Setting, sweeps: Sequence[float]) -> Task[tuple[Ints, Array]]:
    """Every state, and its probability at each time, from the master equation."""
    states = geometry.lattice(setting.N)
    frames = yield from evolve(
        setting, sweeps, lambda grid: grid[states[:, 0], states[:, 1]].astype(np.float32)
    )
    return states, np.array(frames)


def sampled_cloud(
    setting: Setting, sweeps: Sequence[float], divisions: int, runs: int, seed: int
) -> Task[tuple[Ints, Array]]:
    """The points of a lattice, and the share of runs nearest to each at each of these rising times."""
    goals = np.floor(np.array(sweeps) * setting.N * (1 + 1e-12)).astype(np.int64)
    points = geometry.lattice(divisions)
    seen = np.zeros((len(goals), divisions + 1, divisions + 1), np.int32)
    for run in range(runs):
        counts = finish(path(Population(setting, seed, run), goals))
        cells = geometry.nearest_counts(counts.astype(float), divisions)
        seen[np.arange(len(goals)), cells[:, 0], cells[:, 1]] += 1
        yield run / runs
    return points, seen[:, points[:, 0], points[:, 1]] / runs


def _lattice(N: int, divisions: int) -> tuple[Ints, Ints]:
    points = geometry.lattice(min(N, divisions))
    return points, geometry.nearest_counts(points.astype(float), N)


def as_map(points: Ints, values: Floats) -> Floats:
    """From one value for each lattice point."""
    result = np.zeros((points.max() + 1,) * 2)
    result[points[:, 0], points[:, 1]] = values
    return result
