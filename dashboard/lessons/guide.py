"""The server's part of a lesson: open its link, and measure its answers. The page leads through its steps."""

from pathlib import Path
from typing import Any

from dashboard.lessons import library
from dashboard.lessons.library import LessonStep
from dashboard.page.view import Context
from dashboard.work import warmup
from dashboard.work.pool import SOON
from dashboard.work.shared import affordable_runs
from engine.util.errors import InputError


class Guide:
    def __init__(self, context: Context, served_from: Path) -> None:
        self._context = context
        self.lessons, self._problems = library.load(served_from)

    @property
    def step(self) -> LessonStep | None:
        state = self._context.state
        return self.lessons[state.lesson].steps[state.step - 1] if state.lesson else None

    def open_link(self, asked: dict[str, str]) -> list[str]:
        """Apply a link. Its own settings win over its lesson's, so that a reload loses nothing."""
        state = self._context.state
        notes = state.change({name: asked.pop(name) for name in ("lesson", "step") if name in asked})
        notes += self.check()
        if step := self.step:
            state.param.update(step.controls, veiled=bool(step.question), playing=not step.question)
        if {"p", "c", "N", "seed"} <= asked.keys():  # a full link leaves out only what is at its default
            asked = {name: state.param[name].default for name in library.CONTROLS} | asked
        return [*notes, *state.change(asked, point_is_decimal=True), *self._problems]

    def check(self) -> list[str]:
        """Keep the state on a step that exists."""
        state, notes = self._context.state, []
        if state.lesson:
            try:
                state.lesson = library.find(state.lesson, self.lessons)
            except InputError as error:
                state.lesson, notes = "", [str(error)]
        if not state.lesson:
            state.param.update(step=1, veiled=False)
        elif state.step > (count := len(self.lessons[state.lesson].steps)):
            notes.append(f"step must be from 1 to {count}, not {state.step}.")
            state.step = 1
        return notes

    def refresh(self) -> None:
        context, step = self._context, self.step
        if step is None or context.state.veiled:
            return
        if not warmup.ready("sampling", *(measure.setting for measure in step.measures)):
            return
        jobs = [context.jobs.ask(measure, measure.take, SOON) for measure in step.measures]
        lines = [job.result[1] if job.result else job.error or "Measuring…" for job in jobs]
        context.outbox.show(
            "measured", "measured", report(context.state.lesson, context.state.step, step, lines)
        )


def report(lesson: str, number: int, step: LessonStep, lines: list[str]) -> dict[str, Any]:
    runs = [affordable_runs(measure.setting) for measure in step.measures if measure.is_sampled]
    method = f"Measured on at least {min(runs):,} runs" if runs else "Measured"
    return {"of": [lesson, number], "lines": lines, "method": method}
