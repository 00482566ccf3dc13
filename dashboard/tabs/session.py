"""One browser tab: its state and its views.

Nothing runs on a clock. A message from the page, or the end of a job, lets the visible view catch up.
"""

import json
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from dashboard import failures, link
from dashboard.analysis.save_menu import SaveMenu
from dashboard.analysis.scaling import ScalingTab
from dashboard.analysis.theory import TheoryTab
from dashboard.classroom import room
from dashboard.classroom.place import NO_CLASS, Place
from dashboard.handout.button import HandoutButton
from dashboard.lessons import library
from dashboard.lessons.guide import Guide
from dashboard.live.panes import PANES
from dashboard.live.sidebar import Sidebar
from dashboard.live.tab import LiveTab
from dashboard.messages import actions
from dashboard.messages.encoding import encoded
from dashboard.state import SETTABLE, State
from dashboard.sweep.download import ZipButton
from dashboard.sweep.tab import SweepTab
from dashboard.view import Context, View
from dashboard.work import warmup
from dashboard.work.pool import Job, Jobs
from engine.results.samples import Samples
from engine.util.errors import InputError

BROKEN = "Something went wrong on the server, whose log has the cause."
_JOBS_IN_COMMON: dict[Hashable, Job] = {}


class Session:
    """`wake` asks for a `catch_up`, from any thread. The tab is `present` while its page is connected."""

    def __init__(self, values: Mapping[str, Any], served_from: Path, wake: Callable[[], None]) -> None:
        self.context = context = Context(State(**values), Jobs(wake, _JOBS_IN_COMMON))
        self.present, self._hidden = True, False
        lessons, problems = library.load(served_from)
        self._guide, self._sidebar = Guide(context, lessons, problems), Sidebar(context)
        self._live = LiveTab(context)
        theory, scaling, sweep = TheoryTab(context), ScalingTab(context), SweepTab(context)
        # A file that is being made goes on while the page is hidden, or briefly away.
        self._always: list[View] = [HandoutButton(context, lessons), ZipButton(context, sweep)]
        if room.current is not None:
            self._always.append(Place(room.current, context, lessons, self._live, lambda: self.present, wake))
        else:
            context.on(actions.Join, lambda action: context.outbox.show(classroom=NO_CLASS))
        self._tabs: dict[str, View] = {
            "live": self._live,
            "theory": theory,
            "scaling": scaling,
            "sweep": sweep,
        }
        panes = {name: pane(context, self._live) for name, pane in PANES.items()}
        self._always.append(SaveMenu(context, panes | theory.views | scaling.views | sweep.views))
        self._shown: Mapping[str, Any] | None = None  # the values that the page was last told
        context.on(actions.Set, self._set)
        context.on(actions.Look, self._look)
        context.outbox.tell(fresh=True)

    @property
    def values(self) -> Mapping[str, Any]:
        return self.context.values

    @property
    def samples(self) -> Samples | None:
        return self._live.times.samples

    def hear(self, message: str) -> None:
        """A list of actions, in JSON."""
        listed = json.loads(message)
        for each in listed if isinstance(listed, list) else [None]:
            with self._reporting():
                self.context.handle(actions.read(each))

    def adopt(self, values: Mapping[str, Any]) -> None:
        """Values that Python has set, while the page may have set others."""
        self.context.outbox.note([*self.context.state.change(values), *self._guide.check()])

    def catch_up(self) -> tuple[str, bool]:
        """The news in JSON, if there is any, and whether something is still filling in."""
        context, more, seen = self.context, False, self.present and not self._hidden
        for view in (*self._always, *([self._guide, self._tabs[self.values["tab"]]] if seen else ())):
            with self._reporting():
                more |= view.refresh()
        context.jobs.drop_unasked()
        more |= context.jobs.busy or (seen and bool(warmup.awaited()))
        with self._reporting():
            self._sidebar.refresh()
        self._show_state()
        with self._reporting():
            return self._news(), more
        return self._news(), more  # the note, if that failed

    def close(self) -> None:
        self.present = False
        self.context.jobs.drop_unasked()

    def _news(self) -> str:
        news = self.context.outbox.take()
        return encoded(news) if news else ""

    def _set(self, action: actions.Set) -> None:
        self.adopt(action.values)
        # A refused value must leave its control too.
        self.context.outbox.tell(values={name: self.values[name] for name in action.values.keys() & SETTABLE})

    def _look(self, action: actions.Look) -> None:
        self._hidden, self.context.calm = action.hidden, action.calm

    def _show_state(self) -> None:
        if self._shown is not self.values:
            self._shown, step = self.values, self._guide.step
            self.context.outbox.show(
                values=self.context.values, link=link.write(self.values, step.controls if step else None)
            )

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.context.outbox.note([str(error)])
        except Exception as error:
            failures.log_once("A tab could not be updated", error)
            self.context.outbox.note([BROKEN])
