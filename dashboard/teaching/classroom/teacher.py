"""What only the teacher may do, and what only her page is told.

Each action comes with the key, and names the step that she saw. So a late or doubled one does no harm.
"""

from collections.abc import Callable
from functools import cache

import segno

from dashboard.fields import setting_of
from dashboard.protocol import actions, messages
from dashboard.state import SETTING_NAMES
from dashboard.teaching.classroom import tables
from dashboard.teaching.classroom.room import Place, Race, Room
from dashboard.teaching.lessons import library
from dashboard.teaching.lessons.lesson import MAX_ANSWER, Lesson
from dashboard.views.context import Context
from engine.times import Time
from engine.util.errors import InputError, whole_number

ReadLessons = Callable[[], tuple[dict[str, Lesson], dict[str, str]]]
"""Reads the lesson files as they are now: see `library.load`."""

_RACE_SPEED = 5
_TOO_LATE = "The class had already moved to another step, so that press was left out."


class Teacher:
    """Every tab has one, which is `active` once the page has given the key."""

    def __init__(self, room: Room, context: Context, read: ReadLessons, join: Callable[[], None]) -> None:
        self._room, self._context, self._read, self._join = room, context, read, join
        self.active = False
        self._files: dict[str, Lesson] = {}
        self._led_to: Place | None = None  # where this page last took the class
        context.on(actions.Teach, self._teach)
        context.on(actions.Lead, self._lead)
        context.on(actions.Reveal, self._reveal)
        context.on(actions.ShowAnswer, self._show_answer)
        context.on(actions.Release, self._release)
        context.on(actions.Race, self._race)
        context.on(actions.Tallies, self._tallies)
        context.on(actions.ClassTimes, self._times)
        context.on(actions.DismissWarning, self._dismiss)

    def panel(self) -> messages.TeacherPanel:
        room, poll = self._room, self._room.poll
        ended = [race for race in room.races.values() if race.place == room.place and race.times]
        race = room.race or (ended[-1] if ended else None)
        return {
            "joined": room.joined,
            "answered": len(poll.votes or poll.scores or poll.written) if poll else 0,
            "written": sorted(set(poll.written.values()), key=lambda text: (text.casefold(), text))
            if poll
            else [],
            "scores": sorted(poll.scores.values()) if poll else [],
            "curve": _curve(race) if race else None,
            "races": max(room.races, default=0),
            "timed": any(race.times for race in room.races.values()),
            "begun": bool(room.polls),
            "edited": any(
                self._files.get(name, copy).version != copy.version for name, copy in room.lessons.items()
            ),
            "unsaved": room.unsaved,
            "warning": room.warning,
        }

    def _check(self, key: str) -> None:
        if not self._room.admits(key):
            self._context.outbox.tell(wrong_key=key)
            raise InputError("Only the teacher's link can lead. The server prints it each time it starts.")

    def _wake_all(self) -> None:
        """They catch up once this action is over."""
        for member in list(self._room.members):
            member.wake()

    def _teach(self, action: actions.Teach) -> None:
        self._check(action.key)
        self.active = self._context.projected = True
        self._files, _ = self._read()
        self._join()
        self._context.outbox.tell(invitation={"link": self._room.link, "qr": _qr_code(self._room.link)})

    def _lead(self, action: actions.Lead) -> None:
        self._check(action.key)
        room, place = self._room, self._room.place
        if action.at != room.position:
            if (action.lesson, action.step) == ((place.lesson, place.step) if place else ("", 1)):
                return
            # She may choose one lesson after another from the menu, before the first has reached her page.
            if not (action.anew and place == self._led_to):
                raise InputError(_TOO_LATE)
        if action.lesson:
            self._go(action.lesson, action.step, action.anew)
        else:
            room.leave_lesson()
        self._led_to = room.place
        self._wake_all()

    def _go(self, name: str, number: int, anew: bool) -> None:
        """A lesson that she comes back to goes on in its last round, unless its file has changed since."""
        room = self._room
        if name in room.lessons and room.place and not anew:
            lesson, round = room.lessons[name], room.place.round
        else:
            self._files, problems = self._read()
            lesson = self._files[name := library.find(name, self._files, problems)]
            round = room.rounds_of(name)
            last = room.copies.get((name, round))
            round += anew or last is None or last.version != lesson.version
        step = lesson.steps[whole_number("step", number, 1, len(lesson.steps)) - 1]
        if (name, round) not in room.copies:
            room.begin(name, round, lesson.source)
        room.go(Place(name, round, number), step.question, step.choices, step.answer)

    def _reveal(self, action: actions.Reveal) -> None:
        self._check(action.key)
        if (poll := self._room.poll_at(action.at)) and not poll.revealed:
            self._room.reveal(poll.place)
            self._wake_all()

    def _show_answer(self, action: actions.ShowAnswer) -> None:
        self._check(action.key)
        if poll := self._room.poll_at(action.at):
            self._room.show_answer(poll.place, action.text[:MAX_ANSWER], action.shown)
            self._wake_all()

    def _release(self, action: actions.Release) -> None:
        self._check(action.key)
        if self._room.leading == action.released:
            self._room.lead(not action.released)
            self._wake_all()

    def _race(self, action: actions.Race) -> None:
        self._check(action.key)
        room, values = self._room, self._context.values
        if action.races != max(room.races, default=0) or action.running == bool(room.race):
            return
        if not action.running:
            room.end_race()
        elif action.at != room.position:
            raise InputError(_TOO_LATE)
        elif reason := setting_of(values).why_never:
            raise InputError(f"No run would end: {reason}.")
        elif (network := setting_of(values).network) and not network.family:
            raise InputError("An uploaded network stays on your page, so the class cannot run it.")
        else:
            speed = _RACE_SPEED + 1 if network else _RACE_SPEED  # runs among friends take longer
            controls = {name: values[name] for name in (*SETTING_NAMES, "seed")}
            controls |= {"speed": max(values["speed"], speed), "compare": False, "tab": "live"}
            room.start_race(action.races + 1, room.place, controls)
        self._wake_all()

    def _tallies(self, action: actions.Tallies) -> None:
        self._check(action.key)
        self._context.downloads.add("plurality-tallies.csv", tables.tallies(self._room))

    def _times(self, action: actions.ClassTimes) -> None:
        self._check(action.key)
        self._context.downloads.add("plurality-times.csv", tables.times(self._room))

    def _dismiss(self, action: actions.DismissWarning) -> None:
        self._check(action.key)
        if action.warning == self._room.warning:
            self._room.warn("")


def _curve(race: Race) -> messages.ClassCurve:
    times, cap = race.agreed, race.setting.max_sweeps
    return {
        "number": race.number,
        "controls": race.controls,
        "runners": len(race.runners.keys() | race.times.keys()),
        "times": times,
        "unfinished": len(race.times) - len(times),
        "cap": Time.of(cap).log10 if cap else None,
    }


@cache
def _qr_code(link: str) -> str:
    return str(segno.make(link).svg_data_uri(border=2, light="white", omitsize=True))
