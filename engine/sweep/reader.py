"""Read sweep folders, a summary.csv or a CSV of runs, for `plurality show` and the page's upload alike."""

import glob
import math
import os
import sys
from collections.abc import Iterable
from pathlib import Path

from engine.parsing import decode
from engine.sweep import export, saved
from engine.sweep.folder import Folder
from engine.sweep.parser import FIELD_COLUMNS, NUMERIC_FIELD_COLUMNS, row_in
from engine.sweep.point import Point
from engine.sweep.rows import TIMES, TRUE_TIMES, Row
from engine.sweep.saved import Found
from engine.sweep.spreadsheet import Line, column_name, decimal_mark, table
from engine.util.errors import InputError
from engine.util.files import STANDARD, named_file

PathLike = str | os.PathLike[str]
MAX_FILE_BYTES = 100 * 10**6
_TIMES = (*TIMES, *TRUE_TIMES)
_KEYS = ("p", "c", "n", "runs")
_NUMERIC = (
    *NUMERIC_FIELD_COLUMNS,
    "runs",
    *_TIMES,
    *(f"log10_{name}" for name in _TIMES),
    *("shortcut_probability", "unfinished", "least_mean_sweeps"),
)


def each_path(first: PathLike | Iterable[PathLike], *more: PathLike) -> list[Path]:
    """Patterns such as task-* are expanded here, since neither Python nor a Windows shell does it."""
    paths = []
    for name in (*([first] if isinstance(first, str | os.PathLike) else first), *more):
        path = named_file(name).expanduser()
        paths += [path] if path.exists() else sorted(map(Path, glob.glob(str(path)))) or [path]
    if not paths:
        raise InputError("No folder or file was named.")
    return list(dict.fromkeys(paths))


def read_paths(paths: list[Path]) -> Found:
    """A point that is there twice with one seed counts once, with its most runs. Other seeds stay apart."""
    rows: dict[tuple[Point, int], Row] = {}
    gaps: list[str] = []
    for path in paths:
        try:
            found = _read_folder(Folder(path)) if path.is_dir() else _read_file(path)
        except InputError as error:
            raise InputError(
                str(error) if len(paths) == 1 or str(path) in str(error) else f"{path}: {error}"
            ) from None
        gaps += found.gaps
        for row in found.rows:
            key = (row.point, -1 - paths.index(path) if row.seed is None else row.seed)
            rows[key] = max(rows.get(key, row), row, key=lambda row: (row.runs, len(row.times)))
    if not rows:
        raise InputError(" ".join(gaps))
    return Found([rows[key] for key in sorted(rows)], gaps)


def _read_folder(folder: Folder) -> Found:
    if folder.summary.exists() and not folder.has_runs:  # they are large, and may have been left behind
        return _read_file(folder.summary)
    if folder.manifest() is None:
        return Found([], [f"{folder.path} has no sweep: it is empty."])
    return saved.read(folder)


def _read_file(path: Path) -> Found:
    """A sweep that was killed has more in its folder than its summary says."""
    rows, folder = read_rows(file_bytes(path)), Folder(path.parent)
    if path.name != folder.summary.name or not folder.has_runs or not folder.has_manifest:
        return Found(rows, [])
    held, gaps = saved.read(folder)
    if len(held) != len(rows) or not all(map(_of_the_same_runs, held, rows)):
        gaps.append(f"{path} is not up to date with its runs: read {folder.path} itself.")
    return Found(rows, gaps)


def _of_the_same_runs(one: Row, other: Row) -> bool:
    """As far as a file can tell that a spreadsheet may have rounded."""
    means = (row.times["mean_sweeps"].log10 for row in (one, other))
    return (one.point, one.runs) == (other.point, other.runs) and math.isclose(*means, abs_tol=1e-3)


def file_bytes(path: Path) -> bytes:
    """Up to one more than the limit."""
    if path.suffix.lower() == ".zip":
        raise InputError(f"{path} is an archive: unpack it, and name the folder inside.")
    if path == STANDARD:
        return sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
    try:
        with open(path, "rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def read_lines(data: bytes, max_bytes: int = MAX_FILE_BYTES) -> tuple[list[str], list[Line]]:
    """The names of the columns, and the lines below them, each with a cell for every column."""
    if len(data) > max_bytes:
        raise InputError(f"The file is larger than the limit of {max_bytes / 1e6:g} MB.")
    if (zeros := data.find(bytes(8))) >= 0:  # more in a row than any encoding of text has
        line = data.count(b"\n", 0, zeros) + 1
        raise InputError(f"Line {line} has zero bytes: the file is damaged, as by a copy that was cut short.")
    lines = table(decode(data), lambda names: len(set(_KEYS) & set(names)) >= 3)
    if not lines:
        raise InputError(
            "No header with the columns p, c and N was found: is this a summary.csv or our CSV of runs?"
        )
    # Files of two releases may have been joined, and the later has more columns at its end.
    first = lines[0][1]
    header = max(
        (cells for _, cells in lines if cells[0] == first[0] and cells[: len(first)] == first), key=len
    )
    names = [column_name(cell) for cell in header]
    if holds_runs(names):
        return names, _body(header, lines, export.NEEDED, (*export.NUMERIC, *FIELD_COLUMNS))
    return names, _body(header, lines, (*_KEYS, "mean_sweeps"), (*_NUMERIC, "heavy_tail", *FIELD_COLUMNS))


def holds_runs(names: list[str]) -> bool:
    return "runs" not in names and bool({"run", "sweeps", "log10_sweeps"} & set(names))


def read_rows(data: bytes, max_bytes: int = MAX_FILE_BYTES) -> list[Row]:
    """The rows of a summary, or the summary of a file of runs, in the order of their points."""
    names, body = read_lines(data, max_bytes)
    if holds_runs(names):
        return export.summaries(names, body)
    records = [(line, dict(zip(names, cells, strict=False))) for line, cells in body]
    mark = decimal_mark((line, cells[name]) for line, cells in records for name in _NUMERIC if name in cells)
    rows: dict[Point, Row] = {}
    for line, record in records:
        try:
            row = row_in(record, mark)
            if rows.setdefault(row.point, row) != row:
                spoilt = "" if row.point.start else "; its start cannot be read"
                raise InputError(f"{row.point} is there twice, with different results{spoilt}.")
        except InputError as error:
            raise InputError(f"Line {line}: {error}") from None
    return [rows[key] for key in sorted(rows)]


def _body(
    header: tuple[str, ...], lines: list[Line], needed: tuple[str, ...], read: tuple[str, ...]
) -> list[Line]:
    names = [column_name(cell) for cell in header]
    for name in read:
        if names.count(name) > 1:
            raise InputError(f"The column {name} is there twice, so it is not clear which to read.")
    for name in needed:
        if name not in names and f"log10_{name}" not in names:
            raise InputError(f"The column {'N' if name == 'n' else name} is missing.")
    body, width = [], len(header)
    for line, cells in lines:
        if cells[0] == header[0] and cells == header[: len(cells)]:  # files that were joined repeat it
            width = len(cells)
            continue
        if any(cells[len(names) :]):
            raise InputError(
                f"Line {line} has more cells than the header; decimal commas need quotes or semicolons."
            )
        if len(cells) < width and set(names[len(cells) : width]) & {*needed, "heavy_tail", *FIELD_COLUMNS}:
            raise InputError(f"Line {line} has {len(cells)} of the header's {width} cells: is it cut short?")
        body.append((line, cells if len(cells) >= len(names) else cells + ("",) * (len(names) - len(cells))))
    if not body:
        raise InputError("The file has a header but no rows.")
    return body
