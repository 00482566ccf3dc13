"""A `Row` as text: in summary.csv, and in the files that a folder keeps beside a point's runs."""

import csv
import json
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import IO

from engine.chain.fields import VARIANTS, as_cell, as_text
from engine.means.best import Mean
from engine.sweep.formats import point_name
from engine.sweep.point import Point, fields_in_a_table
from engine.sweep.rows import TIMES, TRUE_TIMES, Row, true_times
from engine.times import MoreThan, Time


def cells(row: Row, true_means: bool, names: Sequence[str] = ()) -> dict[str, str]:
    """The line of summary.csv, by column. `names` are the table's fields, or else the row's own."""
    values, names = row.point.values, names or fields_in_a_table([row.point])
    fields = {name: as_text(as_cell(values[name])) for name in names}
    line = _of_the_runs(row, ".12g") | {"eta": fields["eta"], "start": fields["start"]}
    if true_means:
        line |= _true_mean(row.times, row.true_mean_method, ".12g")
    # The order is a stored format, so newer columns come at the end.
    variants = {option.name: fields.pop(option.name) for option in VARIANTS if option.name in fields}
    return line | fields | (_of_the_cap(row) if "max_sweeps" in names else {}) | variants


def lines(rows: Sequence[Row]) -> Iterator[dict[str, str]]:
    """The columns for true means, for networks and for variants are there once any point needs them."""
    true_means = any(row.true_mean_method is not None for row in rows)
    names = fields_in_a_table([row.point for row in rows])
    return (cells(row, true_means, names) for row in rows)


def write_summary(file: IO[str], rows: Sequence[Row]) -> None:
    writer = csv.writer(file, lineterminator="\n")
    for number, line in enumerate(lines(rows)):
        writer.writerows([line, line.values()] if number == 0 else [line.values()])


def row_json(row: Row) -> str:
    """The logarithms have all their digits, so that a resumed sweep ends with the same summary."""
    return json.dumps(_of_the_runs(row, "") | (_of_the_cap(row) if row.point.cap else {}))


def mean_json(point: Point, mean: Mean | None) -> str:
    found = _true_mean(true_times(mean), mean.method if mean else "", "")
    return json.dumps(found | {"point": point_name(point)})


def _of_the_runs(row: Row, digits: str) -> dict[str, str]:
    chance = row.shortcut_probability
    return {
        **dict(zip(("p", "c", "N", "runs"), map(repr, (*row.point[:3], row.runs)), strict=True)),
        **_times(TIMES, row.times, digits),
        "shortcut_probability": "" if chance is None else _as_float(chance, ".10g"),
        "heavy_tail": str(int(row.heavy_tail)),
        "seed": "" if row.seed is None else str(row.seed),
        "warning": row.warning,
    }


def _of_the_cap(row: Row) -> dict[str, str]:
    mean = row.times["mean_sweeps"]
    least = _as_float(mean.bound.sweeps, ".10g") if isinstance(mean, MoreThan) else ""
    return {"unfinished": _as_float(row.unfinished, ".10g"), "least_mean_sweeps": least}


def _true_mean(times: Mapping[str, Time], method: str | None, digits: str) -> dict[str, str]:
    return _times(TRUE_TIMES, times, digits) | {"true_mean_method": method or ""}


def _times(names: Iterable[str], times: Mapping[str, Time], digits: str) -> dict[str, str]:
    """`digits` is the format of the logarithms."""
    written = {}
    for name in names:
        time = times.get(name)
        written[name] = "" if time is None else _as_float(time.sweeps, ".10g")
        written[f"log10_{name}"] = (
            "" if time is None or time.log10 == -math.inf else _as_float(time.log10, digits)
        )
    return written


def _as_float(value: float, digits: str) -> str:
    """0.0 and not 0, since some readers fix a column's type from its first rows."""
    text = format(value, digits)
    return f"{text}.0" if text.removeprefix("-").isdigit() else text
