"""Everything that a user can set in one browser tab, with its bounds, label and help."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple, cast

import numpy as np
import param

from dashboard import networks
from dashboard.fields import BOUNDS, ELSEWHERE, FIELDS, setting_of
from dashboard.pins import Pin, pins_as_text, typed_pins
from dashboard.setting_change import Echo, SettingChange
from engine.chain.fields import Field
from engine.chain.setting import Setting
from engine.parsing import Quantity, plain, read_choice, read_flag
from engine.sampling.streams import MAX_SEED
from engine.triangle.geometry import MOVES
from engine.util.errors import InputError

MAX_TEXT = 200
_MAX_PINS_TEXT = 999
FRAMES = 60
NOT_ON_THE_PAGE = (
    "The page and its figures place opinions at random, and stop a run after 1,000 sweeps. "
    "Python and the commands can change that: see docs/networks.md."
)


class Speed(NamedTuple):
    label: str
    agents: float
    sweeps: float

    def rate(self, N: int) -> float:
        """Steps a second."""
        return max(self.agents, self.sweeps * N)


SPEEDS = (
    Speed("one agent at a time", 0.6, 0),
    Speed("4 agents a second", 4, 0),
    Speed("a sweep in 4 seconds", 6, 0.25),
    Speed("a sweep in 1.4 seconds", 7, 0.7),
    Speed("2 sweeps a second", 0, 2),
    Speed("10 sweeps a second", 0, 10),
    Speed("100 sweeps a second", 0, 100),
    Speed("as fast as possible", 5e6, 0),  # or what the server can spare
)
SETTING_NAMES = tuple(FIELDS)
"""The parameters that make up a setting. All others say how it is run or shown."""

_AXES = {field.symbol: name for name, field in FIELDS.items()}
QUANTITIES = {
    "mean time": "mean_sweeps",
    "median time": "median_sweeps",
    "mean time to two opinions": "mean_sweeps_to_two",
    "shortcut probability": "shortcut_probability",
    "speed-up, mean": "speed_up",
    "speed-up, median": "median_speed_up",
}
"""What the figures of a sweep can show: its label, and its column."""


def refuse(notes: list[str]) -> None:
    """For a caller that must have its values taken exactly as they were given."""
    if problems := [note for note in notes if not isinstance(note, Echo)]:
        raise InputError(problems[0])


class TextOrList(param.String):
    """Takes a number, a sequence or a mapping too, as `Model` does."""

    def __set__(self, owner: object, value: object) -> None:
        if isinstance(value, int | np.integer):
            value = [value]
        if isinstance(value, Mapping):
            value = ",".join(f"{name}={each}" for name, each in value.items())
        listed = isinstance(value, tuple | list | np.ndarray)
        super().__set__(owner, ", ".join(map(str, cast(Any, value))) if listed else value)


class Overlay(param.Selector):
    """A program that sets it has chosen it, even if to the default. A lesson's step sets it for a while."""

    def __set__(self, owner: Any, value: object) -> None:
        super().__set__(owner, value)
        if owner is not None and not owner.lesson:
            owner.overlay_chosen = True


class Agents(param.Integer):
    """A network may have fewer agents than the bounds allow. `State.change` holds any other N to them."""

    def _validate(self, value: Any) -> None:
        is_small = type(value) is int and networks.FEWEST_AGENTS <= value < BOUNDS["N"][0]
        super()._validate(BOUNDS["N"][0] if is_small else value)


def _parameter_for(field: Field) -> param.Parameter:
    words = {"label": field.label, "doc": field.help}
    if field.choices:
        return param.Selector(objects={word.capitalize(): word for word in field.choices}, **words)
    if field.number is None:
        return TextOrList("", **words)
    bounds = BOUNDS.get(field.name, (field.number.low, field.number.high))
    if field.name == "N":
        return Agents(field.default, bounds=bounds, **words)
    if field.number.whole:
        return param.Integer(field.default, bounds=bounds, **words)
    return param.Number(field.default, bounds=bounds, step=0.01, **words)


_Setting: Any = type(
    "_Setting", (param.Parameterized,), {name: _parameter_for(it) for name, it in FIELDS.items()}
)


class State(_Setting):
    """Beside the parameters below, each field of a setting has three: NAME, sweep_NAME and held_NAME."""

    seed = param.Integer(1, bounds=(0, MAX_SEED), label="Seed", doc="The same seed repeats the same runs.")
    speed = param.Integer(
        4, bounds=(1, len(SPEEDS)), label="Speed", doc="A sweep is N steps: one for each agent."
    )
    playing = param.Boolean(True)

    overlay = Overlay(
        objects={"1 turns to 2": "rate", "All blocks": "blocks", "Top two": "leaders"}, label="Map"
    )
    overlay_chosen = param.Boolean(
        False, doc="The overlay was asked for, so no c replaces it: see `overlay_of`."
    )
    underlay = param.Boolean(False, label="Under the path", doc="Show this map in the large triangle too.")
    swapped = param.Boolean(False, doc="On a network, the triangle has the large pane.")
    compare = param.Boolean(False, label="Compare with", doc="Run a second population beside this one.")
    versus = param.Selector(objects={"1 − p": "p", "c = 2": "c"}, label="The second population")
    reference = param.Boolean(
        True,
        label="c = 2 curve",
        doc="Also show the times of two even camps, or on a network those of everyone hearing everyone.",
    )
    runs = param.Integer(
        10_000, bounds=(1, 100_000), label="Runs", doc="How many background runs to collect."
    )
    deadline = param.Number(
        None,
        bounds=(0.001, 1e300),
        label="Deadline",
        doc="Read off the chance of consensus by this many sweeps.",
    )

    pins = param.String("", doc="The settings and seeds of the pinned curves.")
    tab = param.Selector(
        objects={"Live": "live", "Theory": "theory", "Scaling": "scaling", "Many settings": "sweep"}
    )
    present = param.Boolean(False, label="Projector", doc="Large type, and only what a class needs to see.")
    embed = param.Boolean(False, doc="No header, for a frame in a course page.")
    lesson = param.String("", label="Lesson")
    step = param.Integer(1, bounds=(1, 99))
    veiled = param.Boolean(False, doc="A lesson is waiting for a prediction.")
    timing = param.Boolean(True, doc="The page shows consensus times, so they are worth collecting.")

    frame = param.Integer(18, bounds=(0, FRAMES), label="Time")
    animating = param.Boolean(False)
    move = param.Selector(objects={f"{a}→{b}": f"{a}{b}" for a, b in MOVES}, label="Move")
    threshold = param.Number(
        -1.5,
        bounds=(-8, -0.5),
        step=0.25,
        label="Least chance, Δ",
        doc="A move counts where its chance per step is above this.",
    )
    scaling = param.Boolean(True)

    sweep_runs = param.Integer(2000, bounds=(1, 10**9), label="Runs at each point")
    sweep_means = param.Boolean(
        False, label="True means", doc="Add the mean that rare long runs do not fool."
    )
    sweep_out = param.String("my-sweep", label="Folder for the results")
    sweep_as = param.Selector(
        objects={"Shell": "shell", "PowerShell": "powershell", "Python": "python"}, label="The command, for"
    )
    quantity = param.Selector(objects=QUANTITIES, label="Show the")
    along = param.Selector(objects=_AXES, label="Along")
    across = param.Selector(default="c", objects=_AXES, label="One curve for each")

    @property
    def setting(self) -> Setting:
        return setting_of({name: getattr(self, name) for name in SETTING_NAMES})

    @property
    def settings(self) -> tuple[Setting, ...]:
        """That of each population: two when comparing."""
        return settings_of({name: getattr(self, name) for name in (*SETTING_NAMES, "compare", "versus")})

    @property
    def overlay_shown(self) -> str:
        return overlay_of(self.values())

    def values(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in SETTABLE}

    def change(self, asked: Mapping[str, object], point_is_decimal: bool = False) -> list[str]:
        """Apply what is valid, whoever sent it. Returns a sentence for each value refused or adjusted.

        `point_is_decimal` is for links, which programs write: `deadline=1.234` is then not ambiguous.
        """
        values: dict[str, Any] = {}
        fields: dict[str, object] = {}
        notes = [NOT_ON_THE_PAGE] if any(asked.get(name) for name in ELSEWHERE) else []
        for name in filter(SETTABLE.__contains__, asked):
            try:
                raw = "" if asked[name] is None else asked[name]
                longest = _MAX_PINS_TEXT if name == "pins" else MAX_TEXT
                if len(text := str(raw)) > longest:
                    raise InputError(f"{name} may have at most {longest} characters, not {len(text):,}.")
                if name in FIELDS:
                    fields[name] = raw
                elif name == "pins":
                    values[name] = pins_as_text(read_pins(text))
                else:
                    values[name] = _read(State.param[name], raw, point_is_decimal)
            except InputError as error:
                notes.append(str(error))
        if fields:
            change = SettingChange({name: getattr(self, name) for name in FIELDS}, fields, point_is_decimal)
            values, notes = values | change.values, change.notes + notes
        if (values.get("compare", self.compare), values.get("versus", self.versus)) == (True, "c"):
            try:
                settings_of(self.values() | values)
            except InputError as error:
                values["compare"] = False
                notes.append(f"It cannot be compared with two opinions. {error}")
        self.param.update({name: value for name, value in values.items() if value != getattr(self, name)})
        return notes


for _field in FIELDS.values():
    _values_of = "Starts" if _field.name == "start" else f"Values of {_field.symbol}"
    _holding = "Holding the start" if _field.name == "start" else f"Holding {_field.symbol}"
    State.param.add_parameter(
        f"sweep_{_field.name}", param.String("", label=_values_of, doc=_field.axis_help)
    )
    State.param.add_parameter(f"held_{_field.name}", param.String("", label=_holding))

SETTABLE = tuple(name for name in State.param if name != "name")


def overlay_of(values: Mapping[str, Any]) -> str:
    """The map on screen. A triangle cannot hold more than three opinions, so for those the default differs.

    A lesson keeps the triangle, since its text may speak of it.
    """
    unasked = values["overlay"] == "rate" and not values["overlay_chosen"] and not values["lesson"]
    return "leaders" if unasked and values["c"] > 3 else str(values["overlay"])


def settings_of(values: Mapping[str, Any]) -> tuple[Setting, ...]:
    """That of each population: two when comparing."""
    if not values["compare"]:
        return (setting_of(values),)
    other = {"c": 2, "start": ""} if values["versus"] == "c" else {"p": round(1 - values["p"], 15)}
    return setting_of(values), setting_of({**values, **other})


@lru_cache(maxsize=256)  # asked for in every update
def read_pins(text: str) -> tuple[Pin, ...]:
    """Each is held to the limits of the controls, and what it leaves out has its default."""
    pins = []
    for typed in typed_pins(text):
        state = State()
        try:
            refuse(state.change(typed, point_is_decimal=True))
        except InputError as error:
            raise InputError(f"In a pin, {error}") from None
        pins.append(Pin(state.setting, state.seed))
    return tuple(dict.fromkeys(pins))


def _read(parameter: param.Parameter, raw: object, point_is_decimal: bool) -> object:
    name, blank = parameter.name, not plain(str(raw)).strip()
    if isinstance(parameter, param.String):
        return "" if blank else str(raw).strip()
    if isinstance(parameter, param.Boolean):
        return read_flag(name, raw)
    if isinstance(parameter, param.Selector):
        return read_choice(name, raw, list(parameter.objects))
    if blank and parameter.allow_None:
        return None
    low, high = parameter.bounds
    return Quantity(name, low, high, isinstance(parameter, param.Integer)).read(raw, point_is_decimal)
