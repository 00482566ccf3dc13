"""One tab's place in the class: what it may do there, and what it is told."""

from collections.abc import Callable
from functools import cache

import segno

from dashboard.protocol import actions, messages
from dashboard.teaching.classroom.room import Member, Poll, Room
from dashboard.teaching.lessons.lesson import Lesson
from dashboard.views.context import Context
from dashboard.views.live.tab import LiveTab
from engine.util.errors import InputError, whole_number

_RACE_SPEED = 5
NO_CLASS: messages.Classroom = {
    "leading": False,
    "position": None,
    "tally": None,
    "race": None,
    "vote": None,
    "run": None,
    "panel": None,
}
"""For a page that comes back to a server which now has none."""


class Participant:
    """Whatever only the teacher may do comes with the key, which is checked each time."""

    def __init__(
        self,
        room: Room,
        context: Context,
        lessons: dict[str, Lesson],
        live: LiveTab,
        present: Callable[[], bool],
        wake: Callable[[], None],
    ) -> None:
        self._room, self._context, self._lessons, self._live = room, context, lessons, live
        self._present, self._wake = present, wake
        self.browser: str | None = None
        self.teaches = False
        context.on(actions.Join, self._join)
        context.on(actions.Vote, self._vote)
        context.on(actions.Score, self._score)
        context.on(actions.Land, self._land)
        context.on(actions.Teach, self._teach)
        context.on(actions.Lead, self._lead)
        context.on(actions.Reveal, self._reveal)
        context.on(actions.Release, self._release)
        context.on(actions.Race, self._race)
        context.on(actions.Tallies, self._tallies)

    def is_student(self) -> bool:
        return not self.teaches and self._present()

    def wake(self) -> None:
        self._wake()

    def refresh(self) -> bool:
        """The teacher's page keeps coming back, to count who is there."""
        poll = self._room.poll
        following = poll and self._room.leading and (self.teaches or self.browser is not None)
        self._context.audience = id(poll) if following else None
        if self.teaches or self.browser is not None:
            self._context.outbox.show(classroom=self._message())
        return self.teaches

    def _message(self) -> messages.Classroom:
        poll, race = self._room.poll, self._room.race
        student = None if self.teaches else self.browser
        return {
            "leading": self._room.leading,
            "position": {"lesson": poll.lesson, "step": poll.number, "round": poll.round} if poll else None,
            "tally": poll.tally if poll and poll.revealed else None,
            "race": {"number": race.number, "controls": race.controls} if race else None,
            "vote": poll.votes.get(student) if poll and student else None,
            "run": {"index": self._room.index_of(student), "landed": student in race.times}
            if race and student
            else None,
            "panel": self._panel() if self.teaches else None,
        }

    def _panel(self) -> messages.TeacherPanel:
        poll, race = self._room.poll, self._room.race
        return {
            "joined": self._room.joined,
            "answered": len(poll.votes or poll.scores) if poll else 0,
            "scores": sorted(poll.scores.values()) if poll else [],
            "runners": len(race.runners) if race else 0,
            "times": sorted(race.times.values()) if race else [],
        }

    def _join(self, action: actions.Join) -> None:
        self.browser = action.browser[:40]
        self._room.members.add(self)

    def _vote(self, action: actions.Vote) -> None:
        if self.browser is None or not (poll := self._poll_of(action)):
            raise InputError("Your prediction was not counted: the class has moved on from that step.")
        self._room.vote(self.browser, whole_number("choice", action.choice, 0, len(poll.choices) - 1))
        self._tell(lambda member: member.teaches or (member.browser == self.browser and member is not self))

    def _score(self, action: actions.Score) -> None:
        if self.browser is not None and self._poll_of(action):
            self._room.score(self.browser, whole_number("converted", action.converted, 0, 10**6))
            self._tell(lambda member: member.teaches)

    def _poll_of(self, action: actions.Vote | actions.Score) -> Poll | None:
        """The class's, unless it has moved on since the page spoke."""
        poll, at = self._room.poll, (action.lesson, action.step, action.round)
        return poll if poll and (poll.lesson, poll.number, poll.round) == at else None

    def _land(self, action: actions.Land) -> None:
        """The time is the one that the engine gave the run."""
        race, browser = self._room.race, self.browser
        if race and browser in race.runners and (ended := self._live.ended):
            ask, log10 = ended
            if (ask.setting, ask.seed, ask.index) == (
                race.setting,
                race.controls["seed"],
                race.runners[browser],
            ):
                self._room.land(browser, log10)
                self._tell(lambda member: member.teaches)

    def _tell(self, chosen: Callable[[Member], bool]) -> None:
        """They catch up once this action is over."""
        for member in filter(chosen, list(self._room.members)):
            member.wake()

    def _check(self, key: str) -> None:
        if not self._room.admits(key):
            self._context.outbox.tell(wrong_key=True)
            raise InputError("Only the teacher's link can lead. The server prints it each time it starts.")

    def _as_teacher(self, key: str) -> None:
        self._check(key)
        self._tell(lambda member: True)

    def _teach(self, action: actions.Teach) -> None:
        self._check(action.key)
        self.teaches = self._context.projected = True
        link = self._room.link
        self._room.members.add(self)
        self._context.outbox.tell(invitation={"link": link, "qr": _qr_code(link)})

    def _lead(self, action: actions.Lead) -> None:
        self._as_teacher(action.key)
        if (lesson := self._lessons.get(action.lesson)) is None:
            return self._room.leave_lesson()
        step = lesson.steps[whole_number("step", action.step, 1, len(lesson.steps)) - 1]
        self._room.go(action.lesson, action.step, action.anew, step.question, step.choices, step.answer)

    def _reveal(self, action: actions.Reveal) -> None:
        self._as_teacher(action.key)
        self._room.reveal()

    def _release(self, action: actions.Release) -> None:
        self._as_teacher(action.key)
        self._room.lead(not action.released)

    def _race(self, action: actions.Race) -> None:
        self._as_teacher(action.key)
        self._room.end_race()
        if action.running:
            state = self._context.state
            controls = {name: getattr(state, name) for name in ("p", "c", "N", "eta", "start", "seed")}
            self._room.start_race(
                controls | {"speed": max(state.speed, _RACE_SPEED), "compare": False, "tab": "live"}
            )

    def _tallies(self, action: actions.Tallies) -> None:
        self._check(action.key)
        self._context.downloads.add("plurality-tallies.csv", self._room.tallies_csv())


@cache
def _qr_code(link: str) -> str:
    return str(segno.make(link).svg_data_uri(border=2, light="white", omitsize=True))
