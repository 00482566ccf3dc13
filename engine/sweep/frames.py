"""Rows from a summary's DataFrame, which a user may have filtered, converted or edited."""

import math
from numbers import Real
from typing import Any

import numpy as np

from engine.chain.fields import FIELDS, as_text
from engine.sweep.parser import point_in, time_in
from engine.sweep.rows import TIMES, TRUE_TIMES, Row
from engine.times import Time
from engine.util.errors import InputError, shown

Line = dict[str, Any]
"""A row of a DataFrame by column, without its empty cells."""


def lines_of(frame: Any) -> list[Line]:
    """Of a DataFrame of pandas or of polars."""
    import pandas

    if isinstance(frame, pandas.DataFrame):
        in_index = [name for name in frame.index.names if name is not None and name not in frame.columns]
        records = (frame.reset_index(in_index) if in_index else frame).to_dict("records")
    elif hasattr(frame, "to_dicts"):
        records = frame.to_dicts()
    else:
        raise InputError(
            f"A summary is a DataFrame of pandas or polars, not a {type(frame).__name__}: "
            "Sweep.run and read_summary give one."
        )
    for name in ("p", "c", "N", "runs", "mean_sweeps"):
        if records and name not in records[0] and f"log10_{name}" not in records[0]:
            raise InputError(f"This is not the table of Sweep.run or read_summary: it has no column {name}.")
    return [
        {name: cell for name, cell in record.items() if pandas.isna(cell) is not True} for record in records
    ]


def row_of(line: Line, columns: set[str]) -> Row:
    """`columns` are those that the frame has, so that a cell that was emptied is not filled in again."""
    for name in ("p", "c", "N", "runs"):
        if name not in line:
            raise InputError(f"The column {name} has an empty cell.")
    point = point_in({name.lower(): as_text(line[name]) for name in FIELDS if name in line}, ".")
    present = (name for name in (*TIMES, *TRUE_TIMES) if name in line or name not in columns)
    times = {name: time for name in present if (time := _time(line, name)) is not None}
    method = line.get("true_mean_method")
    if _mean_was_edited(line):  # then no better mean may take its place
        better = ("exact_mean_sweeps", *TRUE_TIMES)
        times, method = {name: time for name, time in times.items() if name not in better}, None
    times.setdefault("mean_sweeps", Time(line.get("log10_mean_sweeps", math.inf)))  # every row has one
    chance = number_in(line, "shortcut_probability") if "shortcut_probability" in line else None
    heavy, warning = bool(line.get("heavy_tail")), str(line.get("warning", ""))
    row = Row(point, int(line["runs"]), times, chance, heavy, warning, line.get("seed"), method)
    if point.cap and "unfinished" not in line:
        raise InputError("The column unfinished is needed, to tell a time that the cap hides from never.")
    return row.with_cap(number_in(line, "unfinished"), number_in(line, "least_mean_sweeps"))


def number_in(line: Line, name: str) -> float:
    """NaN if the cell is empty. polars makes text of a column whose first cells are empty."""
    cell = line.get(name, math.nan)
    try:
        if isinstance(cell, Real | np.bool_ | str):
            return float(cell)
    except ValueError:
        pass
    raise InputError(f"The column {name} must hold numbers, not {shown(cell)}.")


def _time(line: Line, name: str) -> Time | None:
    """The plain column counts. Its logarithm stands in where it is too large for a float, or was dropped."""
    plain, log10 = number_in(line, name), number_in(line, f"log10_{name}")
    if plain < 0:
        raise InputError(f"The column {name} holds times, which cannot be {plain:g}.")
    if math.isnan(plain) or (plain == math.inf and log10 > 38):  # the limit of the smallest floats
        return None if math.isnan(log10) else Time(log10)
    return Time(log10) if abs(Time.of(plain).log10 - log10) < 1e-9 else Time.of(plain)


def _mean_was_edited(line: Line) -> bool:
    """Whether it is further from its logarithm than rounding explains."""
    plain, log10 = number_in(line, "mean_sweeps"), number_in(line, "log10_mean_sweeps")
    if not 0 <= plain < math.inf or not abs(Time.of(plain).log10 - log10) > 1e-5:
        return False
    try:
        time_in("mean_sweeps", repr(plain), repr(log10), ".")
    except InputError:
        return True
    return False
