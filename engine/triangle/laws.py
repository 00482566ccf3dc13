"""Why more opinions are faster: two laws for the typical run from an even start, at η = N and large N.

Under heterophily the runner-up falls to √(2/c) of the leader before it recovers. If that is below p/q, the
leader stops losing agents, and the run misses the two-camp trap. Under homophily the wait is for the first
changes, whose chance falls as (4pq)^(N/c). docs/model.md derives both. They are not proved, and they say
nothing of the mean, which rare runs can set.
"""

import math


def critical_opinions(p: float) -> float:
    """c* = 2(q/p)², for p < ½. With more opinions than this, the flow misses the two-camp trap.

    >>> round(critical_opinions(0.35), 1)
    6.9
    """
    return 2 * ((1 - p) / p) * ((1 - p) / p) if p else math.inf  # a power would raise where it overflows


def camp_growth_rate(p: float) -> float:
    """−ln 4pq, for ½ < p < 1. It is the slope of ln(median time) against the size of a camp, N/c.

    >>> round(camp_growth_rate(0.65), 3)
    0.094
    """
    return -math.log(4 * p * (1 - p))
