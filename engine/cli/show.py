"""`plurality show`"""

import sys
from typing import Annotated

import numpy as np
import typer

from engine.cli.output import point_cells, point_columns, print_table
from engine.results.display import counted
from engine.sweep.reader import each_path, read_paths
from engine.sweep.rows import Row
from engine.times import Time
from engine.util.arrays import Floats


def show(
    paths: Annotated[
        list[str], typer.Argument(metavar="DIR_OR_CSV...", help="Sweeps, their summary.csv, or CSVs of runs.")
    ],
) -> None:
    """Print a sweep's table, or the summary and ECDF of exported runs. Times are in sweeps."""
    rows, gaps = read_paths(each_path(paths))
    seeds = len({row.seed for row in rows}) > 1 and len({row.point for row in rows}) < len(rows)
    capped, columns = any(row.point.cap for row in rows), point_columns([row.point for row in rows])
    head = (
        *columns,
        *(["seed"] if seeds else []),
        "runs",
        *(["unfinished"] if capped else []),
        "mean",
        "95 % interval",
        "median",
        "to two",
        "shortcut",
        "plain mean",
        "",
    )
    table: list[tuple[object, ...]] = [head]
    for row in rows:
        (mean, low, high), plain = row.best_mean(), row.times["mean_sweeps"]
        median, to_two = (row.times.get(name, "-") for name in ("median_sweeps", "mean_sweeps_to_two"))
        shortcut = "-" if row.shortcut_probability is None else f"{row.shortcut_probability:.3f}"
        interval = "-" if low is None or high is None else "exact" if low == high else f"{low} to {high}"
        table.append(
            (
                *point_cells(row.point, columns),
                *([row.seed] if seeds else []),
                row.runs,
                *([f"{row.unfinished:.4g}"] if capped else []),
                mean,
                interval,
                median,
                to_two,
                shortcut,
                plain,
                "" if row.trusts_mean else "*",
            )
        )
    print_table(table)
    if not all(row.trusts_mean for row in rows):
        print("* Rare long runs may dominate the plain mean: quote the median, or a mean with an interval.")
    if any(row.lacks_a_sound_mean for row in rows):
        print("  `plurality mean` and `plurality sweep --true-means` find one.")
    for sentence in gaps:
        print(f"Warning: {sentence}", file=sys.stderr)
    for row in rows:
        if row.ecdf is not None:
            _print_runs(row, *row.ecdf)


def _print_runs(row: Row, corners: Floats, shares: Floats) -> None:
    print(f"\nECDF at {row.point}: {counted(row.runs, 'run')}")
    if len(corners):
        tenths = np.unique(np.searchsorted(shares, np.arange(11) / 10 - 1e-9).clip(max=len(shares) - 1))
        bars = [
            (Time(corners[i]), f"{shares[i]:.1%}", f"{'#' * round(40 * shares[i]):40}")
            for i in tenths.tolist()
        ]
        print_table([("within sweeps", "ended", ""), *bars])
    if row.warning:
        print(f"Warning: {row.warning}", file=sys.stderr)
    for command in row.commands:
        print(f"To repeat them: {command}")
