"""What a lesson consists of. docs/teaching.md describes its file."""

import hashlib
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from dashboard.figures.catalogue import FIGURES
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
    *("overlay", "pin", "runs", "deadline", "reference", "persuade"),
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
    def figures(self) -> list[str]:
        """The names of those that are among its panes."""
        return [FIGURE_PANES[name] for name in self.panes or () if name in FIGURE_PANES]

    @property
    def is_game(self) -> bool:
        """Whether it is free play that needs the engine, and so cannot be recorded."""
        scored = {"time_left", "converted"} & set(self.goal or ())
        return not self.question and bool(scored or "persuade" in (self.shown or ()))


@dataclass(frozen=True)
class Lesson:
    """`source` is the text of its file."""

    title: str
    steps: tuple[LessonStep, ...]
    source: str = field(default="", compare=False, repr=False)

    @cached_property
    def version(self) -> str:
        """It changes with any edit of the file."""
        return hashlib.sha256(self.source.encode()).hexdigest()[:12]
