"""Steps where an agent hears only a rival or two, as at small η under homophily. Each costs O(1), not O(c).

Give every agent a rival's coin, and ignore those of allies. The chance that some coin comes up is then the
same in every state, and the steps in which none does are counted, not taken. In the others, geometric skips
along the agents find the coins that came up.
"""

import math

import numpy as np

from engine.sampling.binomial import binomial
from engine.sampling.clock import IDLE
from engine.sampling.sparse_leaps import Sparse
from engine.sampling.steps import settle
from engine.sampling.streams import bits, uniform
from engine.sampling.variates import exponential
from engine.util.arrays import Array, Floats, Ints, Words
from engine.util.jit import helper

FEW = 2.0  # coins that come up in a step, on average, above which plain steps are cheaper


@helper
def take_sparse_steps(
    sparse: Sparse,
    counts: Ints,
    alive: int,
    opinions: Array,
    stream: Words,
    clock: Floats,
    limit: int,
    misses: int,
) -> tuple[int, int, bool]:
    """As `take_steps`. The steps that it passes over go to the clock."""
    N, heard, gap = len(opinions), sparse.heard, -1.0 / math.log1p(-sparse.rival)
    some, idle = -math.expm1(-N / gap), 1.0 / math.expm1(N / gap)
    taken, bored = 0, False
    while taken < limit and not bored:
        clock[IDLE] += exponential(stream) * idle
        agent = np.uint64(int(uniform(stream) * N))
        own = int(np.int64(opinions[agent]))
        for d in range(alive):
            heard[np.uint64(d)] = 0
        new, loudest, other = own, 0, int(-gap * math.log1p(-some * uniform(stream)))
        while other < N:
            d = int(np.int64(opinions[np.uint64(other)]))
            heard[np.uint64(d)] += d != own
            if d != own and heard[np.uint64(d)] >= loudest:
                new, loudest = (d if heard[np.uint64(d)] > loudest else own), heard[np.uint64(d)]
            other += 1 + int(min(N, gap * exponential(stream)))
        size = counts[np.uint64(own)] - 1
        if size - binomial(sparse.allies, size, bits(stream), stream) >= loudest:
            new = own
        misses, bored = settle(counts, opinions, agent, own, new, misses)
        taken += 1
        if counts[np.uint64(own)] == 0:
            break
    return taken, misses, bored
