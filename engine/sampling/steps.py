"""Plain steps on the counts: one binomial draw for each living opinion."""

import numpy as np

from engine.sampling.binomial import SLOT_BITS, Binomials, binomial
from engine.sampling.streams import bits, uniform
from engine.util.arrays import Array, Ints, Words
from engine.util.jit import helper, inline

PATIENCE = 32  # idle steps in a row before leaping is tried: a power of two
_WORD = 64 // SLOT_BITS  # draws that one random word serves


@inline
def listen(allies: Binomials, rivals: Binomials, counts: Ints, alive: int, own: int, stream: Words) -> int:
    """The opinion that a holder of `own` ends its step with."""
    size = counts[np.uint64(own)]
    word, left = bits(stream), _WORD - 1
    # The two loudest, each as tally · 64 + opinion.
    first, second = (size - 1 - binomial(allies, size - 1, word, stream)) * 64 + own, 0
    counts[np.uint64(own)] = 0  # cheaper than a test in the loop
    for d in range(alive):
        if counts[np.uint64(d)] < first >> 6:  # too small to match the loudest, whatever it draws
            continue
        word, left = word >> np.uint64(SLOT_BITS), left - 1
        if left < 0:
            word, left = bits(stream), _WORD - 1
        key = binomial(rivals, counts[np.uint64(d)], word, stream) * 64 + d
        second = max(second, min(first, key))
        first = max(first, key)
    counts[np.uint64(own)] = size
    return own if first >> 6 == second >> 6 else first & 63


@inline
def settle(
    counts: Ints, opinions: Array, agent: np.uint64, own: int, new: int, misses: int
) -> tuple[int, bool]:
    """End an agent's step. Returns the streak of idle steps, and whether patience has run out."""
    opinions[agent] = new
    counts[np.uint64(own)] -= 1
    counts[np.uint64(new)] += 1
    misses = (misses + 1) * (new == own)
    return misses, (misses > 0) & (misses & (PATIENCE - 1) == 0)


@helper
def list_agents(counts: Ints, alive: int, opinions: Array) -> None:
    """Give every agent an opinion, camp by camp."""
    first = 0
    for d in range(alive):
        for agent in range(first, first + counts[d]):
            opinions[np.uint64(agent)] = d
        first += counts[d]


@helper
def take_steps(
    allies: Binomials,
    rivals: Binomials,
    counts: Ints,
    alive: int,
    opinions: Array,
    stream: Words,
    limit: int,
    misses: int,
) -> tuple[int, int, bool]:
    """Step until an opinion dies, `limit` steps are taken, or another `PATIENCE` in a row change nothing.

    `misses` is that streak so far. Returns the steps taken, the streak, and whether patience ran out.
    """
    taken, bored = 0, False
    while taken < limit and not bored:
        agent = np.uint64(int(uniform(stream) * len(opinions)))
        own = int(np.int64(opinions[agent]))
        new = listen(allies, rivals, counts, alive, own, stream)
        misses, bored = settle(counts, opinions, agent, own, new, misses)
        taken += 1
        if counts[np.uint64(own)] == 0:
            break
    return taken, misses, bored
