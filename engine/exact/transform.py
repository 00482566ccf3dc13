"""E[exp(−s·T)] at complex s, for T in steps, however small s is.

With ε = e^s − 1, the wait in a state that is left with chance λ contributes 1 / (1 + ε/λ). Falling one
level of the two-opinion chain contributes 1 / (1 + w), where w = (ε + g·ψ′) / r and ψ′ = w′ / (1 + w′)
belongs to the level above. ε and w are carried as complex logarithms.
"""

import cmath

import numpy as np

from engine.chain.birth_death import BirthDeath
from engine.exact.chain import Chain
from engine.exact.extrapolation import Extrapolator
from engine.util.arrays import Array, Floats
from engine.util.errors import LimitError
from engine.util.jit import inline, kernel
from engine.util.tasks import Task


def log_epsilon(log_s: complex) -> complex:
    return log_s if log_s.real < -40 else cmath.log(complex(np.expm1(cmath.exp(log_s))))


class Transform:
    """The transform from every sorted state. Each solve starts from the one before."""

    def __init__(self, chain: Chain, last: BirthDeath) -> None:
        self._chain, self._last = chain, last
        self._chance = np.exp(chain.log_chance)
        self._values = np.zeros(len(chain.log_leave), complex)
        self._scratch = np.zeros((4, len(chain.log_leave)), complex)

    def at(self, log_s: complex) -> Task[Array]:
        log_eps = log_epsilon(log_s)
        one_chain(self._last, log_eps, self._values)
        ahead = Extrapolator()
        for turn in range(500):
            yield 0.0
            if _passes(self._chain, self._chance, log_eps, self._values, self._scratch, turn == 0):
                return self._values
            if self._chain.sparse:
                ahead.offer(self._values)
        raise LimitError("The exact CDF did not settle at these settings; use `plurality run` to sample it.")


@inline
def _log_add(a: complex, b: complex) -> complex:
    high, low = (a, b) if a.real > b.real else (b, a)
    return high + cmath.log(1.0 + cmath.exp(low - high)) if low.real > high.real - 40.0 else high


@kernel
def one_chain(last: BirthDeath, log_eps: complex, out: Array) -> None:
    """The transform from each level of a birth-and-death chain."""
    top = len(last.log_down) - 1
    log_psi = complex(-np.inf, 0.0)
    for m in range(top, 0, -1):
        log_w = _log_add(log_eps, log_psi + last.log_up[m]) - last.log_down[m]
        out[m] = _log_add(0j, log_w)
        log_psi = log_w - out[m]
    out[0], total = 1.0, 0j
    for m in range(1, top + 1):
        total += out[m]
        out[m] = cmath.exp(-total) if total.real < 300.0 else 0j


@kernel
def _passes(chain: Chain, chance: Floats, log_eps: complex, x: Array, scratch: Array, fresh: bool) -> bool:
    """A few line passes, as in `linear`. Returns whether the values have settled."""
    gain, left, right, old = scratch[0], scratch[1], scratch[2], scratch[3]
    lines, turn = chain.lines, cmath.exp(complex(0.0, log_eps.imag))
    for line in range(1, len(lines) - 1 if fresh else 0):
        for i in range(lines[line], lines[line + 1]):
            down = up = 0.0
            for jump in range(chain.first[i], chain.first[i + 1]):
                if chain.target[jump] == i - 1 and i > lines[line]:
                    down = chance[jump]
                elif chain.target[jump] == i + 1 and i + 1 < lines[line + 1]:
                    up = chance[jump]
            wait = np.exp(min(100.0, log_eps.real - chain.log_leave[i]))
            gain[i] = 1.0 / (1.0 + wait * turn - down * right[i - 1])
            left[i], right[i] = down * gain[i], up * gain[i]
    for _ in range(10):
        change = 0.0
        for line in range(1, len(lines) - 1):
            begin, end, carry = lines[line], lines[line + 1], 0j
            for i in range(begin, end):
                total = 0j
                for jump in range(np.uint64(chain.first[i]), np.uint64(chain.first[i + 1])):
                    j = chain.target[jump]
                    if j < begin or j >= end:
                        total += chance[jump] * x[np.uint32(j)]
                carry = gain[i] * total + left[i] * carry
                old[i], x[i] = x[i], carry
            for i in range(end - 1, begin - 1, -1):
                carry = x[i] + right[i] * carry
                x[i] = carry if abs(carry.real) + abs(carry.imag) > 1e-100 else 0j
                change = max(change, abs((carry - old[i]).real) + abs((carry - old[i]).imag))
        if change < 1e-8:
            return True
    return False
