"""Read a CSV of single runs back as they are, or as their summary and ECDF."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from engine.chain.fields import as_text, format_options
from engine.chain.setting import rounded_p
from engine.results.capped import UNFINISHED, tally_for
from engine.results.statistics import ecdf, quantile
from engine.sampling.run import RUN
from engine.sweep.parser import (
    FIELD_COLUMNS,
    GROUPING,
    NUMERIC_FIELD_COLUMNS,
    point_in,
    required,
    seed_in,
    time_in,
    value_in,
)
from engine.sweep.point import Point
from engine.sweep.rows import QUANTILES, Row
from engine.sweep.spreadsheet import Line, decimal_mark
from engine.util.arrays import Array, Floats
from engine.util.errors import InputError, whole_number
from engine.version import __version__

MAX_SETTINGS = 200
TIMES = ("sweeps", "sweeps_to_two")
NUMERIC = (
    *NUMERIC_FIELD_COLUMNS,
    *TIMES,
    *(f"log10_{name}" for name in TIMES),
    "run",
    "minority_at_two",
    "seed",
)
NEEDED = ("p", "c", "n", "run", *TIMES, "minority_at_two")


class Source(NamedTuple):
    """What drew a run. What the file lacks, or a spreadsheet has spoilt, is None or empty."""

    point: Point
    seed: int | None
    version: str | None


class _Columns:
    """Whole columns at a time, and cell by cell only where numpy cannot read them."""

    def __init__(self, names: list[str], lines: list[Line]) -> None:
        self.lines = [line for line, _ in lines]
        self._cells = dict(zip(names, zip(*(cells for _, cells in lines), strict=False), strict=False))
        self.mark = decimal_mark(
            pair for name in NUMERIC for pair in zip(self.lines, self[name], strict=True)
        )

    def __getitem__(self, name: str) -> Sequence[str]:
        return self._cells.get(name) or [""] * len(self.lines)

    @contextmanager
    def at(self, index: int) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(f"Line {self.lines[index]}: {error}") from None

    def floats(self, name: str) -> Floats:
        """NaN where a cell is blank."""
        cells = self[name]
        if self.mark == "." or "." not in "".join(cells):
            with suppress(ValueError):
                return np.array([cell.replace(self.mark, ".") or "nan" for cell in cells], float)
        values = np.empty(len(cells))
        for i, cell in enumerate(cells):
            with self.at(i):
                values[i] = math.nan if (value := value_in(name, cell, self.mark)) is None else value
        return values

    def log_times(self, name: str) -> Floats:
        plain, logs = self.floats(name), self.floats(f"log10_{name}")
        with np.errstate(all="ignore"):
            direct = np.log10(plain)
            logs = np.where(np.isnan(logs) & np.isfinite(plain), direct, logs)
            agree = (abs(logs - direct) < 1e-7) | (logs == direct) | ((plain == np.inf) & (logs > 308.25))
        for i in np.flatnonzero(~agree).tolist():
            with self.at(i):
                if (time := time_in(name, self[name][i], self[f"log10_{name}"][i], self.mark)) is None:
                    raise InputError(f"{name} is empty.")
                logs[i] = time.log10
        return logs

    def whole(self, name: str, rows: Array, values: Floats, high: int) -> Floats:
        values = values[rows]
        for i in rows[~((values >= 0) & (values <= high) & (values == np.floor(values)))][:1]:
            with self.at(i):
                whole_number(name, required(name, self[name][i], self.mark), 0, high)
        return values


def summaries(names: list[str], lines: list[Line]) -> list[Row]:
    """A row for each point, in order. Runs of different seeds are pooled."""
    columns = _Columns(names, lines)
    settings, runs, records = _read(columns)
    return [_row(columns, settings[point], runs, records) for point in sorted(settings)]


def single_runs(names: list[str], lines: list[Line]) -> Iterator[tuple[Source, Array, Array]]:
    """Each source, with the indices and the records of its runs."""
    columns = _Columns(names, lines)
    settings, runs, records = _read(columns)
    winners = np.nan_to_num(columns.floats("winner"))
    for name in TIMES:
        with np.errstate(over="ignore"):
            plain, logged = columns.floats(name), 10 ** records[f"log10_{name}"]
        records[name] = np.where(np.isclose(plain, logged, rtol=1e-9, atol=0), plain, logged)
    for point in sorted(settings):
        for source, rows in settings[point].items():
            ended = rows[records["log10_sweeps"][rows] < np.inf]
            records["winner"][ended] = columns.whole("winner", ended, winners, point.c)
            yield source, runs[rows].astype(np.int64), records[rows]


def _read(columns: _Columns) -> tuple[dict[Point, dict[Source, Array]], Floats, Array]:
    """The rows of each point and source; and by row, the run's index and its record."""
    records = np.zeros(len(columns.lines), RUN)
    for name in TIMES:
        records[f"log10_{name}"] = columns.log_times(name)
    runs, minorities = columns.floats("run"), columns.floats("minority_at_two")
    settings: dict[Point, dict[Source, Array]] = defaultdict(dict)
    for source, rows in _sources(columns).items():
        columns.whole("run", rows, runs, 10**12)
        if source.point.start and max(source.point.start) < source.point.setting.needed:
            for i in rows[records["log10_sweeps"][rows] == -np.inf][:1]:
                with columns.at(i):
                    raise InputError("sweeps is 0, but a run that starts with several opinions takes time.")
        reached = rows[records["log10_sweeps_to_two"][rows] < np.inf]
        records["minority_at_two"][rows] = -1
        most = source.point.N // 2
        records["minority_at_two"][reached] = columns.whole("minority_at_two", reached, minorities, most)
        if source.point.cap:
            records["winner"][rows] = _outcomes(columns, rows, records["log10_sweeps"][rows])
        settings[source.point][source] = _once_each(columns, source, rows, runs, records)
    return settings, runs, records


def _outcomes(columns: _Columns, rows: Array, logs: Floats) -> Array:
    """As the winners of records, with 1 for any run that agreed. Any other is unfinished, or says never."""
    never = np.array([columns["outcome"][i].lower() == "never" for i in rows])
    return np.where(logs < np.inf, 1, np.where(never, 0, UNFINISHED))


def _sources(columns: _Columns) -> dict[Source, Array]:
    """The rows of each source."""
    written = defaultdict(list)
    for i, cells in enumerate(zip(*(columns[n] for n in (*FIELD_COLUMNS, "seed", "version")), strict=True)):
        written[cells].append(i)
    if len(written) > MAX_SETTINGS:
        raise InputError(
            f"The file has runs of {len(written):,} settings and seeds, and the limit is {MAX_SETTINGS}."
        )
    sources: dict[Source, list[int]] = defaultdict(list)
    for (*fields, seed, version), rows in written.items():
        with columns.at(rows[0]):
            point = point_in(dict(zip(FIELD_COLUMNS, fields, strict=True)), columns.mark)
            number = seed_in(seed, columns.mark)
        known = version if re.fullmatch(r"\d\.\d+\.\d+\S*", version) else None  # and not made into a date
        sources[Source(point, number, known)] += rows
    return {source: np.array(rows) for source, rows in sources.items()}


def _once_each(columns: _Columns, source: Source, rows: Array, runs: Floats, records: Array) -> Array:
    """The rows in order of run. Exports that overlap hold the same run twice, and it counts once."""
    logs = records["log10_sweeps"]
    rows = rows[np.lexsort((logs[rows], runs[rows]))]
    again = runs[rows[1:]] == runs[rows[:-1]]
    same = np.isclose(logs[rows[1:]], logs[rows[:-1]], rtol=0, atol=1e-6)
    if None not in source and source.point.start:
        for i in rows[1:][again & ~same][:1]:
            with columns.at(i):
                raise InputError(
                    f"run {runs[i]:.0f} of seed {source.seed} is there twice, with different times."
                )
    return rows[np.append(True, ~(again & same))]


def _row(columns: _Columns, sources: dict[Source, Array], runs: Floats, records: Array) -> Row:
    point, rows = next(iter(sources)).point, np.concatenate(list(sources.values()))
    setting, records = point.setting, records[rows]
    logs = records["log10_sweeps"]
    never = (logs == np.inf) | (records["minority_at_two"] < 0)
    for i in rows[never != bool(setting.why_never)][: 0 if point.cap else 1]:
        with columns.at(i):
            fault = "its setting" if point.start else "an even start, and the column start cannot be read"
            raise InputError(
                f"whether this run ends disagrees with {fault}." + (f" {GROUPING}" if point.p == 1 else "")
            )
    tally = tally_for(setting)
    tally.add(records)
    quantiles = [tally.quantile(quantile(logs, level), level) for level in QUANTILES.values()]
    summary = tally.summary(quantiles[0])
    notes, commands = list(summary.warnings), []
    for source, held in sources.items():
        count = int(runs[held].max()) + 1
        if len(held) < count:
            notes.append(
                f"Only {len(held):,} of {count:,} runs are in the file: if filtered, they are biased."
            )
        known = {"start": bool(point.start), "seed": source.seed is not None}
        if lost := [name for name, readable in known.items() if not readable]:
            notes.append(f"The {' and '.join(lost)} cannot be read, as after a spreadsheet has changed it.")
        elif point.p == rounded_p(point.p):
            options = format_options(_as_typed(point), " --{name} {text}")
            how = f"--start {as_text(point.start)}{options} --runs {count} --seed {source.seed}"
            other = (
                f"  # with Plurality {source.version}" if source.version not in (None, __version__) else ""
            )
            commands.append(f"plurality run --p {point.p!r} {how}{other}")
    corners = (np.empty(0), np.empty(0)) if logs.min() == np.inf else ecdf(logs)
    seed, *others = {source.seed for source in sources}
    row = Row.of(point, None if others else seed, summary, quantiles)
    return replace(row, warning=" ".join(dict.fromkeys(notes)), commands=tuple(commands), ecdf=corners)


def _as_typed(point: Point) -> dict[str, Any]:
    """Its values for a command. What came from the user's own files is known here only by a hash."""
    values, placement = point.values, point.values["placement"]
    if point.network and not point.network.family:
        values["network"] = "YOUR_LINKS"
    if placement:
        values["placement"] = "community" if placement.by_community else "YOUR_OPINIONS"
    return values
