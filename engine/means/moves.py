"""Every W(a→b) of one state, in one pass over the tally k.

With F_d and f_d the distribution and the mass of what is heard from a rival camp d, and H_a that of allies,

    W(a→b) = (N_a / N) · Σ_k G(k) · A_a(k) · B_b(k),
    G = Π_d F_d(k − 1),   A_a = H_a(k − 1) / F_a(k − 1),   B_b = f_b(k) / F_b(k − 1),

so each k costs O(c) exponentials for all c² rates. What the pass leaves out is below 10⁻⁹ of their total.

The terms make a smooth bell, so the trapezoid rule over every h-th k errs by about exp(−2π²σ²/h²). A wide
bell is therefore crossed in strides. The odd and the even strides each give the sum too, with far larger
errors, and unless those two agree the pass is made again with every k.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.chain.logs import quick_exp
from engine.chain.rates import Hearing, likeliest_tally, log_rate, log_term, tally_width
from engine.util.arrays import Floats, Ints
from engine.util.jit import helper, inline

_U = np.uint64
_NEGLIGIBLE = 24.0
_FAINT = 1e-5
_STRIDE = 0.53  # in standard deviations
_AGREED = 3e-7
_FAINT_NEGLIGIBLE, _FAINT_STRIDE, _FAINT_AGREED = 10.0, 0.8, 3e-3
_SPARE = 16


class Rates(NamedTuple):
    """The matrix, and scratch space for A and B."""

    matrix: Floats
    losing: Floats
    gaining: Floats


def new_rates(c: int) -> Rates:
    """With spare rows around them: threads that write to one cache line take half as long again."""
    rows = np.zeros((c + 2 + 2 * _SPARE, c))[_SPARE:]
    return Rates(rows[:c], rows[c], rows[c + 1])


@helper
def all_rates(table: Hearing, counts: Ints, N: int, out: Rates) -> tuple[float, int]:
    """For three or more living counts, largest first. Returns the rates' log unit, and the ks crossed."""
    c, crossed = len(counts), 0
    peak, unit = likeliest_tally(table, counts, c - 1, 0)
    if table.rival_at_most[table.offset[counts[0]]] == -math.inf:  # p = 0, where F can be zero
        unit = 0.0
        for a in range(c):
            for b in range(c):
                out.matrix[a, b] = 0.0 if a == b else math.exp(log_rate(table, counts, a, b, N))
    else:
        stride = max(1, int(_STRIDE * tally_width(table, counts, c - 1, 0, peak, unit)))
        while True:
            crossed = _add_tallies(table, counts, peak, stride, unit, out)
            if crossed >= 0:
                break
            stride = 1
        for a in range(c):
            for b in range(c):
                out.matrix[a, b] *= 0.0 if a == b else stride * counts[a] / N
    # The runner-up's gains can decide a mean however rare they are, and may peak outside the pass.
    for a in (0, c - 1):
        if out.matrix[a, 1] < _FAINT:
            out.matrix[a, 1] = _faint_gain(table, counts, a, unit) * counts[a] / N
    return unit, crossed


@helper
def _faint_gain(table: Hearing, counts: Ints, a: int, unit: float) -> float:
    """The sum for W(a→1) alone, around its own peak and to four digits."""
    peak, top = likeliest_tally(table, counts, a, 1)
    if top == -math.inf:
        return 0.0
    stride = max(1, int(_FAINT_STRIDE * tally_width(table, counts, a, 1, peak, top)))
    while True:
        total = odd_less_even = 1.0
        for direction in (-stride, stride):
            k, sign = peak + direction, -1.0
            while 1 <= k <= counts[1]:
                drop = log_term(table, counts, a, 1, k) - top
                if drop < -_FAINT_NEGLIGIBLE:
                    break
                size = quick_exp(drop)
                total, odd_less_even = total + size, odd_less_even + sign * size
                k, sign = k + direction, -sign
        if stride == 1 or abs(odd_less_even) < _FAINT_AGREED * total:
            return stride * total * math.exp(top - unit)
        stride = 1


@inline
def _add_tallies(table: Hearing, counts: Ints, peak: int, stride: int, unit: float, out: Rates) -> int:
    """Fill the matrix from every `stride`-th k. Returns the ks crossed, or −1 if that was too coarse."""
    for a in range(len(counts)):
        for b in range(len(counts)):
            out.matrix[a, b] = 0.0
    crossed, total, odd_less_even = 0, 0.0, 0.0
    for direction in (-stride, stride):
        k, sign = peak + max(0, direction), math.copysign(1.0, direction)
        while 1 <= k <= counts[0]:
            size = _add_tally(table, counts, k, unit, out)
            if size < 0.0:
                break
            total, odd_less_even = total + size, odd_less_even + sign * size
            k, sign, crossed = k + direction, -sign, crossed + stride
    return crossed if stride == 1 or abs(odd_less_even) < _AGREED * total else -1


@inline
def _add_tally(table: Hearing, counts: Ints, k: int, unit: float, out: Rates) -> float:
    """Returns all that this k adds, or −1 if it no longer matters."""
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
        return -1.0
    gainers, gains, shares = _U(0), 0.0, 0.0
    for d in range(c):
        gain = out.gaining[d] - most_gaining + size
        out.gaining[d] = quick_exp(gain) if gain > -_NEGLIGIBLE else 0.0
        gainers = d + _U(1) if gain > -_NEGLIGIBLE else gainers
        gains += out.gaining[d]
    for a in range(c):
        if out.losing[a] - most_losing + size > -_NEGLIGIBLE:
            share = quick_exp(out.losing[a] - most_losing)
            shares += share
            for b in range(gainers):
                out.matrix[a, b] += share * out.gaining[b]
    return gains * shares
