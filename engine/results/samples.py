"""A set of sampled runs, and its forms as a table and as CSV."""

import csv
import math
import os
from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import dataclass
from functools import cached_property
from typing import IO, TYPE_CHECKING, Any

import numpy as np

from engine.chain.fields import as_cell, listed
from engine.chain.setting import Setting
from engine.results.capped import CappedTally, outcomes, tally_for
from engine.results.display import counted, heading, html_table
from engine.results.statistics import Summary, Tally, quantile, summary_rows
from engine.times import Time
from engine.util.arrays import Array, Floats
from engine.util.files import csv_file, named_file
from engine.util.tasks import Task, finish
from engine.version import __version__

if TYPE_CHECKING:
    from pandas import DataFrame

COLUMNS = (
    *("p", "c", "N", "seed", "run", "sweeps", "log10_sweeps", "winner"),
    *("sweeps_to_two", "minority_at_two", "log10_sweeps_to_two", "start", "version", "eta", "outcome"),
)
"""Their order is a stored format, so the columns of a setting's other fields come after them."""


@dataclass(frozen=True, eq=False)
class Samples:
    """Runs 0, 1, 2, … of one model and seed.

    >>> samples = Model(p=0.35, c=3, N=150).sample(runs=500, seed=1)
    >>> len(samples), samples.sweeps.shape, set(samples.winner.tolist())
    (500, (500,), {1, 2, 3})
    """

    model: Setting
    seed: int
    records: Array

    def __len__(self) -> int:
        return len(self.records)

    def __repr__(self) -> str:
        model = f"p = {self.model.p}, c = {self.model.c}, N = {self.model.N}{self.model.options_in_words()}"
        return f"Samples({model}, seed {self.seed}: {self.summary.in_brief()})"

    def _repr_html_(self) -> str:
        title = f"{heading(self.model)}: {counted(len(self), 'run')} of seed {self.seed}"
        return html_table(title, summary_rows(self.summary), self.summary.warnings)

    @property
    def sweeps(self) -> Floats:
        """Consensus times: inf where a time overflows a double or never comes, or a run is unfinished."""
        return self.records["sweeps"]

    @property
    def log10_sweeps(self) -> Floats:
        """Their logarithms: inf only where a run has not agreed."""
        return self.records["log10_sweeps"]

    @property
    def winner(self) -> Array:
        """The winning opinions, from 1, or 0 where a run has not agreed."""
        return np.asarray(self.records["winner"].clip(0))

    @property
    def outcome(self) -> Array:
        """For each run: "agreed", "unfinished" if the cap has stopped it, or "never"."""
        return outcomes(self.records)

    @property
    def sweeps_to_two(self) -> Floats:
        """The times at which at most two opinions were left."""
        return self.records["sweeps_to_two"]

    @property
    def minority_at_two(self) -> Array:
        """The size of the smaller camp at that time, or -1 where it never comes."""
        return self.records["minority_at_two"]

    @cached_property
    def summary(self) -> Summary:
        return self._tally.summary(quantile(self.log10_sweeps, 0.5))

    @cached_property
    def _tally(self) -> Tally | CappedTally:
        tally = tally_for(self.model)
        for first in range(0, len(self), 2**18):
            tally.add(self.records[first : first + 2**18])
        return tally

    def quantile(self, level: float) -> Time:
        """The time by which this share of the runs had agreed. It reads "more than …" if a cap hides it.

        >>> print(Model(p=0.9, c=3, network="karate", max_sweeps=100).sample(100).quantile(0.9))
        more than 100
        """
        return self._tally.quantile(quantile(self.log10_sweeps, level), level)

    def to_frame(self) -> "DataFrame":
        """One row a run, with the columns of the CSV. Its empty cells are NaN.

        >>> runs = Model(p=0.35, c=3, N=150).sample(500).to_frame()
        >>> list(runs.columns[:8])
        ['p', 'c', 'N', 'seed', 'run', 'sweeps', 'log10_sweeps', 'winner']
        >>> len(runs.groupby("winner").sweeps.median())
        3
        """
        return runs_frame(self.records, self.model.values, self.seed, np.arange(len(self)), __version__)

    def write_csv(self, file: IO[str] | str | os.PathLike[str]) -> None:
        """One row a run. A cell is empty where it has no value: no winner, or the logarithm of zero.

        >>> Model(p=0.35, c=3, N=150).sample(500).write_csv("runs.csv")
        >>> len(read_runs("runs.csv"))
        500
        """
        with (
            csv_file(named_file(file)) if isinstance(file, str | os.PathLike) else nullcontext(file) as opened
        ):
            finish(writing_csv(self, opened))


def runs_frame(
    records: Array, values: Mapping[str, Any], seed: float, runs: Array, version: str
) -> "DataFrame":
    """`values` are the fields of the setting, and `runs` the indices of the records."""
    import pandas  # here, since it would double the time that a command takes to start

    columns = {name: as_cell(value) for name, value in listed(values).items()}
    columns |= {"seed": seed, "run": runs, "version": version, "outcome": outcomes(records)}
    empty = {"winner": 0, "minority_at_two": -1, "log10_sweeps": -np.inf, "log10_sweeps_to_two": -np.inf}
    for name in records.dtype.names or ():
        column = records[name].astype(float if "sweeps" in name else np.int64)
        blank = column <= empty.get(name, np.nan)
        columns[name] = np.where(blank, np.nan, column) if blank.any() else column
    return pandas.DataFrame(dict.fromkeys(COLUMNS) | columns, copy=False)


def writing_csv(samples: Samples, file: IO[str]) -> Task[None]:
    writer = csv.writer(file, lineterminator="\n")
    same = {name: as_cell(value) for name, value in listed(samples.model.values).items()}
    others = {name: value for name, value in same.items() if name not in COLUMNS}
    writer.writerow([*COLUMNS, *others])
    same |= {"seed": samples.seed, "version": __version__}
    head = [same[name] for name in COLUMNS[: COLUMNS.index("run")]]
    tail = [same[name] for name in COLUMNS[COLUMNS.index("start") : COLUMNS.index("outcome")]]
    for first in range(0, len(samples), 1000):
        yield first / len(samples)
        records = samples.records[first : first + 1000]
        for run, (record, outcome) in enumerate(zip(records.tolist(), outcomes(records), strict=True), first):
            sweeps, log, to_two, log_to_two, minority, winner = record
            split = (to_two, minority if minority >= 0 else "", _log_cell(log_to_two))
            end = (sweeps, _log_cell(log), winner if winner > 0 else "")
            writer.writerow((*head, run, *end, *split, *tail, outcome, *others.values()))


def _log_cell(log10: float) -> float | str:
    return "" if log10 == -math.inf else log10  # a spreadsheet would read "-inf" as a formula
