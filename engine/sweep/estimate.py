"""What a sweep will cost, from timing a few of its points."""

import time
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from engine.exact.moments import is_quick, jumps_of
from engine.sampling.run import RUN
from engine.sweep.grid import Grid
from engine.sweep.point import Point
from engine.sweep.runner import weight
from engine.sweep.summary import summarise
from engine.times import clock_time
from engine.util.tasks import Task, part

T = TypeVar("T")
_PROBES = 16
_PROBE_SECONDS = 0.02
_START_SECONDS = 1.5  # imports, and loading the kernels
_FILES_SECONDS = 0.004  # a point's folder, its files and their syncs
_RUN_SECONDS = 1.5e-7  # writing a run, reading it back and adding it up
_FILES_BYTES = 3 * 4096


@dataclass(frozen=True)
class Cost:
    """Seconds of sampling, which workers share, and of summing up, which one process does."""

    sampling: float
    summing: float
    disk: int

    def seconds(self, workers: int) -> float:
        return _START_SECONDS + max((self.sampling + self.summing) / workers, self.summing)

    def describe(self, workers: int) -> str:
        disk = f"{self.disk / 1e9:,.1f} GB" if self.disk >= 1e9 else f"{self.disk / 1e6:,.1f} MB"
        span = clock_time(float(np.log10(self.seconds(workers))))
        return f"about {span} on {workers} core{'s' if workers > 1 else ''}, and {disk} of disk"


def estimate(grid: Grid) -> Task[Cost]:
    """Time every point of a small grid, or points of a large one drawn in proportion to their weight.

    The kernels must be compiled already.
    """
    points = list(grid)
    chosen, share = np.arange(len(points)), np.ones(len(points))
    if len(points) > _PROBES:
        weights = np.array([weight(point) for point in points], float)
        chances = 0.5 * weights / weights.sum() + 0.5 / len(points)
        chosen = np.random.default_rng(0).choice(len(points), _PROBES, p=chances)
        share = 1 / (_PROBES * chances[chosen])
    costs = []
    for i, index in enumerate(chosen):
        costs.append(
            (yield from part(_probe(points[index], grid.runs), i / len(chosen), (i + 1) / len(chosen)))
        )
    sampling, summing = share @ np.array(costs)
    return Cost(float(sampling), float(summing), grid.total_runs * RUN.itemsize + len(grid) * _FILES_BYTES)


def true_mean_seconds(point: Point) -> float:
    """Roughly, and on one core."""
    setting = point.setting
    if not is_quick(setting):
        return 20.0
    return jumps_of(setting) * (6e-6 if setting.listening.sparse else 2e-6)


def _probe(point: Point, runs: int) -> Task[tuple[float, float]]:
    sampler = point.sampler(0, "estimate")
    records, setup = yield from _timed(sampler.draw(0, 1))
    each, count = setup, 1
    while count < min(runs, 2**16) and (count == 1 or each * count < _PROBE_SECONDS):
        count = min(runs, count * 4 if setup < _PROBE_SECONDS or count > 1 else 2)
        records, seconds = yield from _timed(sampler.draw(0, count))
        each = seconds / count
    _, summing = yield from _timed(summarise(point, 0, lambda: [records]))
    return setup + each * (runs - 1), summing + _FILES_SECONDS + _RUN_SECONDS * runs


def _timed(task: Task[T]) -> Task[tuple[T, float]]:
    """Processor time in the task itself, so that other work in between does not count."""
    spent = 0.0
    while True:
        began = time.thread_time()
        try:
            done = next(task)
        except StopIteration as stop:
            return stop.value, spent + time.thread_time() - began
        spent += time.thread_time() - began
        yield done
