"""Python's part of a lesson: open a step, and measure its answers. The page leads through the steps.

The page is sent each lesson that differs from the one here, so a step's number means the same to both.
"""

from collections.abc import Mapping

from dashboard.jobs import warmup
from dashboard.jobs.pool import SOON
from dashboard.protocol import actions
from dashboard.protocol.messages import Measured
from dashboard.teaching.lessons import library
from dashboard.teaching.lessons.lesson import CONTROLS, Lesson, LessonStep
from dashboard.teaching.lessons.page_data import extras, page_data
from dashboard.views.context import Context
from engine.util.errors import InputError

_MEASURING = "Measuring…"
_MOST_AT_ONCE = 4  # steps that are measured for one page, beside the one on screen


class Guide:
    def __init__(self, context: Context, lessons: dict[str, Lesson], problems: dict[str, str]) -> None:
        self._context, self._lessons, self._problems = context, lessons, problems
        self._reported: object = None  # the values at which all measurements were last shown
        self._sent: Measured | None = None
        self._warned_of = context.values["lesson"]
        self._on_page = {name: lesson.version for name, lesson in lessons.items()}
        self._wanted: list[actions.StepName] = []
        context.on(actions.HaveLessons, self._compare)
        context.on(actions.Measure, self._want)

    @property
    def step(self) -> LessonStep | None:
        values = self._context.values
        return self._lessons[values["lesson"]].steps[values["step"] - 1] if values["lesson"] else None

    def open(self, asked: Mapping[str, object]) -> list[str]:
        """Apply settings that may name a lesson's step. They win over the step's own."""
        state, rest = self._context.state, dict(asked)
        place: dict[str, object] = {name: rest.pop(name) for name in ("lesson", "step") if name in rest}
        before = self.step
        notes = [*state.change({"step": 1} | place if "lesson" in place else place), *self.check()]
        if place:
            step, place = self.step, {"lesson": state.lesson, "step": state.step}
            state.param.update((extras(before) if before else {}) | (step.opening if step else {}) | place)
        return [*notes, *state.change(rest, point_is_decimal=True)]

    def open_link(self, asked: Mapping[str, str]) -> list[str]:
        """A link with the main four leaves out only what is at its default, so a reload loses nothing.

        The notes tell of a mistake in the file of the lesson that was asked for, and of no other.
        """
        full = {"p", "c", "N", "seed"} <= asked.keys()
        defaults = {name: self._context.state.param[name].default for name in CONTROLS if full}
        notes = self.open({**defaults, **asked})
        own = [problem for name, problem in self._problems.items() if name == self._context.state.lesson]
        return list(dict.fromkeys([*own, *notes]))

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

    def use(self, name: str, lesson: Lesson) -> None:
        """Take the class's copy of a lesson in place of this tab's own."""
        if name in self._lessons and self._lessons[name].version == lesson.version:
            return
        self._lessons[name], self._reported, self._sent = lesson, None, None
        self._wanted = [wanted for wanted in self._wanted if wanted["lesson"] != name]
        self.check()
        self._send_lessons()

    def _compare(self, action: actions.HaveLessons) -> None:
        self._on_page = {each["name"]: each["version"] for each in action.versions}
        self._send_lessons()

    def _send_lessons(self) -> None:
        outbox, on_page = self._context.outbox, self._on_page
        for name in on_page.keys() - self._lessons.keys():
            outbox.tell(lessons={name: None})
        for name, lesson in self._lessons.items():
            if on_page.get(name) != lesson.version:
                outbox.tell(lessons={name: page_data(name, lesson)})
        self._on_page = {name: lesson.version for name, lesson in self._lessons.items()}

    def _want(self, action: actions.Measure) -> None:
        self._wanted = [
            wanted
            for wanted in action.steps
            if (lesson := self._lessons.get(wanted["lesson"])) and 1 <= wanted["step"] <= len(lesson.steps)
        ]

    def refresh(self) -> bool:
        outbox, values = self._context.outbox, self._context.values
        self._warn(values["lesson"])
        is_due = values is not self._reported and values["lesson"] and not values["veiled"]
        if is_due and (measured := self._measure(values["lesson"], values["step"])):
            self._reported = values if measured["done"] else None
            if measured != self._sent:
                self._sent = measured
                outbox.tell(measured=measured)
        results = []
        for wanted in self._wanted[:_MOST_AT_ONCE]:
            if (measured := self._measure(wanted["lesson"], wanted["step"])) and measured["done"]:
                self._wanted.remove(wanted)
                results.append(measured)
        if results:
            outbox.tell(results=results)
        return bool(results and self._wanted)

    def _warn(self, lesson: str) -> None:
        """Tell whoever chooses a lesson what is amiss in its file. A student who is led did not choose it."""
        context, is_new = self._context, lesson != self._warned_of
        self._warned_of = lesson
        if is_new and lesson in self._problems and (context.audience is None or context.projected):
            context.outbox.note([self._problems[lesson]])

    def _measure(self, lesson: str, number: int) -> Measured | None:
        """What is known so far. None while the engine is warming up."""
        step = self._lessons[lesson].steps[number - 1]
        if not warmup.ready("solving", *(measure.setting for measure in step.measures)):
            return None
        jobs = [self._context.jobs.share(measure, measure.take, SOON) for measure in step.measures]
        lines = [job.result[1] if job.result else job.error or _MEASURING for job in jobs]
        return report(lesson, number, step, lines)


def report(lesson: str, number: int, step: LessonStep, lines: list[str]) -> Measured:
    runs = {measure.runs for measure in step.measures} - {0}
    method = (
        f"Measured on {'at least ' if len(runs) > 1 else ''}{min(runs):,} runs"
        if runs
        else "Worked out exactly"
    )
    return {
        "lesson": lesson,
        "step": number,
        "lines": lines,
        "method": method,
        "done": _MEASURING not in lines,
    }
