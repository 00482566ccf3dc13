"""`plurality collect`"""

import glob
import sys
from collections.abc import Iterator
from pathlib import Path

from dashboard.paths import PACKAGE
from dashboard.teaching.homework import table
from dashboard.teaching.homework.files import Found, texts_at
from dashboard.teaching.homework.reading import works_in
from dashboard.teaching.homework.work import Work
from dashboard.teaching.lessons import library
from dashboard.teaching.lessons.lesson import Lesson
from dashboard.teaching.spreadsheet import as_csv
from engine.results.display import counted
from engine.util.errors import InputError
from engine.util.files import output, replacing


def collect(paths: list[str], out: Path | None, lesson: str | None) -> None:
    """Without `out`, the table is printed."""
    key = None if lesson is None else _lesson(lesson)
    if out and out.suffix.lower() != ".csv":
        raise InputError(f"--out needs a file that ends in .csv, not {out.name!r}.")
    works, unread = _read(_texts(paths, out))
    if not works:
        raise InputError("None of these files holds work that was saved from Plurality.")
    for work, file in works:
        if not work.student:
            _warn(f"{file} has no student's name.")
        if work.note:
            _warn(f"{file}: {work.note}")
        if key and not table.is_for(work, key):
            _warn(f"{file} is on another lesson, {work.title!r}, so --lesson did not mark it.")
    works.sort(key=lambda each: (each[0].student.casefold(), each[0].title, each[0].date))
    text = as_csv(table.COLUMNS, (row for work, file in works for row in table.rows_of(work, file, key)))
    if out:
        with output("--out", out, replacing) as written:
            written.write(text)
    else:
        sys.stdout.buffer.write(text.encode())
    failed = f" {counted(unread, 'file')} could not be read." if unread else ""
    _warn(f"Collected {counted(len(works), 'piece')} of work{f' in {out}' if out else ''}.{failed}")


def _lesson(name: str) -> Lesson:
    if Path(name).is_file():
        return library.read_file(Path(name))
    lessons, problems = library.load(PACKAGE)
    return lessons[library.find(name, lessons, problems)]


def _texts(paths: list[str], out: Path | None) -> Iterator[Found]:
    """Windows' shells leave a pattern such as *.txt to the program."""
    for typed in paths:
        matches = [] if Path(typed).exists() else sorted(glob.glob(typed))
        for path in map(Path, matches or [typed]):
            if not out or path.resolve() != out.resolve():
                yield from texts_at(path, out.resolve() if out else None)


def _read(texts: Iterator[Found]) -> tuple[list[tuple[Work, str]], int]:
    """Each piece of work with its file, and the number of files that could not be read."""
    works: dict[tuple[Work, str], str] = {}
    unread = 0
    for found in texts:
        try:
            if found.problem:
                raise InputError(found.problem)
            own = works_in(found.text)
        except InputError as error:
            if not found.body:
                unread += 1
                _warn(f"Could not read {found.name}: {error}.")
            continue
        for work in own:
            identity = work, "" if work.student else found.name  # two with no name may be two students'
            if identity in works:
                _warn(f"{found.name} has the same work as {works[identity]}, so it is listed once.")
            works.setdefault(identity, found.name)
    return [(work, file) for (work, _), file in works.items()], unread


def _warn(sentence: str) -> None:
    """A file's name may hold characters that would steer the terminal."""
    print("".join(letter if letter.isprintable() else "?" for letter in sentence), file=sys.stderr)
