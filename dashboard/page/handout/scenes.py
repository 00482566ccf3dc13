"""Which settings a handout holds, and what the Live tab shows at each."""

from collections.abc import Callable, Generator, Hashable
from itertools import product
from typing import Any, NamedTuple

from dashboard.jobs.pool import FAILED, LATER, Job, Jobs, Pool, Work
from dashboard.jobs.shared import affordable_runs
from dashboard.protocol import actions
from dashboard.state import SETTING_NAMES, State, as_parameters, setting_of
from dashboard.teaching.lessons.goals import Goal
from dashboard.teaching.lessons.lesson import Lesson, LessonStep
from dashboard.views.context import Context
from dashboard.views.tabs import Tabs
from engine.chain.fields import OPTIONS
from engine.chain.setting import Setting
from engine.util.errors import InputError

_STOPS: dict[str, list[Any]] = {
    "p": [i / 20 for i in range(21)],
    "c": [2, 3, 4, 6, 10],
    "N": [30, 60, 150, 300, 900],
    "eta": [8, 12, 20, 40, 80],
}
_MOST_SCENES = 330
_OPTIONS = {option.name for option in OPTIONS}  # whose sliders also stop at the usual value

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


def _plan_of(step: LessonStep, most: int) -> Plan:
    most = min(most, 1) if step.figures else most  # a figure is slow to record, and large
    stops = _stops(step.controls, ("p",) if step.shown is None else step.shown, step.goal or {}, most)
    return Plan(step.controls, stops, not step.panes or "times" in step.panes, step.figures)


def _settled(controls: dict[str, Any], moved: dict[str, Any]) -> dict[str, Any]:
    """The setting after these sliders have moved. As on the page, another c or N evens the start."""
    state = State(**{name: controls[name] for name in SETTING_NAMES})
    state.change({name: value for name, value in moved.items() if name not in _OPTIONS})
    for name in moved.keys() & _OPTIONS:
        state.change({name: None})  # which stays, if its stop is beyond N
        state.change({name: moved[name]})
    return {name: getattr(state, name) for name in SETTING_NAMES}


def _stops(controls: dict[str, Any], shown: tuple[str, ...], goal: Goal, most: int) -> Stops:
    sliders = [name for name in _STOPS if name in shown][:most]
    return {name: sorted({controls[name], *_STOPS[name], *_ends(name, goal)} - {None}) for name in sliders}


def _ends(name: str, goal: Goal) -> list[float]:
    """A slider stops at the ends of its goal too, which could otherwise lie between two stops."""
    if name not in goal:
        return []
    (low, high), (least, most), grain = goal[name], State.param[name].bounds, 100 if name == "p" else 1
    inside = (value for value in range(least * grain, most * grain + 1) if low <= value / grain <= high)
    values = [value / grain if name == "p" else value for value in inside]
    return [value for value in values[:1] + values[-1:] if least < value < most]


class _HeldJobs(Jobs):
    """Jobs that whoever asked for them works through."""

    def __init__(self) -> None:
        super().__init__()
        self._held = _Held()

    def ask(self, key: Hashable, start: Callable[[], Work], pool: Pool | None = None) -> Job:
        return super().ask(key, start, self._held)

    def close(self) -> None:
        """Work that is cancelled must give up its turn at once."""
        for job in self._jobs.values():
            job.work.close()

    def work(self) -> Generator[object, None, None]:
        while self._held.jobs:
            job = self._held.jobs.pop()
            while job.take_turn():
                yield None
            job.pool = self._held
            if job.error == FAILED:  # any other error is part of what the page shows
                raise InputError(job.error)
            yield LATER if job.parked else None


class _Held(Pool):
    def __init__(self) -> None:
        self.jobs: list[Job] = []

    def add(self, owner: object, job: Job) -> None:
        self.jobs.append(job)


def shown_at(state: State, step: Plan) -> Generator[object, None, dict[str, Any]]:
    """All that a tab with this state would have been sent, once nothing is left to fill in."""
    jobs = _HeldJobs()
    state.param.update(tab="live", runs=affordable_runs(state.setting) // 2, timing=step.timing)
    context = Context(state, jobs=jobs, calm=True, gap=0.0, frugal=True)
    tabs = Tabs(context)
    tab = tabs.current
    context.handle(actions.ShowFigures(step.figures))
    try:
        while tab.refresh() or jobs.busy:
            yield from jobs.work()
        tab.refresh()
    finally:
        jobs.close()
    tabs.sidebar.refresh()
    shown = context.outbox.shown
    del shown["pinned"]  # a handout keeps its own pins from scene to scene
    return shown
