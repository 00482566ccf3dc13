"""What a class shares. It belongs to the tabs' thread, and knows browsers only by their random names."""

import csv
import io
import secrets
from collections import Counter
from dataclasses import dataclass, field
from typing import Any, Protocol
from weakref import WeakSet

from dashboard.lessons.library import LessonStep
from engine.chain.setting import Setting
from engine.util.errors import InputError

MAX_BROWSERS = 10_000  # in one poll or one race


@dataclass
class Poll:
    """The predictions at one step. `round` counts how often the teacher has begun its lesson."""

    lesson: str
    number: int
    round: int
    step: LessonStep
    votes: dict[str, int] = field(default_factory=dict)
    revealed: bool = False

    @property
    def tally(self) -> list[int]:
        counts = Counter(self.votes.values())
        return [counts[choice] for choice in range(len(self.step.choices))]


@dataclass
class Race:
    """Everyone runs one. `runners` gives each browser's watched run, and `times` its log10 sweeps."""

    number: int
    setting: Setting
    controls: dict[str, Any]
    runners: dict[str, int] = field(default_factory=dict)
    times: dict[str, float] = field(default_factory=dict)

    def index_of(self, browser: str) -> int:
        """A run that no other browser or race has."""
        if browser not in self.runners and len(self.runners) >= MAX_BROWSERS:
            raise InputError("This race is full.")
        return self.runners.setdefault(browser, 2 * (self.number * MAX_BROWSERS + len(self.runners)))


class Member(Protocol):
    browser: str | None

    def is_student(self) -> bool: ...

    def wake(self) -> None: ...


class Room:
    def __init__(self, link: str) -> None:
        """`link` is where students join."""
        self.link, self.key = link, secrets.token_urlsafe(12)
        self.members: WeakSet[Member] = WeakSet()
        self.leading = True
        self.poll: Poll | None = None
        self.race: Race | None = None
        self._polls: dict[tuple[str, int, int], Poll] = {}
        self._rounds: Counter[str] = Counter()
        self._races = 0

    def check(self, key: str) -> None:
        if not secrets.compare_digest(key.encode(errors="replace"), self.key.encode()):
            raise InputError(
                "Only the teacher's link can lead. The server prints a new one each time it starts."
            )

    @property
    def joined(self) -> int:
        return len({member.browser for member in self.members if member.is_student()})

    def go(self, lesson: str, number: int, step: LessonStep | None, anew: bool) -> None:
        """Going back to a step finds its votes, unless the lesson was begun anew."""
        self._rounds[lesson] += anew or lesson not in self._rounds
        place = (lesson, number, self._rounds[lesson])
        self.poll = None if step is None else self._polls.setdefault(place, Poll(*place, step))
        self.race = None

    def vote(self, browser: str, choice: int) -> None:
        """It replaces that browser's earlier one."""
        poll = self.poll
        if poll is None or poll.revealed or not self.leading:
            raise InputError("Your prediction was not counted: they are closed for this step.")
        if browser in poll.votes or len(poll.votes) < MAX_BROWSERS:
            poll.votes[browser] = choice

    def start_race(self, setting: Setting, controls: dict[str, Any]) -> None:
        if setting.why_never:
            raise InputError(f"No run would end: {setting.why_never}.")
        self._races += 1
        self.race, self.leading = Race(self._races, setting, controls), True

    def tallies_csv(self) -> str:
        writer = csv.writer(text := io.StringIO("\ufeff"), lineterminator="\n")
        text.seek(1)  # the mark makes Excel read a lesson's accents
        writer.writerow(("lesson", "round", "step", "question", "choice", "answer", "right", "votes"))
        for poll in (poll for poll in self._polls.values() if poll.votes):
            for choice, (label, votes) in enumerate(zip(poll.step.choices, poll.tally, strict=True)):
                place = (_as_text(poll.lesson), poll.round, poll.number, _as_text(poll.step.question))
                writer.writerow((*place, choice + 1, _as_text(label), int(choice == poll.step.answer), votes))
        return text.getvalue()


def _as_text(cell: str) -> str:
    """So that no spreadsheet takes it for a formula."""
    return "'" + cell if cell.lstrip().startswith(("=", "+", "-", "@")) else cell


current: Room | None = None
"""Set by `plurality-dashboard --classroom`."""
