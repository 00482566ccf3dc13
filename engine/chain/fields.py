"""The fields of a setting, each declared once.

The commands' flags, a link's parameters, JSON, the columns of a CSV, a sweep's axes and the page's state
all come from these declarations. Four fields describe the population. The others are options: each has a
usual value, at which the model is the paper's. docs/development.md says how to add one.
"""

from collections.abc import Mapping
from typing import Any

from engine.chain.field_kinds import CAP, MAX_N, MIN_ETA, Cap, Field, Option, Placing, Reach, Wiring, as_text
from engine.networks.families import FAMILIES
from engine.parsing import Quantity

MAX_C = 50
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

NETWORK = Wiring(
    name="network",
    symbol="network",
    label="Who can hear whom",
    help="An agent can hear only its neighbours in the network.",
    flag_help=f"A file of links, or a family such as small-world:k=6,rewire=0.1: {', '.join(FAMILIES)}.",
    metavar="NETWORK",
    axis_help="A file, everyone, or a family with lists and ranges, as in random:k=6,20,seed=1:5.",
    usual_word="everyone",
    always_listed=False,
)
MAX_SWEEPS = Cap(
    name="max_sweeps",
    symbol="max_sweeps",
    label="Longest run",
    help="A run on a network that has not agreed after this many sweeps is unfinished.",
    flag_help="Stop a run on a network after this many sweeps.",
    metavar="SWEEPS",
    default=1000,
    usual_word="none",
    number=CAP,
    log_scale=True,
    always_listed=False,
    on_page=False,
)
PLACEMENT = Placing(
    name="placement",
    symbol="placement",
    label="Where opinions start",
    help="Which agents of the network start with which opinion.",
    flag_help="Where opinions start on a network: random, community, a node attribute, or a file.",
    metavar="PLACEMENT",
    axis_help="random, community, a node attribute, or a file.",
    usual_word="random",
    always_listed=False,
    on_page=False,
)

OPTIONS: tuple[Option, ...] = (ETA, NETWORK, MAX_SWEEPS, PLACEMENT)
FIELDS = {field.name: field for field in (P, C, N, *OPTIONS, START)}
"""In the order by which the points of a sweep are sorted."""


def field_name(typed: str) -> str:
    """The name for which a symbol such as η stands. Any other text stays as it is."""
    return next((field.name for field in FIELDS.values() if field.symbol == typed), typed)


def as_cell(value: Any) -> Any:
    """A field's value in a table. Blanks part a list, since a spreadsheet would take 70,500 for a number."""
    return " ".join(map(str, value)) if isinstance(value, tuple) else value


def listed(values: Mapping[str, Any]) -> dict[str, Any]:
    """Among the values of fields, those that a file or a table shows."""
    return {name: value for name, value in values.items() if value is not None or FIELDS[name].always_listed}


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
