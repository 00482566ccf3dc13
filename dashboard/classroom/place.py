"""One tab's place in the class: what it may do there, and what it is told."""

from collections.abc import Callable
from functools import cache
from typing import Any

import segno

from dashboard.classroom.room import Room
from dashboard.lessons.library import Lesson
from dashboard.live.tab import LiveTab
from dashboard.page.view import Action, Context, Message
from engine.util.errors import InputError, whole_number

_RACE_SPEED = 5


class Place:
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
        self._teacher = False
        leading = {
            "teach": self._teach,
            "lead": self._lead,
            "reveal": self._reveal,
            "release": self._release,
            "race": self._race,
            "tallies": self._tallies,
        }
        self.actions: dict[str, Action] = {"join": self._join, "vote": self._vote, "land": self._land}
        self.actions |= {name: self._with_key(action) for name, action in leading.items()}

    def is_student(self) -> bool:
        return not self._teacher and self._present()

    def wake(self) -> None:
        self._wake()

    def refresh(self) -> bool:
        """The teacher's page keeps coming back, to count who is there."""
        if self._teacher or self.browser is not None:
            news = self._for_the_teacher() if self._teacher else self._for_a_student(self.browser or "")
            self._context.outbox.show("class", "class", self._for_all() | news)
        return self._teacher

    def _for_all(self) -> dict[str, Any]:
        room, poll, race = self._room, self._room.poll, self._room.race
        return {
            "leading": room.leading,
            "place": poll and {"lesson": poll.lesson, "step": poll.number, "round": poll.round},
            "tally": poll.tally if poll and poll.revealed else None,
            "race": race and {"number": race.number, "controls": race.controls},
        }

    def _for_a_student(self, browser: str) -> dict[str, Any]:
        poll, race = self._room.poll, self._room.race
        run = race and {"index": race.index_of(browser), "landed": browser in race.times}
        return {"vote": poll and poll.votes.get(browser), "run": run}

    def _for_the_teacher(self) -> dict[str, Any]:
        room, poll, race = self._room, self._room.poll, self._room.race
        counts = {"joined": room.joined, "answered": len(poll.votes) if poll else 0}
        runs = {
            "runners": len(race.runners) if race else 0,
            "times": sorted(race.times.values()) if race else [],
        }
        return {"teacher": counts | runs}

    def _join(self, message: Message) -> None:
        self.browser = str(message.get("browser"))[:40]
        self._room.members.add(self)

    def _vote(self, message: Message) -> None:
        poll = self._room.poll
        if self.browser is None or not poll or [poll.lesson, poll.number] != message.get("at"):
            raise InputError("The class has moved on from that step.")
        self._room.vote(
            self.browser, whole_number("choice", message.get("choice"), 0, len(poll.step.choices) - 1)
        )
        self._tell(lambda member: member.browser == self.browser)

    def _land(self, message: Message) -> None:
        """The page has shown its run's end. The time is the one that the engine gave it."""
        race, browser = self._room.race, self.browser
        if race and browser in race.runners and (ended := self._live.ended):
            ask, log10 = ended
            if (ask.setting, ask.seed, ask.index) == (
                race.setting,
                race.controls["seed"],
                race.runners[browser],
            ):
                race.times.setdefault(browser, log10)

    def _with_key(self, action: Action) -> Action:
        def checked(message: Message) -> None:
            self._room.check(message.get("key"))
            action(message)
            self._tell(lambda member: True)

        return checked

    def _tell(self, chosen: Callable[[Any], bool]) -> None:
        for member in filter(chosen, list(self._room.members)):
            member.wake()

    def _teach(self, message: Message) -> None:
        self._teacher, link = True, self._room.link
        self._room.members.add(self)
        self._context.outbox.once("invitation", "invitation", {"link": link, "qr": _qr_code(link)})

    def _lead(self, message: Message) -> None:
        name = str(message.get("lesson"))
        steps = self._lessons[name].steps if name in self._lessons else (None,)
        number = whole_number("step", message.get("step"), 1, len(steps))
        self._room.go(name, number, steps[number - 1], anew=message.get("anew") is True)

    def _reveal(self, message: Message) -> None:
        if self._room.poll:
            self._room.poll.revealed = True

    def _release(self, message: Message) -> None:
        self._room.leading, self._room.race = message.get("released") is not True, None

    def _race(self, message: Message) -> None:
        state, self._room.race = self._context.state, None
        if message.get("running") is True:
            controls = {name: getattr(state, name) for name in ("p", "c", "N", "eta", "start", "seed")}
            controls |= {"speed": max(state.speed, _RACE_SPEED), "compare": False, "tab": "live"}
            self._room.start_race(state.setting, controls)

    def _tallies(self, message: Message) -> None:
        self._context.outbox.download("plurality-tallies.csv", self._room.tallies_csv())


@cache
def _qr_code(link: str) -> str:
    return str(segno.make(link).svg_data_uri(border=2, light="white", omitsize=True))
