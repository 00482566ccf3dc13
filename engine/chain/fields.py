"""The fields of a setting, each declared once.

The commands' flags, a link's parameters, JSON, the columns of a CSV, a sweep's axes and the page's state
all come from these declarations. Four fields describe the population. The others are options: each has a
usual value, at which the model is the paper's. docs/development.md says how to add one.
"""

import re
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from engine.parsing import Quantity, plain
from engine.parsing.axes import axis_items, axis_whole_numbers
from engine.parsing.start import MAX_COUNT
from engine.parsing.text import bare
from engine.util.errors import InputError

MAX_C = 50
MAX_N = MAX_COUNT
MIN_ETA = 8  # with fewer, three camps can hold each other level, which no exact sampler leaves in time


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
    log_scale: bool = False  # on an axis
    live: bool = False  # a new value acts on the run on screen, where that of another field restarts it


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


CHANCE = Quantity("p", 0, 1, percent=True)
OPINIONS = Quantity("c", 2, MAX_C, whole=True)

P = Field(
    name="p",
    symbol="p",
    label="Hearing allies, p",
    help="The chance of hearing an agent who agrees. One who disagrees is heard with chance 1 − p.",
    flag_help="Chance of hearing an ally, from 0 to 1.",
    metavar="P",
    default=0.35,
    number=CHANCE,
    live=True,
)
C = Field(
    name="c",
    symbol="c",
    label="Opinions, c",
    help="How many opinions there are at the start.",
    flag_help="Opinions, from 2 to 50.",
    metavar="C",
    default=3,
    number=OPINIONS,
)
N = Field(
    name="N",
    symbol="N",
    label="Agents, N",
    help="The size of the population.",
    flag_help="Agents, from c to 100,000.",
    metavar="N",
    default=150,
    number=Quantity("N", 2, MAX_N, whole=True),
)
START = Field(
    name="start",
    symbol="start",
    label="Start",
    help="Counts such as 70,50,30, or shares such as 50%,30%,20%. Empty is an even split.",
    flag_help="Counts such as 70,50,30, or shares of N such as 50%,30%,20%.",
    metavar="COUNTS",
    axis_help="Counts, shares of each N, or even, with semicolons between: even; 50%,30%,20%",
    usual_word="even",
)
ETA = Reach(
    name="eta",
    symbol="η",
    label="Reach, η",
    help="Each chance of being heard is thinned by η/N. An empty box is η = N, as in the paper.",
    flag_help="The reach of listening, from 8 to N, which is the paper's.",
    metavar="ETA",
    axis_help="A list such as 10,30,N, where N is the paper's reach.",
    usual_word="N",
    number=Quantity("eta", MIN_ETA, MAX_N, whole=True),
    log_scale=True,
)

OPTIONS: tuple[Option, ...] = (ETA,)
FIELDS = {field.name: field for field in (P, C, N, *OPTIONS, START)}
"""In the order by which the points of a sweep are sorted."""


def field_name(typed: str) -> str:
    """The name for which a symbol such as η stands. Any other text stays as it is."""
    return next((field.name for field in FIELDS.values() if field.symbol == typed), typed)


def as_text(value: object) -> str:
    """A field's value as it is typed, in a box, a link or a flag."""
    if isinstance(value, tuple | list):
        return ",".join(map(str, value))
    return "" if value is None else str(value)


def as_cell(value: Any) -> Any:
    """A field's value in a table. Blanks part a list, since a spreadsheet would take 70,500 for a number."""
    return " ".join(map(str, value)) if isinstance(value, tuple) else value


def unusual_options(values: Mapping[str, Any]) -> dict[str, Any]:
    """Among the values of all fields, the options that are not the paper's."""
    return {
        option.name: values[option.name]
        for option in OPTIONS
        if values[option.name] != option.usual(values["c"], values["N"])
    }


def format_options(values: Mapping[str, Any], form: str = ", {symbol} = {text}") -> str:
    """Each unusual option in this form, which may also use {name}. For the paper's model it is empty."""
    return "".join(
        form.format(name=name, symbol=FIELDS[name].symbol, text=as_text(value))
        for name, value in unusual_options(values).items()
    )
