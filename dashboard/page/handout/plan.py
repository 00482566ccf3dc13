"""Which steps and slider positions a handout holds, and what its author should know of those it lacks."""

from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple

from dashboard.fields import OPTIONS, as_parameters, setting_of
from dashboard.networks import CHOICES, why_too_large
from dashboard.state import SETTING_NAMES, State
from dashboard.teaching.lessons.feasibility import obstacles
from dashboard.teaching.lessons.goals import Goal
from dashboard.teaching.lessons.lesson import Lesson, LessonStep
from engine.chain.setting import Setting
from engine.networks.network import Network
from engine.util.errors import InputError

_STOPS: dict[str, list[Any]] = {
    "p": [i / 20 for i in range(21)],
    "c": [2, 3, 4, 6, 10],
    "N": [30, 60, 150, 300, 900],
    "eta": [8, 12, 20, 40, 80],
    "network": [],  # they depend on its family
    **{option.name: list(option.stops) for option in OPTIONS if option.stops},
}
ALWAYS_WORKING = ("play", "step", "reset", "skip", "speed", "pin")
"""The controls that a handout has beside its sliders: see assets/page/js/recorded.js."""

_MOST_SCENES = 330
_OPTIONS = {
    option.name for option in OPTIONS if option.number and not option.stops
}  # whose sliders also stop at the usual value

Stops = dict[str, list[Any]]


class Plan(NamedTuple):
    """One step of a handout: its controls, the values at which each slider stops, and its panes."""

    controls: dict[str, Any]
    stops: Stops
    timing: bool  # whether it shows consensus times
    figures: list[str]

    def scenes(self) -> list[tuple[dict[str, Any], list[tuple[Any, ...]]]]:
        """Each state that its sliders reach, with those of their positions that give it."""
        found: dict[Setting, tuple[dict[str, Any], list[tuple[Any, ...]]]] = {}
        ranges = (own if name not in _OPTIONS else [*own, None] for name, own in self.stops.items())
        for position in product(*ranges):
            moved: dict[str, Any] = dict(zip(self.stops, position, strict=True))
            if (self.controls | moved)["c"] <= (self.controls | moved)["N"]:
                own = self.controls | _settled(self.controls, moved)
                found.setdefault(setting_of(own), (own, []))[1].append(position)
        return list(found.values())


def plan(lesson: Lesson | None, setting: Setting) -> list[Plan]:
    """Without a lesson there is one step, at this setting."""
    if lesson is None:
        controls = as_parameters(setting.as_dict())
        return [Plan(controls, _stops(controls, ("p", "c"), {}, 2), True, [])]
    for most in (3, 2, 1, 0):  # a long lesson has room for fewer sliders
        planned = [_plan_of(step, most) for step in lesson.steps]
        if sum(len(step.scenes()) for step in planned) <= _MOST_SCENES:
            break
    return planned


def recordable(lesson: Lesson) -> Lesson:
    """Without the steps in which students persuade, since every conversion needs the engine."""
    steps = tuple(step for step in lesson.steps if not step.is_game)
    if not steps:
        raise InputError("This lesson is all persuading, which needs the server: it cannot be handed out.")
    return replace(lesson, steps=steps)


def warnings_for(lesson: Lesson, setting: Setting) -> list[str]:
    """A sentence for each step that the handout leaves out, or whose task it may not allow."""
    planned, found = iter(plan(recordable(lesson), setting)), []
    for number, step in enumerate(lesson.steps, 1):
        if step.is_game:
            found.append(f"The handout leaves out step {number}, since persuading needs the server.")
            continue
        working = (
            *next(planned).stops,
            *(name for name in ALWAYS_WORKING if name in (step.shown or ALWAYS_WORKING)),
        )
        working += ("friends",) if "network" in working else ()
        lacking = [name for name in step.shown or _sliders_of(step) if name not in working]
        if step.task and obstacles(step, working) and not obstacles(step, step.shown):
            found.append(
                f"In the handout, the goal of step {number} cannot be reached with the controls that it has."
            )
        elif step.task and lacking:
            found.append(
                f"In the handout, step {number} has no control for {', '.join(lacking)}: check its task."
            )
    return found


def _sliders_of(step: LessonStep) -> tuple[str, ...]:
    """A step that names no controls shows all. Where it only asks a question, a handout has just p."""
    if step.shown is not None:
        return tuple(
            name for name in _STOPS if name in step.shown or (name == "network" and "friends" in step.shown)
        )
    if not step.task:
        return ("p",)
    return tuple(name for name in _STOPS if name in ("p", "c", "N", *(step.goal or ())))


def _plan_of(step: LessonStep, most: int) -> Plan:
    most = min(most, 1) if step.figures else most  # a figure is slow to record, and large
    stops = _stops(step.controls, _sliders_of(step), step.goal or {}, most)
    return Plan(step.controls, stops, step.panes is None or "times" in step.panes, step.figures)


def _settled(controls: dict[str, Any], moved: dict[str, Any]) -> dict[str, Any]:
    """The setting after these sliders have moved. As on the page, another c or N evens the start."""
    state = State(**{name: controls[name] for name in SETTING_NAMES})
    state.change({name: value for name, value in moved.items() if name not in _OPTIONS})
    for name in moved.keys() & _OPTIONS:
        state.change({name: None})  # which stays, if its stop is beyond N
        state.change({name: moved[name]})
    return {name: getattr(state, name) for name in SETTING_NAMES}


def _stops(controls: dict[str, Any], shown: tuple[str, ...], goal: Goal, most: int) -> Stops:
    """On a network, N and η stay as they are, since not every value would fit it."""
    network = setting_of(controls).network
    stops: Stops = {}
    for name in sorted(shown, key=lambda name: name not in goal):
        if name == "network":
            stops[name] = _networks_like(network, controls["N"]) if network else []
        elif not (network and name in ("N", "eta")):
            values = sorted({controls[name], *_STOPS[name], *_ends(name, goal)} - {None})
            stops[name] = [
                value for value in values if not (network and name == "c" and value > controls["N"])
            ]
    return dict([(name, own) for name, own in stops.items() if own][:most])


def _networks_like(network: Network, N: int) -> list[str]:
    """Those at the stops of its family's first slider."""
    if not network.family or not (sliders := CHOICES[network.family].sliders):
        return []
    values = sorted({network.arguments[sliders[0].argument], *sliders[0].stops})
    others = (network.with_arguments(**{sliders[0].argument: value}) for value in values)
    return [str(other) for other in others if not why_too_large(other, N)]


def _ends(name: str, goal: Goal) -> list[float]:
    """A slider stops at the ends of its goal too, which could otherwise lie between two stops."""
    if name not in goal:
        return []
    (low, high), (least, most), grain = (
        goal[name],
        State.param[name].bounds,
        100 if name == "p" else 1,
    )
    inside = (value for value in range(least * grain, most * grain + 1) if low <= value / grain <= high)
    values = [value / grain if name == "p" else value for value in inside]
    return [value for value in values[:1] + values[-1:] if least < value < most]
