"""The mean by splitting: independent replicates of `rounds`, as large and as many as the accuracy needs.

A small replicate is skewed: usually low, and now and then far too high. So replicates grow until they
agree, and only those of the last size count. Work is counted, never timed, so a seed repeats its result.
"""

import math

import numpy as np
from scipy.special import logsumexp, stdtrit

from engine.chain.ladder import ladder
from engine.chain.rates import hearing
from engine.chain.setting import Setting
from engine.means import rounds
from engine.means.guide import guide
from engine.means.moves import new_rates
from engine.results.statistics import Estimate
from engine.results.times import NEVER, ZERO, Time
from engine.sampling.streams import new_stream, stream_key
from engine.util.errors import LimitError
from engine.util.tasks import Task, part, relay

MAX_N = 3000  # the tables grow as N², and take 108 MB here
FEWEST = 6  # replicates
_CHILDREN = 2**19
_PLACES = (4, 16, 4096)  # in a bin of the closest races: for the trial, at first, and at most
_WIDE = 0.8  # a margin that is worth some extra effort
_AGREED, _WILD = 0.4, 1.5  # spreads of the replicates' logarithms


class Splitter:
    """The replicates of a setting with three or more opinions, and consensus to come."""

    def __init__(self, setting: Setting, seed: int) -> None:
        if setting.N > MAX_N:
            raise LimitError(f"Splitting is limited to N = {MAX_N:,}, not {setting.N:,}: quote the median.")
        eta = [setting.eta] * setting.listening.sparse
        self._setting, self._key = setting, stream_key(seed, "splitting", setting.p, setting.living, *eta)
        self._made = self.work = 0

    def prepare(self) -> Task[None]:
        N, p, c = self._setting.N, self._setting.p, len(self._setting.living)
        heard = yield from hearing(np.arange(N), self._setting.listening)
        finish, bins = ladder(N, self._setting.listening).log_mean, _bins(N, p)
        codes = np.random.default_rng(0).integers(0, 2**64, N + 1, np.uint64)
        if p < 0.5:
            rough, slack = (yield from guide(N, c, heard, finish)), np.zeros(N + 1)
        else:  # no guide, and no run can last longer than the most even two camps that are still possible
            rough, slack = (
                np.zeros((N + 1, len(finish))),
                finish[np.minimum(N // 2, N + 1 - np.arange(N + 1))],
            )
        self._chain = rounds.Chain(N, heard, finish, rough, slack, codes, bins)
        size = max(_CHILDREN // (c * (c - 1)), 600)
        children = size * c * (c - 1)
        self._crowd = rounds.Crowd(
            np.empty((size, c), np.int64), np.empty(size), np.empty((size, c), np.int64), new_rates(c)
        )
        self._brood = rounds.Brood(
            *(np.empty(children, np.uint64), np.empty(children), np.empty((children, 3), np.int32)),
            *(np.empty(children), np.empty(2 << children.bit_length(), np.int32)),
            np.full(len(bins.shares), -1, np.int32),
        )

    def replicate(self, places: int, guess: float = -math.inf) -> Task[float]:
        """The log of an unbiased estimate, in steps. A `guess` at it lets hopeless states go sooner."""
        start, crowd = self._setting.living[::-1], self._crowd
        stream, self._made = new_stream(self._key, self._made), self._made + 1
        crowd.states[0], crowd.weights[0] = start, self._chain.guide[sum(start[2:]), start[1]]
        size, total = 1, -math.inf
        while True:
            size, total, work = rounds.advance(
                self._chain, crowd, self._brood, size, total, places, guess, stream
            )
            self.work += work
            if size == 0:
                return total
            yield max(0.0, 1 - float(crowd.states[:size, 2:].sum()) / size / sum(start[2:]))


def _bins(N: int, p: float) -> rounds.Bins:
    """Under homophily a close race is kept up one agent at a time, so each small lead has a bin of its own.

    Under heterophily the guide does that work, and is the more exact the fewer agents the small camps have.
    """
    n, none = np.arange(N + 1), np.zeros(N + 1, np.int64)
    if p < 0.5:
        return rounds.Bins(none, none, 8 * n // (N + 1), 30 * (np.arange(1, 9) / 8) ** 3)
    leads, seconds = (
        np.minimum(n, 16 + np.sqrt((n - 16).clip(0))).astype(np.int64),
        (0.35 * np.sqrt(n)).astype(np.int64),
    )
    width = seconds[-1] + 1
    return rounds.Bins(leads * width, seconds, none, np.repeat(3 / (3 + np.arange(leads[-1] + 1)), width))


def split_mean(setting: Setting, seed: int, accuracy: float, effort: float) -> Task[Estimate]:
    """Stops at the accuracy, or else after `effort` of work, though never with too few replicates."""
    splitter, shown = Splitter(setting, seed), 0.05
    yield from part(splitter.prepare(), 0.0, shown)

    def replicate(places: int, guess: float, count: int, near: float) -> Task[float]:
        def progress(done: float) -> float:
            """Towards whichever end is nearer, once there are enough replicates."""
            nonlocal shown
            enough = (count + 1 + done) / (FEWEST + 1)
            shown = max(shown, min(enough, max(splitter.work / effort, near), 0.99))
            return shown

        return relay(splitter.replicate(places, guess), progress)

    trial, places, most = _PLACES
    guess = yield from replicate(trial, -math.inf, -1, 0.0)
    places = int(min(places, max(1, trial * effort / (2 * FEWEST * splitter.work))))
    logs: list[float] = []
    began, near = splitter.work, 0.0
    while True:
        logs.append((yield from replicate(places, guess, len(logs), near)))
        if len(logs) < FEWEST:
            continue
        guess, margin, spread = _pooled(logs)
        each = (splitter.work - began) / len(logs)
        if spread > _AGREED and places < most and splitter.work + 2 * each * (FEWEST + 2) < effort:
            places, logs, began = 2 * places, [], splitter.work
        elif math.expm1(margin) <= accuracy or splitter.work + each > effort * (1.4 if margin > _WIDE else 1):
            break
        near = min(1.0, (math.log1p(accuracy) / margin) ** 2)
    low, value, high = (Time.from_log_steps(guess + side * margin, setting.N) for side in (-1, 0, 1))
    return Estimate(value, low, high) if spread < _WILD else Estimate(value, ZERO, NEVER)


def _pooled(logs: list[float]) -> tuple[float, float, float]:
    """The log of their mean, the half-width of its interval, and their spread.

    The interval is Student's, on the log scale. To allow for skew it is a quarter wider, and no finer
    than 0.5 %, which is two wins at roulette.
    """
    count = len(logs)
    mean = float(logsumexp(logs)) - math.log(count)
    error = float(np.std(np.exp(np.array(logs) - mean), ddof=1)) / math.sqrt(count)
    return mean, max(0.005, 1.25 * float(stdtrit(count - 1, 0.975)) * error), float(np.std(logs, ddof=1))
