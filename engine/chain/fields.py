"""The fields of a setting, each declared once.

The commands' flags, a link's parameters, JSON, the columns of a CSV, a sweep's axes and the page's state
all come from these declarations. Four fields describe the population. The others are options: each has a
usual value, at which the model is the paper's. docs/development.md says how to add one.
"""

from collections.abc import Collection, Mapping
from typing import Any

from engine.chain.field_kinds import (
    CAP,
    MAX_N,
    MIN_ETA,
    Agreement,
    Cap,
    Field,
    Number,
    Option,
    Placing,
    Reach,
    Stubborn,
    Wiring,
    Word,
    as_text,
)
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
    help="A run that has not agreed after this many sweeps is unfinished.",
    flag_help="Stop a run after this many sweeps, where it needs a cap.",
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

ZEALOTS = Stubborn(
    name="zealots",
    symbol="zealots",
    label="Zealots",
    help="Agents who never change: a number for each opinion, as in 10,0. On a network, also Ann=1,Bo=2.",
    flag_help="Agents who never change, for each opinion: 10,0. On a network, also hubs:10,0 or Ann=1,Bo=2.",
    metavar="COUNTS",
    axis_help="Numbers for each opinion, with semicolons between settings: none; 10,0; 10,10",
    usual_word="none",
    always_listed=False,
)
NOISE = Number(
    name="noise",
    symbol="noise",
    label="Noise",
    help="The chance that an agent takes an opinion at random, and does not listen.",
    flag_help="The chance of taking an opinion at random, from 0 to 1.",
    metavar="CHANCE",
    default=0.0,
    usual_word="0",
    number=Quantity("noise", 0, 1, percent=True),
    stops=(0, 0.00001, 0.00003, 0.0001, 0.0003, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3),
    log_scale=True,
    live=True,
    always_listed=False,
)
RULE = Word(
    name="rule",
    symbol="rule",
    label="Rule",
    help="plurality takes the opinion heard most, voter copies one voice, and three takes the best of three.",
    flag_help="What an agent makes of those it hears: plurality, voter or three.",
    metavar="RULE",
    axis_help="A list such as plurality,voter,three.",
    default="plurality",
    usual_word="plurality",
    choices=("plurality", "voter", "three"),
    always_listed=False,
)
AGREEMENT = Agreement(
    name="agreement",
    symbol="agreement",
    label="Agreement",
    help="A run ends when one opinion has this share. By default it is 100%, or 90% with zealots or noise.",
    flag_help="The share that ends a run. With zealots or noise the default is 90%.",
    metavar="SHARE",
    axis_help="One share for all points, which is 90% if any has zealots or noise.",
    usual_word="100%",
    number=Quantity("agreement", 0.5, 1, percent=True),
    always_listed=False,
)

VARIANTS: tuple[Option, ...] = (ZEALOTS, NOISE, RULE, AGREEMENT)
"""The options that change what an agent does, or when a run ends. With any of them a setting is a variant."""

OPTIONS: tuple[Option, ...] = (ETA, NETWORK, MAX_SWEEPS, PLACEMENT, *VARIANTS)
FIELDS = {field.name: field for field in (P, C, N, *OPTIONS, START)}
"""In the order by which the points of a sweep are sorted."""


def field_name(typed: str) -> str:
    """The name for which a symbol such as η stands. Any other text stays as it is."""
    return next((field.name for field in FIELDS.values() if field.symbol == typed), typed)


def as_cell(value: Any) -> Any:
    """A field's value in a table. Blanks part a list, since a spreadsheet would take 70,500 for a number."""
    return " ".join(map(str, value)) if isinstance(value, tuple) else value


def default_agreement(values: Mapping[str, Any]) -> float:
    """With zealots or noise, the last few agents may never agree."""
    return 0.9 if values.get("zealots") or values.get("noise") else 1.0


def listed(values: Mapping[str, Any]) -> dict[str, Any]:
    """Among the values of all fields, those that a file or a table shows."""
    unusual = unusual_options(values)
    return {name: value for name, value in values.items() if name in unusual or FIELDS[name].always_listed}


def unusual_options(values: Mapping[str, Any]) -> dict[str, Any]:
    """Of all fields' values, the options that are not the paper's. A variant always has an agreement."""
    unusual = {
        option.name: values[option.name]
        for option in OPTIONS
        if values[option.name] not in (None, option.usual(values["c"], values["N"]))
    }
    return unusual | {"agreement": values["agreement"]} if is_variant(unusual) else unusual


def is_variant(unusual: Collection[str]) -> bool:
    """For the names of a setting's unusual options."""
    return any(option.name in unusual for option in VARIANTS)


def format_options(values: Mapping[str, Any], form: str = ", {symbol} = {text}") -> str:
    """Each unusual option in this form, which may also use {name}. For the paper's model it is empty."""
    return "".join(
        form.format(name=name, symbol=FIELDS[name].symbol, text=as_text(value))
        for name, value in unusual_options(values).items()
    )
