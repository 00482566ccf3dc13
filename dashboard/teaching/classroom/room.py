"""What a class shares. It belongs to the visitors' thread, and knows browsers only by their random names."""

import secrets
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol
from weakref import WeakSet

from dashboard.fields import as_parameters, setting_of
from dashboard.protocol.messages import ClassStep
from dashboard.teaching.lessons import library
from dashboard.teaching.lessons.lesson import Lesson, LessonStep
from engine.chain.setting import Setting

MAX_BROWSERS = 10_000  # in one poll or one race
CHANGES = (
    *("set_key", "begin", "go", "leave_lesson", "vote", "score", "reveal", "lead"),
    *("write", "show_answer", "start_race", "end_race", "add_runner", "land", "warn"),
)
"""The methods that change a room. Each tells `record` of its call, so making the same calls rebuilds it.

Each call names its step or its race. So if one is lost, no other is applied to the wrong one.
"""


class Place(NamedTuple):
    """A step of the class. `round` counts how often the teacher has begun its lesson."""

    lesson: str
    round: int
    step: int


@dataclass
class Poll:
    """The votes at one step.

    In free play, `scores` has each browser that reached the goal, with the fewest conversions that it used.
    At an open question, `written` has each browser's answer, and `shown` those that the teacher has chosen.
    """

    place: Place
    question: str
    choices: Sequence[str]
    answer: int
    votes: dict[str, int] = field(default_factory=dict)
    scores: dict[str, int] = field(default_factory=dict)
    written: dict[str, str] = field(default_factory=dict)
    shown: list[str] = field(default_factory=list)
    revealed: bool = False

    @property
    def tally(self) -> list[int]:
        counts = Counter(self.votes.values())
        return [counts[choice] for choice in range(len(self.choices))]

    def is_for(self, lesson: Lesson) -> bool:
        steps = lesson.steps[self.place.step - 1 : self.place.step]
        return any((step.question, step.choices) == (self.question, tuple(self.choices)) for step in steps)


@dataclass
class Race:
    """Everyone runs one. `runners` gives each browser's watched run, and `times` its log10 sweeps.

    A run that its cap has stopped has None.
    """

    number: int
    place: Place | None
    controls: dict[str, Any]
    runners: dict[str, int] = field(default_factory=dict)
    times: dict[str, float | None] = field(default_factory=dict)

    @property
    def setting(self) -> Setting:
        return setting_of(self.fields)

    @property
    def fields(self) -> dict[str, Any]:
        """A race that an earlier version began may lack some."""
        return as_parameters({}) | self.controls

    @property
    def agreed(self) -> list[float]:
        return sorted(log10 for log10 in self.times.values() if log10 is not None)


class Member(Protocol):
    browser: str | None

    @property
    def teaches(self) -> bool: ...

    def is_student(self) -> bool: ...

    def wake(self) -> None: ...


class Room:
    """Each round has its own copy of its lesson, which no later edit of the file changes."""

    def __init__(self, link: str) -> None:
        """`link` is where students join."""
        self.link, self.key = link, secrets.token_urlsafe(12)
        self.record: Callable[..., None] = lambda *call: None
        self.members: WeakSet[Member] = WeakSet()
        self.leading = True
        self.poll: Poll | None = None
        self.race: Race | None = None
        self.polls: dict[Place, Poll] = {}
        self.races: dict[int, Race] = {}
        self.copies: dict[tuple[str, int], Lesson] = {}  # by lesson and round
        self.warning = ""  # what a restart has lost, until the teacher has read it
        self.unsaved = ""  # why changes are not reaching the disk

    def admits(self, key: str) -> bool:
        return secrets.compare_digest(key.encode(errors="replace"), self.key.encode())

    @property
    def joined(self) -> int:
        return len({member.browser for member in self.members if member.is_student()})

    @property
    def place(self) -> Place | None:
        return self.poll.place if self.poll else None

    @property
    def lessons(self) -> dict[str, Lesson]:
        """The one that is being led, if there is one, by its name."""
        poll = self.poll  # read once, as the thread that serves pages asks too
        return {poll.place.lesson: self.copies[poll.place[:2]]} if poll else {}

    @property
    def position(self) -> ClassStep | None:
        if self.poll is None:
            return None
        lesson, round, step = self.poll.place
        return {"lesson": lesson, "step": step, "round": round, "version": self.copies[lesson, round].version}

    def poll_at(self, at: ClassStep) -> Poll | None:
        """None if the page meant another copy of the lesson, as one from an earlier class may."""
        copy = self.copies.get((at["lesson"], at["round"]))
        place = Place(at["lesson"], at["round"], at["step"])
        return self.polls.get(place) if copy and copy.version == at["version"] else None

    def step_at(self, place: Place) -> LessonStep:
        return self.copies[place[:2]].steps[place.step - 1]

    def rounds_of(self, lesson: str) -> int:
        rounds = [*self.copies, *(place[:2] for place in self.polls)]
        return max((round for name, round in rounds if name == lesson), default=0)

    def set_key(self, key: str) -> None:
        self.key = key
        self.record("set_key", key)

    def begin(self, lesson: str, round: int, source: str) -> None:
        """`source` is the text of the lesson's file."""
        self.copies[lesson, round] = library.from_source(source)
        self.record("begin", lesson, round, source)

    def go(self, place: Place, question: str, choices: Sequence[str], answer: int) -> None:
        """Going back to a step finds its votes."""
        place = Place(*place)
        self.poll = self.polls.setdefault(place, Poll(place, question, tuple(choices), answer))
        self.race = None
        self.record("go", place, question, choices, answer)

    def leave_lesson(self) -> None:
        self.poll = self.race = None
        self.record("leave_lesson")

    def vote(self, place: Place, browser: str, choice: int) -> None:
        """It replaces that browser's earlier one."""
        self._poll(place).votes[browser] = choice
        self.record("vote", place, browser, choice)

    def score(self, place: Place, browser: str, converted: int) -> None:
        scores = self._poll(place).scores
        scores[browser] = min(converted, scores.get(browser, converted))
        self.record("score", place, browser, converted)

    def write(self, place: Place, browser: str, text: str) -> None:
        """An answer that its writer has replaced or withdrawn is no longer shown."""
        poll = self._poll(place)
        poll.written.pop(browser, None)
        if text:
            poll.written[browser] = text
        poll.shown = [each for each in poll.shown if each in poll.written.values()]
        self.record("write", place, browser, text)

    def show_answer(self, place: Place, text: str, shown: bool) -> None:
        poll = self._poll(place)
        poll.shown = [each for each in poll.shown if each != text]
        if shown and text in poll.written.values():
            poll.shown.append(text)
        self.record("show_answer", place, text, shown)

    def reveal(self, place: Place) -> None:
        self._poll(place).revealed = True
        self.record("reveal", place)

    def lead(self, leading: bool) -> None:
        self.leading, self.race = leading, None
        self.record("lead", leading)

    def start_race(self, number: int, place: Place | None, controls: dict[str, Any]) -> None:
        self.race = self.races.setdefault(number, Race(number, place and Place(*place), controls))
        self.leading = True
        self.record("start_race", number, place, controls)

    def end_race(self) -> None:
        self.race = None
        self.record("end_race")

    def add_runner(self, race: int, browser: str, index: int) -> None:
        self.races[race].runners[browser] = index
        self.record("add_runner", race, browser, index)

    def land(self, race: int, browser: str, log10_sweeps: float | None) -> None:
        self.races[race].times[browser] = log10_sweeps
        self.record("land", race, browser, log10_sweeps)

    def warn(self, warning: str) -> None:
        self.warning = warning
        self.record("warn", warning)

    def _poll(self, place: Place) -> Poll:
        """If the call that opened it was lost, the round's copy of the lesson has its question."""
        if (place := Place(*place)) not in self.polls:
            step = self.step_at(place)
            self.polls[place] = Poll(place, step.question, step.choices, step.answer)
        return self.polls[place]

    def replace_lost_copies(self, lessons: Mapping[str, Lesson]) -> None:
        """A lesson's file can stand for a round's copy, if it asks what that round asked."""
        for name, round in {place[:2] for place in self.polls} - self.copies.keys():
            polls = [poll for poll in self.polls.values() if poll.place[:2] == (name, round)]
            if name in lessons and all(poll.is_for(lessons[name]) for poll in polls):
                self.copies[name, round] = lessons[name]
        if self.poll and self.poll.place[:2] not in self.copies:
            self.leave_lesson()

    def calls(self) -> Iterator[tuple[object, ...]]:
        """The calls that rebuild the room as it stands."""
        yield "set_key", self.key
        yield "warn", self.warning
        for (name, round), lesson in self.copies.items():
            yield "begin", name, round, lesson.source
        for place, poll in self.polls.items():
            yield "go", place, poll.question, poll.choices, poll.answer
            yield from (("vote", place, *vote) for vote in poll.votes.items())
            yield from (("score", place, *score) for score in poll.scores.items())
            yield from (("write", place, *answer) for answer in poll.written.items())
            yield from (("show_answer", place, text, True) for text in poll.shown)
            if poll.revealed:
                yield "reveal", place
        for number, race in self.races.items():
            yield "start_race", number, race.place, race.controls
            yield from (("add_runner", number, *runner) for runner in race.runners.items())
            yield from (("land", number, *time) for time in race.times.items())
        now = self.poll
        yield ("go", now.place, now.question, now.choices, now.answer) if now else ("leave_lesson",)
        yield "lead", self.leading
        if self.race:
            yield "start_race", self.race.number, self.race.place, self.race.controls


current: Room | None = None
"""Set by `plurality-dashboard --classroom`."""
