"""One browser tab: its state and its views.

Nothing runs on a clock. A message from the page, or the end of a job, lets the visible view catch up
and sends what changed. Only while something is filling in does the tab come back by itself.
"""

import asyncio
import logging
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from bokeh.document import Document

from dashboard import link
from dashboard.analysis.scaling import ScalingTab
from dashboard.analysis.theory import TheoryTab
from dashboard.classroom import room
from dashboard.classroom.place import Place
from dashboard.handout.button import HandoutButton
from dashboard.lessons.guide import Guide
from dashboard.live.tab import LiveTab
from dashboard.live.words import hearing, outlook
from dashboard.page import template
from dashboard.page.channel import Channel
from dashboard.page.view import Action, Context, Message, View
from dashboard.server import tidying
from dashboard.server.seats import SEATS
from dashboard.state import SETTABLE, State
from dashboard.sweep.download import ZipButton
from dashboard.sweep.tab import SweepTab
from dashboard.work import warmup
from dashboard.work.pool import Jobs
from engine.util.errors import InputError

_UPDATES = 60  # a second, over all the tabs in which something is filling in
_filling: set[int] = set()
_log = logging.getLogger(__name__)


def serve(document: Document, arguments: Mapping[str, Sequence[bytes]], served_from: Path) -> None:
    """Make `document` the page, or a plain one that says that the server is full."""
    warmup.visited.set()
    if SEATS.full:
        template.turn_away(document, SEATS.limit)
    else:
        SEATS.take(Session(document, arguments, served_from))
        document.on_session_destroyed(tidying.after_closing)


class Session:
    def __init__(
        self, document: Document, arguments: Mapping[str, Sequence[bytes]], served_from: Path
    ) -> None:
        self._document, self._opened = document, time.monotonic()
        self._context = context = Context(State(), jobs=Jobs(self._wake_from_thread))
        self._guide = Guide(context, served_from)
        asked, notes = link.read(arguments)
        context.outbox.note([*self._guide.open_link(asked), *notes])
        live, lessons = LiveTab(context), self._guide.lessons
        sweep = SweepTab(context)
        self._always: list[View] = [HandoutButton(context, lessons), ZipButton(context, sweep)]
        if room.current is not None:
            self._always.append(Place(room.current, context, lessons, live, lambda: self.present, self._wake))
        self._tabs: dict[str, View] = {
            "live": live,
            "theory": TheoryTab(context),
            "scaling": ScalingTab(context),
            "sweep": sweep,
        }
        self._actions: dict[str, Action] = {"set": self._set, "look": self._look}
        for view in (*self._always, *self._tabs.values()):
            self._actions |= view.actions
        self._changed = True
        context.state.param.watch(self._note_change, list(SETTABLE))
        self._described: object = None
        self._loop: asyncio.AbstractEventLoop | None = None  # known once the page has spoken
        self._timer: asyncio.TimerHandle | None = None
        self._hidden = self._woken = False
        self._channel = Channel(document, self._receive)
        self._show_state()
        template.publish(document, context.state, lessons, context.outbox.take(), room.current is not None)

    @property
    def present(self) -> bool:
        """Connected, or served so lately that it may be about to connect."""
        context = self._document.session_context
        if context is not None and context.session is not None and context.session.connection_count:
            return True
        return self._loop is None and time.monotonic() - self._opened < 30

    def _receive(self, messages: Any) -> None:
        warmup.begin()
        self._loop = asyncio.get_running_loop()
        for message in messages if isinstance(messages, list) else [messages]:
            with self._reporting():
                name = message.get("do") if isinstance(message, dict) else None
                if not isinstance(name, str) or name not in self._actions:
                    raise InputError("The server did not understand the page: reload it.")
                self._actions[name](message)
        self._catch_up()

    def _set(self, message: Message) -> None:
        context, asked = self._context, message.get("values")
        if isinstance(asked, dict):
            context.outbox.once("settled", "set", message.get("number"))
            context.outbox.note([*context.state.change(asked), *self._guide.check()])
            for name in asked.keys() & SETTABLE:  # a refused value must leave its control too
                context.outbox.once("value", name, getattr(context.state, name))

    def _look(self, message: Message) -> None:
        """The page says whether it is seen. The answer tells it that the connection is alive."""
        self._hidden, self._context.calm = message.get("hidden") is True, message.get("calm") is True
        self._context.outbox.once("alive", "alive", True)

    def _catch_up(self) -> None:
        """Runs under the document's lock."""
        context, more, self._woken = self._context, False, False
        with self._reporting():
            for view in self._always if self.present else ():
                more |= view.refresh()
            if self.present and not self._hidden:
                self._guide.refresh()
                more |= self._tabs[context.state.tab].refresh() or bool(warmup.awaited())
        context.jobs.drop_unasked()
        with self._reporting():
            self._show_state()
            self._channel.send(context.outbox.take())
        self._channel.send(context.outbox.take())  # the note, if that failed
        self._come_back(more or context.jobs.busy)

    def _note_change(self, *events: object) -> None:
        self._changed = True

    def _show_state(self) -> None:
        state, outbox = self._context.state, self._context.outbox
        setting = state.setting
        outbox.flags(warming=not warmup.ready("solving", setting), awaited=warmup.awaited(setting))
        if self._described != setting and warmup.ready("watching", setting):
            self._described = setting
            outbox.text(outlook=outlook(setting))
        if self._changed:
            self._changed = False
            outbox.text(hearing=hearing(setting))
            for name in SETTABLE:
                outbox.show("value", name, getattr(state, name))
            outbox.show(
                "link", "query", link.write(state, step.controls if (step := self._guide.step) else None)
            )

    def _come_back(self, wanted: bool) -> None:
        (_filling.add if wanted else _filling.discard)(id(self))
        self._context.gap = max(0.25, len(_filling) / _UPDATES)
        if self._timer is not None:
            self._timer.cancel()
        self._timer = self._loop.call_later(self._context.gap, self._wake) if wanted and self._loop else None

    def _wake_from_thread(self) -> None:
        if self._loop is not None and not self._loop.is_closed():
            self._loop.call_soon_threadsafe(self._wake)

    def _wake(self) -> None:
        if not self.present:  # and its document may be gone
            self._context.jobs.drop_unasked()
            self._come_back(False)
        elif not self._woken:
            self._woken = True
            self._document.add_next_tick_callback(self._catch_up)

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self._context.outbox.note([str(error)])
        except Exception:
            _log.exception("A tab could not be updated")
            self._context.outbox.note(["Something went wrong on the server, whose log has the cause."])
