"""What a lesson consists of. docs/teaching.md describes its file."""

from dataclasses import dataclass
from typing import Any

from dashboard.teaching.lessons.goals import Goal
from dashboard.teaching.lessons.measures import Measure

CONTROLS = (
    *("p", "c", "N", "eta", "start", "speed", "overlay", "underlay"),
    *("compare", "versus", "deadline", "reference"),
)
"""Every step sets these, to their defaults unless it says otherwise."""

PANES = ("agents", "triangle", "map", "times", "shares")
SHOWN = (
    *("p", "c", "N", "play", "step", "reset", "skip", "speed", "compare", "start", "seed"),
    *("overlay", "pin", "runs", "deadline", "reference", "eta", "persuade"),
)
"""What a step's `panes` and `controls` may name: the page's data-pane and data-control."""


@dataclass(frozen=True)
class LessonStep:
    """With no `question` it is free play. `panes` and `shown` are None where the step names none."""

    controls: dict[str, Any]
    text: str
    question: str
    choices: tuple[str, ...]
    answer: int
    measures: tuple[Measure, ...]
    explanation: str
    task: str
    goal: Goal | None
    paused: bool
    panes: tuple[str, ...] | None
    shown: tuple[str, ...] | None

    @property
    def opening(self) -> dict[str, Any]:
        """The state in which it begins."""
        return self.controls | {"veiled": bool(self.question), "playing": not (self.question or self.paused)}

    @property
    def is_game(self) -> bool:
        """Whether it is free play that needs the engine, and so cannot be recorded."""
        scored = {"time_left", "converted"} & set(self.goal or ())
        return not self.question and bool(scored or "persuade" in (self.shown or ()))


@dataclass(frozen=True)
class Lesson:
    title: str
    steps: tuple[LessonStep, ...]
