"""Every W(a→b) of one state, in one pass over the tally k.

With F_d and f_d the distribution and the mass of what is heard from a rival camp d, and H_a that of allies,

    W(a→b) = (N_a / N) · Σ_k G(k) · A_a(k) · B_b(k),
    G = Π_d F_d(k − 1),   A_a = H_a(k − 1) / F_a(k − 1),   B_b = f_b(k) / F_b(k − 1),

so each k costs O(c) exponentials for all c² rates. What the pass leaves out is below 10⁻⁹ of their total.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.chain.rates import Hearing, likeliest_tally, log_rate
from engine.util.arrays import Floats, Ints
from engine.util.jit import helper, inline

_U = np.uint64
_NEGLIGIBLE = 24.0
_FAINT = 1e-5


class Rates(NamedTuple):
    """The matrix, and scratch space for A and B."""

    matrix: Floats
    losing: Floats
    gaining: Floats


def new_rates(c: int) -> Rates:
    return Rates(np.zeros((c, c)), np.zeros(c), np.zeros(c))


@helper
def all_rates(table: Hearing, counts: Ints, N: int, out: Rates) -> tuple[float, int]:
    """For three or more living counts, largest first. Returns the rates' log unit, and the ks taken."""
    c, taken = len(counts), 0
    peak, unit = likeliest_tally(table, counts, c - 1, 0)
    sure = table.rival_at_most[table.offset[counts[0]]] == -math.inf  # p = 0, where F can be zero
    if sure:
        unit = 0.0
    for a in range(c):
        for b in range(c):
            out.matrix[a, b] = math.exp(log_rate(table, counts, a, b, N)) if sure else 0.0
    for direction in (-1, 1):
        k = peak + (direction > 0)
        while not sure and 1 <= k <= counts[0] and _add_tally(table, counts, k, unit, out):
            k, taken = k + direction, taken + 1
    for a in range(c):
        for b in range(c):
            out.matrix[a, b] = 0.0 if a == b else out.matrix[a, b] * (1.0 if sure else counts[a] / N)
    # The runner-up's gains can decide a mean however rare they are, and may peak outside the pass.
    for a in (0, c - 1):
        if out.matrix[a, 1] < _FAINT:
            out.matrix[a, 1] = math.exp(log_rate(table, counts, a, 1, N) - unit)
    return unit, taken


@inline
def _add_tally(table: Hearing, counts: Ints, k: int, unit: float, out: Rates) -> bool:
    """Returns whether this k still mattered."""
    c, common, most_losing, most_gaining = _U(len(counts)), -unit, -math.inf, -math.inf
    for d in range(c):
        loss, gain = 0.0, -math.inf
        if k <= counts[d]:
            at = _U(table.offset[_U(counts[d])] + k - 1)
            below = table.rival_at_most[at]
            loss, gain = table.ally_at_most[at] - below, table.rival_exactly[at + _U(1)] - below
            common += below
        out.losing[d], out.gaining[d] = loss, gain
        most_losing, most_gaining = max(most_losing, loss), max(most_gaining, gain)
    size = common + most_losing + most_gaining
    if size < -_NEGLIGIBLE:
        return False
    gainers = _U(0)
    for d in range(c):
        gain = out.gaining[d] - most_gaining + size
        out.gaining[d] = math.exp(gain) if gain > -_NEGLIGIBLE else 0.0
        gainers = d + _U(1) if gain > -_NEGLIGIBLE else gainers
    for a in range(c):
        if out.losing[a] - most_losing + size > -_NEGLIGIBLE:
            share = math.exp(out.losing[a] - most_losing)
            for b in range(gainers):
                out.matrix[a, b] += share * out.gaining[b]
    return True
