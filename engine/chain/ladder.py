"""Two opinions: a birth-and-death chain on the minority count m = 0 … N // 2.

Allies not heard and rivals heard each have probability q, so their sum S is Bin(N − 1, q), and a
member of a camp of size n switches exactly when S ≥ n. One binomial's tails give every rate in O(N).

The time to fall from level m to m − 1 has mean τ and variance v given by recurrences from the top that
never subtract. With r, g and i the chances to go down, go up and stay, and primes for level m + 1,

    A = i + g·(1 + τ′),   τ = 1 + A / r,   v = (i + g·(v′ + (1 + τ′)²)) / r + (A / r)².
"""

import math
from typing import NamedTuple

import numpy as np

from engine.chain.logs import log_add, log_binomial_pmf, log_factorials, log_p_and_q
from engine.util.arrays import Floats
from engine.util.cache import TABLES
from engine.util.jit import kernel


class Ladder(NamedTuple):
    """Natural logarithms by level m. Times are in steps, from m to consensus.

    For odd N, `log_up` at the top is the move that swaps the leader and keeps the level.
    """

    log_down: Floats
    log_up: Floats
    log_stay: Floats
    log_mean: Floats
    log_variance: Floats


@TABLES.memoize
def ladder(N: int, p: float) -> Ladder:
    """The two-opinion chain of N agents, for p < 1."""
    result = Ladder(*(np.full(N // 2 + 1, -np.inf) for _ in Ladder._fields))
    _fill_rates(result, N, *log_p_and_q(p), log_factorials(N), np.empty(N + 1), np.empty(N + 1))
    _fill_moments(result)
    return result


@kernel
def _fill_rates(
    out: Ladder, N: int, log_p: float, log_q: float, factorials: Floats, at_least: Floats, below: Floats
) -> None:
    at_least[N] = below[0] = -math.inf
    for k in range(N):
        j = N - 1 - k
        below[k + 1] = log_add(below[k], log_binomial_pmf(N - 1, k, log_q, log_p, factorials))
        at_least[j] = log_add(at_least[j + 1], log_binomial_pmf(N - 1, j, log_q, log_p, factorials))
    for m in range(1, N // 2 + 1):
        # Dividing by the computed total cancels the rounding that all terms share.
        small, large = math.log(m / N) - at_least[0], math.log((N - m) / N) - at_least[0]
        out.log_stay[m] = log_add(small + below[m], large + below[N - m])
        if 2 * m == N:
            out.log_down[m] = math.log(2.0) + small + at_least[m]
        else:
            out.log_down[m] = small + at_least[m]
            out.log_up[m] = large + at_least[N - m]


@kernel
def _fill_moments(out: Ladder) -> None:
    top = len(out.log_down) - 1
    mean = variance = -math.inf
    for m in range(top, 0, -1):
        down, up, stay = out.log_down[m], out.log_up[m], out.log_stay[m]
        detour = log_add(0.0, mean)
        extra = log_add(stay, up + detour) - down
        variance = log_add(log_add(stay, up + log_add(variance, 2 * detour)) - down, 2 * extra)
        mean = log_add(0.0, extra)
        out.log_mean[m], out.log_variance[m] = mean, variance
    for m in range(1, top + 1):
        out.log_mean[m] = log_add(out.log_mean[m - 1], out.log_mean[m])
        out.log_variance[m] = log_add(out.log_variance[m - 1], out.log_variance[m])


def shortcut_edge(N: int, p: float) -> int:
    """The smallest minority count inside the two-camp trap: the shortcut is m < min(p, q)·N."""
    return math.ceil(round(min(p, 1 - p) * N, 8))
