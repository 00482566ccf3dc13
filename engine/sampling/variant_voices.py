"""Faster steps on the counts for a rule that looks only at a few of the voices heard."""

import numpy as np

from engine.chain.rules import among_voices
from engine.sampling.binomial import SLOT_BITS, binomial
from engine.sampling.streams import bits, uniform
from engine.sampling.turns import Variant, is_random
from engine.sampling.variant_counts import allies_heard, either, pick_agent
from engine.sampling.variant_state import STEPS, Hearing, Run, change
from engine.util.arrays import Ints, Words
from engine.util.jit import helper, inline

_U = np.uint64
_SLOT = _U(SLOT_BITS)
_ONE_IN_EACH = 1 + 2**21 + 2**42  # of three fields of 21 bits in one integer


@helper
def hear_three_voices(hearing: Hearing, variant: Variant, run: Run, last: int) -> None:
    """Any rival is as likely as another to be heard, so one draw counts those of all camps together."""
    counts, stream, steps, is_due = run.counts, run.stream, run.status[STEPS], False
    while steps < last and not is_due:
        steps += 1
        agent, word = pick_agent(run)
        if run.zealots[agent]:
            continue
        own = int(np.int64(run.opinions[agent]))
        if is_random(variant, stream):
            new = int(uniform(stream) * len(counts))
        else:
            others = len(run.opinions) - counts[_U(own)]
            rivals = binomial(hearing.rivals, others, word, stream)
            total = rivals + allies_heard(hearing, counts[_U(own)], word >> _SLOT, stream)
            first, second, third = _three_voices(counts, own, others, rivals, total, stream)
            new = among_voices(variant.rule, first, second, third)
        is_due = change(variant, run, agent, own, new)
    run.status[STEPS] = steps


@inline
def _three_voices(
    counts: Ints, own: int, others: int, rivals: int, total: int, stream: Words
) -> tuple[int, int, int]:
    """The opinions of three of the `total` voices, of which the first `rivals` come from the `others`."""
    x, i = _two_below(others, total, stream)
    y, j = _two_below(others - 1, total, stream)
    z, k = _two_below(others - 2, total, stream)
    y += y >= x
    z += z >= min(x, y)
    z += z >= max(x, y)
    # x, y and z are three different rivals. The voices i, j and k take them in turn, as they need a new one.
    unused = _opinions_of_rivals(counts, own, x, y, z)
    first = either(i < rivals, unused & 63, own)
    unused >>= 21 * (i < rivals)
    second = either(j == i, first, either(j < rivals, unused & 63, own))
    unused >>= 21 * ((j < rivals) & (j != i))
    return (
        first,
        second,
        either(k == i, first, either(k == j, second, either(k < rivals, unused & 63, own))),
    )


@inline
def _two_below(n: int, m: int, stream: Words) -> tuple[int, int]:
    """Two random whole numbers from one word: the first below n, the second below m, or else 0."""
    product = (bits(stream) >> _U(17)) * _U(max(n, 1))
    rest = (product & _U(2**47 - 1)) * _U(m)
    return int(np.int64(product >> _U(47))), int(np.int64(rest >> _U(47)))


@inline
def _opinions_of_rivals(counts: Ints, own: int, x: int, y: int, z: int) -> int:
    """With all rivals in the order of their opinions, the opinions at three places, in fields of 21 bits.

    The places count down together in such fields, where bit 20 says that one has not yet passed zero.
    """
    size, counts[_U(own)] = counts[_U(own)], 0
    places, found = x + (y << 21) + (z << 42) + (_ONE_IN_EACH << 20), 0
    for d in range(len(counts)):
        places -= counts[d] * _ONE_IN_EACH
        found += (places >> 20) & _ONE_IN_EACH
    counts[_U(own)] = size
    return found
