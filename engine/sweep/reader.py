"""Read a summary.csv, for `plurality show` and for the page's upload alike."""

import math
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from engine.errors import InputError, probability, whole_number
from engine.setting import MAX_C, MAX_N, Setting
from engine.sweep.folder import Folder
from engine.sweep.grid import MAX_TOTAL_RUNS, Point
from engine.sweep.spreadsheet import column_name, decimal_mark, decode, number, table
from engine.sweep.summary import TIMES
from engine.times import Time, as_time

MAX_FILE_BYTES = 100 * 10**6
_KEYS = ("p", "c", "n", "runs")
_NUMERIC = (*_KEYS, *TIMES, *(f"log10_{name}" for name in TIMES), "shortcut_probability")
_FLAGS = {"1": True, "true": True, "yes": True, "": False, "0": False, "false": False, "no": False}
_BLANK = ("", "na", "n/a", "#n/a", "nan", "null", "none", "-")


@dataclass(frozen=True)
class Row:
    """One point. `times` holds those of `TIMES` that the file gives, and always the mean."""

    point: Point
    runs: int
    times: dict[str, Time]
    shortcut_probability: float | None
    heavy_tail: bool
    warning: str


def read_path(path: Path) -> list[Row]:
    """The summary of a sweep folder, or a summary file."""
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
    """The rows in order of p, c and N."""
    if len(data) > max_bytes:
        raise InputError(f"The file is larger than the limit of {max_bytes / 1e6:g} MB.")
    lines = table(decode(data), lambda names: len(set(_KEYS) & set(names)) >= 3)
    if not lines:
        raise InputError("No header with the columns p, c, N and runs was found: is this a summary.csv?")
    names = [column_name(cell) for cell in lines[0][1]]
    _check_header(names)
    records = []
    for line, cells in lines[1:]:
        if any(cells[len(names) :]):
            raise InputError(
                f"Line {line} has more cells than the header; decimal commas need quotes or semicolons."
            )
        if len(cells) < len(names) and set(names[len(cells) :]) & {*_KEYS, "mean_sweeps", "heavy_tail"}:
            raise InputError(
                f"Line {line} has {len(cells)} of the header's {len(names)} cells: is it cut short?"
            )
        records.append((line, dict(zip(names, cells, strict=False))))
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
    if not rows:
        raise InputError("The file has a header but no rows.")
    return [rows[point] for point in sorted(rows)]


def _check_header(names: list[str]) -> None:
    if "run" in names and "runs" not in names:
        raise InputError("This file lists single runs; a sweep's summary.csv has one row a point.")
    for name in (*_NUMERIC, "heavy_tail"):
        if names.count(name) > 1:
            raise InputError(f"The column {name} is there twice, so it is not clear which to read.")
    for name in (*_KEYS, "mean_sweeps"):
        if name not in names and f"log10_{name}" not in names:
            raise InputError(f"The column {'N' if name == 'n' else name} is missing.")


def _row(cells: dict[str, str], mark: str) -> Row:
    def value(name: str) -> Decimal | None:
        if (cell := cells.get(name, "")).lower() in _BLANK:
            return None
        if (found := number(cell, mark)) is None:
            raise InputError(f"{name} should be a number, not {cell[:40]!r}.")
        return found

    keys = [value(name) for name in _KEYS]
    if None in keys:
        raise InputError(f"{('p', 'c', 'N', 'runs')[keys.index(None)]} is empty.")
    p, c, N, runs = (float(key or 0) for key in keys)
    setting = Setting(p, whole_number("c", c, 2, MAX_C), whole_number("N", N, 2, MAX_N))
    times = {name: time for name in TIMES if (time := _time(name, value(name), value(f"log10_{name}")))}
    if "mean_sweeps" not in times:
        raise InputError("mean_sweeps is empty.")
    shortcut, flag = value("shortcut_probability"), cells.get("heavy_tail", "").lower()
    if flag not in _FLAGS and number(flag, mark) not in (0, 1):
        raise InputError(f"heavy_tail should be 0 or 1, not {flag[:40]!r}.")
    heavy = _FLAGS[flag] if flag in _FLAGS else number(flag, mark) == 1
    return Row(
        (setting.p, setting.c, setting.N),
        whole_number("runs", runs, 1, MAX_TOTAL_RUNS),
        times,
        None if shortcut is None else probability("shortcut_probability", float(shortcut)),
        heavy,
        cells.get("warning", "")[:500],
    )


def _time(name: str, plain: Decimal | None, log10: Decimal | None) -> Time | None:
    """A spreadsheet may have rounded either column: take the more precise, checked against the other."""
    if plain is None or log10 is None:
        if plain is not None and plain.is_infinite():
            raise InputError(f"{name} is inf, and without log10_{name} that could mean never or very long.")
        return Time(float(log10)) if log10 is not None else None if plain is None else as_time(plain)
    logged, direct = Time(float(log10)), as_time(plain)
    if not (plain.is_finite() and log10.is_finite() and plain > 0):
        if (logged.sweeps == math.inf) != (direct.sweeps == math.inf):
            raise InputError(f"{name} ({plain}) and its logarithm ({log10}) disagree.")
        return logged
    log_error, plain_error = _last_digit(log10), _last_digit(plain) / plain
    if abs(logged.log10 - direct.log10) > log_error + plain_error + Decimal("1e-6"):
        raise InputError(f"{name} ({plain}) and its logarithm ({log10}) disagree.")
    return logged if log_error * 2 < plain_error else direct


def _last_digit(value: Decimal) -> Decimal:
    return Decimal(1).scaleb(int(value.as_tuple().exponent))
