"""What holds a population up, and for how long."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from engine.chain.birth_death import birth_death, shortcut_edge
from engine.chain.listening import Listening
from engine.chain.rates import log_rates, why_stuck
from engine.times import NEVER, Time

LONG_STAY = Time.of(20)  # several times what an untrapped population needs


@dataclass(frozen=True)
class Trap:
    """`kind` is polarised, frozen, tied or stuck. `wait` is the mean time `until` something happens."""

    kind: str
    wait: Time
    until: str


def trap(counts: Sequence[int], listening: Listening) -> Trap | None:
    """What holds a population up, if anything does."""
    return _trap(tuple(sorted(n for n in counts if n > 0)), listening)


@lru_cache(maxsize=8192)  # a frozen population is asked about again and again
def _trap(sizes: tuple[int, ...], listening: Listening) -> Trap | None:
    N, p = sum(sizes), listening.p
    if reason := why_stuck(sizes, listening):
        return Trap("stuck", NEVER, reason)
    if len(sizes) == 2:
        wait = Time.from_log_steps(birth_death(N, listening).log_mean[sizes[0]], N)
        if wait > LONG_STAY and _holds_two(sizes[0], N, listening):
            return Trap("polarised" if p < 0.5 else "frozen", wait, "consensus")
    elif len(sizes) > 2 and (p * sizes[0] > (1 - p) * sizes[-1] or sizes[-3] == sizes[-1]):
        log_wait = -float(np.logaddexp.reduce(log_rates(sizes, listening), axis=None))
        if log_wait > math.log(N / 4):
            by_allies = p * (sizes[0] - 1) > (1 - p) * sizes[-1]
            return Trap(
                "frozen" if by_allies else "tied", Time.from_log_steps(log_wait, N), "the next change"
            )
    return None


def _holds_two(minority: int, N: int, listening: Listening) -> bool:
    """Below η = N a trap has no sharp edge: the camps are drawn level, or few of the minority leave."""
    if not listening.sparse:
        return minority >= shortcut_edge(N, listening.p)
    chain, m = birth_death(N, listening), min(minority, N // 2 - 1)
    return bool(chain.log_up[m] > chain.log_down[m] or chain.log_down[m] < math.log(0.02 * m / N))
