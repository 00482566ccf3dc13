"""A lesson as the page's scripts get it."""

from typing import Any, cast

from dashboard.protocol import messages
from dashboard.state import State
from dashboard.teaching.lessons.lesson import CONTROLS, Lesson, LessonStep


def page_data(name: str, lesson: Lesson) -> messages.Lesson:
    steps = [
        cast(messages.LessonStep, vars(step) | {"measures": len(step.measures), "extras": extras(step)})
        for step in lesson.steps
    ]
    return {
        "name": name,
        "version": lesson.version,
        "title": lesson.title,
        "course": lesson.course,
        "steps": steps,
    }


def extras(step: LessonStep) -> dict[str, Any]:
    """The defaults of the settings that it has beyond those of every step. They end with the step."""
    return {name: State.param[name].default for name in step.controls if name not in CONTROLS}
