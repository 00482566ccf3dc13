"""Leaps for η < N, where allies and rivals have no one binomial between them.

For a→b, the k holders of b heard must outnumber the i allies heard. Tilt both binomials by θ > 1, so that
their chances a and r become a/(θ·A) and r·θ/R, with A = 1 − a + a/θ and R = 1 − r + r·θ. Then

    P(i, k) = A^(N_a − 1) · R^(N_b) · θ^(i − k) · P_θ(i) · P_θ(k).

No binomial has a mass above 0.4689/σ (Baillon, Cominetti and Vaisman). With that in place of P_θ(k), the sum
over k > i is a bound in closed form. A leap draws i from its tilted law and k − i from a geometric one, and
accepts with the true share of that mass. Any θ is exact, and one that levels the two tallies wastes least.
With one θ for all, the bound is a factor for a times one for b, so it costs O(c).
"""

import math
from typing import NamedTuple

from engine.chain.logs import log_binomial_pmf
from engine.sampling.binomial import Binomials
from engine.sampling.leaps import Bounds, is_matched, pick, two_largest
from engine.sampling.steps import listen
from engine.sampling.streams import uniform
from engine.sampling.variates import any_binomial, exponential
from engine.util.arrays import Floats, Ints, Words
from engine.util.jit import helper, inline

_LEAD = 0.9  # of the tilted rivals over the tilted allies: below 1, so that one rival can reach it


class Sparse(NamedTuple):
    """The chances a and r, the tables of allies missed and rivals heard, and room for a tally."""

    ally: float
    rival: float
    allies: Binomials
    rivals: Binomials
    factorials: Floats
    heard: Ints


@inline
def _tilt(sparse: Sparse, allies: int, rivals: int) -> float:
    a, r = sparse.ally / (1.0 - sparse.ally), sparse.rival / (1.0 - sparse.rival)
    square, linear = (rivals - _LEAD) * r, (rivals - allies - _LEAD) * r * a - _LEAD
    return (math.sqrt(linear * linear + 4.0 * square * (allies + _LEAD) * a) - linear) / (2.0 * square)


@inline
def _highest_mass(size: int, chance: float) -> float:
    return min(1.0, 0.4689 / math.sqrt(size * chance * (1.0 - chance)))


@inline
def _tilted(chance: float, tilt: float) -> float:
    return chance * tilt / (1.0 - chance + chance * tilt)


@helper
def bound_changes(sparse: Sparse, counts: Ints, alive: int, N: int, bounds: Bounds) -> tuple[float, float]:
    """Fill `bounds`. Returns the log of the chance that a step is not ruled out, and θ.

    Camps with no bound below 1 are plain. The smallest of the others loses most, so θ is chosen for it.
    """
    (first, second), gains = two_largest(counts, alive), bounds.pair[0]
    size, tilt, log_bound, each = 0, 1.0, 0.0, 0.0
    while log_bound >= 0.0 and size < first:
        size = _next_larger(counts, alive, size, first)
        rivals = second if size == first else first
        tilt = _tilt(sparse, size - 1, rivals)
        if tilt > 1.01:
            each = math.log1p(sparse.ally * (1.0 / tilt - 1.0))
            log_bound = (size - 1) * each + _fill_gains(sparse, counts, alive, rivals, tilt, gains)
    unit, total = log_bound, 0.0
    for a in range(alive):
        bounds.plain[a] = counts[a] < size or log_bound >= 0.0
        unit = 0.0 if bounds.plain[a] else unit
    for a in range(alive):
        drop = 0.0 if bounds.plain[a] else log_bound + (counts[a] - size) * each - unit
        bounds.camp[a] = counts[a] * math.exp(drop)
        total += bounds.camp[a]
    return unit + math.log(total / N), tilt


@inline
def _next_larger(counts: Ints, alive: int, size: int, largest: int) -> int:
    for a in range(alive):
        if size < counts[a] < largest:
            largest = counts[a]
    return largest


@inline
def _fill_gains(sparse: Sparse, counts: Ints, alive: int, most: int, tilt: float, gains: Floats) -> float:
    """Each camp's factor of the bound as b, up to those of size `most`. Returns the log of their sum."""
    each, chance, total = math.log1p(sparse.rival * (tilt - 1.0)), _tilted(sparse.rival, tilt), 0.0
    for b in range(alive):
        smaller = most - counts[b]
        gains[b] = math.exp(-smaller * each) * _highest_mass(counts[b], chance) if smaller >= 0 else 0.0
        total += gains[b]
    return most * each + math.log(total / (tilt - 1.0))


@helper
def try_change(
    sparse: Sparse, counts: Ints, alive: int, bounds: Bounds, tilt: float, stream: Words
) -> tuple[int, int]:
    """Play out one step that the bounds did not rule out. Returns the old and the new opinion."""
    a = pick(stream, bounds.camp, alive)
    if bounds.plain[a]:
        return a, listen(sparse.allies, sparse.rivals, counts, alive, a, stream)
    b = pick(stream, bounds.pair[0], alive)
    if b == a:
        return a, a
    allies = any_binomial(stream, counts[a] - 1, _tilted(sparse.ally, 1.0 / tilt), sparse.factorials)
    heard, chance = allies + 1 + int(exponential(stream) / math.log(tilt)), _tilted(sparse.rival, tilt)
    if heard > counts[b]:
        return a, a
    mass = log_binomial_pmf(counts[b], heard, math.log(chance), math.log1p(-chance), sparse.factorials)
    if uniform(stream) * _highest_mass(counts[b], chance) >= math.exp(mass):
        return a, a
    return a, (a if is_matched(sparse.rivals, counts, alive, a, b, heard, stream) else b)
