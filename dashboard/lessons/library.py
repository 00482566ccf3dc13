"""Reads lesson files. docs/teaching.md describes their form."""

import os
import re
import tomllib
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from dashboard.lessons.measures import QUANTITIES, Measure
from dashboard.paths import ASSETS, assets_of
from dashboard.state import SETTABLE, State
from engine.errors import InputError, whole_number

CONTROLS = (
    "p",
    "c",
    "N",
    "start",
    "speed",
    "overlay",
    "underlay",
    "compare",
    "versus",
    "deadline",
    "reference",
)
"""Every step sets these, to their defaults unless it says otherwise."""


@dataclass(frozen=True)
class LessonStep:
    controls: dict[str, Any]
    text: str
    question: str
    choices: tuple[str, ...]
    answer: int
    measures: tuple[Measure, ...]
    explanation: str


@dataclass(frozen=True)
class Lesson:
    title: str
    steps: tuple[LessonStep, ...]


def load(served_from: Path) -> tuple[dict[str, Lesson], list[str]]:
    """The lessons by their names in links, and a sentence for each file that could not be read."""
    folders = [ASSETS / "lessons", assets_of(served_from) / "lessons"]
    folders += map(Path, filter(None, [os.environ.get("PLURALITY_LESSONS")]))
    files = {file.name: file for folder in folders for file in folder.glob("*.toml")}
    lessons, problems = {}, []
    for _, file in sorted(files.items()):
        try:
            lessons[re.sub(r"^\d+-", "", file.stem)] = _read(file, file.stat().st_mtime_ns)
        except (OSError, ValueError) as error:
            problems.append(f"The lesson file {file.name} was left out: {str(error).rstrip('.')}.")
    return lessons, problems


@lru_cache(maxsize=64)
def _read(file: Path, edited: int) -> Lesson:
    data = file.read_bytes()
    try:
        source = tomllib.loads(
            data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        )
    except UnicodeDecodeError:
        raise InputError("save it as UTF-8") from None
    steps = []
    for number, entry in enumerate(_field(source, "step", list), 1):
        try:
            steps.append(_step(entry))
        except InputError as error:
            raise InputError(f"in step {number}, {error}") from None
    whole_number("the number of steps", len(steps), *State.param.step.bounds)
    return Lesson(_field(source, "title", str), tuple(steps))


def _step(entry: object) -> LessonStep:
    controls = _checked({}, _field(entry, "set", dict))
    choices = tuple(map(str, _field(entry, "choices", list)))
    measures = []
    for measure in _field(entry, "measure", list):
        label, quantity = _field(measure, "label", str), _field(measure, "show", str)
        if quantity not in QUANTITIES:
            raise InputError(f"show must be one of {', '.join(QUANTITIES)}, not {quantity!r}")
        own = _checked(
            controls, {name: value for name, value in measure.items() if name not in ("label", "show")}
        )
        state = State(**own)
        if quantity == "by_deadline" and state.deadline is None:
            raise InputError("by_deadline needs a deadline")
        measures.append(Measure(label, quantity, state.setting, state.deadline))
    text, question, explanation = (
        " ".join(_field(entry, key, str).split()) for key in ("text", "question", "explain")
    )
    answer = whole_number("answer", _field(entry, "answer", int), 1, len(choices))
    return LessonStep(controls, text, question, choices, answer - 1, tuple(measures), explanation)


def _checked(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    state = State(**base)
    unknown = [f"{name} is not a control" for name in changes if name not in SETTABLE]
    if problems := unknown or state.change(changes):
        raise InputError(problems[0])
    return {name: getattr(state, name) for name in (*CONTROLS, *base, *changes)}


def _field(table: object, key: str, kind: type) -> Any:
    if not isinstance(table, dict) or not isinstance(table.get(key), kind):
        kinds = {str: "text", list: "a list", dict: "a table", int: "a number"}
        raise InputError(f"{key} is missing, or is not {kinds[kind]}")
    return table[key]
