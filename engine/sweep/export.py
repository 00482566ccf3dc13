"""Read a CSV of single runs back as its summary and ECDF."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import NamedTuple

import numpy as np

from engine.chain.setting import Setting, without_noise
from engine.results.statistics import Tally, ecdf, quantile
from engine.sampling.run import RUN
from engine.sampling.streams import MAX_SEED
from engine.sweep.grid import Point
from engine.sweep.rows import Row, point_in, required, time_in, value_in
from engine.sweep.spreadsheet import Line, decimal_mark
from engine.sweep.summary import QUANTILES
from engine.typed import read_start
from engine.util.arrays import Array, Floats
from engine.util.errors import InputError, whole_number
from engine.version import __version__

MAX_SETTINGS = 200
TIMES = ("sweeps", "sweeps_to_two")
NUMERIC = ("p", "c", "n", *TIMES, *(f"log10_{name}" for name in TIMES), "run", "minority_at_two", "seed")
NEEDED = ("p", "c", "n", "run", *TIMES, "minority_at_two")


class _Source(NamedTuple):
    """What drew a run. None is what the file lacks, or a spreadsheet has spoilt."""

    point: Point
    start: tuple[int, ...] | None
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


def read_runs(names: list[str], lines: list[Line]) -> list[Row]:
    """A row for each point and start, in order. Runs of different seeds are pooled."""
    columns = _Columns(names, lines)
    records = np.zeros(len(lines), RUN)
    for name in TIMES:
        records[f"log10_{name}"] = columns.log_times(name)
    runs, minorities = columns.floats("run"), columns.floats("minority_at_two")
    settings: dict[tuple[Point, tuple[int, ...]], dict[_Source, Array]] = defaultdict(dict)
    for source, rows in _sources(columns).items():
        columns.whole("run", rows, runs, 10**12)
        reached = rows[records["log10_sweeps_to_two"][rows] < np.inf]
        records["minority_at_two"][rows] = -1
        most = source.point[2] // 2
        records["minority_at_two"][reached] = columns.whole("minority_at_two", reached, minorities, most)
        settings[source.point, source.start or ()][source] = _once_each(columns, source, rows, runs, records)
    return [_row(columns, settings[key], runs, records) for key in sorted(settings)]


def _sources(columns: _Columns) -> dict[_Source, Array]:
    """The rows of each source."""
    written = defaultdict(list)
    for i, cells in enumerate(
        zip(*(columns[n] for n in ("p", "c", "n", "start", "seed", "version")), strict=True)
    ):
        written[cells].append(i)
    if len(written) > MAX_SETTINGS:
        raise InputError(
            f"The file has runs of {len(written):,} settings and seeds, and the limit is {MAX_SETTINGS}."
        )
    sources: dict[_Source, list[int]] = defaultdict(list)
    for (p, c, N, start, seed, version), rows in written.items():
        with columns.at(rows[0]):
            point = point_in(p, c, N, columns.mark)
            value = (
                None if "e" in seed.lower() else value_in("seed", seed, columns.mark)
            )  # 1.2E+14 is rounded
            number = None if value is None else whole_number("seed", value, 0, MAX_SEED)
        known = version if re.fullmatch(r"\d\.\d+\.\d+\S*", version) else None  # and not made into a date
        sources[_Source(point, _start(start, *point[1:]), number, known)] += rows
    return {source: np.array(rows) for source, rows in sources.items()}


def _start(cell: str, c: int, N: int) -> tuple[int, ...] | None:
    """A spreadsheet may take 300 300 300 for one number, and 10 10 10 for a date."""
    for text in (cell, re.sub(r"\B(?=(\d{3})+$)", " ", cell), re.sub(r"\D+", ", ", cell)):
        with suppress(InputError):
            counts = read_start(text, None).counts
            if (len(counts), sum(counts)) == (c, N) and not re.search("[/-]", cell):
                return counts
    return None


def _once_each(columns: _Columns, source: _Source, rows: Array, runs: Floats, records: Array) -> Array:
    """The rows in order of run. Exports that overlap hold the same run twice, and it counts once."""
    logs = records["log10_sweeps"]
    rows = rows[np.lexsort((logs[rows], runs[rows]))]
    again = runs[rows[1:]] == runs[rows[:-1]]
    same = np.isclose(logs[rows[1:]], logs[rows[:-1]], rtol=0, atol=1e-6)
    if None not in source:
        for i in rows[1:][again & ~same][:1]:
            with columns.at(i):
                raise InputError(
                    f"run {runs[i]:.0f} of seed {source.seed} is there twice, with different times."
                )
    return rows[np.append(True, ~(again & same))]


def _row(columns: _Columns, sources: dict[_Source, Array], runs: Floats, records: Array) -> Row:
    (point, start, *_), rows = next(iter(sources)), np.concatenate(list(sources.values()))
    setting, records = Setting(*point, start), records[rows]
    logs = records["log10_sweeps"]
    never = (logs == np.inf) | (records["minority_at_two"] < 0)
    for i in rows[never != bool(setting.why_never)][:1]:
        with columns.at(i):
            fault = "its setting" if start else "an even start, and the column start cannot be read"
            raise InputError(f"whether this run ends disagrees with {fault}.")
    tally = Tally(setting)
    tally.add(records)
    times = {f"{name}_sweeps": quantile(logs, level) for name, level in QUANTILES.items()}
    summary = tally.summary(times["median_sweeps"])
    mean = summary.mean
    times |= {"mean_sweeps": mean.value, "mean_low_sweeps": mean.low, "mean_high_sweeps": mean.high}
    times |= {"mean_sweeps_to_two": summary.mean_to_two, "refined_mean_sweeps": summary.refined_mean.value}
    notes, commands = list(summary.warnings), []
    for source, held in sources.items():
        count = int(runs[held].max()) + 1
        if len(held) < count:
            notes.append(
                f"Only {len(held):,} of {count:,} runs are in the file: if filtered, they are biased."
            )
        if lost := [name for name in ("start", "seed") if getattr(source, name) is None]:
            notes.append(f"The {' and '.join(lost)} cannot be read, as after a spreadsheet has changed it.")
        elif point[0] == without_noise(point[0]):
            how = f"--start {','.join(map(str, setting.start))} --runs {count} --seed {source.seed}"
            other = f"  # with Plurality {source.version}" * (source.version not in (None, __version__))
            commands.append(f"plurality run --p {point[0]!r} {how}{other}")
    corners = (np.empty(0), np.empty(0)) if setting.why_never else ecdf(logs)
    rest = summary.shortcut_probability, summary.heavy_tail, " ".join(dict.fromkeys(notes))
    return Row(point, len(rows), times, *rest, start, tuple(commands), corners)
