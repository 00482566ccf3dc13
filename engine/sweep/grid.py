"""The points of a sweep, from lists and from:to:step ranges."""

import re
import shlex
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

from engine.chain.setting import CHANCE, MAX_N, OPINIONS
from engine.typed import Quantity
from engine.util.errors import InputError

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
        chances = sorted(set(CHANCE.read_list(p, point_is_decimal=True)))
        opinions = _whole(OPINIONS, c)
        try:  # the narrower range settles more doubts: beside c = 3, N = 2,500 is one number
            sizes = _whole(Quantity("N", opinions[-1], MAX_N, whole=True), N)
        except InputError:
            sizes = _whole(Quantity("N", 2, MAX_N, whole=True), N)
        count = Quantity("runs", 1, MAX_TOTAL_RUNS, whole=True).read(runs, point_is_decimal=True)
        grid = cls(tuple(chances), opinions, sizes, int(count))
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
    named = (("--p", p), ("--c", c), ("--N", N))
    axes = (text for name, axis in named for text in (name, _compact(axis)))
    folder = f"./{out}" if out.startswith("-") else out
    return shlex.join(
        ["plurality", "sweep", *axes, "--runs", str(runs), "--seed", str(seed), "--out", folder]
    )


def _compact(axis: str) -> str:
    """Without spaces after its commas, unless some comma may be inside a number."""
    return axis.strip() if re.search(r"\d,\d|, +0\d", axis) else re.sub(", +", ",", axis.strip())


def _whole(quantity: Quantity, text: str) -> tuple[int, ...]:
    return tuple(sorted({int(value) for value in quantity.read_list(text, point_is_decimal=True)}))
