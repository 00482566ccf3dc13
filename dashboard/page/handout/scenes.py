"""Which settings a handout holds, and what the Live tab shows at each."""

from collections.abc import Callable, Generator, Hashable
from itertools import product
from typing import Any

from dashboard.jobs.pool import LATER, Job, Jobs, Pool, Work
from dashboard.jobs.shared import affordable_runs
from dashboard.state import State
from dashboard.teaching.lessons.goals import Goal
from dashboard.teaching.lessons.lesson import Lesson
from dashboard.views.context import Context
from dashboard.views.live.tab import LiveTab
from dashboard.words import hearing, outlook
from engine.util.errors import InputError

_STOPS: dict[str, list[Any]] = {
    "p": [i / 20 for i in range(21)],
    "c": [2, 3, 4, 6, 10],
    "N": [30, 60, 150, 300, 900],
    "eta": [8, 12, 20, 40, 80],
}
_MOST_SCENES = 330

Stops = dict[str, list[Any]]


def plan(lesson: Lesson | None, N: int, eta: int | None) -> list[tuple[dict[str, Any], Stops]]:
    """For each step, its controls, and the values at which each of its sliders stops."""
    steps: list[tuple[dict[str, Any], tuple[str, ...], Goal]]
    if lesson is None:
        steps = [({"p": 0.35, "c": 3, "N": N, "eta": eta}, ("p", "c"), {})]
    else:
        steps = [
            (step.controls, ("p",) if step.shown is None else step.shown, step.goal or {})
            for step in lesson.steps
        ]
    for most in (3, 2, 1, 0):  # a long lesson has room for fewer sliders
        planned = [(controls, _stops(controls, shown, goal, most)) for controls, shown, goal in steps]
        if sum(len(states(own, stops)) for own, stops in planned) <= _MOST_SCENES:
            break
    return planned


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


def states(controls: dict[str, Any], stops: Stops) -> list[dict[str, Any]]:
    """As on the page, another c or N evens the start, and η ends at N."""
    found: list[dict[str, Any]] = []
    for values in product(*([*own, None] if name == "eta" else own for name, own in stops.items())):
        own: dict[str, Any] = controls | dict(zip(stops, values, strict=True))
        own |= {} if (own["c"], own["N"]) == (controls["c"], controls["N"]) else {"start": ""}
        own |= {"eta": None} if (own["eta"] or 0) >= own["N"] else {}
        found += [own] if own["c"] <= own["N"] and own not in found else []
    return found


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
            if job.error:
                raise InputError(job.error)
            yield LATER if job.parked else None


class _Held(Pool):
    def __init__(self) -> None:
        self.jobs: list[Job] = []

    def add(self, owner: object, job: Job) -> None:
        self.jobs.append(job)


def shown_at(state: State, timing: bool) -> Generator[object, None, dict[str, Any]]:
    """All that a tab with this state would have been sent, once nothing is left to fill in."""
    jobs = _HeldJobs()
    state.param.update(runs=affordable_runs(state.setting) // 2, timing=timing)
    context = Context(state, jobs=jobs, calm=True, gap=0.0, frugal=True)
    tab = LiveTab(context)
    try:
        while tab.refresh() or jobs.busy:
            yield from jobs.work()
        tab.refresh()
    finally:
        jobs.close()
    context.outbox.text(outlook=outlook(state.setting), hearing=hearing(state.setting))
    return context.outbox.shown
