"""`plurality show`"""

from pathlib import Path
from typing import Annotated

import typer

from engine.cli.output import print_table
from engine.sweep.reader import read_path


def show(
    path: Annotated[Path, typer.Argument(metavar="DIR_OR_CSV", help="A sweep or its summary.csv.")],
) -> None:
    """Print a sweep's table. Times are in sweeps."""
    rows = read_path(path)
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
