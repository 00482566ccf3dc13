"""Jumps to the next change where changes are rare, by thinning. `sparse_leaps` does it for η < N.

For a→b, a holder of a must at least hear more b than a. Allies not heard plus b's heard is
S ~ Bin(N_a + N_b − 1, q), and that condition is S ≥ N_a. Past its mode a binomial falls faster than a
geometric law, so P(S ≥ N_a) ≤ P(S = N_a) / (1 − ρ), with ρ the ratio of its first two terms.

These bounds cost O(1) a pair. A leap waits for the next step that they cannot rule out, draws S from
the geometric law, and accepts it with the true share of the bound. Given S, the b's heard are
hypergeometric, and the other rivals are drawn as in a plain step. What is accepted has exactly the
probability W(a→b), which is never computed.
"""

import math
from typing import NamedTuple

from engine.chain.logs import log_binomial_pmf
from engine.sampling.binomial import Binomials, binomial
from engine.sampling.steps import listen
from engine.sampling.streams import bits, uniform
from engine.sampling.variates import exponential, hypergeometric
from engine.util.arrays import Floats, Ints, Words
from engine.util.jit import helper, inline

_NEGLIGIBLE = 55.0  # a bound this far below the largest is finer than the 53-bit draw that picks one


class Links(NamedTuple):
    p: float
    log_p: float
    log_q: float
    factorials: Floats


class Bounds(NamedTuple):
    """Scratch space, in units of the largest bound. A `plain` camp has no bound below 1."""

    pair: Floats
    camp: Floats
    plain: Ints


@inline
def _ratio(links: Links, own: int, rival: int) -> float:
    return (1.0 - links.p) * (rival - 1) / (links.p * (own + 1)) if links.p > 0.0 else math.inf


@inline
def _log_pmf(links: Links, own: int, rival: int, s: int) -> float:
    return log_binomial_pmf(own + rival - 1, s, links.log_q, links.log_p, links.factorials)


@inline
def two_largest(counts: Ints, alive: int) -> tuple[int, int]:
    first = second = 0
    for a in range(alive):
        second = max(second, min(first, counts[a]))
        first = max(first, counts[a])
    return first, second


@helper
def bound_changes(links: Links, counts: Ints, alive: int, N: int, bounds: Bounds) -> float:
    """Fill `bounds`, and return the log of the chance that a step is not ruled out."""
    first, second = two_largest(counts, alive)
    peak = -math.inf
    for a in range(alive):
        rival = second if counts[a] == first else first
        bounds.plain[a] = _ratio(links, counts[a], rival) >= 1.0
        bounds.camp[a] = 0.0 if bounds.plain[a] else _log_pmf(links, counts[a], rival, counts[a])
        peak = max(peak, bounds.camp[a])
    certain = math.exp(-peak)
    total = 0.0
    for a in range(alive):
        own, chance = counts[a], 0.0
        if not bounds.plain[a] and bounds.camp[a] > peak - _NEGLIGIBLE:
            for b in range(alive):
                drop = _log_pmf(links, own, counts[b], own) - peak if b != a else -math.inf
                bound = math.exp(drop) / (1.0 - _ratio(links, own, counts[b])) if drop > -_NEGLIGIBLE else 0.0
                bounds.pair[a, b] = bound
                chance += bound
            bounds.plain[a] = chance >= certain
        bounds.camp[a] = own * (certain if bounds.plain[a] else chance)
        total += bounds.camp[a]
    return peak + math.log(total / N)


@helper
def pick(stream: Words, weights: Floats, size: int) -> int:
    """An index below `size`, in proportion to its weight."""
    total = 0.0
    for i in range(size):
        total += weights[i]
    u, last = uniform(stream) * total, 0
    for i in range(size):
        if weights[i] > 0.0:
            u, last = u - weights[i], i
            if u < 0.0:
                break
    return last


@helper
def try_change(
    links: Links, table: Binomials, counts: Ints, alive: int, bounds: Bounds, stream: Words
) -> tuple[int, int]:
    """Play out one step that the bounds did not rule out. Returns the old and the new opinion."""
    a = pick(stream, bounds.camp, alive)
    if bounds.plain[a]:
        return a, listen(table, table, counts, alive, a, stream)
    b = pick(stream, bounds.pair[a], alive)
    own, rival = counts[a], counts[b]
    log_ratio = math.log(_ratio(links, own, rival))
    excess = exponential(stream) / -log_ratio
    if excess >= rival:
        return a, a
    s = own + int(excess)
    if s > own:
        slack = _log_pmf(links, own, rival, own) + (s - own) * log_ratio - _log_pmf(links, own, rival, s)
        if exponential(stream) < slack:
            return a, a
    heard = hypergeometric(stream, rival, own - 1, s, links.factorials)
    return a, (a if is_matched(table, counts, alive, a, b, heard, stream) else b)


@inline
def is_matched(
    rivals: Binomials, counts: Ints, alive: int, a: int, b: int, heard: int, stream: Words
) -> bool:
    """Draw the other rivals: is any heard as often as b?"""
    for d in range(alive):
        may_match = d != a and d != b and counts[d] >= heard
        if may_match and binomial(rivals, counts[d], bits(stream), stream) >= heard:
            return True
    return False
