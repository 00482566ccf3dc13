"""Three opinions in a small population: jumps from a table of every state's exact rates."""

import itertools

import numpy as np

from engine.chain.listening import Listening
from engine.chain.rates import Hearing, hearing, log_rate
from engine.sampling.clock import IDLE, STEPS
from engine.sampling.streams import uniform
from engine.sampling.variates import exponential
from engine.util.arrays import Floats, Ints, Words
from engine.util.cache import TABLES
from engine.util.jit import helper, kernel
from engine.util.tasks import finish

MAX_N = 240  # the table grows as N², and is 3 MB here
NO_TABLE = np.empty((0, 6))
_MOVES = np.array(list(itertools.permutations(range(3), 2)))
_ORDERS = np.array(list(itertools.permutations(range(3))))
_CHANGE = np.eye(3, dtype=np.int64)[_MOVES[:, 1]] - np.eye(3, dtype=np.int64)[_MOVES[:, 0]]
_SHIFT = _CHANGE[:, 0] * (MAX_N + 1) + _CHANGE[:, 1]


@TABLES.memoize
def triples(N: int, listening: Listening) -> Floats:
    """Row N₁·(MAX_N + 1) + N₂ has five cumulative move chances, then idle steps per change (-1 on an edge).

    The table is empty where N is too large or a wait would overflow.
    """
    if N > MAX_N:
        return NO_TABLE
    table = np.full(((N + 1) * (MAX_N + 1), 6), -1.0)
    _fill(table, finish(hearing(np.arange(N), listening)), N, np.empty(3, np.int64), np.zeros((3, 3)))
    return table if table[:, 5].max() < 1e250 else NO_TABLE


@kernel
def _fill(table: Floats, heard: Hearing, N: int, counts: Ints, rates: Floats) -> None:
    for small in range(1, N // 3 + 1):
        for middle in range(small, (N - small) // 2 + 1):
            counts[0], counts[1], counts[2] = small, middle, N - small - middle
            total = 0.0
            for move in range(6):
                a, b = _MOVES[move, 0], _MOVES[move, 1]
                rates[a, b] = np.exp(log_rate(heard, counts, a, b, N))
                total += rates[a, b]
            for order in _ORDERS:
                row, running = counts[order[0]] * (MAX_N + 1) + counts[order[1]], 0.0
                for move in range(5):
                    running += rates[order[_MOVES[move, 0]], order[_MOVES[move, 1]]]
                    table[row, move] = running / total
                table[row, 5] = max(0.0, 1.0 / total - 1.0)


@helper
def walk_to_edge(table: Floats, counts: Ints, N: int, stream: Words, clock: Floats) -> int:
    """Jump until one of the three opinions dies. Returns the number of jumps."""
    row = np.uint64(counts[0] * (MAX_N + 1) + counts[1])
    jumps, idle = 0, 0.0
    while table[row, 5] >= 0.0:
        u = uniform(stream)
        move = 0
        for j in range(5):
            move += u >= table[row, j]
        idle += exponential(stream) * table[row, 5]
        row += np.uint64(_SHIFT[np.uint64(move)])
        jumps += 1
    counts[0], counts[1] = divmod(np.int64(row), MAX_N + 1)
    counts[2] = N - counts[0] - counts[1]
    clock[STEPS] += jumps
    clock[IDLE] += idle
    return jumps
