"""Gathers the background runs of one setting, in index order and at a pace that can be watched."""

import time
from collections.abc import Hashable
from dataclasses import dataclass
from weakref import WeakValueDictionary

import numpy as np

from dashboard.jobs.pool import LONG, SOON, Jobs
from engine.backends import backend_for
from engine.chain.setting import Setting
from engine.results.samples import Samples
from engine.results.statistics import Summary, ecdf
from engine.sampling.run import RUN
from engine.util.arrays import Array, Floats
from engine.util.tasks import Task

_FIRST = 100
_FIRST_STEPS = 3_000_000  # at most, in the first runs of a setting with a cap
_SECONDS = 15.0  # to reach the goal, if the engine keeps up
_BATCH_SECONDS = 0.3


@dataclass(frozen=True, eq=False)
class Collected:
    samples: Samples
    summary: Summary
    corners: tuple[Floats, Floats]


class Collector:
    """Batches are whole ranges of indices, so a quick run is never counted before a slow one."""

    def __init__(self, setting: Setting, seed: int, goal: int) -> None:
        self.setting, self.seed, self.goal = setting, seed, goal
        self.latest: Collected | None = None
        self.error: str | None = None
        self._target = 0
        self._began = self._asked = time.monotonic()
        self._rate = 300.0  # runs a second, as this tab last got them
        longest = setting.N * (setting.max_sweeps or 0)
        self._fewest = max(1, min(_FIRST, _FIRST_STEPS // longest)) if longest else _FIRST  # in a batch

    @property
    def unfinished(self) -> bool:
        return self.error is None and (self.latest is None or len(self.latest.samples) < self.goal)

    def poll(self, jobs: Jobs, gap: float, paced: bool) -> None:
        """Take a finished batch, or ask for the next one, no sooner than `gap` seconds after the last."""
        if not self.unfinished:
            return
        have = np.empty(0, RUN) if self.latest is None else self.latest.samples.records
        now = time.monotonic()
        if self._target == len(have):
            if len(have) and now - self._asked < gap:
                return
            due = _FIRST + self.goal * ((now - self._began) / _SECONDS) ** 2 if paced else self.goal
            batch = max(self._fewest, self._rate * max(gap, _BATCH_SECONDS) * 2 if len(have) else 0)
            self._target, self._asked = (
                min(self.goal, max(len(have) + 1, int(min(due, len(have) + batch)))),
                now,
            )
        target = self._target
        pool = LONG if len(have) or self.setting.network else SOON  # building a network takes a moment
        job = jobs.share((self, target), lambda: self._extend(have, target), pool)
        self.error = job.error
        if job.result is not None:
            self.latest, self._rate = job.result, (target - len(have)) / max(0.01, now - self._asked)

    def _extend(self, have: Array, target: int) -> Task[Collected]:
        sampler = backend_for(self.setting).sampler(self.seed)
        more = yield from sampler.draw(len(have), target - len(have))
        samples = Samples(self.setting, self.seed, np.concatenate([have, more]))
        return Collected(samples, samples.summary, ecdf(samples.log10_sweeps, 160))


_in_common: WeakValueDictionary[Hashable, Collector] = WeakValueDictionary()


def collector_for(setting: Setting, seed: int, goal: int, audience: Hashable) -> Collector:
    """The tabs of one `audience` watch the same curve grow. With None, a tab has its own."""
    own = Collector(setting, seed, goal)
    return own if audience is None else _in_common.setdefault((setting, seed, goal, audience), own)
