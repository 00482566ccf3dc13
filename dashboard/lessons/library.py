"""Reads lesson files. docs/teaching.md describes their form."""

import os
import re
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from dashboard.lessons.measures import QUANTITIES, Measure
from dashboard.lessons.source import parse
from dashboard.paths import ASSETS, assets_of
from dashboard.state import SETTABLE, State, refuse
from engine.typed import Quantity, plain, read_choice
from engine.util.errors import InputError, whole_number

CONTROLS = (
    *("p", "c", "N", "eta", "start", "speed", "overlay", "underlay"),
    *("compare", "versus", "deadline", "reference"),
)
"""Every step sets these, to their defaults unless it says otherwise."""

PANES = ("agents", "triangle", "map", "times", "shares")
SHOWN = (
    *("p", "c", "N", "play", "step", "reset", "skip", "speed", "compare", "start", "seed"),
    *("overlay", "pin", "runs", "deadline", "reference", "eta"),
)
"""What a step's `panes` and `controls` may name: the page's data-pane and data-control."""

_OTHER_NAMES = {
    "ecdf": "times",
    "w": "map",
    "regions": "map",
    "trajectory": "triangle",
    "pause": "play",
    "η": "eta",
}
_SETTABLE = {name.lower(): name for name in SETTABLE} | {"η": "eta"}
_FILE = re.compile(r"(?!\.|~\$)(.*)\.toml(\.txt)?", re.IGNORECASE)  # Notepad adds the .txt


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
    panes: tuple[str, ...] | None
    shown: tuple[str, ...] | None


@dataclass(frozen=True)
class Lesson:
    title: str
    steps: tuple[LessonStep, ...]


def link_name(stem: str) -> str:
    """`7-mine` is the seventh lesson, and `mine` in links."""
    return re.sub(r"^\d+-", "", stem)


def find(name: str, lessons: dict[str, Lesson]) -> str:
    """The lesson that is meant by a name as somebody typed it, or by its title."""
    by_title = {lesson.title.casefold(): own for own, lesson in lessons.items()}
    typed = plain(name).strip()
    if name in lessons or typed.casefold() in by_title:
        return name if name in lessons else by_title[typed.casefold()]
    return read_choice("lesson", link_name(typed.removesuffix(".toml")), list(lessons))


def load(served_from: Path) -> tuple[dict[str, Lesson], list[str]]:
    """The lessons by their names in links, and a sentence for each file that could not be read."""
    folders = [ASSETS / "lessons", assets_of(served_from) / "lessons"]
    folders += map(Path, filter(None, [os.environ.get("PLURALITY_LESSONS")]))
    files = {
        found[1]: file
        for folder in folders
        for file in folder.glob("*")
        if (found := _FILE.fullmatch(file.name))
    }
    lessons, problems = {}, []
    for stem, file in sorted(files.items()):
        try:
            lessons[link_name(stem)] = _read(file, file.stat().st_mtime_ns)
        except (OSError, ValueError) as error:
            problems.append(f"The lesson file {file.name} was left out: {str(error).rstrip('.')}.")
    return lessons, problems


@lru_cache(maxsize=64)
def _read(file: Path, edited: int) -> Lesson:
    source, steps = _table(parse(file.read_bytes()), "the file"), []
    for number, entry in enumerate(_list(source, "step"), 1):
        try:
            steps.append(_step(_table(entry, "it")))
        except InputError as error:
            raise InputError(f"in step {number}, {error}") from None
    whole_number("the number of steps", len(steps), *State.param.step.bounds)
    return Lesson(_text(source, "title"), tuple(steps))


def _step(entry: dict[str, Any]) -> LessonStep:
    asks = "task" not in entry or bool(entry.keys() & {"question", "choices", "answer"})
    if not asks:
        entry = {"set": {}, "text": "", "question": "", "choices": []} | entry
    entry = {"measure": [], "explain": "", "task": ""} | entry
    controls = _checked({}, _table(entry.get("set"), "set"))
    text, question, explanation, task = (_text(entry, key) for key in ("text", "question", "explain", "task"))
    choices = tuple(map(str, _list(entry, "choices")))
    measures = tuple(_measure(_table(measure, "a measure"), controls) for measure in _list(entry, "measure"))
    panes, shown = _names(entry, "panes", PANES), _names(entry, "controls", SHOWN)
    if panes == ():
        raise InputError("panes must name at least one")
    answer = _answer(entry, choices) if asks else -1
    return LessonStep(controls, text, question, choices, answer, measures, explanation, task, panes, shown)


def _names(entry: dict[str, Any], key: str, known: tuple[str, ...]) -> tuple[str, ...] | None:
    if key not in entry:
        return None
    given = entry[key].replace(",", " ").split() if isinstance(entry[key], str) else _list(entry, key)
    meant = (_OTHER_NAMES.get(str(name).lower(), name) for name in given)
    return tuple(dict.fromkeys(read_choice(f"each of {key}", name, known) for name in meant))


def _answer(entry: dict[str, Any], choices: tuple[str, ...]) -> int:
    """From 0. It is given by its place among the choices, or by its words."""
    given, place = entry.get("answer", ""), Quantity("answer", 1, len(choices), whole=True)
    if not isinstance(given, str) or given not in choices:
        return int(place.read(given)) - 1
    worded = choices.index(given)
    if given.isdecimal() and 1 <= int(given) <= len(choices) and int(given) != worded + 1:
        raise InputError(f"answer {given!r} could be choice {given} or choice {worded + 1}: drop the quotes")
    return worded


def _measure(entry: dict[str, Any], controls: dict[str, Any]) -> Measure:
    quantity = read_choice("show", _text(entry, "show"), QUANTITIES)
    state = State(**_checked(controls, {k: v for k, v in entry.items() if k not in ("label", "show")}))
    if quantity == "by_deadline" and state.deadline is None:
        raise InputError("by_deadline needs a deadline")
    return Measure(_text(entry, "label"), quantity, state.setting, state.deadline)


def _checked(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    for name in changes.keys() - _SETTABLE.keys():
        raise InputError(f"{name} is not a control")
    state, changes = State(**base), {_SETTABLE[name]: value for name, value in changes.items()}
    refuse(state.change(changes, point_is_decimal=True))
    return {name: getattr(state, name) for name in (*CONTROLS, *base, *changes)}


def _table(value: object, what: str) -> dict[str, Any]:
    """With its keys in lower case."""
    if not isinstance(value, dict):
        raise InputError(f"{what} is missing, or is not a table")
    table = {key.strip().lower(): item for key, item in value.items()}
    if len(table) < len(value):
        raise InputError(f"{what} has the same key twice, in different letter case")
    return table


def _list(table: dict[str, Any], key: str) -> list[Any]:
    if not isinstance(found := table.get(key), list):
        raise InputError(f"{key} is missing, or is not a list")
    return found


def _text(table: dict[str, Any], key: str) -> str:
    if not isinstance(found := table.get(key), str):
        raise InputError(f"{key} is missing, or is not text")
    return " ".join(found.split())
