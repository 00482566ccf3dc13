"""The exact transition probabilities per step.

A holder of a hears K_a ~ Bin(N_a − 1, p·η/N) allies and K_d ~ Bin(N_d, q·η/N) holders of each rival d, so

    W(a→b) = (N_a / N) · Σ_{k≥1} P(K_b = k) · Π_{d≠b} P(K_d < k).

Every factor is log-concave in k, so the terms have one peak. The sum starts there, which in a frozen
state is far out in the tails of all the binomials, and stops where terms no longer matter.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.chain.listening import Listening, Logs
from engine.chain.logs import log_add, log_binomial_pmf, log_factorials
from engine.util.arrays import Array, Floats, Ints
from engine.util.jit import helper, inline, kernel
from engine.util.tasks import Task, finish

_NEGLIGIBLE = 34.0  # e^-34 = 2e-15 of the peak


class Hearing(NamedTuple):
    """Log-probabilities of what is heard from a camp of size n, at `offset[n] + k`."""

    offset: Ints
    rival_exactly: Floats
    rival_at_most: Floats
    ally_at_most: Floats


def hearing(sizes: Array, listening: Listening) -> Task[Hearing]:
    """Tabulate the binomials of every camp size in `sizes`."""
    sizes = np.unique(sizes).astype(np.int64)
    largest = int(sizes[-1])
    offset = np.zeros(largest + 1, np.int64)
    offset[sizes] = np.cumsum(sizes + 1) - (sizes + 1)
    total = int(sizes.sum()) + len(sizes)
    table = Hearing(offset, np.empty(total), np.empty(total), np.empty(total))
    pieces = np.array_split(sizes, 1 + total // 200_000)
    for i, piece in enumerate(pieces):
        _fill_hearing(table, piece, listening.ally, listening.rival, log_factorials(largest))
        yield (i + 1) / len(pieces)
    return table


def log_rates(counts: Sequence[int], listening: Listening) -> Floats:
    """The matrix log W(a→b), with -inf on the diagonal and for impossible moves."""
    state = np.array(counts, np.int64)
    result = np.full((len(state), len(state)), -np.inf)
    _fill_matrix(finish(hearing(state, listening)), state, int(state.sum()), result)
    return result


def log_rate_at(states: Ints, a: int, b: int, table: Hearing) -> Task[Floats]:
    """log W(a→b) at each row of `states`. Opinions count from 0 here."""
    states = np.ascontiguousarray(states, np.int64)
    result = np.empty(len(states))
    for first in range(0, len(states), 8000):
        _fill_rates(table, states[first : first + 8000], a, b, result[first : first + 8000])
        yield first / len(states)
    return result


def why_stuck(counts: Sequence[int], listening: Listening) -> str | None:
    """Why consensus never comes from here, or None if it comes with certainty.

    At p = 0 and η = N only the two largest camps can gain, so a three-way tie for the lead is never entered
    from outside: looking at the present state is enough. At a smaller η chance breaks the tie.
    """
    sizes = sorted((n for n in counts if n > 0), reverse=True)
    if len(sizes) > 1 and listening.p == 1:
        return "at p = 1 agents hear only their own side, so nobody ever changes"
    if len(sizes) > 2 and listening == Listening(0.0) and sizes[0] == sizes[2]:
        return "at p = 0 three or more equal leading camps make every agent hear a tie, so nobody changes"
    return None


@kernel
def _fill_hearing(table: Hearing, sizes: Ints, ally: Logs, rival: Logs, factorials: Floats) -> None:
    for n in sizes:
        at = table.offset[n]
        rivals = allies = -math.inf
        for k in range(n + 1):
            exactly = log_binomial_pmf(n, k, rival.hit, rival.miss, factorials)
            rivals = log_add(rivals, exactly)
            if k < n:
                allies = log_add(allies, log_binomial_pmf(n - 1, k, ally.hit, ally.miss, factorials))
            table.rival_exactly[at + k] = exactly
            table.rival_at_most[at + k] = rivals
            table.ally_at_most[at + k] = allies


@inline
def log_term(table: Hearing, counts: Ints, a: int, b: int, k: int) -> float:
    term = table.rival_exactly[table.offset[counts[b]] + k]
    if k < counts[a]:
        term += table.ally_at_most[table.offset[counts[a]] + k - 1]
    for d in range(len(counts)):
        if d != a and d != b and k <= counts[d]:
            term += table.rival_at_most[table.offset[counts[d]] + k - 1]
    return term


@helper
def likeliest_tally(table: Hearing, counts: Ints, a: int, b: int) -> tuple[int, float]:
    """The k of the largest term of W(a→b), and that term's logarithm."""
    low, high = 1, counts[b]
    while low < high:
        middle = (low + high) // 2
        # Equal terms move right: at p = 0 all are -inf but the last.
        if log_term(table, counts, a, b, middle + 1) >= log_term(table, counts, a, b, middle):
            low = middle + 1
        else:
            high = middle
    return low, log_term(table, counts, a, b, low)


@helper
def log_rate(table: Hearing, counts: Ints, a: int, b: int, N: int) -> float:
    """log W(a→b) in one state."""
    if counts[a] == 0 or counts[b] == 0:
        return -math.inf
    low, peak = likeliest_tally(table, counts, a, b)
    if peak == -math.inf:
        return peak
    total = 1.0
    for direction in (-1, 1):
        k = low + direction
        while 1 <= k <= counts[b]:
            drop = log_term(table, counts, a, b, k) - peak
            if drop < -_NEGLIGIBLE:
                break
            total += math.exp(drop)
            k += direction
    return peak + math.log(total * counts[a] / N)


@helper
def tally_width(table: Hearing, counts: Ints, a: int, b: int, k: int, peak: float) -> float:
    """The standard deviation of the bell that the terms of W(a→b) make around their peak, or 0 at an end."""
    if not 1 < k < counts[b]:
        return 0.0
    bend = 2 * peak - log_term(table, counts, a, b, k - 1) - log_term(table, counts, a, b, k + 1)
    return 1 / math.sqrt(bend) if bend > 0 else 0.0


@kernel
def _fill_rates(table: Hearing, states: Ints, a: int, b: int, out: Floats) -> None:
    for i in range(len(states)):
        N = 0
        for n in states[i]:
            N += n
        out[i] = log_rate(table, states[i], a, b, N)


@kernel
def _fill_matrix(table: Hearing, counts: Ints, N: int, out: Floats) -> None:
    for a in range(len(counts)):
        for b in range(len(counts)):
            if a != b:
                out[a, b] = log_rate(table, counts, a, b, N)
