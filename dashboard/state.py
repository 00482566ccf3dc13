"""Everything that a user can set in one browser tab, with its bounds, label and help."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple, cast

import numpy as np
import param

from engine.chain.setting import MIN_ETA, Setting, read_eta
from engine.parsing import Quantity, plain, read_choice, read_flag, read_start
from engine.sampling.streams import MAX_SEED
from engine.triangle.geometry import MOVES
from engine.util.errors import InputError, whole_number

MAX_TEXT = 200
FRAMES = 60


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
AXES = {"p": "p", "c": "c", "N": "N", "η": "eta", "start": "start"}
_RANGE_HELP = "A list such as 2,3,5, a range such as 0.3:0.45:0.05, or both."


class Echo(str):
    """A note that only says how a valid value was read."""


def refuse(notes: list[str]) -> None:
    """For a caller that must have its values taken exactly as they were given."""
    if problems := [note for note in notes if not isinstance(note, Echo)]:
        raise InputError(problems[0])


class Start(param.String):
    """Takes the counts or shares as a sequence too, as `Model` does."""

    def __set__(self, owner: object, value: object) -> None:
        listed = isinstance(value, tuple | list | np.ndarray)
        super().__set__(owner, ", ".join(map(str, cast(Any, value))) if listed else value)


class State(param.Parameterized):
    p = param.Number(
        0.35,
        bounds=(0, 1),
        step=0.01,
        label="Hearing allies, p",
        doc="The chance of hearing an agent who agrees. One who disagrees is heard with chance 1 − p.",
    )
    c = param.Integer(3, bounds=(2, 20), label="Opinions, c", doc="How many opinions there are at the start.")
    N = param.Integer(150, bounds=(10, 3000), label="Agents, N", doc="The size of the population.")
    eta = param.Integer(
        None,
        bounds=(MIN_ETA, 3000),
        label="Reach, η",
        doc="Each chance of being heard is thinned by η/N. An empty box is η = N, as in the paper.",
    )
    seed = param.Integer(1, bounds=(0, MAX_SEED), label="Seed", doc="The same seed repeats the same runs.")
    start = Start(
        "",
        label="Start",
        doc="Counts such as 70,50,30, or shares such as 50%,30%,20%. Empty is an even split.",
    )
    speed = param.Integer(
        4, bounds=(1, len(SPEEDS)), label="Speed", doc="A sweep is N steps: one for each agent."
    )
    playing = param.Boolean(True)

    overlay = param.Selector(objects={"1 turns to 2": "rate", "All blocks": "blocks"}, label="Map")
    underlay = param.Boolean(False, label="Under the path", doc="Show this map in the large triangle too.")
    compare = param.Boolean(False, label="Compare with", doc="Run a second population beside this one.")
    versus = param.Selector(objects={"1 − p": "p", "c = 2": "c"}, label="The second population")
    reference = param.Boolean(
        True, label="c = 2 curve", doc="Show the times of two even camps, for comparison."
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

    sweep_p = param.String("", label="Values of p", doc=_RANGE_HELP)
    sweep_c = param.String("", label="Values of c", doc=_RANGE_HELP)
    sweep_N = param.String("", label="Values of N", doc=_RANGE_HELP)
    sweep_eta = param.String(
        "", label="Values of η", doc="A list such as 10,30,N. Empty is N, as in the paper."
    )
    sweep_start = param.String(
        "",
        label="Starts",
        doc="Counts, shares of each N, or even, with semicolons between: even; 50%,30%,20%",
    )
    sweep_runs = param.Integer(2000, bounds=(1, 10**9), label="Runs at each point")
    sweep_means = param.Boolean(
        False, label="True means", doc="Add the mean that rare long runs do not fool."
    )
    sweep_out = param.String("my-sweep", label="Folder for the results")
    sweep_as = param.Selector(
        objects={"Shell": "shell", "PowerShell": "powershell", "Python": "python"}, label="The command, for"
    )
    quantity = param.Selector(
        objects={
            "mean time": "mean_sweeps",
            "median time": "median_sweeps",
            "mean time to two opinions": "mean_sweeps_to_two",
            "shortcut probability": "shortcut_probability",
        },
        label="Show the",
    )
    along = param.Selector(objects=AXES, label="Along")
    across = param.Selector(default="c", objects=AXES, label="One curve for each")
    held_p = param.String("", label="Holding p")
    held_c = param.String("", label="Holding c")
    held_N = param.String("", label="Holding N")
    held_eta = param.String("", label="Holding η")
    held_start = param.String("", label="Holding the start")

    @property
    def setting(self) -> Setting:
        return _setting(self.p, self.c, self.N, self.start, self.eta)

    @property
    def settings(self) -> tuple[Setting, ...]:
        """That of each population: two when comparing."""
        return settings_of({name: getattr(self, name) for name in (*_OF_A_SETTING, "compare", "versus")})

    def values(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in SETTABLE}

    def change(self, asked: Mapping[str, object], point_is_decimal: bool = False) -> list[str]:
        """Apply what is valid, whoever sent it. Returns a sentence for each value refused or adjusted.

        `point_is_decimal` is for links, which programs write: `deadline=1.234` is then not ambiguous.
        """
        values: dict[str, Any] = {}
        notes: list[str] = []
        for name in sorted(filter(SETTABLE.__contains__, asked), key=lambda name: _LAST.get(name, 0)):
            try:
                raw = "" if asked[name] is None else asked[name]
                if len(text := str(raw)) > MAX_TEXT:
                    raise InputError(f"{name} may have at most {MAX_TEXT} characters, not {len(text):,}.")
                if name == "start" and plain(text).strip():
                    values |= self._implied_by(raw, values, notes)
                elif name == "eta":
                    N = max(values.get("c", self.c), values.get("N", self.N))
                    values[name] = read_eta(raw, N, point_is_decimal)
                else:
                    values[name] = _read(State.param[name], raw, point_is_decimal)
            except InputError as error:
                notes.append(str(error))
        c, N = values.get("c", self.c), values.get("N", self.N)
        if c > N:
            notes.append(f"Every opinion needs an agent, so N is {c}, not {N}.")
            values["N"] = N = c
        if (c, N) != (self.c, self.N):
            values.setdefault("start", "")
        if (eta := values.get("eta", self.eta)) is not None and eta >= N:
            notes.append(f"η is at most N, so it is now N, not {eta}: everyone is within reach.")
            values["eta"] = None
        self.param.update({name: value for name, value in values.items() if value != getattr(self, name)})
        return notes

    def _implied_by(self, raw: object, values: Mapping[str, Any], notes: list[str]) -> dict[str, object]:
        start, (fewest, most) = read_start(raw, values.get("N", self.N)), State.param.N.bounds
        c = whole_number("the number of counts in start", len(start.counts), *State.param.c.bounds)
        N = whole_number("the sum of start", sum(start.counts), max(c, fewest), most)
        if start.from_shares:
            notes.append(Echo(f"Of {N:,} agents, these shares are {', '.join(map(str, start.counts))}."))
        if (values.get("c", c), values.get("N", N)) != (c, N):
            notes.append(f"The start sets c = {c} and N = {N}.")
        return {"c": c, "N": N, "start": ",".join(map(str, start.counts))}


SETTABLE = tuple(name for name in State.param if name != "name")
_OF_A_SETTING = ("p", "c", "N", "start", "eta")
_LAST = {"start": 1, "eta": 2}  # shares need N, and η needs the N that a start may set


def setting_of(values: Mapping[str, Any]) -> Setting:
    return _setting(*(values[name] for name in _OF_A_SETTING))


def settings_of(values: Mapping[str, Any]) -> tuple[Setting, ...]:
    if not values["compare"]:
        return (setting_of(values),)
    other = {"c": 2, "start": ""} if values["versus"] == "c" else {"p": round(1 - values["p"], 15)}
    return setting_of(values), setting_of({**values, **other})


@lru_cache(maxsize=1024)  # asked for several times an update
def _setting(p: float, c: int, N: int, start: str, eta: int | None) -> Setting:
    return Setting(p, c, N, list(map(int, start.split(","))) if start else None, eta)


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
    quantity = Quantity(name, low, high, whole=isinstance(parameter, param.Integer), percent=name == "p")
    return quantity.read(raw, point_is_decimal)
