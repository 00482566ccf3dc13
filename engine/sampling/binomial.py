"""A binomial in constant time, usually from ten random bits.

A small n has 1024 slots, shared out among the outcomes with their probabilities rounded down. The
slots left over, about 1 %, lead to an alias table (Walker) of what the rounding dropped. A larger n adds
a draw from the alias table of a multiple of 256, so memory stays near 10 MB at N = 100,000, where a
table for every n would take 2 GB. Rivals are drawn as heard and allies as missed, so at η = N they share one.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.chain.listening import Listening, Logs
from engine.chain.logs import log_binomial_pmf, log_factorials
from engine.sampling.streams import bits
from engine.util.arrays import Array, Floats, Ints, Words
from engine.util.cache import TABLES
from engine.util.jit import helper, inline, kernel

_U = np.uint64
SLOT_BITS = 10
_SLOTS = 2**SLOT_BITS
_SPARE = 255
_DIRECT = 256
_VALUE = _U(2**12 - 1)


class Binomials(NamedTuple):
    """A row is (first cell, 64 − log₂ cells, lowest value). A cell is a 52-bit threshold and an alias."""

    slots: Array
    rows: Words
    cells: Words


def allies_and_rivals(N: int, listening: Listening) -> tuple[Binomials, Binomials]:
    """The tables of allies missed, and of rivals heard."""
    ally = listening.ally
    return binomials(N, Logs(ally.miss, ally.hit)), binomials(N, listening.rival)


@TABLES.memoize
def binomials(N: int, chance: Logs) -> Binomials:
    """Tables for n up to N."""
    q, p = np.exp(chance)
    n = np.concatenate([np.arange(min(N + 1, _DIRECT)), np.arange(_DIRECT, N + 1, _DIRECT)])
    reach = 9.5 * np.sqrt(n * p * q) + 25  # leaves out less than 1e-19
    lowest = np.clip(np.floor(n * q - reach), 0, n)
    highest = np.clip(np.ceil(n * q + reach), 0, n)
    log2_width = np.ceil(np.log2(np.maximum(highest - lowest + 1, 2))).astype(np.int64)
    width = 2**log2_width
    rows = np.column_stack([np.cumsum(width) - width, 64 - log2_width, lowest]).astype(np.uint64)
    slots = np.full(min(N + 1, _DIRECT) * _SLOTS, _SPARE, np.uint8)
    table = Binomials(slots, rows, np.empty(width.sum(), np.uint64))
    scratch = np.empty(width.max()), np.empty(width.max(), np.int64)
    _fill(table, n, width, chance, log_factorials(N), *scratch)
    return table


@kernel
def _fill(
    table: Binomials,
    sizes: Ints,
    widths: Ints,
    chance: Logs,
    factorials: Floats,
    mass: Floats,
    queue: Array,
) -> None:
    for row in range(len(sizes)):
        n, width = sizes[row], widths[row]
        first, lowest = int(np.int64(table.rows[row, 0])), int(np.int64(table.rows[row, 2]))
        total = 0.0
        for j in range(width):
            k = lowest + j
            mass[j] = math.exp(log_binomial_pmf(n, k, chance.hit, chance.miss, factorials)) if k <= n else 0.0
            total += mass[j]
        if n < _DIRECT:
            total = _share_out(table.slots[n * _SLOTS : (n + 1) * _SLOTS], mass[:width], total, lowest)
            if total == 0.0:
                continue
        # Cells with less than their share stack up from the left of the queue, the others from the right.
        poor, rich = 0, width
        for j in range(width):
            mass[j] *= width / total
            table.cells[first + j] = _U(j)
            if mass[j] < 1.0:
                queue[poor] = j
                poor += 1
            else:
                rich -= 1
                queue[rich] = j
        while poor > 0 and rich < width:
            j, donor = queue[poor - 1], queue[rich]
            table.cells[first + j] = (_U(mass[j] * 2.0**52) << _U(12)) | _U(donor)
            mass[donor] = max(0.0, mass[donor] - (1.0 - mass[j]))
            if mass[donor] < 1.0:
                queue[poor - 1] = donor
                rich += 1
            else:
                poor -= 1


@helper
def _share_out(slots: Array, mass: Floats, total: float, lowest: int) -> float:
    """Give each outcome its whole slots, and leave the rest of its probability in `mass`."""
    used, left = 0, 0.0
    for j in range(len(mass)):
        share = mass[j] / total * _SLOTS
        whole = int(share) if lowest + j != _SPARE else 0
        for slot in range(used, used + whole):
            slots[slot] = lowest + j
        used += whole
        mass[j] = share - whole
        left += mass[j]
    return left


@helper
def _from_alias(table: Binomials, row: int, stream: Words) -> int:
    first, shift, lowest = table.rows[_U(row), 0], table.rows[_U(row), 1], table.rows[_U(row), 2]
    word = bits(stream)
    column = word >> shift
    cell = table.cells[first + column]
    keep = (word << (_U(64) - shift)) < (cell & ~_VALUE)
    alias = cell & _VALUE
    return int(np.int64(lowest + (alias ^ ((alias ^ column) & -_U(keep)))))


@inline
def may_reach(table: Binomials, n: int, word: np.uint64, least: int) -> bool:
    """A quick test. It is false only if `binomial` would draw less than `least` from this word."""
    if len(table.rows) > _DIRECT:
        return True
    return bool(table.slots[_U(n * _SLOTS) + (word & _U(_SLOTS - 1))] >= least)


@inline
def binomial(table: Binomials, n: int, word: np.uint64, stream: Words) -> int:
    """A draw among n, from the lowest `SLOT_BITS` of a random word, and the stream where it needs more."""
    small = n & (_DIRECT - 1)
    heard = int(np.int64(table.slots[_U(small * _SLOTS) + (word & _U(_SLOTS - 1))]))
    if heard == _SPARE:
        heard = _from_alias(table, small, stream)
    if n >= _DIRECT:
        heard += _from_alias(table, _DIRECT - 1 + n // _DIRECT, stream)
    return heard
