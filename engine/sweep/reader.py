"""Read a summary.csv or a CSV of runs, for `plurality show` and for the page's upload alike."""

from contextlib import suppress
from pathlib import Path

from engine.sweep import export
from engine.sweep.cells import TRUE_TIMES
from engine.sweep.folder import Folder
from engine.sweep.grid import MAX_TOTAL_RUNS, Point
from engine.sweep.rows import Row, point_in, required, seed_in, time_in, value_in
from engine.sweep.spreadsheet import Line, column_name, decimal_mark, number, table
from engine.sweep.summary import TIMES
from engine.typed import decode
from engine.util.errors import InputError, clipped, probability, whole_number

MAX_FILE_BYTES = 100 * 10**6
_TIMES = (*TIMES, *TRUE_TIMES)
_KEYS = ("p", "c", "n", "runs")
_NUMERIC = (*_KEYS, *_TIMES, *(f"log10_{name}" for name in _TIMES), "shortcut_probability", "eta")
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
    return read_rows(file_bytes(path))


def file_bytes(path: Path) -> bytes:
    """Up to one more than the limit."""
    if path.suffix.lower() == ".zip":
        raise InputError(f"{path} is an archive: unpack it, and name the folder inside.")
    try:
        with open(path, "rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def read_lines(data: bytes, max_bytes: int = MAX_FILE_BYTES) -> tuple[list[str], list[Line]]:
    """The names of the columns, and the lines below them, each with a cell for every column."""
    if len(data) > max_bytes:
        raise InputError(f"The file is larger than the limit of {max_bytes / 1e6:g} MB.")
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
        return names, _body(header, lines, export.NEEDED, (*export.NUMERIC, "start"))
    return names, _body(header, lines, (*_KEYS, "mean_sweeps"), (*_NUMERIC, "heavy_tail", "start"))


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
            row = _row(record, mark)
            if rows.setdefault(row.point, row) != row:
                spoilt = "; its start cannot be read" * (not row.point.start)
                raise InputError(f"{row.point} is there twice, with different results{spoilt}.")
        except InputError as error:
            raise InputError(f"Line {line}: {error}") from None
    return [rows[point] for point in sorted(rows)]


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
        if len(cells) < width and set(names[len(cells) : width]) & {*needed, "heavy_tail", "start", "eta"}:
            raise InputError(f"Line {line} has {len(cells)} of the header's {width} cells: is it cut short?")
        body.append((line, cells if len(cells) >= len(names) else cells + ("",) * (len(names) - len(cells))))
    if not body:
        raise InputError("The file has a header but no rows.")
    return body


def _row(cells: dict[str, str], mark: str) -> Row:
    point = point_in(
        cells["p"], cells["c"], cells["n"], cells.get("eta", ""), cells.get("start") or None, mark
    )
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
    seed = None
    with suppress(InputError):  # nothing here depends on it
        seed = seed_in(cells.get("seed", ""), mark)
    words = cells.get("warning", "")[:500], cells.get("true_mean_method", "")[:20]
    return Row(point, runs, times, chance, heavy, words[0], seed, words[1])
