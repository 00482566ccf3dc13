"""Solve x = b + A·x on a jump chain, to ten digits in every component, however unequal they are.

The method is Gauss–Seidel by lines: the exchange between the two largest camps, which is what makes
plain iteration slow, is solved directly along each line. Iterates only add positive terms, so they rise
to the answer and nothing cancels. The first passes run on logarithms. Once these have the sizes right,
each unknown is divided by its size, and plain doubles do the rest.

At small η passes settle slowly. A chain of three opinions, which is flat, is then factorised, and the passes
of any other are extrapolated. Either way only a pass that changes nothing ends the solve.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import splu

from engine.chain.logs import log_add
from engine.exact.chain import Chain
from engine.exact.extrapolation import Extrapolator
from engine.util.arrays import Array, Floats, Ints
from engine.util.errors import LimitError
from engine.util.jit import inline, kernel
from engine.util.tasks import Task

_TOLERANCE = 2e-12
_MAX_PASSES = 20_000
_SLOW = 100  # passes, after which they get help


class _System(NamedTuple):
    """Rows divided by their line's pivots. `left` and `right` couple a state to its line's neighbours."""

    first: Ints
    column: Array
    value: Floats
    left: Floats
    right: Floats
    source: Floats


def solve(chain: Chain, log_b: Floats, transpose: bool = False) -> Task[Floats]:
    """log x, where A holds the chain's jump chances, or their transpose."""
    n = len(log_b)
    first, column = chain.first, chain.target
    value = chain.log_chance
    if transpose:
        flipped = csr_array((value, column, first), shape=(n, n)).tocsc()
        first, column = flipped.indptr.astype(np.int64), flipped.indices.astype(np.int32)
        value = np.asarray(flipped.data, float)
    room = np.zeros(n + 1, np.int64), np.empty_like(column), np.empty_like(value)
    logs = _System(*room, np.full(n, -np.inf), np.full(n, -np.inf), log_b.copy())
    _factor(logs, chain.lines, first, column, value)
    scaled = _System(logs.first, logs.column, np.empty_like(value), np.empty(n), np.empty(n), np.empty(n))
    log_x, old, x = np.full(n, -np.inf), np.empty(n), None
    done, ahead, flat = 0.0, Extrapolator(), np.diff(chain.first).max() <= 6
    for turn in range(_MAX_PASSES):
        yield done
        downwards = transpose != bool(turn % 2)
        if x is None:
            if _pass_in_logs(logs, chain.lines, log_x, old, downwards) < 20 and turn > 0:
                _rescale(logs, log_x, scaled)
                x = np.ones(n)
            continue
        change = _pass(scaled, chain.lines, x, old, downwards)
        if change < _TOLERANCE:
            return log_x + np.log(x)
        if change > 1e-3 and x.max() > 1e100:
            log_x, x, ahead = log_x + np.log(x), None, Extrapolator()
        elif chain.sparse and flat and turn % _SLOW == 0:
            _solve_directly(scaled, x)
        elif chain.sparse and not flat and turn > _SLOW and turn % 8 == 0 and change < 0.01:
            ahead.offer(x, relative=True)
        done = max(done, math.log(change) / math.log(_TOLERANCE))
    raise LimitError("The exact solver did not settle at these settings; use `plurality run` to sample them.")


def _solve_directly(system: _System, x: Floats) -> None:
    """A pass is an elimination along each line, so undoing its two steps gives back the matrix."""
    n, used = len(x), system.first[-1]
    forward, backward = (
        diags_array([np.ones(n), -near], offsets=[0, side])
        for near, side in ((system.left[1:], -1), (system.right[:-1], 1))
    )
    others = csr_array((system.value[:used], system.column[:used], system.first), shape=(n, n))
    # Without pivoting only the diagonal subtracts, so small components keep their digits.
    factors = splu(
        (forward @ backward - others).tocsc(), "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True}
    )
    if ((solved := factors.solve(system.source)) > 0).all() and solved.max() < 1e200:
        x[:] = solved


@kernel
def _factor(out: _System, lines: Ints, first: Ints, column: Array, value: Floats) -> None:
    at = 0
    for line in range(len(lines) - 1):
        begin, end = lines[line], lines[line + 1]
        for i in range(begin, end):
            for jump in range(first[i], first[i + 1]):
                j = column[jump]
                if j == i - 1 and j >= begin:
                    out.left[i] = value[jump]
                elif j == i + 1 and j < end:
                    out.right[i] = value[jump]
                else:
                    out.column[at], out.value[at] = j, value[jump]
                    at += 1
            out.first[i + 1] = at
            # The third camp shrinks often enough to keep this pivot well away from zero.
            pivot = math.log1p(-math.exp(out.left[i] + out.right[i - 1])) if i > begin else 0.0
            out.left[i] -= pivot
            out.right[i] -= pivot
            out.source[i] -= pivot
            for jump in range(out.first[i], at):
                out.value[jump] -= pivot


@kernel
def _pass_in_logs(system: _System, lines: Ints, x: Floats, old: Floats, downwards: bool) -> float:
    change = 0.0
    for turn in range(len(lines) - 1):
        line = len(lines) - 2 - turn if downwards else turn
        carry = -math.inf
        for i in range(lines[line], lines[line + 1]):
            total = log_add(system.source[i], system.left[i] + carry)
            for jump in range(system.first[i], system.first[i + 1]):
                total = log_add(total, system.value[jump] + x[system.column[jump]])
            old[i], x[i], carry = x[i], total, total
        for i in range(lines[line + 1] - 1, lines[line] - 1, -1):
            carry = x[i] = log_add(x[i], system.right[i] + carry)
            if carry > old[i] + change:
                change = carry - old[i]
    return change


@kernel
def _rescale(logs: _System, size: Floats, out: _System) -> None:
    n = len(size)
    for i in range(n):
        unit = size[i] if size[i] > -math.inf else math.inf
        out.source[i] = math.exp(logs.source[i] - unit) if unit < math.inf else 1.0
        out.left[i] = _coefficient(logs.left[i] + size[max(i - 1, 0)] - unit)
        out.right[i] = _coefficient(logs.right[i] + size[min(i + 1, n - 1)] - unit)
        for jump in range(logs.first[i], logs.first[i + 1]):
            out.value[jump] = _coefficient(logs.value[jump] + size[logs.column[jump]] - unit)


@inline
def _coefficient(log: float) -> float:
    return math.exp(log) if log > -400.0 else 0.0  # keeps slow subnormal numbers out of the passes


@kernel
def _pass(system: _System, lines: Ints, x: Floats, old: Floats, downwards: bool) -> float:
    change = 0.0
    for turn in range(len(lines) - 1):
        line = len(lines) - 2 - turn if downwards else turn
        carry = 0.0
        for i in range(np.uint64(lines[line]), np.uint64(lines[line + 1])):
            total = system.source[i]
            for jump in range(np.uint64(system.first[i]), np.uint64(system.first[i + np.uint64(1)])):
                total += system.value[jump] * x[np.uint32(system.column[jump])]
            carry = total + system.left[i] * carry
            old[i], x[i] = x[i], carry
        for j in range(lines[line + 1] - 1, lines[line] - 1, -1):
            carry = x[j] = x[j] + system.right[j] * carry
            if abs(carry - old[j]) > change * carry:
                change = abs(carry - old[j]) / carry
    return change
