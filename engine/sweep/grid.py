"""The points of a sweep, from lists, from:to:step ranges and starts."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import product
from math import prod
from typing import Any, cast

from engine.chain.fields import CHANCE, MAX_N, OPINIONS, OPTIONS, VARIANTS
from engine.chain.setting import Setting, even_split, rounded_p
from engine.networks.network import Network
from engine.parsing import Quantity, read_start
from engine.parsing.axes import axis_items, axis_numbers, axis_whole_numbers
from engine.parsing.start import each_start
from engine.sweep.listed_points import listed_points, networks_in, variants_in
from engine.sweep.point import Point
from engine.util.errors import InputError

MAX_POINTS = 100_000
MAX_TOTAL_RUNS = 10**11  # 4 TB
USUAL = (None,)  # the axis of an option that is not swept


@dataclass(frozen=True)
class Grid:
    """`runs` runs at every p and every value of each option, from the even start of every c and N, and from
    each of `starts`.

    All are sorted. `options` has the axes that are not `USUAL`, by name, and None in one is the usual value.
    A grid with networks or variants has only p and `listed`, which are its points at p = 0.
    """

    p: tuple[float, ...]
    c: tuple[int, ...]
    N: tuple[int, ...]
    runs: int
    starts: tuple[tuple[int, ...], ...] = ()
    options: Mapping[str, tuple[Any, ...]] = field(default_factory=dict, hash=False)
    listed: tuple[Point, ...] = ()

    @classmethod
    def parse(
        cls, p: object, c: object, N: object, runs: object, start: object = None, **options: object
    ) -> "Grid":
        """Each axis is text, a number or a sequence. `Sweep` describes the defaults."""
        on_networks = {name: options.pop(name, None) for name in ("network", "max_sweeps", "placement")}
        variants = variants_in({each.name: options.pop(each.name, None) for each in VARIANTS})
        if (networks := networks_in(on_networks.pop("network"))) != USUAL or variants:
            return cls._listing(p, c, N, runs, start, options, networks, variants, **on_networks)
        Setting(0, 2, 2, **cast(Any, on_networks))  # refuses those two
        chances, opinions = axis_numbers(CHANCE, p), () if c is None else axis_whole_numbers(OPINIONS, c)
        sizes = () if N is None else _sizes(N, max(opinions, default=3))
        opinions, sizes, starts = _populations(opinions, sizes, each_start(start))
        count = Quantity("runs", 1, MAX_TOTAL_RUNS, whole=True).read(runs, point_is_decimal=True)
        if opinions and opinions[-1] > sizes[0]:
            raise InputError(f"c = {opinions[-1]} exceeds N = {sizes[0]}: every N must be at least every c.")
        axes = {
            each.name: each.read_axis(options.get(each.name), [*sizes, *map(sum, starts)]) for each in OPTIONS
        }
        _limit(len(chances) * prod(map(len, axes.values())) * (len(opinions) * len(sizes) + len(starts)))
        swept = {name: values for name, values in axes.items() if values != USUAL}
        return cls(chances, opinions, sizes, int(count), starts, swept)._within_limit()

    @classmethod
    def _listing(
        cls,
        p: object,
        c: object,
        N: object,
        runs: object,
        start: object,
        options: Mapping[str, object],
        networks: tuple[Network | None, ...],
        variants: list[dict[str, Any]],
        **others: object,
    ) -> "Grid":
        @cache
        def without_networks(size: int | None) -> Grid:
            return cls.parse(p, c, size or N, runs, start, **options)

        sizes = {network and network.N for network in networks}
        if N is not None and None not in sizes and set(_sizes(N, 2)) != sizes:
            raise InputError("N disagrees with these networks, which have sizes of their own: leave N out.")
        plain, found = without_networks(next(iter(sizes))), set()
        sets_opinions = c is not None or each_start(start) != [None]
        for point in listed_points(
            lambda size: without_networks(size)._at_each_p,
            networks,
            sets_opinions=sets_opinions,
            variants=variants,
            **others,
        ):
            found.add(point)
            _limit(len(plain.p) * len(found))
        if others["max_sweeps"] is not None and not any(point.cap for point in found):
            raise InputError("max_sweeps is only for a network, or a variant with more than two opinions.")
        return cls(plain.p, (), (), plain.runs, listed=tuple(sorted(found)))._within_limit()

    def _within_limit(self) -> "Grid":
        if self.total_runs > MAX_TOTAL_RUNS:
            raise InputError(f"The sweep has {self.total_runs:,} runs, and the limit is {MAX_TOTAL_RUNS:,}.")
        return self

    @cached_property
    def _at_each_p(self) -> list[Point]:
        """The points at p = 0. An option's value that does not suit one of the populations is refused."""
        starts = {*self.starts, *(even_split(c, N) for c, N in product(self.c, self.N))}
        swept = [option for option in OPTIONS if option.name in self.options]
        points = set(self.listed)
        for start, values in product(starts, product(*(self.options[option.name] for option in swept))):
            c, N = len(start), sum(start)
            options = {each.name: each.read(value, c, N) for each, value in zip(swept, values, strict=True)}
            points.add(Point.of(0, c, N, options, start))
        return sorted(points)

    def __len__(self) -> int:
        return len(self.p) * len(self._at_each_p)

    def __iter__(self) -> Iterator[Point]:
        return (Point(p, *point[1:]) for p, point in product(self.p, self._at_each_p))

    @property
    def total_runs(self) -> int:
        return len(self) * self.runs

    @property
    def is_plain(self) -> bool:
        """Whether p, c and N say it all."""
        return not self.options and not self.starts and not self.listed


def picker(p: object, c: object, N: object, start: object, **options: object) -> Callable[[Point], bool]:
    """Whether a point lies on these axes. One that is None takes any value."""
    chances = None if p is None else set(map(rounded_p, axis_numbers(CHANCE, p)))
    opinions = None if c is None else axis_whole_numbers(OPINIONS, c)
    sizes = None if N is None else _sizes(N, max(opinions or [3]))
    axes = {
        each: each.read_axis(options[each.name], [MAX_N])
        for each in OPTIONS
        if options.get(each.name) is not None
    }
    starts = None if start is None else each_start(start)

    def has_options(point: Point) -> bool:
        return all(
            option.at_any_size(point.values[option.name])
            in [option.usual(point.c, point.N) if at is None else at for at in axis]
            for option, axis in axes.items()
        )

    def has_start(point: Point, raw: object) -> bool:
        return point.is_even if raw is None else point.start == read_start(raw, point.N).counts

    def picked(point: Point) -> bool:
        return (
            (chances is None or rounded_p(point.p) in chances)
            and (opinions is None or point.c in opinions)
            and (sizes is None or point.N in sizes)
            and has_options(point)
            and (starts is None or any(has_start(point, raw) for raw in starts))
        )

    return picked


def _limit(points: int) -> None:
    if points > MAX_POINTS:
        raise InputError(f"The grid has {points:,} points, and the limit is {MAX_POINTS:,}.")


def _sizes(raw: object, c: int) -> tuple[int, ...]:
    items = axis_items("N", raw)
    try:  # the narrower range settles more doubts: beside c = 3, N = 2,500 is one number
        return axis_whole_numbers(Quantity("N", c, MAX_N, whole=True), items)
    except InputError:
        return axis_whole_numbers(Quantity("N", 2, MAX_N, whole=True), items)


def _populations(
    opinions: tuple[int, ...], sizes: tuple[int, ...], asked: list[object]
) -> tuple[tuple[int, ...], tuple[int, ...], tuple[tuple[int, ...], ...]]:
    """The c and N of the even starts, and the other starts as counts. None in `asked` is an even start."""
    read = [(raw, read_start(raw, max(sizes, default=150))) for raw in asked if raw is not None]
    counts = {start.counts for _, start in read if not start.shares}
    shares = [raw for raw, start in read if start.shares]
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
