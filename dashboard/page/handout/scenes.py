"""What the Live tab shows at one of a handout's settings."""

from collections.abc import Callable, Generator, Hashable
from typing import Any

from dashboard.jobs.pool import FAILED, LATER, Job, Jobs, Pool, Work
from dashboard.jobs.shared import affordable_runs
from dashboard.page.handout.plan import Plan
from dashboard.protocol import actions
from dashboard.state import State
from dashboard.views.context import Context
from dashboard.views.tabs import Tabs
from engine.util.errors import InputError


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
