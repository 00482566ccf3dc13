"""The points of a sweep, from lists and from:to:step ranges."""

import math
import shlex
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal, DecimalException
from itertools import product

from engine.errors import InputError, probability, whole_number
from engine.setting import MAX_C, MAX_N

MAX_POINTS = 100_000
MAX_TOTAL_RUNS = 10**11  # 4 TB

Point = tuple[float, int, int]


@dataclass(frozen=True)
class Grid:
    """Every combination of these p, c and N, each sorted, with `runs` runs at each."""

    p: tuple[float, ...]
    c: tuple[int, ...]
    N: tuple[int, ...]
    runs: int

    @classmethod
    def parse(cls, p: str, c: str, N: str, runs: object) -> "Grid":
        grid = cls(
            tuple(sorted({probability("p", x) for x in _values("p", p)})),
            tuple(sorted({whole_number("c", x, 2, MAX_C) for x in _values("c", c)})),
            tuple(sorted({whole_number("N", x, 2, MAX_N) for x in _values("N", N)})),
            whole_number("runs", runs, 1, MAX_TOTAL_RUNS),
        )
        if grid.c[-1] > grid.N[0]:
            raise InputError(f"c = {grid.c[-1]} exceeds N = {grid.N[0]}: every N must be at least every c.")
        if len(grid) > MAX_POINTS:
            raise InputError(f"The grid has {len(grid):,} points, and the limit is {MAX_POINTS:,}.")
        if grid.total_runs > MAX_TOTAL_RUNS:
            raise InputError(f"The sweep has {grid.total_runs:,} runs, and the limit is {MAX_TOTAL_RUNS:,}.")
        return grid

    def __len__(self) -> int:
        return len(self.p) * len(self.c) * len(self.N)

    def __iter__(self) -> Iterator[Point]:
        return product(self.p, self.c, self.N)

    @property
    def total_runs(self) -> int:
        return len(self) * self.runs


def command(p: str, c: str, N: str, runs: int, seed: int, out: str) -> str:
    """The shell command for a sweep. Whatever the texts hold, each stays one argument."""
    axes = (
        text for name, axis in (("--p", p), ("--c", c), ("--N", N)) for text in (name, "".join(axis.split()))
    )
    folder = f"./{out}" if out.startswith("-") else out
    return shlex.join(
        ["plurality", "sweep", *axes, "--runs", str(runs), "--seed", str(seed), "--out", folder]
    )


def _values(name: str, text: str) -> list[float]:
    if not text.strip(", \t"):
        raise InputError(f"The grid is empty: {name} has no values.")
    values: list[float] = []
    for item in filter(None, map(str.strip, text.split(","))):
        try:
            parts = [Decimal(part) for part in item.split(":")]
            if len(parts) not in (1, 3) or not all(math.isfinite(part) for part in parts):
                raise ValueError(item)
            values += [float(parts[0])] if len(parts) == 1 else _range(name, item, *parts)
        except InputError:
            raise
        except (DecimalException, ValueError):
            raise InputError(f"{name} takes numbers and from:to:step ranges, not {item[:40]!r}.") from None
        if len(values) > MAX_POINTS:
            raise InputError(f"{name} has more than {MAX_POINTS:,} values, which is the limit on points.")
    return values


def _range(name: str, text: str, first: Decimal, last: Decimal, step: Decimal) -> list[float]:
    """Decimal arithmetic, so that 0.4:0.6:0.05 holds 0.45 and ends on 0.6."""
    if step == 0:
        raise InputError(f"The range {text[:40]} of {name} has a step of zero.")
    if (steps := (last - first) / step) < 0:
        raise InputError(
            f"The step of {name}'s range {text[:40]} goes the wrong way, so it never reaches {last}."
        )
    if steps >= MAX_POINTS:
        raise InputError(f"The range {text[:40]} of {name} has more than {MAX_POINTS:,} values, the limit.")
    return [float(first + i * step) for i in range(int(steps) + 1)]
