"""Reads a student's work from its readable text, which is all that a copy or a file of 0.5.0 has."""

import re
from collections.abc import Sequence
from itertools import pairwise

from dashboard.teaching.homework.work import Answer, Work

TITLE = re.compile(r"^[^\S\n]*Plurality: (\S.*)$", re.MULTILINE)
_MONTHS = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
]
_SIGNATURE = re.compile(rf"(?:(.*), )?(\d\d?) ({'|'.join(_MONTHS)}) (\d{{4}})")
_HEADING = re.compile(r"(\d\d?)\. (\S.*)")
_CLOSING, _EARLIER = "What the lesson showed me", "From an earlier version of this lesson"
_LABELS = {
    "My prediction": "prediction",
    "My vote": "prediction",
    "On a later try": "later",
    "The answer": "answer",
    "Goal": "goal",
    "My words": "words",
}
_LABEL = re.compile(rf"({'|'.join(_LABELS)}):(?: (.*))?")
_WIDTH = 60  # a mail program wraps a line only at about this many characters or more


def begins(text: str) -> bool:
    """Whether a title is followed by a date, and so is not just a line of a student's words."""
    lines = text.lstrip()[:1000].split("\n")
    return any(_SIGNATURE.fullmatch(line.strip()) for line in lines[1:3])


def read(text: str) -> Work | None:
    """None if it is not such a text. It begins with its title."""
    lines = [line.rstrip() for line in text.strip().split("\n")]
    if lines[1:] and not any(lines[1::2]):  # each line end was doubled on the way
        lines = lines[::2]
    title = TITLE.match(lines[0])
    signature = _SIGNATURE.fullmatch(lines[1]) if lines[1:] else None
    if not title or not signature:
        return None
    student, day, month, year = signature.groups()
    date = f"{year}-{_MONTHS.index(month) + 1:02}-{int(day):02}"
    answers, closing, earlier = [], "", False
    for section in _sections(lines[2:]):
        if section[0] == _CLOSING:
            closing = "\n".join(section[1:]).strip()
        elif section[0] == _EARLIER:
            earlier = True
        else:
            answers.append(_answer(section, earlier))
    return Work(student or "", date, title[1], tuple(answers), closing) if answers or closing else None


def _sections(lines: Sequence[str]) -> list[list[str]]:
    sections: list[list[str]] = []
    number, earlier = 0, False
    for at, line in enumerate(lines):
        heading, follows_a_gap = _HEADING.fullmatch(line), at > 0 and not lines[at - 1]
        in_closing = bool(sections) and sections[-1][0] == _CLOSING
        in_words = bool(sections) and any(each.startswith("My words:") for each in sections[-1])
        if follows_a_gap and line in (_CLOSING, _EARLIER):
            sections.append([line])
            number, earlier = 0, earlier or line == _EARLIER
        elif (
            follows_a_gap
            and heading
            and not in_closing
            and int(heading[1]) > number - earlier
            and (not in_words or _is_a_step(lines[at:]))
        ):
            sections.append([line])
            number = int(heading[1])
        elif sections:
            sections[-1].append(line)
    return sections


def _is_a_step(lines: Sequence[str]) -> bool:
    """Whether a numbered line begins a step, and not an item of a list in a student's own words."""
    paragraph = lines[: lines.index("")] if "" in lines else lines
    return any(line.startswith("(") or _LABEL.fullmatch(line) for line in paragraph[1:])


def _answer(lines: list[str], earlier: bool) -> Answer:
    """Lines with no label are measurements, unless they go on from a line that was wrapped."""
    number, question = lines[0].split(". ", 1)
    parts, part = {"question": question}, "question"
    for before, line in pairwise(lines):
        if part == "words":
            parts[part] += f"\n{line}"
        elif label := _LABEL.fullmatch(line):
            part = _LABELS[label[1]]
            parts[part] = label[2] or ""
        elif part == "question" and line.startswith("("):
            part, parts["text"] = "text", line
        elif part and len(before) + len(line.split(" ")[0]) >= _WIDTH and _goes_on(part, before, line):
            parts[part] += f" {line}"
        else:
            part = ""
    found = {name: text.strip() for name, text in parts.items()}
    found["text"] = found.get("text", "").removeprefix("(").removesuffix(")")
    if found.get("prediction") == "none":
        del found["prediction"]
    return Answer(step=int(number), earlier=earlier, **found)


def _goes_on(part: str, before: str, line: str) -> bool:
    if part == "text":
        return not before.endswith(")")
    return part == "question" or ": " not in line  # which every measurement has
