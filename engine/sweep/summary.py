"""The rows of summary.csv, one a point."""

import csv
import json
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import IO

from engine.exact.moments import exact, size_of
from engine.results.samples import start_cell
from engine.results.statistics import Tally, quantile_rank
from engine.results.times import Time
from engine.sweep.cells import TRUE_COLUMNS, Cells, time_cells
from engine.sweep.folder import Folder
from engine.sweep.grid import Point
from engine.sweep.selection import select
from engine.util.arrays import Array
from engine.util.errors import LimitError
from engine.util.files import replacing
from engine.util.tasks import Task, finish

CHEAP_STATES = 8000  # a tenth of a second: c = 3 to N = 306
QUANTILES = {"median": 0.5, "q05": 0.05, "q25": 0.25, "q75": 0.75, "q95": 0.95}
TIMES = (
    *(f"{name}_sweeps" for name in ("mean", "mean_low", "mean_high", *QUANTILES)),
    *("mean_sweeps_to_two", "refined_mean_sweeps", "exact_mean_sweeps"),
)
COLUMNS = (
    *("p", "c", "N", "runs"),
    *(column for name in TIMES for column in (name, f"log10_{name}")),
    *("shortcut_probability", "heavy_tail", "seed", "warning"),
)
"""Those of row.json. In summary.csv, `eta` and `start` follow them."""


def summarise(point: Point, seed: int, blocks: Callable[[], Iterable[Array]]) -> Task[Cells]:
    """The row of one point. `blocks()` yields its runs, afresh on each call."""
    setting = point.setting
    tally = Tally(setting)
    for block in blocks():
        tally.add(block)
    ranks = [quantile_rank(tally.runs, level) for level in QUANTILES.values()]
    found = select(lambda: (block["log10_sweeps"] for block in blocks()), ranks)
    quantiles = [Time(found[rank]) for rank in ranks]
    summary, solved = tally.summary(quantiles[0]), None
    if size_of(setting) <= CHEAP_STATES:
        with suppress(LimitError):
            solved = (yield from exact(setting)).mean
    mean, shortcut = summary.mean, summary.shortcut_probability
    times = (
        mean.value,
        mean.low,
        mean.high,
        *quantiles,
        summary.mean_to_two,
        summary.refined_mean.value,
        solved,
    )
    cells = [*map(repr, (*point[:3], tally.runs)), *(cell for time in times for cell in time_cells(time))]
    cells += ["" if shortcut is None else f"{shortcut:.10g}", str(int(summary.heavy_tail)), str(seed)]
    return dict(zip(COLUMNS, [*cells, " ".join(summary.warnings)], strict=True))


def saved_row(folder: Folder, point: Point, seed: int) -> Cells | None:
    """The row of the runs saved at a point, which is kept beside them so as to be computed once."""
    runs, kept = folder.unbroken(point), folder.place(point) / "row.json"
    if runs == 0:
        return None
    with suppress(FileNotFoundError, ValueError, TypeError, KeyError):
        row: Cells = json.loads(kept.read_text(encoding="utf-8"))
        if tuple(row) == COLUMNS and row["runs"] == str(runs):
            return row
    row = finish(summarise(point, seed, lambda: folder.blocks(point)))
    with replacing(kept) as file:
        json.dump(row, file)
    return row


def saved_true_mean(folder: Folder, point: Point) -> Cells | None:
    with suppress(FileNotFoundError, ValueError, TypeError):
        cells: Cells = json.loads((folder.place(point) / "mean.json").read_text(encoding="utf-8"))
        return cells if tuple(cells) == TRUE_COLUMNS else None
    return None


def save_true_mean(folder: Folder, point: Point, cells: Cells) -> None:
    folder.place(point).mkdir(parents=True, exist_ok=True)
    with replacing(folder.place(point) / "mean.json") as file:
        json.dump(cells, file)


def write_summary(folder: Folder, seed: int) -> None:
    true_means = any(saved_true_mean(folder, point) for point in folder.points())
    rows = (
        (point, row | (saved_true_mean(folder, point) or {} if true_means else {}))
        for point in folder.points()
        if (row := saved_row(folder, point, seed))
    )
    with replacing(folder.summary) as file:
        write_rows(file, rows, true_means)


def write_rows(file: IO[str], rows: Iterable[tuple[Point, Cells]], true_means: bool) -> None:
    """The columns of true means are there once any point has one."""
    writer = csv.DictWriter(file, (*COLUMNS, "eta", "start", *TRUE_COLUMNS * true_means), lineterminator="\n")
    writer.writeheader()
    writer.writerows(
        cells | {"eta": str(point.eta), "start": start_cell(point.start)} for point, cells in rows
    )
