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
from typing import Any, NamedTuple, TypeVar

from engine.chain.fields import unusual_options
from engine.networks.network import Network
from engine.sampling.run import RUN
from engine.sweep import saved
from engine.sweep.folder import Folder
from engine.sweep.grid import Grid
from engine.sweep.point import Point
from engine.sweep.rows import Row
from engine.sweep.stored import BLOCK
from engine.sweep.summary import needs_solving, solves_in_seconds
from engine.sweep.workers import LOST, WorkerError, Workers, draw_chunk, find_exact_mean, find_true_mean
from engine.util.errors import InputError
from engine.util.files import LockedError
from engine.version import __version__

T = TypeVar("T")
_MEAN_WORK = 2**24  # as `weight` counts: some seconds


class Job(NamedTuple):
    """A worker calls `compute`, and this process `save`s the result. A job of no runs finds a mean."""

    point: Point
    runs: int
    compute: Callable[..., Any]
    save: Callable[[Any], None]
    network: Network | None = None  # with its links, which `compute` is then given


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
    if point.cap:  # as if it took every step up to the cap
        return max(1, point.N * min(point.cap, 10_000) // 4)
    cost = point.N * min(point.c - 1, 6)
    return 4 * cost if unusual_options(point.values) else cost  # the paper's model has the fastest kernels


def chunk_size(point: Point) -> int:
    """Runs that take at most about a second."""
    return min(BLOCK, 1 << (2**23 // weight(point)).bit_length())


def _draws(folder: Folder, grid: Grid, seed: int) -> Iterator[Job]:
    """The runs that are missing."""
    for point in grid:
        size, stored = chunk_size(point), folder.stored(point, seed)
        by_name = point.with_options(network=point.network and Network(point.network))
        for gap in stored.missing(grid.runs):
            for boundary in range(gap.start - gap.start % size, gap.stop, size):
                span = range(max(boundary, gap.start), min(boundary + size, gap.stop))
                draw = partial(draw_chunk, by_name, seed, span.start, len(span), __version__)
                yield Job(
                    point, len(span), draw, partial(stored.save, span.start), folder.networks.whole(point)
                )


def _true_means(folder: Folder, grid: Grid, seed: int) -> Iterator[Job]:
    for point in grid:
        if (stored := folder.stored(point, seed)).true_mean() == "not sought":
            yield Job(point, 0, partial(find_true_mean, point, seed, __version__), stored.save_true_mean)


def _solves(folder: Folder, points: list[Point], seed: int) -> Iterator[Job]:
    """Where the saved runs give a mean that cannot be trusted, and no true mean stands in for it."""
    for point in points:
        stored = folder.stored(point, seed)
        if (row := stored.row()) and needs_solving(row) and stored.true_mean() == "not sought":
            yield Job(point, 0, partial(find_exact_mean, point, __version__), stored.save_exact_mean)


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
    solve: bool = True,
) -> Status:
    """Bring `folder` up to `grid`. Whatever stops it, calling it again goes on from what was saved."""
    folder.check(seed)
    grid = folder.adopt(grid)
    saved.refuse_other_seeds(folder, list(grid), seed)

    def lacking() -> tuple[Status, list[Job]]:
        status = outstanding(folder, grid, seed)
        means = list(_true_means(folder, grid, seed)) if true_means else []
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
        solvable = list(filter(solves_in_seconds, grid)) if solve and not true_means else []
        status.work += len(solvable) * _MEAN_WORK  # only the runs will tell which of them need it
        try:
            if status.runs:  # so that after a kill the file does not look finished
                _write_summary_if_free(folder)
            _fill(folder, grid, seed, chain(_draws(folder, grid, seed), means), workers, status, report)
            if solvable:
                solves = list(_solves(folder, solvable, seed))
                status.means += len(solves)
                status.work_done += (len(solvable) - len(solves)) * _MEAN_WORK
                _fill(folder, grid, seed, iter(solves), workers, status, report)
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
    todo: Iterator[Job],
    workers: Workers,
    status: Status,
    report: Callable[[Status], object],
) -> None:
    flying: dict[Future[Any], Job] = {}
    unsaved: Counter[Point] = Counter()
    counted, summarised = -1e9, time.monotonic()
    upcoming = next(todo, None)
    while upcoming or flying:
        if time.monotonic() - counted > 2 or not status.threads:
            status.threads, counted = _count_threads(folder, workers), time.monotonic()
        # A short queue keeps every thread busy, and memory independent of the size of the sweep.
        while upcoming and status.threads and len(flying) <= workers.depth * status.threads:
            flying[_remote(partial(_submit, workers, upcoming))] = upcoming
            unsaved[upcoming.point] += 1
            upcoming = next(todo, None)
        report(status)
        if not flying:
            time.sleep(0.5)
        for future in wait(flying, 0.5, FIRST_COMPLETED).done:
            point, runs, _, save, _ = flying.pop(future)
            save(_remote(future.result))
            status.runs_done += runs
            status.means_done += 0 if runs else 1
            status.work_done += runs * weight(point) or _MEAN_WORK
            unsaved -= Counter([point])
            if point not in unsaved and not (upcoming and upcoming.point == point):
                folder.stored(point, seed).row(keep=True)
        if time.monotonic() - summarised > 60 + len(grid) / 50:
            _write_summary_if_free(folder)
            summarised = time.monotonic()
    _count_threads(folder, workers)  # one may have joined for the last chunks
    report(status)


def _submit(workers: Workers, job: Job) -> Future[Any]:
    return workers.executor.submit(job.compute, *([workers.share(job.network)] if job.network else []))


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
