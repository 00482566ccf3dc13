"""Read a summary.csv or a CSV of runs, for `plurality show` and for the page's upload alike."""

from pathlib import Path

from engine.sweep import export
from engine.sweep.cells import TRUE_TIMES
from engine.sweep.folder import Folder
from engine.sweep.grid import MAX_TOTAL_RUNS, Point
from engine.sweep.rows import Row, point_in, required, time_in, value_in
from engine.sweep.spreadsheet import Line, column_name, decimal_mark, number, table
from engine.sweep.summary import TIMES
from engine.typed import decode
from engine.util.errors import InputError, clipped, probability, whole_number

MAX_FILE_BYTES = 100 * 10**6
_TIMES = (*TIMES, *TRUE_TIMES)
_KEYS = ("p", "c", "n", "runs")
_NUMERIC = (*_KEYS, *_TIMES, *(f"log10_{name}" for name in _TIMES), "shortcut_probability")
_FLAGS = {"1": True, "true": True, "yes": True, "": False, "0": False, "false": False, "no": False}


def read_path(path: Path) -> list[Row]:
    """The summary of a sweep folder, or of a file."""
    if path.is_dir():
        folder = Folder(path)
        if not folder.summary.exists():
            unfinished = folder.manifest() is not None
            hint = "run its sweep command again to write one" if unfinished else "it is empty"
            raise InputError(f"{path} has no summary.csv: {hint}.")
        path = folder.summary
    try:
        with open(path, "rb") as file:
            return read_summary(file.read(MAX_FILE_BYTES + 1))
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def read_summary(data: bytes, max_bytes: int = MAX_FILE_BYTES) -> list[Row]:
    """The rows of a summary, or the summary of a file of runs, in order of p, c and N."""
    if len(data) > max_bytes:
        raise InputError(f"The file is larger than the limit of {max_bytes / 1e6:g} MB.")
    lines = table(decode(data), lambda names: len(set(_KEYS) & set(names)) >= 3)
    if not lines:
        raise InputError(
            "No header with the columns p, c and N was found: is this a summary.csv or our CSV of runs?"
        )
    names = [column_name(cell) for cell in lines[0][1]]
    if "runs" not in names and {"run", "sweeps", "log10_sweeps"} & set(names):
        return export.read_runs(names, _body(lines, export.NEEDED, (*export.NUMERIC, "start")))
    body = _body(lines, (*_KEYS, "mean_sweeps"), (*_NUMERIC, "heavy_tail"))
    records = [(line, dict(zip(names, cells, strict=False))) for line, cells in body]
    mark = decimal_mark((line, cells[name]) for line, cells in records for name in _NUMERIC if name in cells)
    rows: dict[Point, Row] = {}
    for line, record in records:
        try:
            row = _row(record, mark)
            if rows.setdefault(row.point, row) != row:
                raise InputError(
                    "p = {}, c = {}, N = {} is there twice, with different results.".format(*row.point)
                )
        except InputError as error:
            raise InputError(f"Line {line}: {error}") from None
    return [rows[point] for point in sorted(rows)]


def _body(lines: list[Line], needed: tuple[str, ...], read: tuple[str, ...]) -> list[Line]:
    """The lines below the header, each with a cell for every column."""
    header = lines[0][1]
    names = [column_name(cell) for cell in header]
    for name in read:
        if names.count(name) > 1:
            raise InputError(f"The column {name} is there twice, so it is not clear which to read.")
    for name in needed:
        if name not in names and f"log10_{name}" not in names:
            raise InputError(f"The column {'N' if name == 'n' else name} is missing.")
    body = []
    for line, cells in lines[1:]:
        if any(cells[len(names) :]):
            raise InputError(
                f"Line {line} has more cells than the header; decimal commas need quotes or semicolons."
            )
        if len(cells) < len(names) and set(names[len(cells) :]) & {*needed, "heavy_tail", "start"}:
            raise InputError(
                f"Line {line} has {len(cells)} of the header's {len(names)} cells: is it cut short?"
            )
        if cells != header:  # files that were joined repeat it
            body.append(
                (line, cells if len(cells) >= len(names) else cells + ("",) * (len(names) - len(cells)))
            )
    if not body:
        raise InputError("The file has a header but no rows.")
    return body


def _row(cells: dict[str, str], mark: str) -> Row:
    point = point_in(cells["p"], cells["c"], cells["n"], mark)
    runs = whole_number("runs", required("runs", cells["runs"], mark), 1, MAX_TOTAL_RUNS)
    found = {
        name: time_in(name, cells.get(name, ""), cells.get(f"log10_{name}", ""), mark) for name in _TIMES
    }
    times = {name: time for name, time in found.items() if time is not None}
    if "mean_sweeps" not in times:
        raise InputError("mean_sweeps is empty.")
    shortcut = value_in("shortcut_probability", cells.get("shortcut_probability", ""), mark)
    flag = cells.get("heavy_tail", "").lower()
    if flag not in _FLAGS and number(flag, mark) not in (0, 1):
        raise InputError(f"heavy_tail should be 0 or 1, not {clipped(flag)!r}.")
    heavy = _FLAGS[flag] if flag in _FLAGS else number(flag, mark) == 1
    chance = None if shortcut is None else probability("shortcut_probability", shortcut)
    return Row(point, runs, times, chance, heavy, cells.get("warning", "")[:500])
