"""The mean by splitting: independent replicates of `rounds`, as large and as many as the accuracy needs.

A small replicate is skewed: usually low, and now and then far too high. So replicates grow until they
agree, and only those of the last size count. Work is counted, never timed, so a seed repeats its result.
Replicates run on several cores, but are taken in order, and so the result is the same on any number.
"""

import itertools
import math
from collections.abc import Iterator
from contextlib import closing, suppress

import numpy as np
from scipy.special import logsumexp, stdtrit

from engine.chain.birth_death import birth_death
from engine.chain.rates import hearing
from engine.chain.setting import Setting
from engine.means import rounds
from engine.means.guide import guide
from engine.means.moves import new_rates
from engine.results.statistics import Estimate
from engine.sampling.streams import new_stream, stream_key
from engine.times import NEVER, ZERO, Time
from engine.util.errors import LimitError
from engine.util.parallel import Finished, in_order
from engine.util.tasks import Task, part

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
        eta = [setting.eta] if setting.listening.sparse else []
        self._setting, self._key = setting, stream_key(seed, "splitting", setting.p, setting.living, *eta)
        self._rooms: list[tuple[rounds.Crowd, rounds.Brood]] = []  # scratch space that is free

    def prepare(self) -> Task[None]:
        N, p, c = self._setting.N, self._setting.p, len(self._setting.living)
        heard = yield from hearing(np.arange(N), self._setting.listening)
        finish, bins = birth_death(N, self._setting.listening).log_mean, _bins(N, p)
        codes = np.random.default_rng(0).integers(0, 2**64, N + 1, np.uint64)
        if p < 0.5:
            rough, slack = (yield from guide(N, c, heard, finish)), np.zeros(N + 1)
        else:  # no guide, and no run can last longer than the most even two camps that are still possible
            rough, slack = (
                np.zeros((N + 1, len(finish))),
                finish[np.minimum(N // 2, N + 1 - np.arange(N + 1))],
            )
        self._chain = rounds.Chain(N, heard, finish, rough, slack, codes, bins)

    def replicate(self, number: int, places: int, guess: float = -math.inf) -> Task[tuple[float, int]]:
        """The log of an unbiased estimate, in steps, and the work that it took.

        A `guess` at it lets hopeless states go sooner. Several may run at once.
        """
        start, stream = self._setting.living[::-1], new_stream(self._key, number)
        crowd, brood = self._room()
        crowd.states[0], crowd.weights[0] = start, self._chain.guide[sum(start[2:]), start[1]]
        size, total, work = 1, -math.inf, 0
        while size:
            yield max(0.0, 1 - float(crowd.states[:size, 2:].sum()) / size / sum(start[2:]))
            size, total, more = rounds.advance(self._chain, crowd, brood, size, total, places, guess, stream)
            work += more
        self._rooms.append((crowd, brood))
        return total, work

    def _room(self) -> tuple[rounds.Crowd, rounds.Brood]:
        with suppress(IndexError):
            return self._rooms.pop()
        c = len(self._setting.living)
        size = max(_CHILDREN // (c * (c - 1)), 600)
        children = size * c * (c - 1)
        states, parents = np.empty((2, size, c), np.int64)
        scales, rates, sizes = np.empty((3, children))
        return rounds.Crowd(states, np.empty(size), parents, new_rates(c)), rounds.Brood(
            keys=np.empty(children, np.uint64),
            scales=scales,
            rates=rates,
            links=np.empty((children, 3), np.int32),
            sizes=sizes,
            slots=np.empty(2 << children.bit_length(), np.int32),
            heads=np.full(len(self._chain.bins.shares), -1, np.int32),
        )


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


def split_mean(
    setting: Setting, seed: int, accuracy: float, effort: float, workers: int = 1
) -> Task[Estimate]:
    """Stops at the accuracy, or else after `effort` of work, though never with too few replicates."""
    splitter, shown = Splitter(setting, seed), 0.05
    yield from part(splitter.prepare(), 0.0, shown / 2)
    trial, places, most = _PLACES
    guess, spent = yield from part(splitter.replicate(0, trial), shown / 2, shown)
    places = int(min(places, max(1, trial * effort / (2 * FEWEST * spent))))
    logs: list[float] = []
    made, began, near, finished = 1, spent, 0.0, False
    while not finished:
        # The fewest first, which settle the size and the guess of any that follow.
        tasks = _replicates(splitter, made, places, guess)
        with closing(in_order(tasks if logs else itertools.islice(tasks, FEWEST), workers)) as batch:
            for message in batch:
                if not isinstance(
                    message, Finished
                ):  # towards whichever end is nearer, once there are enough
                    shown = max(shown, min((len(logs) + message) / FEWEST, max(spent / effort, near), 0.99))
                    yield shown
                    continue
                logs.append(message.result[0])
                made, spent = made + 1, spent + message.result[1]
                if len(logs) < FEWEST:
                    continue
                guess, margin, spread = _pooled(logs)
                each, near = (spent - began) / len(logs), min(1.0, (math.log1p(accuracy) / margin) ** 2)
                if spread > _AGREED and places < most and spent + 2 * each * (FEWEST + 2) < effort:
                    places, logs, began = 2 * places, [], spent
                    break
                if finished := math.expm1(margin) <= accuracy or spent + each > effort * (
                    1.4 if margin > _WIDE else 1
                ):
                    break
    low, value, high = (Time.from_log_steps(guess + side * margin, setting.N) for side in (-1, 0, 1))
    return Estimate(value, low, high) if spread < _WILD else Estimate(value, ZERO, NEVER)


def _replicates(
    splitter: Splitter, first: int, places: int, guess: float
) -> Iterator[Task[tuple[float, int]]]:
    return (splitter.replicate(number, places, guess) for number in itertools.count(first))


def _pooled(logs: list[float]) -> tuple[float, float, float]:
    """The log of their mean, the half-width of its interval, and their spread.

    The interval is Student's, on the log scale. To allow for skew it is a quarter wider, and no finer
    than 0.5 %, which is two wins at roulette.
    """
    count = len(logs)
    mean = float(logsumexp(logs)) - math.log(count)
    error = float(np.std(np.exp(np.array(logs) - mean), ddof=1)) / math.sqrt(count)
    return mean, max(0.005, 1.25 * float(stdtrit(count - 1, 0.975)) * error), float(np.std(logs, ddof=1))
