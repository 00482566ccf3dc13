"""`plurality sweep`"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from engine.cli import options
from engine.cli.output import counted, print_table, progress_bar
from engine.sweep.estimate import estimate
from engine.sweep.folder import Folder
from engine.sweep.grid import Grid
from engine.sweep.runner import Status, outstanding, run_sweep
from engine.sweep.workers import WorkerError, cluster, local
from engine.util.errors import InputError
from engine.util.files import LockedError, refuse_other_formats
from engine.util.tasks import finish
from engine.util.warmup import use_all_kernels

_AXIS = "A list, a from:to:step range, or both."
_RESUME = "What was finished is saved, and the same command goes on from there."


def sweep(
    p: Annotated[str, typer.Option("--p", metavar="VALUES", help=_AXIS)] = "0.35",
    c: Annotated[str, typer.Option("--c", metavar="VALUES", help=_AXIS)] = "3",
    N: Annotated[str, typer.Option("--N", metavar="VALUES", help=_AXIS)] = "150",
    runs: options.Runs = "1000",
    seed: options.Seed = "1",
    out: Annotated[
        str | None, typer.Option("--out", metavar="DIR", help="A new folder, or a sweep's.")
    ] = None,
    workers: options.Workers = None,
    scheduler: Annotated[
        str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    true_means: Annotated[
        bool, typer.Option("--true-means", help="Add each point's true mean, as `plurality mean` finds it.")
    ] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Print the points and the cost only.")] = False,
) -> None:
    """Sample a grid of settings into a folder. The same command resumes it, and a larger one extends it."""
    grid, seed_number = Grid.parse(p, c, N, runs), options.seed_from(seed)
    threads = options.workers_from(workers)
    if workers is not None and scheduler is not None:
        raise InputError("Give --workers or --scheduler, not both: a cluster brings its own workers.")
    folder = Folder(Path(out).expanduser()) if out else None
    if folder is not None:
        refuse_other_formats(folder.path)
        grid = folder.adopt(grid)
    if dry_run:
        _dry_run(grid, seed_number, threads, folder)
        if true_means:
            print(
                "True means take longer: up to half a minute of one core for each point with c ≤ 10, N ≤ 900."
            )
        return
    if folder is None:
        raise InputError("--out must name the folder for the results.")
    try:
        with progress_bar("Sweeping") as update:

            def report(status: Status) -> None:
                saved = grid.total_runs - status.runs + status.runs_done
                means = f" and {status.means_done:,} of {status.means:,} means" * bool(status.means)
                label = (
                    f"{saved:,} of {grid.total_runs:,} runs{means} saved"
                    if status.threads
                    else "Waiting for workers"
                )
                update(status.work_done / max(1, status.work), label)

            connect = local(threads) if scheduler is None else cluster(scheduler)
            status = run_sweep(folder, grid, seed_number, connect, report, true_means)
    except KeyboardInterrupt:
        print(f"Stopped. {_RESUME}", file=sys.stderr)
        raise typer.Exit(130) from None
    except LockedError as error:
        print(f"Cannot replace {error.filename}: {error.strerror}. {_RESUME}", file=sys.stderr)
        raise typer.Exit(1) from None
    except (OSError, WorkerError) as error:
        print(f"The sweep failed: {error}. {_RESUME}", file=sys.stderr)
        raise typer.Exit(1) from None
    print(f"{_size(grid)} ({status.runs:,} newly drawn): {folder.summary}")


def _size(grid: Grid) -> str:
    return f"{counted(len(grid), 'point')} of {counted(grid.runs, 'run')}"


def _dry_run(grid: Grid, seed: int, threads: int, folder: Folder | None) -> None:
    saved = 0
    if folder is not None and folder.check(seed):
        saved = grid.total_runs - outstanding(folder, grid).runs
    print_table([("p", "c", "N"), *grid])
    with progress_bar("Timing a few points") as update:
        use_all_kernels()
        cost = finish(estimate(grid), update)
    print(f"{_size(grid)}: {cost.describe(threads)}.")
    if saved:
        print(f"{saved:,} of these {grid.total_runs:,} runs are saved already.")
