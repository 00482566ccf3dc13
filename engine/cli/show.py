"""`plurality show`"""

import sys
from pathlib import Path
from typing import Annotated

import numpy as np
import typer

from engine.cli.output import counted, print_table
from engine.results.times import Time
from engine.sweep.reader import read_path
from engine.sweep.rows import Row
from engine.util.arrays import Floats


def show(
    path: Annotated[
        Path, typer.Argument(metavar="DIR_OR_CSV", help="A sweep, its summary.csv or a CSV of runs.")
    ],
) -> None:
    """Print a sweep's table, or the summary and ECDF of exported runs. Times are in sweeps."""
    rows = read_path(path.expanduser())
    table: list[tuple[object, ...]] = [
        ("p", "c", "N", "runs", "mean", "95 % interval", "median", "to two", "shortcut", "exact mean", "")
    ]
    for row in rows:
        mean, low, high, median, to_two, exact = (
            row.times.get(name, "-")
            for name in (
                *("mean_sweeps", "mean_low_sweeps", "mean_high_sweeps", "median_sweeps"),
                *("mean_sweeps_to_two", "exact_mean_sweeps"),
            )
        )
        shortcut = "-" if row.shortcut_probability is None else f"{row.shortcut_probability:.3f}"
        interval = "-" if low == high or row.runs == 1 else f"{low} to {high}"
        table.append(
            (*row.point, row.runs, mean, interval, median, to_two, shortcut, exact, "*" * row.heavy_tail)
        )
    print_table(table)
    if any(row.heavy_tail for row in rows):
        print("* Rare long runs may dominate this mean: quote the median.")
    for row in rows:
        if row.ecdf is not None:
            _print_runs(row, *row.ecdf)


def _print_runs(row: Row, corners: Floats, shares: Floats) -> None:
    start = f", start {','.join(map(str, row.start))}" if row.start else ""
    print("\nECDF at p = {}, c = {}, N = {}".format(*row.point) + f"{start}: {counted(row.runs, 'run')}")
    if len(corners):
        tenths = np.unique(np.searchsorted(shares, np.arange(11) / 10 - 1e-9))
        bars = [(Time(corners[i]), f"{shares[i]:.1%}", f"{'#' * round(40 * shares[i]):40}") for i in tenths]
        print_table([("within sweeps", "ended", ""), *bars])
    if row.warning:
        print(f"Warning: {row.warning}", file=sys.stderr)
    for command in row.commands:
        print(f"To repeat them: {command}")
