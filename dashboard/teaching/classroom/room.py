"""What a class shares. It belongs to the visitors' thread, and knows browsers only by their random names."""

import csv
import io
import secrets
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol
from weakref import WeakSet

from dashboard.state import setting_of
from engine.chain.setting import Setting
from engine.util.errors import InputError

MAX_BROWSERS = 10_000  # in one poll or one race
CHANGES = (
    "go",
    "leave_lesson",
    "vote",
    "score",
    "reveal",
    "lead",
    "start_race",
    "end_race",
    "index_of",
    "land",
)
"""The methods that change a room. Each tells `record` of its call, so making the same calls rebuilds it."""


@dataclass
class Poll:
    """The predictions at one step. `round` counts how often the teacher has begun its lesson.

    In free play, `scores` has each browser that reached the goal, with the fewest conversions that it used.
    """

    lesson: str
    number: int
    round: int
    question: str
    choices: Sequence[str]
    answer: int
    votes: dict[str, int] = field(default_factory=dict)
    scores: dict[str, int] = field(default_factory=dict)
    revealed: bool = False

    @property
    def tally(self) -> list[int]:
        counts = Counter(self.votes.values())
        return [counts[choice] for choice in range(len(self.choices))]


@dataclass
class Race:
    """Everyone runs one. `runners` gives each browser's watched run, and `times` its log10 sweeps."""

    number: int
    controls: dict[str, Any]
    runners: dict[str, int] = field(default_factory=dict)
    times: dict[str, float] = field(default_factory=dict)

    @property
    def setting(self) -> Setting:
        return setting_of(self.controls)


class Member(Protocol):
    browser: str | None
    teaches: bool

    def is_student(self) -> bool: ...

    def wake(self) -> None: ...


class Room:
    def __init__(self, link: str, key: str = "") -> None:
        """`link` is where students join."""
        self.link, self.key = link, key or secrets.token_urlsafe(12)
        self.record: Callable[..., None] = lambda *call: None
        self.members: WeakSet[Member] = WeakSet()
        self.leading = True
        self.poll: Poll | None = None
        self.race: Race | None = None
        self._polls: dict[tuple[str, int, int], Poll] = {}
        self._rounds: Counter[str] = Counter()
        self._races = 0

    def admits(self, key: str) -> bool:
        return secrets.compare_digest(key.encode(errors="replace"), self.key.encode())

    @property
    def joined(self) -> int:
        return len({member.browser for member in self.members if member.is_student()})

    def go(
        self, lesson: str, number: int, anew: bool, question: str, choices: Sequence[str], answer: int
    ) -> None:
        """Going back to a step finds its votes, unless the lesson was begun anew."""
        self._rounds[lesson] += anew or lesson not in self._rounds
        place = (lesson, number, self._rounds[lesson])
        self.poll, self.race = self._polls.setdefault(place, Poll(*place, question, choices, answer)), None
        self.record("go", lesson, number, anew, question, choices, answer)

    def leave_lesson(self) -> None:
        self.poll = self.race = None
        self.record("leave_lesson")

    def vote(self, browser: str, choice: int) -> None:
        """It replaces that browser's earlier one."""
        poll = self.poll
        if poll is None or poll.revealed or not self.leading:
            raise InputError("Your prediction was not counted: they are closed for this step.")
        if browser in poll.votes or len(poll.votes) < MAX_BROWSERS:
            poll.votes[browser] = choice
            self.record("vote", browser, choice)

    def score(self, browser: str, converted: int) -> None:
        if (poll := self.poll) and (browser in poll.scores or len(poll.scores) < MAX_BROWSERS):
            poll.scores[browser] = min(converted, poll.scores.get(browser, converted))
            self.record("score", browser, converted)

    def reveal(self) -> None:
        if self.poll:
            self.poll.revealed = True
            self.record("reveal")

    def lead(self, leading: bool) -> None:
        self.leading, self.race = leading, None
        self.record("lead", leading)

    def start_race(self, controls: dict[str, Any]) -> None:
        if reason := setting_of(controls).why_never:
            raise InputError(f"No run would end: {reason}.")
        self._races += 1
        self.race, self.leading = Race(self._races, controls), True
        self.record("start_race", controls)

    def end_race(self) -> None:
        self.race = None
        self.record("end_race")

    def index_of(self, browser: str) -> int:
        """Its run in the race, which no other browser or race has."""
        assert self.race is not None
        if browser not in (runners := self.race.runners):
            if len(runners) >= MAX_BROWSERS:
                raise InputError("This race is full.")
            runners[browser] = 2 * (self.race.number * MAX_BROWSERS + len(runners))
            self.record("index_of", browser)
        return runners[browser]

    def land(self, browser: str, log10_sweeps: float) -> None:
        if self.race and browser not in self.race.times:
            self.race.times[browser] = log10_sweeps
            self.record("land", browser, log10_sweeps)

    def tallies_csv(self) -> str:
        writer = csv.writer(text := io.StringIO("\ufeff"), lineterminator="\n")
        text.seek(1)  # the mark makes Excel read a lesson's accents
        writer.writerow(("lesson", "round", "step", "question", "choice", "answer", "right", "votes"))
        for poll in (poll for poll in self._polls.values() if poll.votes):
            for choice, (label, votes) in enumerate(zip(poll.choices, poll.tally, strict=True)):
                place = (_as_text(poll.lesson), poll.round, poll.number, _as_text(poll.question))
                writer.writerow((*place, choice + 1, _as_text(label), int(choice == poll.answer), votes))
        return text.getvalue()


def _as_text(cell: str) -> str:
    """So that no spreadsheet takes it for a formula."""
    return "'" + cell if cell.lstrip().startswith(("=", "+", "-", "@")) else cell


current: Room | None = None
"""Set by `plurality-dashboard --classroom`."""
