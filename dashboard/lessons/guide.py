"""Python's part of a lesson: open a step, and measure its answers. The page leads through the steps."""

from collections.abc import Mapping

from dashboard.lessons import library
from dashboard.lessons.library import Lesson, LessonStep
from dashboard.messages.news import Measured
from dashboard.view import Context
from dashboard.work import warmup
from dashboard.work.pool import SOON
from dashboard.work.shared import affordable_runs
from engine.util.errors import InputError


class Guide:
    def __init__(self, context: Context, lessons: dict[str, Lesson]) -> None:
        self._context, self._lessons = context, lessons

    @property
    def step(self) -> LessonStep | None:
        state = self._context.state
        return self._lessons[state.lesson].steps[state.step - 1] if state.lesson else None

    def open(self, asked: Mapping[str, object]) -> list[str]:
        """Apply settings that may name a lesson's step. They win over the step's own."""
        state, rest = self._context.state, dict(asked)
        place: dict[str, object] = {name: rest.pop(name) for name in ("lesson", "step") if name in rest}
        notes = [*state.change({"step": 1} | place if "lesson" in place else place), *self.check()]
        if place and (step := self.step):
            state.param.update(step.controls, veiled=bool(step.question), playing=not step.question)
        return [*notes, *state.change(rest, point_is_decimal=True)]

    def open_link(self, asked: Mapping[str, str]) -> list[str]:
        """A link with the main four leaves out only what is at its default, so a reload loses nothing."""
        full = {"p", "c", "N", "seed"} <= asked.keys()
        defaults = {name: self._context.state.param[name].default for name in library.CONTROLS if full}
        return self.open({**defaults, **asked})

    def check(self) -> list[str]:
        """Keep the state on a step that exists."""
        state, notes = self._context.state, []
        if state.lesson:
            try:
                state.lesson = library.find(state.lesson, self._lessons)
            except InputError as error:
                state.lesson, notes = "", [str(error)]
        if not state.lesson:
            state.param.update(step=1, veiled=False)
        elif state.step > (count := len(self._lessons[state.lesson].steps)):
            notes.append(f"step must be from 1 to {count}, not {state.step}.")
            state.step = 1
        return notes

    def refresh(self) -> bool:
        context, state, step = self._context, self._context.state, self.step
        if step and not state.veiled and warmup.ready("sampling", *(each.setting for each in step.measures)):
            jobs = [context.jobs.ask(measure, measure.take, SOON) for measure in step.measures]
            lines = [job.result[1] if job.result else job.error or "Measuring…" for job in jobs]
            context.outbox.show(measured=report(state.lesson, state.step, step, lines))
        return False


def report(lesson: str, number: int, step: LessonStep, lines: list[str]) -> Measured:
    runs = [affordable_runs(measure.setting) for measure in step.measures if measure.is_sampled]
    method = f"Measured on at least {min(runs):,} runs" if runs else "Measured"
    return {"lesson": lesson, "step": number, "lines": lines, "method": method}
