"""A row of results, and the values in a line of a file."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal

from engine.chain.setting import MAX_C, MAX_N, MIN_ETA, even_split
from engine.results.statistics import FEW_RUNS
from engine.results.times import ZERO, Time, as_time
from engine.sampling.streams import MAX_SEED
from engine.sweep.grid import Point
from engine.sweep.spreadsheet import number
from engine.typed import read_start
from engine.util.arrays import Floats
from engine.util.errors import InputError, clipped, probability, whole_number

BLANK = ("", "na", "n/a", "#n/a", "nan", "null", "none", "-")


@dataclass(frozen=True)
class Row:
    """One point. `times` holds those of `summary.TIMES` that the file gives, and always the mean.

    A file of runs also gives the commands that repeat them, and their ECDF as (log10 sweeps, share).
    """

    point: Point
    runs: int
    times: dict[str, Time]
    shortcut_probability: float | None
    heavy_tail: bool
    warning: str
    seed: int | None = field(default=None, compare=False)
    true_mean_method: str = ""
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


def point_in(p: str, c: str, N: str, eta: str, start: str | None, mark: str) -> Point:
    """Files from before η have neither it nor, in a summary, a start. One that is spoilt becomes ()."""
    chance = probability("p", required("p", p, mark))
    opinions = whole_number("c", required("c", c, mark), 2, MAX_C)
    size = whole_number("N", required("N", N, mark), opinions, MAX_N)
    given = value_in("eta", eta, mark)
    reach = size if given is None else whole_number("eta", given, min(MIN_ETA, size), size)
    return Point(
        chance,
        opinions,
        size,
        reach,
        even_split(opinions, size) if start is None else _start(start, opinions, size),
    )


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
        if (logged.sweeps == math.inf) != (direct.sweeps == math.inf):
            raise InputError(f"{name} ({plain}) and its logarithm ({log10}) disagree.")
        return logged
    log_error, plain_error = _last_digit(log10), _last_digit(plain) / plain
    if abs(logged.log10 - direct.log10) > log_error + plain_error + Decimal("1e-6"):
        raise InputError(f"{name} ({plain}) and its logarithm ({log10}) disagree.")
    return logged if log_error * 2 < plain_error else direct


def _last_digit(value: Decimal) -> Decimal:
    return Decimal(1).scaleb(int(value.as_tuple().exponent))
