"""The last two opinions: the whole remaining time in O(N), from how often each level is crossed.

Level 1 is left downwards once. If level m is left downwards D times, then with G ~ Gamma(D) its up
moves U are Poisson(G·g/r) and its idle steps Poisson(G·i/r), where r, g and i are the chances to go
down, go up and stay. Level m + 1 is left downwards U times, and once more if the run began above m.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.chain.birth_death import birth_death
from engine.chain.listening import Listening
from engine.chain.logs import log_add
from engine.sampling.clock import IDLE, LOG_IDLE, STEPS
from engine.sampling.streams import uniform
from engine.sampling.variates import HUGE, LOG_HUGE, gamma, log_of_huge, poisson
from engine.util.arrays import Floats, Words
from engine.util.cache import TABLES
from engine.util.jit import helper


class Levels(NamedTuple):
    """g/r and i/r by level, and their logarithms."""

    up: Floats
    idle: Floats
    log_up: Floats
    log_idle: Floats


@TABLES.memoize
def levels(N: int, listening: Listening) -> Levels:
    chain = birth_death(N, listening)
    with np.errstate(over="ignore", invalid="ignore"):  # level 0 has no rates, and is never read
        log_up, log_idle = chain.log_up - chain.log_down, chain.log_stay - chain.log_down
        return Levels(np.exp(log_up), np.exp(log_idle), log_up, log_idle)


@helper
def fall(table: Levels, minority: int, N: int, stream: Words, clock: Floats) -> bool:
    """Add the time from `minority` to consensus to the clock. Returns whether the minority wins."""
    top = N // 2
    downs, ups, moves, idle = 1.0, 0.0, 0.0, 0.0
    m = 1
    while m <= top and downs > 0.0:
        stay = gamma(stream, downs)
        if stay * table.up[m] > HUGE:
            _fall_in_logs(table, m, downs, stay, stream, clock)
            clock[STEPS] += moves
            clock[IDLE] += idle
            return uniform(stream) < 0.5
        if table.idle[m] < 1e250:
            idle += stay * table.idle[m]
        else:
            clock[LOG_IDLE] = log_add(clock[LOG_IDLE], math.log(stay) + table.log_idle[m])
        ups = poisson(stream, stay * table.up[m])
        moves += downs + ups
        downs = ups + (m < minority)
        m += 1
    clock[STEPS] += moves
    clock[IDLE] += idle
    if m <= top:
        return False
    return uniform(stream) < 0.5 if N % 2 == 0 else ups % 2.0 == 1.0


@helper
def _fall_in_logs(table: Levels, first: int, downs: float, stay: float, stream: Words, clock: Floats) -> None:
    """The levels from `first` up, once crossings pass `HUGE`.

    g/r exceeds 1 on one stretch that ends at the top, so the counts stay huge and the top is reached.
    """
    log_downs, log_stay = math.log(downs), math.log(stay)
    # The sum of all steps is scale·e^reference, and the reference moves up only when it must.
    reference, scale = LOG_HUGE, 0.0
    for m in range(first, len(table.up)):
        log_ups = log_of_huge(stream, log_stay + table.log_up[m]) if table.up[m] > 0.0 else -math.inf
        if log_stay > reference + 500.0:
            reference, scale = log_stay, scale * math.exp(reference - log_stay)
        if log_stay > 90.0:  # no draw differs from its mean any more
            scale += math.exp(log_stay - reference) * (1.0 + table.up[m] + table.idle[m])
        else:
            scale += math.exp(log_downs - reference) + math.exp(log_ups - reference)
            clock[IDLE] += math.exp(log_stay) * table.idle[m]
        log_downs, log_stay = log_ups, log_of_huge(stream, log_ups) if table.up[m] > 0.0 else -math.inf
    clock[LOG_IDLE] = log_add(clock[LOG_IDLE], reference + math.log(scale))
