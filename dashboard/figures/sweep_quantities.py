"""What the figures of a sweep can show: a time, a chance, the speed-up, or a column of the user's own."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

from dashboard.figures.sweep_table import Table
from dashboard.render.drawing.drawing import Columns, time_columns
from dashboard.state import QUANTITIES
from dashboard.words import percent, powers
from engine.sweep import speed_up
from engine.sweep.rows import Row
from engine.times import MoreThan, Time
from engine.util.errors import InputError

_SPEED_UPS = ("speed_up", "median_speed_up")
_CHANCE = "shortcut_probability"
_LABELS = {column: label for label, column in QUANTITIES.items()}


class Reading(NamedTuple):
    """A quantity at one point. `value` is its logarithm on a log scale, and NaN where there is none.

    A `doubtful` value is marked, and one that is NaN as well has been withheld.
    """

    value: float
    words: str
    doubtful: bool = False


@dataclass(frozen=True)
class Quantity:
    """As it is at the rows that are drawn. `note` takes the word for a marked point, such as "hollow"."""

    label: str
    axis_label: str
    axis_name: str
    log: bool
    method: str
    readings: list[Reading]
    columns: Columns
    note: Callable[[str], str] = lambda marked: ""
    span: tuple[float, float] | None = None
    infinite: str = "never"


def rows_with(table: Table, name: str) -> Table:
    """The part of the table that can have this quantity. Two opinions have no speed-up of their own."""
    if name not in _SPEED_UPS or name in table.columns:
        return table
    return replace(table, rows=tuple(row for row, _ in speed_up.with_baselines(table.rows)))


def quantity_at(rows: list[Row], table: Table, name: str) -> Quantity:
    """`rows` are among those that `rows_with` leaves of the whole `table`."""
    if name in table.columns:
        return _own_column(name, [table.columns[name][row.point] for row in rows])
    if name in _SPEED_UPS:
        return _speed_up(name, rows, table)
    return _chance(rows) if name == _CHANCE else _time(name, rows)


def _method(exact: list[bool]) -> str:
    return "Exact" if all(exact) else "Sampled, or exact where known" if any(exact) else "Sampled"


def _time(name: str, rows: list[Row]) -> Quantity:
    best, label = name == "mean_sweeps", _LABELS.get(name, name)
    own = [row.times.get(name) for row in rows]
    times = [row.best_mean()[0] for row in rows] if best else own
    doubted = [name.startswith("mean") and not row.trusts_mean for row in rows]
    readings = []
    for time, plain, doubtful in zip(times, own, doubted, strict=True):
        beside = "" if time is plain else f" (the runs' own mean: {powers(plain)})"
        readings.append(
            Reading(math.nan, "none")
            if time is None
            else Reading(time.bound.log10, powers(time), doubtful=True)
            if isinstance(time, MoreThan)
            else Reading(time.log10, powers(time) + beside, doubtful)
        )
    low = sum(row.lacks_a_sound_mean for row in rows) if best else sum(doubted)
    shown = (
        f"{low} of them may be far too low: sweep with --true-means" if low else "their true mean is shown"
    )

    def note(marked: str) -> str:
        rare = f"At {marked} points rare long runs dominate the runs' own mean, and {shown}."
        capped = f"At {marked} points unfinished runs hide the time, which is more than is drawn."
        most = max((row.unfinished for row in rows), default=0)
        sentences = (
            (rare, any(doubted)),
            (capped, any(time and time.hidden for time in times)),
            (f"Up to {percent(most)} of a point's runs are unfinished.", most),
        )
        return " ".join(sentence for sentence, applies in sentences if applies)

    columns = time_columns(name, own) | (time_columns("best_mean_sweeps", times) if best else {})
    method = _method([name == "exact_mean_sweeps" or (best and row.has_exact_mean) for row in rows])
    axis_label = f"{label.removeprefix('mean ') if 'two' in name else label} (sweeps, log scale)"
    return Quantity(f"{label} in sweeps", axis_label, "sweeps", True, method, readings, columns, note)


def _chance(rows: list[Row]) -> Quantity:
    chances = [row.shortcut_probability for row in rows]
    readings = [Reading(math.nan, "none") if it is None else Reading(it, f"{it:.2f}") for it in chances]
    label = _LABELS[_CHANCE]
    return Quantity(label, label, _CHANCE, False, "Sampled", readings, {_CHANCE: chances}, span=(0, 1))


def _speed_up(name: str, rows: list[Row], table: Table) -> Quantity:
    baselines = {row.point: baseline for row, baseline in speed_up.with_baselines(table.rows)}
    if not baselines:
        raise InputError(
            "A speed-up needs c = 2 and a larger c at the same p, N and η: add them to the sweep."
        )
    by_mean, pairs = name == "speed_up", [(row, baselines[row.point]) for row in rows]
    logs = [(speed_up.by_mean if by_mean else speed_up.by_median)(*pair) for pair in pairs]
    readings = [
        Reading(math.nan, "withheld", doubtful=True) if log is None else Reading(log, times_as_fast(log))
        for log in logs
    ]
    found = [(it.value, row.point) for it, row in zip(readings, rows, strict=True) if math.isfinite(it.value)]
    sentences = []
    if len(found) > 1:
        greatest, point = max(found)
        sentences.append(f"The greatest is {times_as_fast(greatest)}, at {point}.")
    if withheld := logs.count(None):
        why = (
            "unfinished runs hide a time: raise max_sweeps"
            if any(row.unfinished for pair in pairs for row in pair)
            else "rare long runs dominate a mean: compare medians, or sweep with --true-means"
        )
        sentences.append(f"It is withheld at {withheld} of {len(rows)} points, where {why}.")
    kind = "mean" if by_mean else "median"
    return Quantity(
        f"speed-up: the {kind} time with two opinions over that with c",
        f"speed-up of the {kind} (log scale)",
        name,
        True,
        _method([by_mean and row.has_exact_mean for pair in pairs for row in pair]),
        readings,
        time_columns(name, [None if math.isnan(it.value) else Time(it.value) for it in readings]),
        lambda marked: " ".join(sentences),
        infinite="two opinions never agree",
    )


def times_as_fast(log10: float) -> str:
    """A speed-up in words, from its logarithm."""
    if math.isfinite(log10):
        return f"{powers(Time(log10))} times as fast as with two opinions"
    return "none" if math.isnan(log10) else "never ends" if log10 < 0 else "two opinions never agree"


def _own_column(name: str, values: list[float]) -> Quantity:
    """It gets a log scale if it is positive, and spans more than a factor of a hundred."""
    finite = [value for value in values if math.isfinite(value)] or [0]
    log = min(finite) > 0 and max(finite) > 100 * min(finite)
    readings = [
        Reading(math.log10(value) if log and value > 0 else value, powers(f"{value:.4g}")) for value in values
    ]
    columns = {name: [None if math.isnan(value) else value for value in values]}
    axis_label = f"{name} (log scale)" if log else name
    return Quantity(name, axis_label, name, log, "As given", readings, columns, infinite="infinite")
