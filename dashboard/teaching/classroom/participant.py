"""One tab in the class: what it is told, and what a student may do there."""

from collections.abc import Callable

from dashboard.protocol import actions, messages
from dashboard.teaching.classroom.room import MAX_BROWSERS, Member, Race, Room
from dashboard.teaching.classroom.teacher import ReadLessons, Teacher
from dashboard.teaching.lessons.guide import Guide
from dashboard.teaching.lessons.lesson import MAX_ANSWER
from dashboard.views.context import Context
from dashboard.views.live.tab import LiveTab
from engine.util.errors import InputError, whole_number

_MOST_ANSWERS = 1000  # to one open question
NO_CLASS: messages.Classroom = {
    "leading": False,
    "position": None,
    "tally": None,
    "shown": [],
    "race": None,
    "written": "",
    "vote": None,
    "score": None,
    "run": None,
    "panel": None,
}
"""For a page that comes back to a server which now has none."""


class Participant:
    def __init__(
        self,
        room: Room,
        context: Context,
        guide: Guide,
        read: ReadLessons,
        live: LiveTab,
        present: Callable[[], bool],
        wake: Callable[[], None],
    ) -> None:
        self._room, self._context, self._guide, self._live = room, context, guide, live
        self._present, self._wake = present, wake
        self._teacher = Teacher(room, context, read, join=lambda: room.members.add(self))
        self.browser: str | None = None
        self._use_the_lesson()  # before the page can name one of its steps
        context.on(actions.Join, self._join)
        context.on(actions.Vote, self._vote)
        context.on(actions.Score, self._score)
        context.on(actions.Write, self._write)
        context.on(actions.Land, self._land)

    @property
    def teaches(self) -> bool:
        return self._teacher.active

    def is_student(self) -> bool:
        return not self.teaches and self._present()

    def wake(self) -> None:
        self._wake()

    def refresh(self) -> bool:
        """The teacher's page keeps coming back, to count who is there."""
        poll, joined = self._room.poll, self.teaches or self.browser is not None
        self._context.audience = id(poll) if poll and self._room.leading and joined else None
        if joined:
            self._use_the_lesson()
            self._context.outbox.show(classroom=self._message())
        return self.teaches

    def _use_the_lesson(self) -> None:
        for name, lesson in self._room.lessons.items():
            self._guide.use(name, lesson)

    def _message(self) -> messages.Classroom:
        poll, race = self._room.poll, self._room.race
        student = None if self.teaches else self.browser
        return {
            "leading": self._room.leading,
            "position": self._room.position,
            "tally": poll.tally if poll and poll.revealed else None,
            "shown": list(poll.shown) if poll else [],
            "written": poll.written.get(student, "") if poll and student else "",
            "race": {"number": race.number, "controls": race.controls} if race else None,
            "vote": poll.votes.get(student) if poll and student else None,
            "score": poll.scores.get(student) if poll and student else None,
            "run": self._run(race, student) if race and student else None,
            "panel": self._teacher.panel() if self.teaches else None,
        }

    def _run(self, race: Race, browser: str) -> messages.OwnRun:
        """No other browser or race has the same."""
        if browser not in race.runners:
            if len(race.runners) >= MAX_BROWSERS:
                raise InputError("This race is full.")
            index = max(race.runners.values(), default=2 * race.number * MAX_BROWSERS - 2) + 2
            self._room.add_runner(race.number, browser, index)
        return {"index": race.runners[browser], "landed": browser in race.times}

    def _join(self, action: actions.Join) -> None:
        self.browser = action.browser[:40]
        self._room.members.add(self)

    def _vote(self, action: actions.Vote) -> None:
        poll, browser = self._room.poll_at(action.at), self.browser
        if poll and browser is not None and poll.votes.get(browser) == action.choice:
            return  # it was counted, and is sent again because the answer was lost
        if browser is None or poll is None or poll is not self._room.poll:
            raise InputError("Your vote was not counted: the class has moved on from that step.")
        if poll.revealed or not self._room.leading:
            raise InputError("Your vote was not counted: voting is closed for this step.")
        if browser not in poll.votes and len(poll.votes) >= MAX_BROWSERS:
            raise InputError("Your vote was not counted: this class is full.")
        self._room.vote(poll.place, browser, whole_number("choice", action.choice, 0, len(poll.choices) - 1))
        self._tell(lambda member: member.teaches or (member.browser == browser and member is not self))

    def _score(self, action: actions.Score) -> None:
        poll, browser = self._room.poll_at(action.at), self.browser
        if poll and browser is not None and (browser in poll.scores or len(poll.scores) < MAX_BROWSERS):
            self._room.score(poll.place, browser, whole_number("converted", action.converted, 0, 10**6))
            self._tell(lambda member: member.teaches)

    def _write(self, action: actions.Write) -> None:
        """One that comes late is still kept with its step."""
        room, poll, browser = self._room, self._room.poll_at(action.at), self.browser
        if browser is None or poll is None or room.step_at(poll.place).kind != "open":
            raise InputError("Your answer was not sent: the class no longer has that question.")
        if len(text := action.text.strip()) > MAX_ANSWER:
            raise InputError(
                f"Your answer was not sent: it may have {MAX_ANSWER} characters, not {len(text):,}."
            )
        if browser not in poll.written and len(poll.written) >= _MOST_ANSWERS:
            raise InputError("Your answer was not sent: this class is full.")
        was_shown = poll.written.get(browser) in poll.shown
        room.write(poll.place, browser, text)
        self._tell(lambda member: was_shown or member.teaches or member.browser == browser)

    def _land(self, action: actions.Land) -> None:
        """The time is the one that the engine gave the run."""
        race, browser = self._room.race, self.browser
        if race and browser in race.runners and browser not in race.times and (ended := self._live.ended):
            ask, end = ended
            if (ask.setting, ask.seed, ask.index) == (
                race.setting,
                race.controls["seed"],
                race.runners[browser],
            ):
                self._room.land(race.number, browser, end["log10"] if end["agreed"] else None)
                self._tell(lambda member: member.teaches)

    def _tell(self, chosen: Callable[[Member], bool]) -> None:
        """They catch up once this action is over."""
        for member in filter(chosen, list(self._room.members)):
            member.wake()
