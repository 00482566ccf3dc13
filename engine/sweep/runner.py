"""Run the missing chunks of a sweep, and save each as it arrives."""

import os
import shutil
import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import chain
from typing import Any, TypeVar

from engine.chain.fields import unusual_options
from engine.sampling.run import RUN
from engine.sweep import saved
from engine.sweep.folder import Folder
from engine.sweep.grid import Grid
from engine.sweep.point import Point
from engine.sweep.rows import Row
from engine.sweep.stored import BLOCK
from engine.sweep.workers import LOST, WorkerError, Workers, draw_chunk, find_true_mean
from engine.util.errors import InputError
from engine.util.files import LockedError
from engine.version import __version__

T = TypeVar("T")
Chunk = tuple[Point, range]
"""Runs to draw at a point. With none, it stands for the point's true mean."""

_MEAN_WORK = 2**24  # as `weight` counts: some seconds


@dataclass
class Status:
    """Runs and work, done and to do in this sitting. Work weighs each run by its likely cost.

    At the end, `rows` are all that the folder holds, and `notes` has sentences on damaged files.
    """

    runs: int = 0
    work: int = 0
    runs_done: int = 0
    work_done: int = 0
    means: int = 0
    means_done: int = 0
    threads: int = 0
    rows: list[Row] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def weight(point: Point) -> int:
    """A rough, relative cost of one run."""
    cost = point.N * min(point.c - 1, 6)
    return 4 * cost if unusual_options(point.values) else cost  # the paper's model has the fastest kernels


def chunk_size(point: Point) -> int:
    """Runs that take at most about a second."""
    return min(BLOCK, 1 << (2**23 // weight(point)).bit_length())


def chunks(folder: Folder, grid: Grid, seed: int) -> Iterator[Chunk]:
    """What is missing."""
    for point in grid:
        size = chunk_size(point)
        for gap in folder.stored(point, seed).missing(grid.runs):
            for first in range(gap.start - gap.start % size, gap.stop, size):
                yield point, range(max(first, gap.start), min(first + size, gap.stop))


def outstanding(folder: Folder, grid: Grid, seed: int) -> Status:
    status = Status()
    for point in grid:
        runs = sum(map(len, folder.stored(point, seed).missing(grid.runs)))
        status.runs, status.work = status.runs + runs, status.work + runs * weight(point)
    return status


def run_sweep(
    folder: Folder,
    grid: Grid,
    seed: int,
    connect: AbstractContextManager[Workers],
    report: Callable[[Status], object] = lambda status: None,
    true_means: bool = False,
) -> Status:
    """Bring `folder` up to `grid`. Whatever stops it, calling it again goes on from what was saved."""
    folder.check(seed)
    grid = folder.adopt(grid)
    saved.refuse_other_seeds(folder, list(grid), seed)

    def lacking() -> tuple[Status, list[Chunk]]:
        status = outstanding(folder, grid, seed)
        means = [
            (at, range(0))
            for at in grid
            if true_means and folder.stored(at, seed).true_mean() == "not sought"
        ]
        status.means, status.work = len(means), status.work + len(means) * _MEAN_WORK
        return status, means

    status, _ = lacking()
    if folder.path.exists() and not os.access(folder.path, os.W_OK):
        if status.work:
            lacks = f"{folder.path} is read-only, and lacks part of this sweep: copy it, or use another."
            raise InputError(" ".join([lacks, *_damage(folder)]))
        return Status(rows=saved.read(folder).rows, notes=_damage(folder))
    _require_room(folder, status.runs * RUN.itemsize)
    with connect as workers, folder.claim(grid, seed, true_means):
        status, means = lacking()  # again, now that no other sweep can add to it
        if removed := [
            str(path) for at in grid for path in folder.stored(at, seed).remove_damaged(grid.runs)
        ]:
            status.notes.append(f"Damaged, and drawn again: {saved.some(removed)}.")
        try:
            if status.runs:  # so that after a kill the file does not look finished
                _write_summary_if_free(folder)
            _fill(folder, grid, seed, chain(chunks(folder, grid, seed), means), workers, status, report)
        except (KeyboardInterrupt, WorkerError):
            _write_summary_if_free(folder)
            raise
        status.rows = saved.write_summary(folder)
        status.notes += _damage(folder)
    return status


def _damage(folder: Folder) -> list[str]:
    return saved.damage(folder, saved.held(folder)[0])


def _write_summary_if_free(folder: Folder) -> None:
    with suppress(LockedError):  # the next time may find it closed
        saved.write_summary(folder)


def _fill(
    folder: Folder,
    grid: Grid,
    seed: int,
    todo: Iterator[Chunk],
    workers: Workers,
    status: Status,
    report: Callable[[Status], object],
) -> None:
    flying: dict[Future[Any], Chunk] = {}
    unsaved: Counter[Point] = Counter()
    counted, summarised = -1e9, time.monotonic()
    upcoming = next(todo, None)
    while upcoming or flying:
        if time.monotonic() - counted > 2 or not status.threads:
            status.threads, counted = _count_threads(folder, workers), time.monotonic()
        # A short queue keeps every thread busy, and memory independent of the size of the sweep.
        while upcoming and status.threads and len(flying) <= workers.depth * status.threads:
            point, span = upcoming
            runs = partial(draw_chunk, point, seed, span.start, len(span), __version__)
            work: Callable[[], Any] = runs if span else partial(find_true_mean, point, seed, __version__)
            future = _remote(partial(workers.executor.submit, work))
            flying[future], upcoming = upcoming, next(todo, None)
            unsaved[point] += 1
        report(status)
        if not flying:
            time.sleep(0.5)
        for future in wait(flying, 0.5, FIRST_COMPLETED).done:
            point, span = flying.pop(future)
            stored = folder.stored(point, seed)
            if span:
                stored.save(span.start, _remote(future.result))
            else:
                stored.save_true_mean(_remote(future.result))
                status.means_done += 1
            status.runs_done += len(span)
            status.work_done += len(span) * weight(point) or _MEAN_WORK
            unsaved -= Counter([point])
            if point not in unsaved and not (upcoming and upcoming[0] == point):
                stored.row(keep=True)
        if time.monotonic() - summarised > 60 + len(grid) / 50:
            _write_summary_if_free(folder)
            summarised = time.monotonic()
    _count_threads(folder, workers)  # one may have joined for the last chunks
    report(status)


def _count_threads(folder: Folder, workers: Workers) -> int:
    threads = _remote(workers.threads)
    while workers.new_versions:
        folder.note(workers.new_versions.pop())
    return threads


def _remote(call: Callable[[], T]) -> T:
    try:
        return call()
    except WorkerError:
        raise
    except CancelledError:
        raise WorkerError(LOST) from None
    except Exception as error:  # a cluster can fail in more ways than can be listed
        raise WorkerError(f"{type(error).__name__}: {error}") from error


def _require_room(folder: Folder, needed: int) -> None:
    place = folder.path.absolute()
    free = shutil.disk_usage(next(path for path in (place, *place.parents) if path.exists())).free
    if needed > free:
        raise InputError(
            f"The sweep needs {needed / 1e6:,.0f} MB more, and the disk of {folder.path} has "
            f"{free / 1e6:,.0f} MB free."
        )
