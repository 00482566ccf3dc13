"""What a sweep will cost, from timing a few of its points."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from engine.chain.setting import Setting
from engine.exact.moments import is_quick, jumps_of
from engine.sampling.run import RUN
from engine.sweep.grid import Grid
from engine.sweep.point import Point
from engine.sweep.runner import weight
from engine.sweep.summary import needs_solving, solves_in_seconds, summarise
from engine.sweep.workers import SOLVES_AT_ONCE
from engine.times import clock_time
from engine.util.arrays import Array, Floats
from engine.util.tasks import Task, part

T = TypeVar("T")
_PROBES = 16
_PROBE_SECONDS = 0.02
_TRUST_RUNS = 300
_START_SECONDS = 1.5  # imports, and loading the kernels
_FILES_SECONDS = 0.004  # a point's folder, its files and their syncs
_RUN_SECONDS = 1.5e-7  # writing a run, reading it back and adding it up
_FILES_BYTES = 3 * 4096


@dataclass(frozen=True)
class Cost:
    """Seconds of sampling, which workers share, and of summing up, which one process does.

    `solving` is for the exact means of the points whose runs are likely to give none that can be trusted.
    """

    sampling: float
    summing: float
    solving: float
    disk: int

    def seconds(self, workers: int) -> float:
        runs = max((self.sampling + self.summing) / workers, self.summing)
        return _START_SECONDS + runs + self.solving / min(workers, SOLVES_AT_ONCE)

    def describe(self, workers: int) -> str:
        disk = f"{self.disk / 1e9:,.1f} GB" if self.disk >= 1e9 else f"{self.disk / 1e6:,.1f} MB"
        span = clock_time(float(np.log10(self.seconds(workers))))
        solves = " (exact means included)" if self.solving else ""
        return f"about {span} on {workers} core{'s' if workers > 1 else ''}{solves}, and {disk} of disk"


def estimate(grid: Grid, solve: bool = True) -> Task[Cost]:
    """Time every point of a small grid, or points of a large one drawn in proportion to their weight.

    The kernels must be compiled already.
    """
    points = list(grid)
    chosen, share = _representatives([weight(point) for point in points])
    costs = []
    for i, index in enumerate(chosen):
        probe = _probe(points[index], grid.runs)
        costs.append((yield from part(probe, 0.7 * i / len(chosen), 0.7 * (i + 1) / len(chosen))))
    sampling, summing = share @ np.array(costs)
    solving = (yield from part(_unasked_solves(points, grid.runs), 0.7, 1.0)) if solve else 0.0
    disk = grid.total_runs * RUN.itemsize + len(grid) * _FILES_BYTES
    return Cost(float(sampling), float(summing), solving, disk)


def _representatives(weights: Sequence[float]) -> tuple[Array, Floats]:
    """The indices to probe, and for how many points each stands."""
    if len(weights) <= _PROBES:
        return np.arange(len(weights)), np.ones(len(weights))
    chances = 0.5 * np.array(weights) / sum(weights) + 0.5 / len(weights)
    chosen = np.random.default_rng(0).choice(len(weights), _PROBES, p=chances)
    return chosen, 1 / (_PROBES * chances[chosen])


def _unasked_solves(points: list[Point], runs: int) -> Task[float]:
    """Their seconds. A few hundred runs mostly tell already whether a point will need solving."""
    solvable = []
    for point in points:
        if solves_in_seconds(point):
            solvable.append((point, true_mean_seconds(point)))
        yield 0.0
    chosen, share = _representatives([seconds for _, seconds in solvable])
    total = 0.0
    for i, index in enumerate(chosen):
        (point, seconds), done = solvable[index], i / len(chosen)
        if (yield from part(_is_distrusted(point, min(runs, _TRUST_RUNS)), done, done)):
            total += float(share[i]) * seconds
    return total


def _is_distrusted(point: Point, runs: int) -> Task[bool]:
    records = yield from point.sampler(0, "estimate").draw(0, runs)
    return needs_solving((yield from summarise(point, 0, lambda: [records])))


def true_mean_seconds(point: Point) -> float:
    """Roughly, and on one core."""
    return solving_seconds(point.setting) if is_quick(point.setting) else 20.0


def solving_seconds(setting: Setting) -> float:
    """Roughly what its exact mean takes on one core."""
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
