"""One point of a sweep."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from engine.backends import backend_for
from engine.chain.fields import (
    FIELDS,
    NETWORK,
    OPTIONS,
    VARIANTS,
    as_text,
    format_options,
    is_variant,
    unusual_options,
)
from engine.chain.setting import Setting, even_split
from engine.networks.network import Network
from engine.sampling.base_sampler import BaseSampler
from engine.sampling.sampler import Sampler

_NETWORK = OPTIONS.index(NETWORK)


class Point(NamedTuple):
    """A setting as a folder or a file has it, in a form that sorts.

    Unlike a `Setting`, it may keep a p with rounding error, and its start is empty where a file has lost it.
    `options` has a value for each of `OPTIONS`.
    """

    p: float
    c: int
    N: int
    options: tuple[Any, ...]
    start: tuple[int, ...]

    @classmethod
    def of(cls, p: float, c: int, N: int, options: Mapping[str, Any], start: tuple[int, ...]) -> "Point":
        """An option that is missing or None has its usual value."""
        values = (
            each.usual(c, N) if options.get(each.name) is None else options[each.name] for each in OPTIONS
        )
        return cls(p, c, N, tuple(values), start)

    @property
    def values(self) -> dict[str, Any]:
        """Each field's value, by its name."""
        return dict(zip(FIELDS, (self.p, self.c, self.N, *self.options, self.start), strict=True))

    def with_options(self, **changes: Any) -> "Point":
        return Point.of(self.p, self.c, self.N, self.values | changes, self.start)

    @property
    def network(self) -> Network | None:
        network: Network | None = self.options[_NETWORK]
        return network

    @property
    def cap(self) -> int | None:
        cap: int | None = self.values["max_sweeps"]
        return cap

    @property
    def is_variant(self) -> bool:
        return is_variant(unusual_options(self.values))

    @property
    def is_the_papers(self) -> bool:
        return self.network is None and not self.is_variant

    @property
    def setting(self) -> Setting:
        values = self.values
        values["start"] = self.start or None
        return Setting(**values)

    @property
    def is_even(self) -> bool:
        return self.start == even_split(self.c, self.N)

    @property
    def is_plain(self) -> bool:
        """Whether p, c and N say it all."""
        return self.is_even and not unusual_options(self.values)

    def sampler(self, seed: int, purpose: object = "runs") -> BaseSampler:
        setting = self.setting
        if setting.p != self.p:  # release 0.1.0 kept runs under such a p, which names their streams
            return Sampler(setting.listening._replace(p=self.p), self.start, seed, purpose)
        return backend_for(setting).sampler(seed, purpose)

    def __lt__(self, other: Any) -> bool:
        if self[:3] != other[:3] or self.options == other.options:
            return tuple.__lt__(self, other)
        return list(map(natural_order, self.options)) < list(map(natural_order, other.options))

    def __gt__(self, other: Any) -> bool:
        return bool(other < self)

    def __str__(self) -> str:
        start = f", start {as_text(self.start)}" if self.start and not self.is_even else ""
        return f"p = {self.p:.12g}, c = {self.c}, N = {self.N}{format_options(self.values)}{start}"


def fields_in_a_table(points: Sequence[Point]) -> tuple[str, ...]:
    """Those of networks come with any point that is not the paper's, and those of variants with any."""
    hidden = {name for name, field in FIELDS.items() if not field.always_listed}
    if any(point.is_variant for point in points):
        hidden.clear()
    elif any(point.network for point in points):
        hidden &= {option.name for option in VARIANTS}
    return tuple(name for name in FIELDS if name not in hidden)


def natural_order(value: object) -> tuple[list[Any], str]:
    """None first, and the numbers within a text by their size, so that k=6 comes before k=20."""
    parts = re.split(
        r"(\d+(?:\.\d+)?(?:e-\d+)?)" if isinstance(value, float) else r"(\d+(?:\.\d+)?)", as_text(value)
    )
    return [float(part) if place % 2 else part for place, part in enumerate(parts)], as_text(value)
