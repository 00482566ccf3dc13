"""`plurality sweep`"""

import sys
from dataclasses import replace
from tempfile import TemporaryDirectory
from typing import Annotated, Any

import typer

from engine.cli import options
from engine.cli.network_flags import read_and_tell
from engine.cli.output import point_cells, point_columns, print_table
from engine.cli.setting_flags import takes_axes
from engine.progress import Update, progress_bar
from engine.sweep.estimate import estimate
from engine.sweep.folder import Folder
from engine.sweep.grid import Grid
from engine.sweep.point import Point
from engine.sweep.runner import Status, outstanding
from engine.sweep.sweep import Sweep, fill, folder_at, size_in_words
from engine.sweep.workers import WorkerError, silence_dask
from engine.sweep.writer import write_summary
from engine.util.errors import InputError
from engine.util.files import LockedError
from engine.util.tasks import finish
from engine.warmup import use_all_kernels

_RESUME = "What was finished is saved, and the same command goes on from there."


@takes_axes
def sweep(
    axes: dict[str, Any],
    runs: options.Runs = "1000",
    seed: options.Seed = "1",
    out: Annotated[
        str | None,
        typer.Option(
            "--out", metavar="DIR", help="A new folder, or a sweep's; - prints the summary and keeps no runs."
        ),
    ] = None,
    workers: options.Workers = None,
    scheduler: Annotated[
        str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    true_means: Annotated[
        bool, typer.Option("--true-means", help="Add each point's true mean, as `plurality mean` finds it.")
    ] = False,
    no_solve: Annotated[
        bool, typer.Option("--no-solve", help="Add no exact mean where the runs' own cannot be trusted.")
    ] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Print the points and the cost only.")] = False,
) -> None:
    """Sample a grid of settings into a folder. The same command resumes it, and a larger one extends it."""
    folder = folder_at(out) if out and out != "-" else None
    reading = axes.pop("largest_piece"), axes.pop("network_form")
    sources = (folder.networks.in_place_of(typed) if folder else typed for typed in axes["network"] or ())
    axes["network"] = [read_and_tell(source, *reading) for source in sources] or None
    axes |= {name: axes[name] or None for name in ("placement", "zealots")}
    plan = Sweep(**axes, runs=runs, seed=options.seed_from(seed), true_means=true_means, solve=not no_solve)
    threads = None if workers is None else options.workers_from(workers)
    if out == "-" and not dry_run:
        with TemporaryDirectory() as scratch, progress_bar("Sweeping") as update:
            rows = _fill(plan, folder_at(scratch), threads, scheduler, update).rows
        return write_summary(sys.stdout, rows)
    grid = folder.adopt(plan.grid) if folder else plan.grid
    if dry_run:
        _dry_run(grid, plan.seed, plan.solve and not true_means, options.workers_from(workers), folder)
        if true_means:
            print(
                "True means take longer: up to half a minute of one core for each point with c ≤ 10, N ≤ 900."
            )
        return
    if folder is None:
        raise InputError("--out must name the folder for the results.")
    try:
        with progress_bar("Sweeping") as update:
            status = _fill(plan, folder, threads, scheduler, update)
    except KeyboardInterrupt:
        print(f"Stopped. {_RESUME}", file=sys.stderr)
        raise typer.Exit(130) from None
    except LockedError as error:
        print(f"Cannot replace {error.filename}: {error.strerror}. {_RESUME}", file=sys.stderr)
        raise typer.Exit(1) from None
    except (OSError, WorkerError) as error:
        print(f"The sweep failed: {error}. {_RESUME}", file=sys.stderr)
        raise typer.Exit(1) from None
    for sentence in status.notes:
        print(f"Warning: {sentence}", file=sys.stderr)
    print(f"{size_in_words(grid)} ({status.runs:,} newly drawn): {folder.summary}")


def _fill(plan: Sweep, folder: Folder, threads: int | None, scheduler: str | None, update: Update) -> Status:
    try:
        return fill(plan, folder, threads, scheduler, update)
    except BaseException:
        if scheduler is not None:  # Dask would go on logging the failure until the command has ended
            silence_dask()
        raise


def _dry_run(grid: Grid, seed: int, solve: bool, threads: int, folder: Folder | None) -> None:
    saved = 0
    if folder is not None and folder.check(seed):
        saved = grid.total_runs - outstanding(folder, grid, seed).runs
    columns = point_columns(list(grid))
    print_table([columns, *(point_cells(point, columns) for point in grid)])
    with progress_bar("Timing a few points") as update:
        use_all_kernels(beyond_the_paper=bool(grid.listed))
        cost = finish(estimate(_with_links(grid, folder), solve), update)
    print(f"{size_in_words(grid)}: {cost.describe(threads)}.")
    if saved:
        print(f"{saved:,} of these {grid.total_runs:,} runs are saved already.")


def _with_links(grid: Grid, folder: Folder | None) -> Grid:
    """A network that was given by its name has its links in the folder."""

    def whole(point: Point) -> Point:
        network = point.network
        if folder is None or network is None or network.family or network.held:
            return point
        folder.networks.require(point)
        return point.with_options(network=folder.networks.whole(point))

    return replace(grid, listed=tuple(map(whole, grid.listed)))
