"""The points of a sweep, from lists, from:to:step ranges and starts."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, product
from typing import NamedTuple

from engine.chain.listening import Listening
from engine.chain.setting import (
    CHANCE,
    MAX_N,
    MIN_ETA,
    OPINIONS,
    Setting,
    even_split,
    means_everyone,
    rounded_p,
)
from engine.parsing import Quantity, plain, read_start
from engine.parsing.start import each_start
from engine.util.errors import InputError

MAX_POINTS = 100_000
MAX_TOTAL_RUNS = 10**11  # 4 TB
_EVERYONE = re.compile(r"(?<![\w:.-])(?:n|all)(?![\w:.-])", re.IGNORECASE)


class Point(NamedTuple):
    """A setting that sorts. A folder may keep a p with rounding error, and a file may have lost the start."""

    p: float
    c: int
    N: int
    eta: int
    start: tuple[int, ...]

    @property
    def setting(self) -> Setting:
        return Setting(self.p, self.c, self.N, self.start or None, self.eta)

    @property
    def listening(self) -> Listening:
        """With the point's own p, which names the streams of its runs."""
        return Listening(self.p, self.eta / self.N)

    @property
    def is_even(self) -> bool:
        return self.start == even_split(self.c, self.N)

    def __str__(self) -> str:
        eta = f", η = {self.eta}" if self.listening.sparse else ""
        start = f", start {','.join(map(str, self.start))}" if self.start and not self.is_even else ""
        return f"p = {self.p:.12g}, c = {self.c}, N = {self.N}{eta}{start}"


@dataclass(frozen=True)
class Grid:
    """`runs` runs at every p and η, from the even start of every c and N, and from each of `starts`.

    All are sorted. An η of None is N, whatever N is.
    """

    p: tuple[float, ...]
    c: tuple[int, ...]
    N: tuple[int, ...]
    runs: int
    eta: tuple[int | None, ...] = (None,)
    starts: tuple[tuple[int, ...], ...] = ()

    @classmethod
    def parse(
        cls, p: object, c: object, N: object, runs: object, eta: object = None, start: object = None
    ) -> "Grid":
        """Each axis is text, a number or a sequence. `Sweep` describes the defaults."""
        chances, opinions = _values(CHANCE, p), () if c is None else _whole(OPINIONS, c)
        sizes = () if N is None else _sizes(N, max(opinions, default=3))
        opinions, sizes, starts = _populations(opinions, sizes, each_start(start))
        count = Quantity("runs", 1, MAX_TOTAL_RUNS, whole=True).read(runs, point_is_decimal=True)
        if opinions and opinions[-1] > sizes[0]:
            raise InputError(f"c = {opinions[-1]} exceeds N = {sizes[0]}: every N must be at least every c.")
        reaches = _reaches(eta, [*sizes, *map(sum, starts)])
        _limit(len(chances) * len(reaches) * (len(opinions) * len(sizes) + len(starts)))
        grid = cls(chances, opinions, sizes, int(count), reaches, starts)
        if grid.total_runs > MAX_TOTAL_RUNS:
            raise InputError(f"The sweep has {grid.total_runs:,} runs, and the limit is {MAX_TOTAL_RUNS:,}.")
        return grid

    @cached_property
    def _at_each_p(self) -> list[tuple[int, int, int, tuple[int, ...]]]:
        starts = {*self.starts, *(even_split(c, N) for c, N in product(self.c, self.N))}
        return sorted({(len(n), sum(n), eta or sum(n), n) for n in starts for eta in self.eta})

    def __len__(self) -> int:
        return len(self.p) * len(self._at_each_p)

    def __iter__(self) -> Iterator[Point]:
        return (Point(p, *rest) for p, rest in product(self.p, self._at_each_p))

    @property
    def total_runs(self) -> int:
        return len(self) * self.runs

    @property
    def is_plain(self) -> bool:
        """Whether p, c and N say it all."""
        return self.eta == (None,) and not self.starts


def picker(p: object, c: object, N: object, eta: object, start: object) -> Callable[[Point], bool]:
    """Whether a point lies on these axes. One that is None takes any value."""
    chances = None if p is None else set(map(rounded_p, _values(CHANCE, p)))
    opinions = None if c is None else _whole(OPINIONS, c)
    sizes = None if N is None else _sizes(N, max(opinions or [3]))
    reaches = None if eta is None else _reaches(eta, [MAX_N])
    starts = None if start is None else each_start(start)

    def picked(point: Point) -> bool:
        return (
            (chances is None or rounded_p(point.p) in chances)
            and (opinions is None or point.c in opinions)
            and (sizes is None or point.N in sizes)
            and (reaches is None or point.eta in [reach or point.N for reach in reaches])
            and (
                starts is None
                or any(
                    point.is_even if raw is None else point.start == read_start(raw, point.N).counts
                    for raw in starts
                )
            )
        )

    return picked


def _limit(points: int) -> None:
    if points > MAX_POINTS:
        raise InputError(f"The grid has {points:,} points, and the limit is {MAX_POINTS:,}.")


def _items(name: str, raw: object) -> list[object]:
    if (
        isinstance(raw, str | bytes | Mapping)
        or not isinstance(raw, Iterable)
        or getattr(raw, "ndim", 1) == 0
    ):
        return [raw]
    if not 0 < len(items := list(islice(raw, MAX_POINTS + 1))) <= MAX_POINTS:
        raise InputError(f"{name} needs from 1 to {MAX_POINTS:,} values.")
    return items


def _values(quantity: Quantity, raw: object) -> tuple[float, ...]:
    found: set[float] = set()
    for item in _items(quantity.name, raw):
        found.update(quantity.read_list(item, True) if isinstance(item, str) else [quantity.read(item)])
    return tuple(sorted(found))


def _whole(quantity: Quantity, raw: object) -> tuple[int, ...]:
    return tuple(map(int, _values(quantity, raw)))


def _sizes(raw: object, c: int) -> tuple[int, ...]:
    items = _items("N", raw)
    try:  # the narrower range settles more doubts: beside c = 3, N = 2,500 is one number
        return _whole(Quantity("N", c, MAX_N, whole=True), items)
    except InputError:
        return _whole(Quantity("N", 2, MAX_N, whole=True), items)


def _reaches(raw: object, sizes: list[int]) -> tuple[int | None, ...]:
    """A list may hold N itself, as in 10,20,N."""
    items, everyone = [], False
    for item in _items("eta", raw):
        if isinstance(item, str):
            item, found = _EVERYONE.subn("", plain(item))
            everyone |= found > 0
            item = item.strip(",; ")
        everyone |= means_everyone(item)
        items += [] if means_everyone(item) else [item]
    values = _whole(Quantity("eta", min(MIN_ETA, max(sizes)), MAX_N, whole=True), items) if items else ()
    if values and values[-1] > min(sizes):
        raise InputError(f"eta = {values[-1]} exceeds N = {min(sizes)}: write N for the eta of the paper.")
    return (*values, *([None] if everyone else []))


def _populations(
    opinions: tuple[int, ...], sizes: tuple[int, ...], asked: list[object]
) -> tuple[tuple[int, ...], tuple[int, ...], tuple[tuple[int, ...], ...]]:
    """The c and N of the even starts, and the other starts as counts. None in `asked` is an even start."""
    read = [(raw, read_start(raw, max(sizes, default=150))) for raw in asked if raw is not None]
    counts = {start.counts for _, start in read if not start.from_shares}
    shares = [raw for raw, start in read if start.from_shares]
    own_c, own_N = {len(start.counts) for _, start in read}, set(map(sum, counts))
    # An axis that no start would use must not be dropped in silence.
    for name, given, implied in (("c", opinions, own_c), ("N", () if shares else sizes, own_N)):
        if given and None not in asked and set(given) != implied:
            raise InputError(
                f"{name} = {','.join(map(str, given))[:40]} disagrees with start, which implies {name} = "
                f"{','.join(map(str, sorted(implied)))[:40]}: leave {name} out, or add the start 'even'."
            )
    sizes = sizes or tuple(sorted(own_N)) or (150,)
    _limit(len(shares) * len(sizes))
    counts |= {read_start(raw, N).counts for raw in shares for N in sizes}
    starts = tuple(sorted(Setting(0.5, start=start).start for start in counts))
    return (opinions or tuple(sorted(own_c)) or (3,), sizes, starts) if None in asked else ((), (), starts)
