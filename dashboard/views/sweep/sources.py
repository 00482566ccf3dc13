"""Where a sweep's table comes from: runs drawn here, or an uploaded file."""

import base64
import binascii
import time
import zlib
from dataclasses import replace
from functools import partial
from typing import Literal, NamedTuple, TypeVar

from dashboard import networks
from dashboard.fields import ELSEWHERE
from dashboard.figures import code
from dashboard.figures.sweep_table import Drawn, Table
from dashboard.jobs import memory, shared
from dashboard.jobs.pool import Work
from engine.chain.fields import VARIANTS
from engine.means.best import Mean
from engine.results.display import counted
from engine.sweep.estimate import estimate, true_mean_seconds
from engine.sweep.grid import Grid
from engine.sweep.point import Point
from engine.sweep.reader import read_rows
from engine.sweep.recipes import Recipe
from engine.sweep.rows import Row
from engine.sweep.summary import exact_mean, needs_solving, summarise, true_mean
from engine.times import Time
from engine.util.arrays import evenly
from engine.util.cores import core_count
from engine.util.errors import InputError
from engine.util.tasks import Task, relay

T = TypeVar("T")
MAX_UPLOAD = 20 * 10**6  # the page's largest export of runs
MAX_PACKED = 8 * 10**6  # the same deflated and in base64, with room to spare
MAX_ROWS = 10_000
MAX_SECONDS = 60
MAX_RUNS, MAX_TOTAL_RUNS = 2 * 10**6, 25 * 10**6  # a point is held here, and the zip in the browser
PREVIEW_RUNS, PREVIEW_N = 200, 3000


class Verdict(NamedTuple):
    """`fits` is whether the page runs the whole sweep."""

    words: str
    fits: bool


def cost(recipe: Recipe) -> Work:
    grid = recipe.grid()
    size = f"{counted(len(grid), 'point')} and {counted(grid.total_runs, 'run')}"
    if not all(map(_has_room, grid.listed)):
        return Verdict(f"{size}. Some of its points are too large for the page, so use the command.", False)
    yield Verdict(f"{size}: timing a few…", False)
    measured = yield from shared.shared(("cost", recipe), partial(estimate, grid, not recipe.true_means))
    words = f"{size}: {measured.describe(core_count())}, as measured on this server."
    seconds = measured.seconds(min(2, core_count()))  # more cores would not help the page
    for point in grid if recipe.true_means else ():
        if seconds >= MAX_SECONDS:
            break
        seconds += true_mean_seconds(point)
        yield 0.0
    words += " True means take longer." if recipe.true_means else ""
    if seconds >= MAX_SECONDS:
        return Verdict(f"{words} Here it would take over a minute, so use the command.", False)
    if grid.runs > MAX_RUNS or grid.total_runs > MAX_TOTAL_RUNS or len(grid) > MAX_ROWS:
        return Verdict(f"{words} That is more than the page can hold, so use the command.", False)
    return Verdict(words, True)


def preview(recipe: Recipe, near: int) -> Work:
    """The first runs of the sweep itself, at an evenly thinned grid."""
    full = recipe.grid()
    sizes = _thinned([size for size in full.N if size <= PREVIEW_N], 3)
    starts = _thinned([start for start in full.starts if sum(start) <= PREVIEW_N], 6)
    axes = _thinned(list(full.p), 7), _thinned(list(full.c), 4), sizes
    options = {name: _thinned(list(values), 3) for name, values in full.options.items()}
    listed = _thinned_points(list(filter(_has_room, full.listed)))
    if full.listed and not listed:
        raise InputError("There is no preview, since all of these points are too large for the page.")
    if not len(grid := Grid(*axes, min(full.runs, PREVIEW_RUNS), starts, options, listed)):
        raise InputError(f"A preview goes up to N = {PREVIEW_N}, and every N of this sweep is larger.")
    source = f"a preview with {counted(grid.runs, 'run')} at each"
    return (yield from _run(grid, recipe.seed, None, source, near, None))


def whole(recipe: Recipe, near: int, previewed: Table | None) -> Work:
    """Its points take the place of the preview's as they finish."""
    grid = recipe.grid()
    source = f"the whole sweep, with {counted(grid.runs, 'run')} at each"
    return (
        yield from _run(grid, recipe.seed, "true" if recipe.true_means else "exact", source, near, previewed)
    )


def _thinned(values: list[T], most: int) -> tuple[T, ...]:
    return tuple(values[i] for i in evenly(len(values), most))


def _has_room(point: Point) -> bool:
    return (
        point.N <= PREVIEW_N if point.network is None else not networks.why_too_large(point.network, point.N)
    )


def _thinned_points(points: list[Point]) -> tuple[Point, ...]:
    """Those of a sweep with networks or variants, at a few values on each axis."""
    for axis, most in (
        ("network", 4),
        ("c", 3),
        ("N", 3),
        *((option.name, 3) for option in VARIANTS if option.number),
    ):
        kept = _thinned(list(dict.fromkeys(point.values[axis] for point in points)), most)
        points = [point for point in points if point.values[axis] in kept]
    return tuple(points)


def _run(
    grid: Grid,
    seed: int,
    better_means: Literal["true", "exact"] | None,
    source: str,
    near: int,
    earlier: Table | None,
) -> Work:
    """Every point gets a "true" mean, or those that need one an "exact" mean, as the command does it."""
    rows: dict[Point, Row] = {row.point: row for row in (earlier.rows if earlier else ())}
    means: dict[Point, Mean | None] = {}
    done, shown, python = 0, time.monotonic(), code.sweep(grid, seed, better_means == "true")

    def table(source: str) -> Table:
        return Table(source, tuple(rows[point] for point in sorted(rows)), python, complete=False)

    def progress(yielded: object) -> object:
        return (done + yielded) / len(grid) if isinstance(yielded, float) else yielded

    def as_it_stands(yielded: object) -> object:
        return done / len(grid) if isinstance(yielded, float) else yielded

    for point in sorted(grid, key=lambda point: abs(point.N - near)):
        row = yield from relay(_row(point, grid.runs, seed), progress)
        done += 1
        if better_means == "true":
            (means[point],) = yield from relay(_true_mean(point, seed), as_it_stands)
            row = row.with_true_mean(means[point])
        elif better_means == "exact" and needs_solving(row):
            row = row.with_exact_mean(*(yield from relay(_exact_mean(point), as_it_stands)))
        rows[point] = row
        yield done / len(grid)
        if time.monotonic() - shown > 0.25:
            yield table("part of the sweep" if earlier else source)
            shown = time.monotonic()
    return replace(
        table(source), complete=True, drawn=Drawn(grid, seed, [rows[point] for point in grid], means)
    )


def _row(point: Point, runs: int, seed: int) -> shared.Shared[Row]:
    """Kept for all tabs, so that a sweep that was interrupted goes on where it was."""

    def draw() -> Task[Row]:
        records = yield from point.sampler(seed).draw(0, runs)
        return (yield from summarise(point, seed, lambda: [records]))

    return shared.shared(("row", point, runs, seed), draw, shared.HEAVY if runs > 10**5 else None)


def _true_mean(point: Point, seed: int) -> shared.Shared[list[Mean | None]]:
    """In a list, since a shared result cannot be None."""

    def find() -> Task[list[Mean | None]]:
        return [(yield from true_mean(point, seed))]

    return shared.shared(("true mean", point, seed), find, shared.HEAVY)


def _exact_mean(point: Point) -> shared.Shared[list[Time | None]]:
    def find() -> Task[list[Time | None]]:
        return [(yield from exact_mean(point))]

    return shared.shared(("exact mean", point), find, shared.HEAVY)


def uploaded(name: str, deflated: str | None) -> Work:
    yield 0.0
    try:
        if deflated is None or len(deflated) > MAX_PACKED:
            raise InputError(f"The file is larger than the limit of {MAX_UPLOAD / 1e6:g} MB.")
        inflater = zlib.decompressobj()
        data = inflater.decompress(base64.b64decode(deflated), MAX_UPLOAD + 1)
        if not inflater.eof and len(data) <= MAX_UPLOAD:
            raise zlib.error
        rows = read_rows(data, MAX_UPLOAD)
        for field in ELSEWHERE:
            if len({row.point.values[field] for row in rows if row.point.cap}) > 1:
                raise InputError(f"It has several values of {field}, which only plots.sweep can tell apart.")
        if len(rows) > MAX_ROWS:
            raise InputError(f"The file has {len(rows):,} points, and the page takes {MAX_ROWS:,}.")
        return Table(name, tuple(rows), code.call("read_summary", repr(name)))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except (binascii.Error, zlib.error):
        raise InputError(f"{name} did not arrive whole: try again.") from None
    finally:
        memory.release()
