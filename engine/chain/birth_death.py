"""Two opinions: a birth-and-death chain on the minority count m = 0 … N // 2.

A member of a camp of size n switches with some chance F(n). Let X be the rivals heard less the allies
heard, among all but one of its rivals. If that one joins the camp, F falls by

    P(X = 0)·P(a rival is heard) + P(X = 1)·P(an ally is heard),

so F and 1 − F are both running sums of these falls. At η = N a fall is just P(Bin(N − 1, q) = n).

The time to fall from level m to m − 1 has mean τ and variance v given by recurrences from the top that
never subtract. With r, g and i the chances to go down, go up and stay, and primes for level m + 1,

    A = i + g·(1 + τ′),   τ = 1 + A / r,   v = (i + g·(v′ + (1 + τ′)²)) / r + (A / r)².
"""

import math
from typing import NamedTuple

import numpy as np

from engine.chain.listening import Listening, Logs
from engine.chain.logs import log_add, log_binomial_pmf, log_factorials
from engine.util.arrays import Floats
from engine.util.cache import TABLES
from engine.util.jit import inline, kernel


class BirthDeath(NamedTuple):
    """Natural logarithms by level m. Times are in steps, from m to consensus.

    For odd N, `log_up` at the top is the move that swaps the leader and keeps the level.
    """

    log_down: Floats
    log_up: Floats
    log_stay: Floats
    log_mean: Floats
    log_variance: Floats


@TABLES.memoize
def birth_death(N: int, listening: Listening) -> BirthDeath:
    """The two-opinion chain of N agents, for p < 1."""
    result = BirthDeath(*(np.full(N // 2 + 1, -np.inf) for _ in BirthDeath._fields))
    falls, fill = np.empty(N), _sparse_falls if listening.sparse else _falls
    fill(falls, listening.ally, listening.rival, log_factorials(N))
    _fill_rates(result, falls, np.empty(N + 1), np.empty(N + 1))
    _fill_moments(result)
    return result


def log_switch_chances(N: int, listening: Listening) -> tuple[Floats, Floats]:
    """log F(n) and log (1 − F(n)) for n = 0 … N, for p < 1."""
    falls, fill = np.empty(N), _sparse_falls if listening.sparse else _falls
    fill(falls, listening.ally, listening.rival, log_factorials(N))
    at_least, below = np.logaddexp.accumulate(falls[::-1])[::-1], np.logaddexp.accumulate(falls)
    return np.append(at_least, -np.inf) - at_least[0], np.append(-np.inf, below) - at_least[0]


def with_moments(log_down: Floats, log_up: Floats, log_stay: Floats) -> BirthDeath:
    """Any chain with these rates, which ends at level 0."""
    chain = BirthDeath(log_down, log_up, log_stay, *(np.full(len(log_down), -np.inf) for _ in range(2)))
    _fill_moments(chain)
    return chain


@kernel
def _falls(out: Floats, ally: Logs, rival: Logs, factorials: Floats) -> None:
    for n in range(len(out)):
        out[n] = log_binomial_pmf(len(out) - 1, n, rival.hit, rival.miss, factorials)


@kernel
def _sparse_falls(out: Floats, ally: Logs, rival: Logs, factorials: Floats) -> None:
    """Each is a sum over the k allies heard, outwards from its largest term."""
    N, odds = len(out), math.exp(ally.hit - ally.miss + rival.hit - rival.miss)
    out[0] = (N - 1) * rival.miss  # a lone agent stays only if it hears nobody
    for n in range(1, N):
        out[n], allies, rivals = -math.inf, n - 1, N - n - 1
        for lead in range(min(2, rivals + 1)):
            peak, high = 0, min(allies, rivals - lead)
            while peak < high:
                k = (peak + high) // 2
                rising = _next_over_this(odds, allies, rivals, lead, k) > 1.0
                peak, high = (k + 1, high) if rising else (peak, k)
            total = 1.0
            for way in (1, -1):
                k, term = peak, 1.0
                while term > 1e-17 and k + way >= 0:
                    ratio = _next_over_this(odds, allies, rivals, lead, min(k, k + way))
                    k, term = k + way, term * (ratio if way > 0 else 1.0 / ratio)
                    total += term
            largest = log_binomial_pmf(allies, peak, ally.hit, ally.miss, factorials)
            largest += log_binomial_pmf(rivals, peak + lead, rival.hit, rival.miss, factorials)
            out[n] = log_add(out[n], largest + math.log(total) + (ally.hit if lead else rival.hit))


@inline
def _next_over_this(odds: float, allies: int, rivals: int, lead: int, k: int) -> float:
    return odds * (allies - k) * (rivals - lead - k) / ((k + 1) * (k + 1 + lead))


@kernel
def _fill_rates(out: BirthDeath, falls: Floats, at_least: Floats, below: Floats) -> None:
    N = len(falls)
    at_least[N] = below[0] = -math.inf
    for k in range(N):
        j = N - 1 - k
        below[k + 1] = log_add(below[k], falls[k])
        at_least[j] = log_add(at_least[j + 1], falls[j])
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
def _fill_moments(out: BirthDeath) -> None:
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
    """The smallest minority inside the two-camp trap of η = N. At any η the shortcut is m < min(p, q)·N."""
    return math.ceil(round(min(p, 1 - p) * N, 8))
