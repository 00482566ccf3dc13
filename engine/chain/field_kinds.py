"""What is declared of a field of a setting, and how each kind of option reads its values."""

import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

from engine.networks.network import Network, means_everyone, network_named, networks_named
from engine.networks.placement import Placement, means_at_random, placement_named
from engine.networks.zealots import Zealots, read_zealots
from engine.parsing import Quantity, plain, read_choice
from engine.parsing.axes import axis_items, axis_numbers, axis_whole_numbers
from engine.parsing.start import MAX_COUNT
from engine.parsing.text import bare
from engine.util.errors import InputError, real, shown

MAX_N = MAX_COUNT
MIN_ETA = 8  # with fewer, three camps can hold each other level, which no exact sampler leaves in time
CAP = Quantity("max_sweeps", 1, 10**9, whole=True)


def as_text(value: object) -> str:
    """A field's value as it is typed, in a box, a link or a flag."""
    if isinstance(value, tuple | list):
        return ",".join(map(str, value))
    return "" if value is None else str(value)


@dataclass(frozen=True, kw_only=True)
class Field:
    name: str  # in Python, flags, links and files
    symbol: str  # in a sentence
    label: str  # of its control on the page
    help: str  # of that control
    flag_help: str
    metavar: str
    axis_help: str = "A list, a from:to:step range, or both."
    default: Any = None  # of the commands and the page, where None leaves it to the setting
    usual_word: str = ""  # what stands for None, in a list of values or in an empty box
    number: Quantity | None = None  # its widest range, if it is a single number
    choices: tuple[str, ...] = ()  # if it is one of a few words
    stops: tuple[float, ...] = ()  # of its slider, where those are uneven
    log_scale: bool = False  # on an axis
    live: bool = False  # a new value acts on the run on screen, where that of another field restarts it
    always_listed: bool = True  # if not, JSON, tables and `as_dict` have it only where it is set
    on_page: bool = True


class Option(Field, ABC):
    """A field that the paper's model does not have. Wherever a value is asked for, None is the usual one."""

    @abstractmethod
    def usual(self, c: int, N: int) -> Any:
        """The value at which the model is the paper's."""

    @abstractmethod
    def read(self, raw: object, c: int, N: int, point_is_decimal: bool = True) -> Any:
        """The value that was typed or passed, or None for the usual one. A bad one raises `InputError`."""

    @abstractmethod
    def read_axis(self, raw: object, sizes: Sequence[int]) -> tuple[Any, ...]:
        """The values of a sweep over populations of these sizes, in order."""

    def at_any_size(self, value: Any) -> Any:
        """The value in a form that does not depend on c, so that a sweep can tell that two are the same."""
        return value

    def why_dropped(self, value: Any) -> str:
        """What the page says when a new c or N leaves no room for this value."""
        return f"{self.symbol} = {as_text(value)} does not fit this population, so it is no longer set."


class Reach(Option):
    """η, the reach of listening. The paper has η = N, with everyone in earshot."""

    _EVERYONE = re.compile(r"(?<![\w:.-])(?:n|all)(?![\w:.-])", re.IGNORECASE)

    def usual(self, c: int, N: int) -> int:
        return N

    def read(self, raw: object, c: int, N: int, point_is_decimal: bool = True) -> int | None:
        if self.means_everyone(raw):
            return None
        value = int(Quantity("eta", min(MIN_ETA, N), N, whole=True).read(raw, point_is_decimal))
        return value if value < N else None

    def read_axis(self, raw: object, sizes: Sequence[int]) -> tuple[int | None, ...]:
        """A list may hold N itself, as in 10,20,N."""
        items, everyone = [], False
        for item in axis_items("eta", raw):
            if isinstance(item, str):
                item, found = self._EVERYONE.subn("", plain(item))
                everyone |= found > 0
                item = item.strip(",; ")
            if self.means_everyone(item):
                everyone = True
            else:
                items.append(item)
        quantity = Quantity("eta", min(MIN_ETA, max(sizes)), MAX_N, whole=True)
        values = axis_whole_numbers(quantity, items) if items else ()
        if values and values[-1] > min(sizes):
            raise InputError(
                f"eta = {values[-1]} exceeds N = {min(sizes)}: write N for the eta of the paper."
            )
        return (*values, None) if everyone else values

    def why_dropped(self, value: int) -> str:
        return f"η is at most N, so it is now N, not {value}: everyone is within reach."

    @staticmethod
    def means_everyone(raw: object) -> bool:
        """Whether this stands for η = N, whatever N is."""
        return raw is None or (isinstance(raw, str) and bare(raw).lower() in ("", "n", "all"))


class Wiring(Option):
    """The network, by its name. Usually there is none, and everyone can hear everyone."""

    def usual(self, c: int, N: int) -> None:
        return None

    def read(self, raw: object, c: int, N: int, point_is_decimal: bool = True) -> Network | None:
        return None if means_everyone(raw) else network_named(raw)

    def read_axis(self, raw: object, sizes: Sequence[int]) -> tuple[Network | None, ...]:
        named = (
            [None] if means_everyone(item) else networks_named(item) for item in axis_items(self.name, raw)
        )
        return tuple(dict.fromkeys(chain.from_iterable(named)))


class Cap(Option):
    """The time at which a run is stopped. The paper's model needs none, and nor do two opinions."""

    def usual(self, c: int, N: int) -> None:
        return None

    def read(self, raw: object, c: int, N: int, point_is_decimal: bool = True) -> int | None:
        return None if raw is None or raw == "" else int(CAP.read(raw, point_is_decimal))

    def read_axis(self, raw: object, sizes: Sequence[int]) -> tuple[int | None, ...]:
        return (None,) if raw is None else axis_whole_numbers(CAP, raw)


class Placing(Option):
    """Which agents of a network start with which opinion, by its name. Usually that is left to chance."""

    def usual(self, c: int, N: int) -> None:
        return None

    def read(self, raw: object, c: int, N: int, point_is_decimal: bool = True) -> Placement | None:
        return None if means_at_random(raw) else placement_named(raw if isinstance(raw, str) else str(raw))

    def read_axis(self, raw: object, sizes: Sequence[int]) -> tuple[Placement | None, ...]:
        return tuple(self.read(item, 0, 0) for item in axis_items(self.name, raw))


class Number(Option):
    """A single number, whose usual value is its `default`."""

    def usual(self, c: int, N: int) -> Any:
        return self.default

    def read(self, raw: object, c: int, N: int, point_is_decimal: bool = True) -> float | None:
        assert self.number is not None
        value = self.default if _is_blank(raw) else float(f"{self.number.read(raw, point_is_decimal):.12g}")
        return None if value == self.default else value

    def read_axis(self, raw: object, sizes: Sequence[int]) -> tuple[float | None, ...]:
        assert self.number is not None
        values = (None,) if raw is None else axis_numbers(self.number, raw)
        return tuple(dict.fromkeys(self.read(value, 0, 0) for value in values))


class Word(Option):
    """One of its `choices`, of which the first is usual."""

    def usual(self, c: int, N: int) -> str:
        return self.choices[0]

    def read(self, raw: object, c: int, N: int, point_is_decimal: bool = True) -> str | None:
        word = self.choices[0] if _is_blank(raw) else read_choice(self.name, raw, self.choices)
        return None if word == self.choices[0] else word

    def read_axis(self, raw: object, sizes: Sequence[int]) -> tuple[str | None, ...]:
        items = re.split(r"[,;\s]+", raw.strip(",; ")) if isinstance(raw, str) else axis_items(self.name, raw)
        return tuple(dict.fromkeys(self.read(item, 0, 0) for item in items))


class Agreement(Option):
    """The share that ends a run. Its default depends on other options, so even everyone is kept as given."""

    def usual(self, c: int, N: int) -> float:
        return 1.0

    def read(self, raw: object, c: int, N: int, point_is_decimal: bool = True) -> float | None:
        if _is_blank(raw):
            return None
        if isinstance(raw, str) and bare(raw).lower() in ("everyone", "all"):
            return 1.0
        try:
            share = Quantity(self.name, 0, 1, percent=True).read(raw, point_is_decimal)
        except InputError:
            share = 0
        if (share := round(share, 12)) <= 0.5:
            raise InputError(
                f"agreement must be over 50% and at most 100%, as in 90% or 0.9, not {shown(raw)}."
            )
        return share

    def read_axis(self, raw: object, sizes: Sequence[int]) -> tuple[float | None, ...]:
        """Times to different shares cannot be compared, so a sweep has only one."""
        values = {self.read(item, 0, 0) for item in axis_items(self.name, raw)}
        if len(values) > 1:
            raise InputError(
                "A sweep has one agreement, so that the times of all its points can be compared."
            )
        return tuple(values)


class Stubborn(Option):
    """The zealots, in a form of `engine.networks.zealots`."""

    def usual(self, c: int, N: int) -> None:
        return None

    def read(self, raw: object, c: int, N: int, point_is_decimal: bool = True) -> Zealots | None:
        return read_zealots(raw, c, N)

    def read_axis(self, raw: object, sizes: Sequence[int]) -> tuple[Zealots | None, ...]:
        return tuple(dict.fromkeys(map(self.at_any_size, self.each(raw))))

    def at_any_size(self, value: Any) -> Zealots | None:
        return read_zealots(value, None, MAX_N)

    def why_dropped(self, value: Any) -> str:
        return f"The zealots {as_text(value)} do not fit this population, so there are none now."

    def each(self, raw: object) -> list[Any]:
        """A list of numbers is one value. In text, semicolons part several."""
        if isinstance(raw, str):
            return list(raw.strip("; ").split(";"))
        items = axis_items(self.name, raw)
        if hasattr(raw, "items") or raw is None or all(real(item) is not None for item in items):
            return [raw]
        return [each for item in items for each in self.each(item)]


def _is_blank(raw: object) -> bool:
    return raw is None or (isinstance(raw, str) and bare(raw).lower() in ("", "none"))
