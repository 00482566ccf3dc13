"""The best mean to be had: exact where that is quick, from runs that can be trusted, or by splitting."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from engine.chain.setting import Setting
from engine.exact import moments
from engine.means.splitting import split_mean
from engine.results.statistics import Estimate, Summary, Tally
from engine.sampling.sampler import Sampler
from engine.times import NEVER, ZERO, Time
from engine.util.tasks import Task, part

METHODS = ("auto", "exact", "sampled", "splitting")
ACCURACY = 0.05
EFFORT = 1.2e9  # in the units of `rounds.advance`: about twenty seconds


@dataclass(frozen=True, eq=False, repr=False)
class Mean(Estimate):
    """An `Estimate` of the mean consensus time, and its `method`: exact, sampled or splitting.

    An exact one is its own interval. One that cannot be trusted has the interval from zero to never.

    >>> mean = Model(p=0.65, c=3, N=150).mean()
    >>> print(mean, mean.method, mean.trusted)
    30.4 exact True
    """

    method: str
    seed: int

    @property
    def trusted(self) -> bool:
        return self.method == "exact" or self.high < NEVER or self.log10 == math.inf

    def __repr__(self) -> str:
        return (
            f"Mean({super().__repr__()[9:-1]}, {self.method}{'' if self.trusted else ', not to be trusted'})"
        )


def best_method(setting: Setting, runs: Summary | None) -> str:
    """The one choice of method, given the runs that have been drawn so far."""
    if _is_solvable(setting):
        return "exact"
    return "sampled" if runs is None or runs.trusts_mean else "splitting"


def best_mean(
    setting: Setting, seed: int, method: str = "auto", accuracy: float | None = None, workers: int = 1
) -> Task[Mean]:
    """Without an `accuracy`, it aims at `ACCURACY` but stops after a fixed effort."""
    goal = (ACCURACY, EFFORT) if accuracy is None else (accuracy, math.inf)
    automatic, begun = method == "auto", 0.0
    method = best_method(setting, None) if automatic else method
    if method == "exact" or _is_trivial(setting, 2 if method == "sampled" else 3):
        return solved_mean((yield from moments.exact(setting)).mean, seed)
    if method == "sampled":
        begun = 0.1 if automatic else 1.0
        runs = yield from part(_sampled(setting, seed, *goal, persist=not automatic), 0.0, begun)
        if not automatic or best_method(setting, runs) == "sampled":
            return sampled_mean(runs, seed)
    return (yield from part(splitting_mean(setting, seed, *goal, workers), begun, 1.0))


@lru_cache(maxsize=1024)  # the page asks in every update
def _is_solvable(setting: Setting) -> bool:
    return _is_trivial(setting, 3) or moments.is_quick(setting)


def _is_trivial(setting: Setting, fewest: int) -> bool:
    """Whether there is nothing to estimate, for a method that needs so many opinions."""
    return len(setting.living) < fewest or bool(setting.why_never)


def solved_mean(time: Time, seed: int) -> Mean:
    return Mean(time, time, time, "exact", seed)


def sampled_mean(summary: Summary, seed: int) -> Mean:
    mean = summary.mean
    stands = summary.trusts_mean or mean.log10 == math.inf
    return Mean(mean.value, *((mean.low, mean.high) if stands else (ZERO, NEVER)), "sampled", seed)


def splitting_mean(
    setting: Setting, seed: int, accuracy: float, effort: float, workers: int = 1
) -> Task[Mean]:
    found = yield from split_mean(setting, seed, accuracy, effort, workers)
    return Mean(found.value, found.low, found.high, "splitting", seed)


def _sampled(setting: Setting, seed: int, accuracy: float, effort: float, persist: bool) -> Task[Summary]:
    """Runs 0, 1, 2, … in doubling batches. Unless it must `persist`, it gives up at the first doubt."""
    sampler, tally = Sampler(setting.listening, setting.start, seed), Tally(setting)
    cost = 30 * setting.N * min(len(setting.living) - 1, 6)  # of a run
    more, done = int(np.clip(EFFORT / 8 / cost, 100, 10_000)), 0.0
    while True:
        tally.add((yield from part(sampler.draw(tally.runs, more), done, (1 + done) / 2)))
        summary, done = tally.summary(ZERO), (1 + done) / 2
        mean = sampled_mean(summary, seed)
        more = min(tally.runs, 2**18)
        spent = (tally.runs + more) * cost > (effort if mean.trusted else min(effort, EFFORT) * persist)
        if spent or (mean.trusted and mean.high / mean.value <= 1 + accuracy):
            return summary
