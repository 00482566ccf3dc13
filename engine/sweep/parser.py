"""A `Row` from the cells of a file, which a spreadsheet may have saved."""

import math
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from decimal import Decimal
from typing import Any

from engine.chain.fields import FIELDS, MAX_C, MAX_N, OPTIONS, is_variant
from engine.chain.setting import even_split
from engine.parsing import read_start
from engine.sampling.streams import MAX_SEED
from engine.sweep.grid import MAX_TOTAL_RUNS
from engine.sweep.point import Point
from engine.sweep.rows import TIMES, TRUE_TIMES, Row
from engine.sweep.spreadsheet import number
from engine.times import Time, as_time
from engine.util.errors import InputError, clipped, probability, whole_number

FIELD_COLUMNS = tuple(name.lower() for name in FIELDS)
NUMERIC_FIELD_COLUMNS = tuple(name.lower() for name, field in FIELDS.items() if field.number)
BLANK = ("", "na", "n/a", "#n/a", "nan", "null", "none", "-")


GROUPING = "A spreadsheet may have taken the decimal point for a thousands mark: import the file as English."
_FLAGS = {"1": True, "true": True, "yes": True, "": False, "0": False, "false": False, "no": False}


def row_in(cells: Mapping[str, str], mark: str, point: Point | None = None) -> Row:
    """The columns' names are in lower case."""
    point = point or point_in({**cells, "start": cells.get("start") or None}, mark)
    runs = whole_number("runs", required("runs", cells["runs"], mark), 1, MAX_TOTAL_RUNS)
    times = times_in((*TIMES, *TRUE_TIMES), cells, mark)
    if "mean_sweeps" not in times:
        raise InputError("mean_sweeps is empty.")
    if point.p == 1 and point.start and point.setting.why_never and not times["mean_sweeps"].never:
        raise InputError(
            f"at p = 1 consensus never comes, yet the mean is {times['mean_sweeps']}. {GROUPING}"
        )
    shortcut = value_in("shortcut_probability", cells.get("shortcut_probability", ""), mark)
    flag = cells.get("heavy_tail", "").lower()
    if flag not in _FLAGS and number(flag, mark) not in (0, 1):
        raise InputError(f"heavy_tail should be 0 or 1, not {clipped(flag)!r}.")
    heavy = _FLAGS[flag] if flag in _FLAGS else number(flag, mark) == 1
    chance = None if shortcut is None else _chance("shortcut_probability", shortcut)
    seed = None
    with suppress(InputError):  # nothing here depends on it
        seed = seed_in(cells.get("seed", ""), mark)
    method = (
        cells["true_mean_method"][:20]
        if "true_mean_method" in cells
        else ""
        if TRUE_TIMES[0] in times
        else None
    )
    row = Row(point, runs, times, chance, heavy, cells.get("warning", "")[:500], seed, method)
    if not point.cap:
        return row
    unfinished = _chance("unfinished", required("unfinished", cells.get("unfinished", ""), mark))
    least = value_in("least_mean_sweeps", cells.get("least_mean_sweeps", ""), mark)
    return row.with_cap(unfinished, math.nan if least is None else float(least))


def times_in(names: Iterable[str], cells: Mapping[str, str], mark: str) -> dict[str, Time]:
    found = {name: time_in(name, cells.get(name, ""), cells.get(f"log10_{name}", ""), mark) for name in names}
    return {name: time for name, time in found.items() if time is not None}


def _chance(name: str, value: Decimal) -> float:
    try:
        return probability(name, value)
    except InputError as error:
        raise InputError(
            f"{error} {GROUPING}" if value > 1 and value.is_finite() and value == int(value) else str(error)
        ) from None


def value_in(name: str, cell: str, mark: str) -> Decimal | None:
    """The number in a cell, or None if it is blank."""
    if cell.lower() in BLANK:
        return None
    if (found := number(cell, mark)) is None:
        raise InputError(f"{name} should be a number, not {clipped(cell)!r}.")
    return found


def required(name: str, cell: str, mark: str) -> Decimal:
    if (found := value_in(name, cell, mark)) is None:
        raise InputError(f"{name} is empty.")
    return found


def point_in(cells: Mapping[str, Any], mark: str) -> Point:
    """From the cells of a setting's fields, whose names are in lower case.

    A file that is older than a field lacks its column, which then has its default. So does a start of None,
    while one that a spreadsheet has spoilt becomes ().
    """
    p = _chance("p", required("p", cells["p"], mark))
    c = whole_number("c", required("c", cells["c"], mark), 2, MAX_C)
    N = whole_number("N", required("N", cells["n"], mark), c, MAX_N)
    options = {}
    for option in OPTIONS:
        cell = cells.get(option.name, "")
        text = "" if cell.lower() in BLANK else cell
        options[option.name] = option.read(value_in(option.name, cell, mark) if option.number else text, c, N)
    zealots = cells.get("zealots", "")
    if isinstance(options["zealots"], tuple) and len(re.findall(r"\d+", zealots)) != c:
        raise InputError(
            f"zealots should have {c} numbers, not {clipped(zealots)!r}. A spreadsheet may have joined them."
        )
    unusual = [
        name for name, value in options.items() if value is not None and (name, value) != ("agreement", 1)
    ]
    if is_variant(unusual) and not (options["agreement"] and (options["max_sweeps"] or c == 2)):
        raise InputError("agreement or max_sweeps is empty, and these runs cannot be read without them.")
    if options["network"] and not options["max_sweeps"]:
        raise InputError("max_sweeps is empty, and runs on a network cannot be read without it.")
    start = even_split(c, N) if cells.get("start") is None else _start(cells["start"], c, N)
    return Point.of(p, c, N, options, start)


def _start(cell: str, c: int, N: int) -> tuple[int, ...]:
    """A spreadsheet may take 300 300 300 for one number, and 10 10 10 for a date."""
    for text in (cell, re.sub(r"\B(?=(\d{3})+$)", " ", cell), re.sub(r"\D+", ", ", cell)):
        with suppress(InputError):
            counts = read_start(text, None).counts
            if (len(counts), sum(counts)) == (c, N) and not re.search("[/-]", cell):
                return counts
    return ()


def seed_in(cell: str, mark: str) -> int | None:
    value = None if "e" in cell.lower() else value_in("seed", cell, mark)  # 1.2E+14 is rounded
    return None if value is None else whole_number("seed", value, 0, MAX_SEED)


def time_in(name: str, cell: str, log_cell: str, mark: str) -> Time | None:
    """A spreadsheet may have rounded either column: take the more precise, checked against the other."""
    plain, log10 = value_in(name, cell, mark), value_in(f"log10_{name}", log_cell, mark)
    if plain is None or log10 is None:
        if plain is not None and plain.is_infinite():
            raise InputError(f"{name} is inf, and without log10_{name} that could mean never or very long.")
        return Time(float(log10)) if log10 is not None else None if plain is None else as_time(plain)
    logged, direct = Time(float(log10)), as_time(plain)
    if not (plain.is_finite() and log10.is_finite() and plain > 0):
        zeroed = plain == 0 and logged.sweeps >= _last_digit(plain)
        if zeroed or (logged.sweeps == math.inf) != (direct.sweeps == math.inf):
            raise InputError(f"{name} ({plain}) and its logarithm ({log10}) disagree.")
        return logged
    log_error, plain_error = _last_digit(log10), _last_digit(plain) / plain
    if abs(logged.log10 - direct.log10) > log_error + plain_error + Decimal("1e-6"):
        raise InputError(f"{name} ({plain}) and its logarithm ({log10}) disagree.")
    return _as_written(plain, log10) or (logged if log_error * 2 < plain_error else direct)


def _as_written(plain: Decimal, log10: Decimal) -> Time | None:
    """A time that we would write as these two cells, of ten and twelve digits, so they survive a rewrite."""
    if Decimal(f"{(logged := Time(float(log10))).sweeps:.10g}") == plain:
        return logged
    half, log_half = Decimal(5).scaleb(plain.adjusted() - 10), Decimal(5).scaleb(log10.adjusted() - 12)
    low, high = max(log10 - log_half, (plain - half).log10()), min(log10 + log_half, (plain + half).log10())
    return Time(float((low + high) / 2)) if low < high else None


def _last_digit(value: Decimal) -> Decimal:
    return Decimal(1).scaleb(int(value.as_tuple().exponent))
