"""The exact distribution function of the consensus time, to better than 0.001.

The first `_HEAD` steps, where the function is a visible staircase, are taken one at a time. Later times
come from the Laplace transform, through a damped and filtered Fourier series. One series serves a window
from T/4 to T, and grows until two lengths of it agree. Its cost does not depend on T.
"""

import cmath
import math
from collections.abc import Sequence

import numpy as np

from engine.chain.birth_death import birth_death
from engine.chain.setting import Setting
from engine.exact.chain import Chain, jump_chain
from engine.exact.moments import log_mean_steps, require_size
from engine.exact.states import index_of
from engine.exact.transform import Transform
from engine.times import LN10, ZERO, Time
from engine.util.arrays import Floats
from engine.util.errors import LimitError
from engine.util.jit import kernel
from engine.util.tasks import Task, part

MAX_STATES = 20_000
MAX_TIMES = 10_000
_HEAD = 4000
_DAMPING = 5.0  # aliasing is at most e^(−2·5) = 5e-5
_WIDTH = math.log(4)
_INSIDE = np.linspace(-_WIDTH, 0, 25)  # log(t / T) across a window
_FLAT = 3e-4


def cdf_at(solver: "Solver", times: Sequence[Time]) -> Task[Floats]:
    """The chance of consensus by each time."""
    setting = solver.setting
    require_size(setting, MAX_STATES, "The exact CDF")
    if len(times) > MAX_TIMES:
        raise LimitError(f"The exact CDF takes at most {MAX_TIMES:,} times, not {len(times):,}.")
    if setting.why_never or max(setting.start) >= setting.needed:
        return np.full(len(times), 0.0 if setting.why_never else 1.0)
    yield from part(solver.prepare(), 0.0, 0.3)
    result = np.empty(len(times))
    for i, time in enumerate(times):
        log_steps = time.log10 * LN10 + math.log(setting.N)
        steps = math.floor(time.sweeps * setting.N * (1 + 1e-12)) if log_steps < 25 else None
        if steps is not None and steps <= _HEAD:
            result[i] = solver.head[steps]
        elif log_steps > solver.log_end or solver.head[-1] > 1 - 1e-6:
            result[i] = 1.0
        else:
            # The series passes through the middle of each stair's riser, so read it half a step on.
            log_steps = log_steps if steps is None else math.log(steps + 0.5)
            window = math.ceil((log_steps - math.log(_HEAD)) / _WIDTH)
            done = 0.3 + 0.7 * i / len(times)
            terms = yield from part(solver.series(window), done, done)
            result[i] = _sum(terms, np.array([log_steps - _log_top(window)]))[0].round(4)
    return result


def cdf_curve(solver: "Solver") -> Task[tuple[Floats, Floats]]:
    """Points (log10 sweeps, probability) wherever the function rises. Flat stretches are left out."""
    setting = solver.setting
    require_size(setting, MAX_STATES, "The exact CDF")
    if setting.why_never or max(setting.start) >= setting.needed:
        return (np.empty(0), np.empty(0)) if setting.why_never else (np.array([ZERO.log10]), np.ones(1))
    yield from part(solver.prepare(), 0.0, 0.3)
    last = max(1, math.ceil((solver.log_end - math.log(_HEAD)) / _WIDTH))
    known = {0: solver.head[-1:], last + 1: np.ones(1)}
    gaps = [(0, last + 1)]
    while gaps:
        low, high = gaps.pop()
        if high > low + 1 and known[high][0] - known[low][-1] > _FLAT:
            middle, done = (low + high) // 2, 1 - 0.7 * 0.8 ** len(known)
            known[middle] = _sum((yield from part(solver.series(middle), done, done)), _INSIDE[1:])
            gaps += [(low, middle), (middle, high)]
    steps = np.unique(np.geomspace(1, _HEAD, 300).round().astype(int))
    windows = sorted(known)[1:-1]
    log_steps = np.concatenate([np.log(steps), *(_log_top(w) + _INSIDE[1:] for w in windows)])
    chance = np.maximum.accumulate(np.concatenate([solver.head[steps], *(known[w] for w in windows)]))
    first = max(0, int(np.searchsorted(chance, _FLAT)) - 1)
    shown = slice(first, int(np.searchsorted(chance, 1 - _FLAT)) + 1)
    return (log_steps[shown] - math.log(setting.N)) / LN10, chance[shown]


def _log_top(window: int) -> float:
    return math.log(_HEAD) + window * _WIDTH


def _sum(terms: Sequence[complex], log_fraction: Floats) -> Floats:
    """The series of a window, at t = T·e^log_fraction."""
    k, fraction = np.arange(len(terms)), np.exp(log_fraction)
    weights = np.array(terms) * np.exp(-20 * (k / len(terms)) ** 8) * np.where(k == 0, 0.5, 1.0)
    waves = (np.exp(1j * np.pi * np.outer(fraction, k)) * weights).real.sum(axis=1)
    return np.asarray(np.clip(np.exp(_DAMPING * fraction) * waves, 0, 1))


class Solver:
    """For the paper's model. That of another model replaces `prepare` and `transform`."""

    def __init__(self, setting: Setting) -> None:
        self.setting = setting
        self._windows: dict[int, list[complex]] = {}
        self.head = np.zeros(_HEAD + 1)

    def prepare(self) -> Task[None]:
        """Fill `head` with the chance by each step, and find `log_end`, by which nearly all runs end."""
        self._start = int(index_of(np.array([self.setting.living]))[0])
        N, listening = self.setting.N, self.setting.listening
        chain = yield from part(jump_chain(N, len(self.setting.living), listening), 0.0, 0.2)
        log_h = yield from part(log_mean_steps(chain, N, listening), 0.2, 0.3)
        self.log_end = float(log_h[self._start]) - math.log(1e-4)  # by Markov's inequality
        last = birth_death(N, listening)
        self._transform = Transform(chain, last)
        per_step = np.exp(chain.log_chance + np.repeat(chain.log_leave, np.diff(chain.first)))
        moves = np.exp([last.log_down, np.append(last.log_up[:-1], -np.inf)])
        per_step[per_step < 1e-100] = moves[moves < 1e-100] = 0.0
        ended = np.zeros((2, len(log_h)))
        ended[:, 0] = 1.0
        stride = 2 * max(1, 400_000 // len(log_h) // 2)
        for step in range(1, _HEAD + 1, stride):
            _take_steps(chain, per_step, moves, ended, self._start, self.head[step : step + stride])
            yield 0.3 + 0.7 * step / _HEAD

    def transform(self, log_s: complex) -> Task[complex]:
        values = yield from self._transform.at(log_s)
        return complex(values[self._start])

    def series(self, window: int) -> Task[list[complex]]:
        if window not in self._windows:
            terms: list[complex] = []
            while len(terms) < 24 or not self._settled(terms):
                if len(terms) > 2000:
                    raise LimitError("The exact CDF is too steep here; use `plurality run` to sample it.")
                for k in range(len(terms), max(24, len(terms) * 4 // 3)):
                    s = complex(_DAMPING, k * math.pi)  # in units of 1/T
                    terms.append((yield from self.transform(cmath.log(s) - _log_top(window))) / s)
            self._windows[window] = terms
        return self._windows[window]

    @staticmethod
    def _settled(terms: list[complex]) -> bool:
        return bool(np.abs(_sum(terms, _INSIDE) - _sum(terms[: len(terms) * 3 // 4], _INSIDE)).max() < 2e-4)


@kernel
def _take_steps(
    chain: Chain, per_step: Floats, moves: Floats, ended: Floats, start: int, out: Floats
) -> None:
    """`ended[0]` holds each state's chance of consensus so far, before and after an even number of steps."""
    edge = moves.shape[1]
    for step in range(len(out)):
        now, after = ended[step % 2], ended[1 - step % 2]
        for i in range(1, len(now)):
            gain = 0.0
            if i < edge:
                gain = moves[0, i] * (now[i - 1] - now[i]) + moves[1, i] * (
                    now[min(i + 1, edge - 1)] - now[i]
                )
            for jump in range(np.uint64(chain.first[i]), np.uint64(chain.first[i + 1])):
                gain += per_step[jump] * (now[np.uint32(chain.target[jump])] - now[i])
            after[i] = now[i] + gain if now[i] + gain > 1e-150 else 0.0
        out[step] = after[start]
