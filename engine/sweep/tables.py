"""Sweep folders and CSV files as pandas tables."""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from engine.chain.fields import FIELDS
from engine.model import MAX_RUNS
from engine.results import samples
from engine.sweep import export, reader, saved, writer
from engine.sweep.folder import Folder
from engine.sweep.grid import picker
from engine.sweep.listed_points import networks_in
from engine.sweep.point import Point
from engine.sweep.reader import PathLike
from engine.sweep.rows import Row
from engine.util.arrays import Array
from engine.util.errors import InputError, LimitError

if TYPE_CHECKING:
    from pandas import DataFrame

Paths = PathLike | Iterable[PathLike]
_WORDS = ("warning", "true_mean_method", *(name for name, field in FIELDS.items() if not field.number))
_WHOLE = (
    "runs",
    "heavy_tail",
    "seed",
    *(name for name, it in FIELDS.items() if it.number and it.number.whole),
)


def read_summary(path: Paths, *more: PathLike) -> "DataFrame":
    """A row for each point of sweep folders, summaries or CSVs of runs, with the columns of summary.csv.

    It reads whatever `plurality show` reads, such as a file that a spreadsheet has saved, or "task-*".
    It warns of what is unfinished.

    >>> _ = Sweep(p=0.35, c=[2, 3], N=150, runs=100).run("my-sweep")
    >>> read_summary("my-sweep")[["c", "exact_mean_sweeps"]].round(1)
       c  exact_mean_sweeps
    0  2               56.5
    1  3               38.4
    """
    rows, gaps = reader.read_paths(reader.each_path(path, *more))
    warn_of(gaps)
    return frame_of(rows)


def read_runs(
    path: Paths,
    *more: PathLike,
    p: object = None,
    c: object = None,
    N: object = None,
    eta: object = None,
    start: object = None,
    network: object = None,
    max_sweeps: object = None,
    placement: object = None,
    zealots: object = None,
    noise: object = None,
    rule: object = None,
    agreement: object = None,
) -> "DataFrame":
    """A row for each run of sweep folders or CSVs of runs, as `Samples.to_frame` gives them.

    The other arguments pick points, and take what `Sweep` takes, but a placement only by its name in the
    summary. A table holds at most 10,000,000 runs.

    >>> _ = Sweep(p=0.35, c=[2, 3], N=150, runs=100).run("my-sweep")
    >>> len(read_runs("my-sweep")), len(read_runs("my-sweep", c=3))
    (200, 100)
    """
    import pandas

    options = {"eta": eta, "max_sweeps": max_sweeps, "placement": placement}
    options |= {"zealots": zealots, "noise": noise, "rule": rule, "agreement": agreement}
    options["network"] = None if network is None else networks_in(network)
    paths, picked = reader.each_path(path, *more), picker(p, c, N, start, **options)
    best: dict[tuple[Point, int], tuple[int, Folder]] = {}  # a point that is in two folders counts once
    for folder in (Folder(each) for each in paths if each.is_dir()):
        points, gaps = saved.held(folder)
        points = [each for each in points if picked(each.point)]
        gaps += saved.damage(folder, points)
        for point, seed, asked in points:
            if (runs := folder.stored(point, seed).unbroken()) < (asked or 0):
                gaps.append(f"{folder.path} is unfinished: {point} has {runs:,} of {asked:,} runs.")
            if runs > best.get((point, seed), (0,))[0]:
                best[point, seed] = runs, folder
        warn_of(gaps[:5])
    if (total := sum(runs for runs, _ in best.values())) > MAX_RUNS:
        raise LimitError(
            f"There are {total:,} such runs, and a table holds {MAX_RUNS:,}: "
            "pick points, as in read_runs(path, p=0.3, N=150)."
        )
    parts = [_in_folder(best[key][1], *key) for key in sorted(best)]
    files = (part for each in paths if not each.is_dir() for part in _in_file(each))
    parts += [_frame(*part) for part in files if picked(part[0].point)]
    if not parts:
        where = (
            " at such a point"
            if any(axis is not None for axis in (p, c, N, start, *options.values()))
            else ""
        )
        raise InputError(f"{' and '.join(map(str, paths[:3]))} has no runs{where}.")
    return pandas.concat(parts, ignore_index=True)


def frame_of(rows: Sequence[Row]) -> "DataFrame":
    """The numbers are rounded as in summary.csv, so that a folder and its file give the same table."""
    import pandas

    table = pandas.DataFrame(writer.lines(rows))
    for name in table.columns.drop("warning"):
        whole = name in _WHOLE and (table[name] != "").all()
        column = table[name].where(table[name] != "")
        table[name] = column if name in _WORDS else column.astype(np.int64 if whole else float)
    return table


def warn_of(gaps: list[str]) -> None:
    """At the line of the user's program that called our caller."""
    for sentence in gaps:
        warnings.warn(sentence, stacklevel=3)


def _frame(source: export.Source, runs: Array, records: Array) -> "DataFrame":
    seed = np.nan if source.seed is None else source.seed
    return samples.runs_frame(records, source.point.values, seed, runs, source.version or "")


def _in_folder(folder: Folder, point: Point, seed: int) -> "DataFrame":
    """A folder that two versions have added to does not say which drew a run."""
    versions = {entry["plurality"] for entry in (folder.manifest() or {})["versions"]}
    source = export.Source(point, seed, min(versions) if len(versions) == 1 else None)
    records = np.concatenate(list(folder.stored(point, seed).blocks()))
    return _frame(source, np.arange(len(records)), records)


def _in_file(path: Path) -> Iterator[tuple[export.Source, Array, Array]]:
    data = reader.file_bytes(path)
    if len(data) > reader.MAX_FILE_BYTES:
        raise LimitError(
            f"{path} is larger than the limit of {reader.MAX_FILE_BYTES / 1e6:g} MB; "
            "as it was written, it opens with pandas.read_csv."
        )
    names, lines = reader.read_lines(data)
    if not reader.holds_runs(names):
        raise InputError(f"{path} is a summary, with no single runs: name its folder, or use read_summary.")
    return export.single_runs(names, lines)
