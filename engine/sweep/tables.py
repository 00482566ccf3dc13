"""Sweep folders and CSV files as pandas tables."""

import io
import os
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from engine.chain.setting import CHANCE, MAX_N, OPINIONS, without_noise
from engine.model import MAX_RUNS
from engine.results import samples
from engine.sweep import export, reader
from engine.sweep.cells import TRUE_TIMES, Cells, time_cells
from engine.sweep.folder import Folder
from engine.sweep.grid import Point
from engine.sweep.rows import Row
from engine.sweep.summary import TIMES, write_rows
from engine.typed import Quantity, read_start
from engine.util.arrays import Array
from engine.util.errors import InputError, LimitError

if TYPE_CHECKING:
    from pandas import DataFrame

PathLike = str | os.PathLike[str]


def read_summary(path: PathLike) -> "DataFrame":
    """A row for each point of a sweep folder, a summary or a CSV of runs, with the columns of summary.csv.

    It reads whatever `plurality show` reads, such as a file that a spreadsheet has saved.

    >>> _ = Sweep(p=0.35, c=[2, 3], N=150, runs=100).run("my-sweep")
    >>> read_summary("my-sweep")[["c", "exact_mean_sweeps"]].round(1)
       c  exact_mean_sweeps
    0  2               56.5
    1  3               38.4
    """
    rows, text = reader.read_path(Path(path).expanduser()), io.StringIO()
    true_means = any("true_mean_sweeps" in row.times for row in rows)
    write_rows(text, ((row.point, _cells(row, true_means)) for row in rows), true_means)
    return _read_csv(text.getvalue())


def read_runs(
    path: PathLike,
    *,
    p: float | None = None,
    c: int | None = None,
    N: int | None = None,
    eta: int | None = None,
    start: object = None,
) -> "DataFrame":
    """A row for each run of a sweep folder or a CSV of runs, as `Samples.to_frame` gives them.

    The other arguments pick points. A table holds at most 10,000,000 runs.

    >>> _ = Sweep(p=0.35, c=[2, 3], N=150, runs=100).run("my-sweep")
    >>> len(read_runs("my-sweep")), len(read_runs("my-sweep", c=3))
    (200, 100)
    """
    import pandas

    path, asked = Path(path).expanduser(), {"p": p, "c": c, "N": N, "eta": eta}
    kinds = {"p": CHANCE, "c": OPINIONS} | {
        name: Quantity(name, 2, MAX_N, whole=True) for name in ("N", "eta")
    }
    wanted = {name: kinds[name].read(value, True) for name, value in asked.items() if value is not None}

    def picked(point: Point) -> bool:
        own = point._asdict() | {"p": without_noise(point.p)}
        return all(
            own[name] == (without_noise(value) if name == "p" else value) for name, value in wanted.items()
        ) and (start is None or point.start == read_start(start, point.N).counts)

    if path.is_dir():
        parts = list(_in_folder(Folder(path), list(filter(picked, Folder(path).points()))))
    else:
        parts = [_frame(*part) for part in _in_file(path) if picked(part[0].point)]
    if not parts:
        raise InputError(f"{path} has no runs{' at such a point' * bool(wanted or start is not None)}.")
    return pandas.concat(parts, ignore_index=True)


def _read_csv(text: str) -> "DataFrame":
    """Python reads the decimals, since pandas may miss the last digit of a p."""
    import pandas

    table = pandas.read_csv(io.StringIO(text), dtype=str).fillna({"warning": ""})
    for name in table.columns.drop(["start", "warning", "true_mean_method"], errors="ignore"):
        whole = name in ("c", "N", "runs", "heavy_tail", "seed", "eta") and table[name].notna().all()
        table[name] = table[name].astype(np.int64 if whole else float)
    return table


def _cells(row: Row, true_means: bool) -> Cells:
    known = row.point._asdict() | {
        name: getattr(row, name) for name in ("runs", "shortcut_probability", "seed")
    }
    cells = {name: "" if value is None else str(value) for name, value in known.items()}
    cells |= {"heavy_tail": str(int(row.heavy_tail)), "warning": row.warning}
    for name in (*TIMES, *TRUE_TIMES * true_means):
        cells[name], cells[f"log10_{name}"] = time_cells(row.times.get(name))
    return cells | ({"true_mean_method": row.true_mean_method} if true_means else {})


def _frame(source: export.Source, runs: Array, records: Array) -> "DataFrame":
    named = source.point._asdict() | {"start": samples.start_cell(source.point.start)}
    seed = np.nan if source.seed is None else source.seed
    return samples.runs_frame(records, **named, seed=seed, run=runs, version=source.version or "")


def _in_folder(folder: Folder, points: list[Point]) -> Iterator["DataFrame"]:
    """A folder that two versions have added to does not say which drew a run."""
    if (total := sum(map(folder.unbroken, points))) > MAX_RUNS:
        raise LimitError(
            f"{folder.path} has {total:,} such runs, and a table holds {MAX_RUNS:,}: "
            "pick points, as in read_runs(path, p=0.3, N=150)."
        )
    manifest = folder.manifest() or {}
    versions = {entry["plurality"] for entry in manifest.get("versions", ())}
    for point in points:
        if blocks := list(folder.blocks(point)):
            source = export.Source(point, manifest["seed"], min(versions) if len(versions) == 1 else None)
            yield _frame(source, np.arange(sum(map(len, blocks))), np.concatenate(blocks))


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
