"""Counting steps without taking them.

The idle steps before a change of probability s are geometric, which is Poisson with the random mean
E·(1 − s)/s for a standard exponential E. Poisson means add, so a run sums them and draws once.
A clock is three doubles: steps counted, the mean still to draw, and the log of its part too big to add.
"""

import math

from engine.chain.logs import log_add
from engine.sampling.variates import HUGE, exponential, log_of_huge, poisson
from engine.util.arrays import Floats, Words
from engine.util.jit import helper, inline

STEPS, IDLE, LOG_IDLE = range(3)


@inline
def reset(clock: Floats) -> None:
    clock[STEPS] = clock[IDLE] = 0.0
    clock[LOG_IDLE] = -math.inf


@helper
def wait_for(clock: Floats, stream: Words, log_chance: float) -> None:
    """Count the steps up to and including the first with an event of this chance."""
    clock[STEPS] += 1.0
    if log_chance > -600.0:
        clock[IDLE] += exponential(stream) * max(0.0, math.expm1(-log_chance))
    else:
        clock[LOG_IDLE] = log_add(clock[LOG_IDLE], math.log(exponential(stream)) - log_chance)


@helper
def read(clock: Floats, stream: Words, N: int) -> tuple[float, float]:
    """Draw the idle steps. Returns the time so far in sweeps (inf if too large), and its log10."""
    idle = clock[IDLE]
    if idle > HUGE:
        clock[STEPS] += math.exp(log_of_huge(stream, math.log(idle)))
    elif idle > 0.0:
        clock[STEPS] += poisson(stream, idle)
    clock[IDLE] = 0.0
    if clock[LOG_IDLE] == -math.inf:
        return clock[STEPS] / N, math.log10(clock[STEPS] / N)
    log_sweeps = log_add(clock[LOG_IDLE], math.log(clock[STEPS])) - math.log(N)
    return math.exp(log_sweeps), log_sweeps / math.log(10.0)
