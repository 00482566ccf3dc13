"""A row of results, and the values in a line of a file."""

import math
from dataclasses import dataclass, field
from decimal import Decimal

from engine.chain.setting import MAX_C, MAX_N
from engine.results.statistics import FEW_RUNS
from engine.results.times import ZERO, Time, as_time
from engine.sweep.grid import Point
from engine.sweep.spreadsheet import number
from engine.util.arrays import Floats
from engine.util.errors import InputError, clipped, probability, whole_number

BLANK = ("", "na", "n/a", "#n/a", "nan", "null", "none", "-")


@dataclass(frozen=True)
class Row:
    """One point. `times` holds those of `summary.TIMES` that the file gives, and always the mean.

    A file of runs gives a row for each point and start, with the last three fields: the start unless a
    spreadsheet has lost it, the commands that repeat the runs, and the ECDF as (log10 sweeps, share).
    """

    point: Point
    runs: int
    times: dict[str, Time]
    shortcut_probability: float | None
    heavy_tail: bool
    warning: str
    start: tuple[int, ...] | None = None
    commands: tuple[str, ...] = ()
    ecdf: tuple[Floats, Floats] | None = field(default=None, compare=False, repr=False)

    @property
    def trusts_mean(self) -> bool:
        """Whether the plain mean stands: no sign of a heavy tail, and no better mean that contradicts it."""
        least = self.best_mean()[1] or ZERO
        most = self.times.get("mean_high_sweeps", self.times["mean_sweeps"])
        return not self.heavy_tail and least.log10 <= most.log10 + 0.1

    def best_mean(self) -> tuple[Time, Time | None, Time | None]:
        """The exact, the true or else the plain mean, and its interval if that can be trusted."""
        if exact := self.times.get("exact_mean_sweeps"):
            return exact, exact, exact
        name = "true_mean" if "true_mean_sweeps" in self.times else "mean"
        trusted = name == "true_mean" or (not self.heavy_tail and self.runs >= FEW_RUNS)
        low, high = (self.times.get(f"{name}_{end}_sweeps") if trusted else None for end in ("low", "high"))
        return self.times[f"{name}_sweeps"], low, high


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


def point_in(p: str, c: str, N: str, mark: str) -> Point:
    chance = probability("p", required("p", p, mark))
    opinions = whole_number("c", required("c", c, mark), 2, MAX_C)
    return chance, opinions, whole_number("N", required("N", N, mark), opinions, MAX_N)


def time_in(name: str, cell: str, log_cell: str, mark: str) -> Time | None:
    """A spreadsheet may have rounded either column: take the more precise, checked against the other."""
    plain, log10 = value_in(name, cell, mark), value_in(f"log10_{name}", log_cell, mark)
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
