"""The steps of a variant with no network. They draw how many were heard, so their cost does not grow with N.

`hear_every_camp` serves any rule. `variant_ranks` and `variant_voices` are faster ways to the same law.
"""

import numpy as np

from engine.sampling.binomial import SLOT_BITS, binomial
from engine.sampling.streams import bits, uniform
from engine.sampling.turns import Variant, apply_rule, is_random
from engine.sampling.variant_state import STEPS, Hearing, Run, change
from engine.util.arrays import Words
from engine.util.jit import helper, inline

_U = np.uint64
_SLOT = _U(SLOT_BITS)


@inline
def pick_agent(run: Run) -> tuple[np.uint64, np.uint64]:
    """Also returns a random word, of which the lowest twenty bits are unused."""
    word = bits(run.stream)
    return ((word >> _U(20)) * _U(len(run.opinions))) >> _U(44), word


@inline
def allies_heard(hearing: Hearing, size: int, word: np.uint64, stream: Words) -> int:
    return size - 1 - binomial(hearing.allies, size - 1, word, stream)


@helper
def hear_every_camp(hearing: Hearing, variant: Variant, run: Run, last: int) -> None:
    counts, heard, stream, steps, is_due = run.counts, run.heard, run.stream, run.status[STEPS], False
    while steps < last and not is_due:
        steps += 1
        agent, word = pick_agent(run)
        if run.zealots[agent]:
            continue
        own = int(np.int64(run.opinions[agent]))
        if is_random(variant, stream):
            new = int(uniform(stream) * len(counts))
        else:
            allies, left = allies_heard(hearing, counts[_U(own)], word, stream), 0
            for d in range(len(counts)):
                word, left = (word >> _SLOT, left - 1) if left else (bits(stream), 5)
                heard[d] = binomial(hearing.rivals, counts[d], word, stream)
            heard[_U(own)] = allies
            new = apply_rule(variant.rule, own, heard, stream)
        is_due = change(variant, run, agent, own, new)
    run.status[STEPS] = steps


@inline
def either(condition: bool, value: int, otherwise: int) -> int:
    """With no branch, since the processor could not predict one."""
    return otherwise ^ ((otherwise ^ value) & -int(condition))
