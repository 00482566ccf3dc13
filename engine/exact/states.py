"""Sorted counts, which lump states that differ only in the names of the opinions.

States are in lexicographic order with the smallest count first. So the first N // 2 + 1 are those with
at most two opinions, in order of the minority count, and a shrinking minority moves towards index 0.
"""

import numpy as np

from engine.util.arrays import Array, Ints
from engine.util.cache import TABLES
from engine.util.jit import helper, kernel

TOO_MANY = 10**15


@TABLES.memoize
def partitions(N: int, c: int) -> Ints:
    """[k, n] is the number of ways to split n into at most k parts, or `TOO_MANY`."""
    table = np.zeros((c + 1, N + 1), np.int64)
    _count(table)
    return table


def state_count(N: int, c: int) -> int:
    return int(partitions(N, c)[c, N])


def sorted_states(N: int, c: int) -> Array:
    states = np.zeros((state_count(N, c), c), np.int32)
    _enumerate(states, N)
    return states


def index_of(counts: Ints) -> Ints:
    """The index of each row of counts, which need not be sorted."""
    N, c = int(counts[0].sum()), counts.shape[1]
    result = np.empty(len(counts), np.int64)
    _rank_all(partitions(N, c), np.sort(counts.astype(np.int64), axis=1), result)
    return result


@helper
def rank(table: Ints, counts: Ints) -> int:
    """The index of one sorted state."""
    left, floor, index = table.shape[1] - 1, 0, 0
    for i in range(len(counts) - 1):
        parts = len(counts) - i
        # Of the endings whose parts are all at least `floor`, those that do not reach counts[i] come first.
        index += table[parts, left - parts * floor] - table[parts, left - parts * counts[i]]
        left, floor = left - counts[i], counts[i]
    return index


@kernel
def _rank_all(table: Ints, counts: Ints, out: Ints) -> None:
    for i in range(len(counts)):
        out[i] = rank(table, counts[i])


@kernel
def _count(table: Ints) -> None:
    table[0, 0] = 1
    for k in range(1, table.shape[0]):
        for n in range(table.shape[1]):
            table[k, n] = min(TOO_MANY, table[k - 1, n] + (table[k, n - k] if n >= k else 0))


@kernel
def _enumerate(states: Array, N: int) -> None:
    c = states.shape[1]
    states[0, c - 1] = N
    for s in range(1, len(states)):
        before = states[s - 1]
        i, left = c - 2, before[c - 1] + before[c - 2]
        while (before[i] + 1) * (c - i) > left:
            i -= 1
            left += before[i]
        for d in range(c - 1):
            states[s, d] = before[d] if d < i else before[i] + 1
        states[s, c - 1] = left - (before[i] + 1) * (c - 1 - i)
