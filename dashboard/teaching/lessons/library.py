"""Finds the lesson files, and the lesson that a name stands for."""

import logging
import os
import re
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from dashboard.paths import ASSETS, assets_of
from dashboard.teaching.lessons import source
from dashboard.teaching.lessons.lesson import Lesson
from dashboard.teaching.lessons.mistakes import Mistake
from dashboard.teaching.lessons.reader import Reader
from engine.parsing import plain, read_choice
from engine.util.errors import InputError

_MOST_WARNINGS = 5
_FILE = re.compile(r"(?!\.|~\$)(.*)\.toml(\.txt)?", re.IGNORECASE)  # Notepad adds the .txt


def link_name(stem: str) -> str:
    """`7-mine` is the seventh lesson, and `mine` in links."""
    return re.sub(r"^\d+-", "", stem)


def find(name: str, lessons: dict[str, Lesson], problems: dict[str, str]) -> str:
    """The lesson that is meant by a name as somebody typed it, or by its title. A broken one says why."""
    by_title = {lesson.title.casefold(): own for own, lesson in lessons.items()}
    typed = plain(name).strip()
    if name in lessons or typed.casefold() in by_title:
        return name if name in lessons else by_title[typed.casefold()]
    stem = link_name(re.sub(r"(?i)\.toml(\.txt)?$", "", typed))
    if (meant := read_choice("lesson", stem, lessons | problems)) not in lessons:
        raise InputError(problems[meant])
    return meant


def load(served_from: Path) -> tuple[dict[str, Lesson], dict[str, str]]:
    """The lessons, and what is wrong in any file, both by their names in links."""
    folders = [ASSETS / "lessons", assets_of(served_from) / "lessons"]
    folders += map(Path, filter(None, [os.environ.get("PLURALITY_LESSONS")]))
    files = {  # a teacher's own takes the place of one of ours that has its name
        link_name(found[1]): (found[1], file)
        for folder in dict.fromkeys(folders)
        for file in sorted(folder.glob("*"))
        if (found := _FILE.fullmatch(file.name))
    }
    lessons, problems = {}, {}
    for stem, file in sorted(files.values(), key=lambda each: _natural_order(each[0])):
        try:
            lesson, mistakes = _read(file, file.stat().st_mtime_ns)
        except OSError as error:
            lesson, mistakes = None, [Mistake(None, f"it cannot be read ({error.strerror})")]
        if lesson:
            lessons[link_name(stem)] = lesson
        if mistakes:
            told = " ".join(mistake.in_file(file.name) for mistake in mistakes)
            problems[link_name(stem)] = told + (" The lesson was left out." if lesson is None else "")
            _log_once(problems[link_name(stem)])
    return _by_course(lessons), problems


def read_file(file: Path) -> Lesson:
    lesson, mistakes = _read(file.resolve(), file.stat().st_mtime_ns)
    if lesson is None:
        raise InputError(" ".join(mistake.in_file(file.name) for mistake in mistakes))
    return lesson


def _by_course(lessons: dict[str, Lesson]) -> dict[str, Lesson]:
    """The lessons of a course stand together, at the place of its first."""
    courses = list(dict.fromkeys(lesson.course for lesson in lessons.values()))
    return dict(sorted(lessons.items(), key=lambda named: courses.index(named[1].course)))


def _natural_order(stem: str) -> list[str | int]:
    """So that 10-late follows 9-early, and week10 follows week9."""
    return [int(part) if at % 2 else part for at, part in enumerate(re.split(r"(\d+)", stem.casefold()))]


@lru_cache(maxsize=256)
def _log_once(problem: str) -> None:
    """Whoever runs the server is the one who can mend the file."""
    logging.getLogger("plurality").warning("%s", problem)


@lru_cache(maxsize=64)
def from_source(text: str) -> Lesson:
    """The lesson that has this `source`, whatever has become of its file."""
    return replace(Reader(text).lesson(source.parse(text)), source=text)


@lru_cache(maxsize=64)
def _read(file: Path, edited: int) -> tuple[Lesson | None, list[Mistake]]:
    """A slip comes before the mistake that stopped the reading, since it is often the cause."""
    reader = Reader("")
    try:
        reader = Reader(text := source.decoded(file.read_bytes()))
        return replace(reader.lesson(source.parse(text)), source=text), reader.slips[:_MOST_WARNINGS]
    except ValueError as error:
        return None, [*reader.slips[:1], error if isinstance(error, Mistake) else Mistake(None, str(error))]
