"""Plain steps on a small network with many links, at a cost that does not grow with their number.

Each agent's neighbours, and each opinion's holders, are a set of bits. So a step counts the neighbours of
each opinion with a few instructions, and a change moves one bit.
"""

from typing import Any, NamedTuple

import numpy as np
from numba.extending import intrinsic

from engine.chain.rules import two_loudest, unless_tied
from engine.sampling.binomial import SLOT_BITS, Binomials, binomial
from engine.sampling.streams import bits, next_bits
from engine.util.arrays import Array, Ints, Words
from engine.util.jit import helper, inline

WORDS = 4  # in each set
MAX_AGENTS = 64 * WORDS
_U = np.uint64
Set = tuple[np.uint64, np.uint64, np.uint64, np.uint64]


class Dense(NamedTuple):
    """`neighbours` has a set for each agent, or is empty. `flips` draws rivals heard, and allies missed."""

    neighbours: Words
    flips: Binomials


def neighbour_sets(pairs: Array, N: int) -> Words:
    linked = np.zeros((N, MAX_AGENTS), bool)
    linked[pairs[:, 0], pairs[:, 1]] = linked[pairs[:, 1], pairs[:, 0]] = True
    return np.packbits(linked, bitorder="little").view("<u8").astype(np.uint64)


@intrinsic
def _count_bits(typing_context: Any, word: Any) -> Any:
    return word(word), lambda context, builder, signature, arguments: builder.ctpop(arguments[0])


@inline
def _set_at(sets: Words, index: np.uint64) -> Set:
    first = index * _U(WORDS)
    return sets[first], sets[first + _U(1)], sets[first + _U(2)], sets[first + _U(3)]


@inline
def _count_common(one: Set, other: Set) -> int:
    """An agent is not its own neighbour, so the count fits a byte."""
    low = _count_bits(one[0] & other[0]) + _count_bits(one[1] & other[1])
    return int(np.int64(low + _count_bits(one[2] & other[2]) + _count_bits(one[3] & other[3]))) & 255


@inline
def _toggle(holders: Words, opinion: int, agent: np.uint64) -> None:
    holders[_U(opinion * WORDS) + (agent >> _U(6))] ^= _U(1) << (agent & _U(63))


@helper
def list_holders(opinions: Array, holders: Words) -> None:
    for place in range(len(holders)):
        holders[place] = 0
    for agent in range(len(opinions)):
        _toggle(holders, int(np.int64(opinions[agent])), _U(agent))


@helper
def dense_steps(
    dense: Dense, opinions: Array, holders: Words, counts: Ints, stream: Words, most: int
) -> tuple[int, int]:
    """Up to `most` steps, or until an opinion dies. Returns how many were taken, and how many changed."""
    N, changes, sets = _U(len(opinions)), 0, dense.neighbours
    state = bits(stream), bits(stream), bits(stream), bits(stream)  # a stream that stays in registers
    for step in range(most):
        word, state = next_bits(state)
        agent = ((word >> _U(8)) * N) >> _U(56)
        own, left, first, second = int(np.int64(opinions[agent])), 0, 0, 0
        near = _set_at(sets, agent)
        for d in range(len(counts)):
            if counts[d] == 0:
                continue
            if left == 0:
                (word, state), left = next_bits(state), 64 // SLOT_BITS
            voices = _count_common(near, _set_at(holders, _U(d)))
            flipped = binomial(dense.flips, voices, word, stream)
            word, left = word >> _U(SLOT_BITS), left - 1
            first, second = two_loudest(first, second, voices - flipped if d == own else flipped, d)
        new = unless_tied(own, first, second)
        if new != own:
            opinions[agent], changes = new, changes + 1
            _toggle(holders, own, agent)
            _toggle(holders, new, agent)
            counts[_U(new)] += 1
            counts[_U(own)] -= 1
            if counts[_U(own)] == 0:
                return step + 1, changes
    return most, changes
