"""Python's part of a lesson: open a step, and measure its answers. The page leads through the steps."""

from collections.abc import Mapping

from dashboard.jobs import warmup
from dashboard.jobs.pool import SOON
from dashboard.protocol.messages import Measured
from dashboard.teaching.lessons import library
from dashboard.teaching.lessons.lesson import CONTROLS, Lesson, LessonStep
from dashboard.views.context import Context
from engine.util.errors import InputError


class Guide:
    def __init__(self, context: Context, lessons: dict[str, Lesson], problems: dict[str, str]) -> None:
        self._context, self._lessons, self._problems = context, lessons, problems
        self._reported: object = None  # the values at which all measurements were last shown

    @property
    def step(self) -> LessonStep | None:
        values = self._context.values
        return self._lessons[values["lesson"]].steps[values["step"] - 1] if values["lesson"] else None

    def open(self, asked: Mapping[str, object]) -> list[str]:
        """Apply settings that may name a lesson's step. They win over the step's own."""
        state, rest = self._context.state, dict(asked)
        place: dict[str, object] = {name: rest.pop(name) for name in ("lesson", "step") if name in rest}
        notes = [*state.change({"step": 1} | place if "lesson" in place else place), *self.check()]
        if place and (step := self.step):
            state.param.update(step.opening)
        return [*notes, *state.change(rest, point_is_decimal=True)]

    def open_link(self, asked: Mapping[str, str]) -> list[str]:
        """A link with the main four leaves out only what is at its default, so a reload loses nothing.

        The notes tell of every lesson file that has a mistake, and first of the one that was asked for.
        """
        full = {"p", "c", "N", "seed"} <= asked.keys()
        defaults = {name: self._context.state.param[name].default for name in CONTROLS if full}
        notes = self.open({**defaults, **asked})
        own = [problem for name, problem in self._problems.items() if name == self._context.state.lesson]
        return list(dict.fromkeys([*own, *notes, *self._problems.values()]))

    def check(self) -> list[str]:
        """Keep the state on a step that exists."""
        state, notes = self._context.state, []
        if state.lesson:
            try:
                state.lesson = library.find(state.lesson, self._lessons, self._problems)
            except InputError as error:
                state.lesson, notes = "", [str(error)]
        if not state.lesson:
            state.param.update(step=1, veiled=False)
        elif state.step > (count := len(self._lessons[state.lesson].steps)):
            notes.append(f"step must be from 1 to {count}, not {state.step}.")
            state.step = 1
        return notes

    def refresh(self) -> bool:
        context, values, step = self._context, self._context.values, self.step
        if (
            values is not self._reported
            and step
            and not values["veiled"]
            and warmup.ready("solving", *(each.setting for each in step.measures))
        ):
            jobs = [context.jobs.share(measure, measure.take, SOON) for measure in step.measures]
            # Before the results are read, since a job may end at any moment.
            self._reported = values if all(job.done for job in jobs) else None
            lines = [job.result[1] if job.result else job.error or "Measuring…" for job in jobs]
            context.outbox.show(measured=report(values["lesson"], values["step"], step, lines))
        return False


def report(lesson: str, number: int, step: LessonStep, lines: list[str]) -> Measured:
    runs = {measure.runs for measure in step.measures} - {0}
    method = (
        f"Measured on {'at least ' if len(runs) > 1 else ''}{min(runs):,} runs"
        if runs
        else "Worked out exactly"
    )
    return {"lesson": lesson, "step": number, "lines": lines, "method": method}
