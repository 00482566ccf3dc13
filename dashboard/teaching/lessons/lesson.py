"""What a lesson consists of. docs/lessons.md describes its file."""

import hashlib
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from dashboard.figures.catalogue import FIGURES
from dashboard.protocol.messages import Piece, StepKind
from dashboard.state import SETTING_NAMES
from dashboard.teaching.lessons.goals import Goal
from dashboard.teaching.lessons.measures import Measure
from dashboard.views.live.panes import PANES as LIVE_PANES

CONTROLS = (*SETTING_NAMES, "speed", "overlay", "underlay", "compare", "versus", "deadline", "reference")
"""Every step sets these, to their defaults unless it says otherwise."""

FIGURE_PANES = {f"{name}_figure" if name in LIVE_PANES else name: name for name in FIGURES if name != "runs"}
"""The figures by their names among panes. That of uploaded runs is left out, as a lesson has no upload."""

PANES = (*LIVE_PANES, *FIGURE_PANES)
SHOWN = (
    *SETTING_NAMES,
    *("play", "step", "reset", "skip", "speed", "compare", "seed"),
    *("overlay", "pin", "runs", "deadline", "reference", "persuade", "friends"),
)
"""What a step's `panes` and `controls` may name: the page's data-pane and data-control."""

MAX_ANSWER = 500
"""The characters in an answer that a student sends to the teacher."""


@dataclass(frozen=True)
class LessonStep:
    """A prediction or a poll has a `question` with choices, and free play or an open question has a `task`.

    `answer` is −1 where no choice is the right one. `panes` and `shown` are None for all of them.
    `formatted` has its text, question, task and explanation as the page shows them.
    """

    kind: StepKind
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
    opinion_names: tuple[str, ...]
    crowd_names: tuple[str, ...]
    formatted: dict[str, list[Piece]]

    @property
    def opening(self) -> dict[str, Any]:
        """The state in which it begins."""
        veiled = self.kind == "prediction"
        return self.controls | {"veiled": veiled, "playing": not (veiled or self.paused)}

    @property
    def figures(self) -> list[str]:
        """The names of those that are among its panes."""
        return [FIGURE_PANES[name] for name in self.panes or () if name in FIGURE_PANES]

    @property
    def is_game(self) -> bool:
        """Whether it is free play that needs the engine, and so cannot be recorded."""
        scored = {"time_left", "converted"} & set(self.goal or ())
        return self.kind == "task" and bool(scored or "persuade" in (self.shown or ()))

    def without_answer(self) -> "LessonStep":
        formatted: dict[str, list[Piece]] = self.formatted | {"explanation": []}
        return replace(self, answer=-1, explanation="", measures=(), formatted=formatted)


@dataclass(frozen=True)
class Lesson:
    """The menu groups lessons by their `course`. `source` is the text of its file."""

    title: str
    steps: tuple[LessonStep, ...]
    course: str = ""
    source: str = field(default="", compare=False, repr=False)

    @cached_property
    def version(self) -> str:
        """It changes with any edit of the file."""
        return hashlib.sha256(self.source.encode()).hexdigest()[:12]
