"""Process I as a jump chain on sorted states: where each goes next, and how soon."""

import math
from typing import NamedTuple

import numpy as np

from engine.chain.listening import Listening
from engine.chain.logs import log_add
from engine.chain.rates import Hearing, hearing, log_rate
from engine.exact.states import partitions, rank, sorted_states
from engine.util.arrays import Array, Floats, Ints
from engine.util.jit import kernel
from engine.util.tasks import Task, part


class Chain(NamedTuple):
    """Sparse rows: state s has the jumps `first[s]` to `first[s + 1]`. Two-opinion states have none.

    `log_leave` is the chance per step of reaching another sorted state. `lines` holds the first index of
    each run of states that differ only in their two largest counts, and then the number of states.
    A `sparse` chain is one of η < N.
    """

    first: Ints
    target: Array
    log_chance: Floats
    log_leave: Floats
    lines: Ints
    sparse: bool


def jump_chain(N: int, c: int, listening: Listening) -> Task[Chain]:
    """The chain of c opinions. For c = 2 it has states but no jumps."""
    states = sorted_states(N, c)
    n, edge = len(states), N // 2 + 1
    if c == 2:
        no_jumps = np.zeros(n + 1, np.int64), np.empty(0, np.int32), np.empty(0)
        return Chain(*no_jumps, np.full(n, -np.inf), np.array([0, n]), listening.sparse)
    heard = yield from part(hearing(np.arange(N), listening), 0.0, 0.1)
    sizes = (np.diff(states[edge:], axis=1, prepend=0) > 0).sum(axis=1)
    room = int(np.minimum(sizes * sizes, c * (c - 1)).sum())
    lines = np.append(np.flatnonzero(states[:, -2] == states[:, -3]), n)
    jumps = np.zeros(n + 1, np.int64), np.empty(room, np.int32), np.empty(room)
    chain = Chain(*jumps, np.full(n, -np.inf), lines, listening.sparse)
    table, scratch = partitions(N, c), np.empty((2, c), np.int64)
    for begin in range(edge, n, 1000):
        _fill(chain, states, begin, min(n, begin + 1000), heard, table, scratch)
        yield 0.1 + 0.9 * begin / n
    return chain._replace(
        target=chain.target[: chain.first[n]], log_chance=chain.log_chance[: chain.first[n]]
    )


@kernel
def _fill(
    chain: Chain, states: Array, begin: int, end: int, heard: Hearing, table: Ints, scratch: Ints
) -> None:
    c, N = states.shape[1], table.shape[1] - 1
    counts, after = scratch[0], scratch[1]
    for s in range(begin, end):
        dead = 0
        for d in range(c):
            counts[d] = after[d] = states[s, d]
            dead += counts[d] == 0
        at, leave = chain.first[s], -math.inf
        # Of equal camps, let the first lose and the last gain: the result is then still sorted.
        for a in range(dead, c):
            if a > 0 and counts[a] == counts[a - 1]:
                continue
            for b in range(dead, c):
                if b == a or (b < c - 1 and counts[b] == counts[b + 1]) or counts[a] == counts[b] + 1:
                    continue
                losers = gainers = 0
                for d in range(dead, c):
                    losers += counts[d] == counts[a]
                    gainers += counts[d] == counts[b]
                ways = losers * (gainers - (counts[a] == counts[b]))
                rate = log_rate(heard, counts[dead:], a - dead, b - dead, N) + math.log(ways)
                if rate > -math.inf:
                    after[a], after[b] = counts[a] - 1, counts[b] + 1
                    chain.target[at], chain.log_chance[at] = rank(table, after), rate
                    after[a], after[b] = counts[a], counts[b]
                    at, leave = at + 1, log_add(leave, rate)
        for jump in range(chain.first[s], at):
            chain.log_chance[jump] -= leave
        chain.first[s + 1], chain.log_leave[s] = at, leave
