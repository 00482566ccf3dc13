"""Leads a tab through a lesson: set the controls, ask for a prediction, show what was measured."""

from pathlib import Path
from typing import Any

from dashboard.lessons import library
from dashboard.lessons.library import LessonStep
from dashboard.page.view import Action, Context
from dashboard.work.shared import affordable_runs

_WATCHED_INSTEAD = -1


class Guide:
    def __init__(self, context: Context, served_from: Path) -> None:
        self._context = context
        self.lessons, self._problems = library.load(served_from)
        self._at: tuple[str, int] = ("", 1)
        self._choices: dict[int, int] = {}  # by step of the open lesson
        self.actions: dict[str, Action] = {"predict": self._predict, "restore": self._restore}

    def open_link(self, asked: dict[str, str]) -> list[str]:
        """Apply a link. Its own settings win over its lesson's, so that a reload loses nothing."""
        state = self._context.state
        notes = state.change({name: asked.pop(name) for name in ("lesson", "step") if name in asked})
        notes += self._enter()
        if {"p", "c", "N", "seed"} <= asked.keys():  # a full link leaves out only what is at its default
            asked = {name: state.param[name].default for name in library.CONTROLS} | asked
        return [*notes, *state.change(asked), *self._problems]

    @property
    def _step(self) -> LessonStep | None:
        name, number = self._at
        return self.lessons[name].steps[number - 1] if name else None

    @property
    def _choice(self) -> int | None:
        return self._choices.get(self._at[1])

    def refresh(self) -> None:
        context, state, bridge = self._context, self._context.state, self._context.bridge
        if self._at != (state.lesson, state.step):
            bridge.note(self._enter())
        step = self._step
        if step and self._choice is None and state.playing:
            self._choices[state.step] = _WATCHED_INSTEAD
        context.veiled = step is not None and self._choice is None
        bridge.flags(teaching=step is not None, veiled=context.veiled)
        if step is None:
            return
        count = len(self.lessons[state.lesson].steps)
        bridge.flags(first=state.step == 1, last=state.step == count, strayed=self._strayed(step))
        bridge.text(
            lesson_title=self.lessons[state.lesson].title,
            lesson_place=f"Step {state.step} of {count}",
            lesson_text=step.text,
            lesson_question=step.question,
        )
        right = None if self._choice is None else step.answer
        bridge.show(
            "choices", "lesson_choices", {"labels": step.choices, "chosen": self._choice, "right": right}
        )
        self._show_answer(step)

    def _show_answer(self, step: LessonStep) -> None:
        bridge, lines, verdict = self._context.bridge, [], ""
        if self._choice is not None:
            jobs = [self._context.jobs.ask(measure, measure.take) for measure in step.measures]
            lines = [job.result[1] if job.result else job.error or "Measuring…" for job in jobs]
            verdict = (
                "As you predicted."
                if self._choice == step.answer
                else f"The answer: {step.choices[step.answer]}."
            )
        runs = [affordable_runs(measure.setting) for measure in step.measures if measure.quantity != "shares"]
        bridge.show("list", "lesson_measured", lines)
        bridge.text(
            lesson_verdict=verdict,
            lesson_explanation=step.explanation if verdict else "",
            lesson_method=f"Measured on at least {min(runs):,} runs" if runs else "Measured",
        )

    def _enter(self) -> list[str]:
        context, state, notes = self._context, self._context.state, []
        if state.lesson and state.lesson not in self.lessons:
            notes.append(f"lesson must be one of {', '.join(self.lessons)}, not {state.lesson[:40]!r}.")
            state.lesson = ""
        if not state.lesson:
            state.step = 1
        elif state.step > (count := len(self.lessons[state.lesson].steps)):
            notes.append(f"step must be from 1 to {count}, not {state.step}.")
            state.step = 1
        if state.lesson != self._at[0]:
            self._choices.clear()
        self._at = (state.lesson, state.step)
        if step := self._step:
            self._set_controls(step)
            state.playing = self._choice is not None and not context.calm
        return notes

    def _set_controls(self, step: LessonStep) -> None:
        self._context.state.param.update({"tab": "live", **step.controls})
        self._context.restarts += 1

    def _strayed(self, step: LessonStep) -> bool:
        return any(
            getattr(self._context.state, name) != step.controls[name] for name in ("p", "c", "N", "start")
        )

    def _restore(self, message: dict[str, Any]) -> None:
        if step := self._step:
            self._set_controls(step)

    def _predict(self, message: dict[str, Any]) -> None:
        step, choice = self._step, message.get("choice")
        if step and self._choice is None and isinstance(choice, int) and 0 <= choice < len(step.choices):
            self._choices[self._at[1]] = choice
            if self._strayed(step):  # the answer is about the step's own settings
                self._set_controls(step)
            self._context.state.playing = not self._context.calm
