"""One browser tab on the server: its state, its views, and its end of the channel to the page.

A visitor outlives a connection, so a page that comes back loses nothing. It computes only when there is a
reason: a message from the page, or the end of a job, lets the visible view catch up with the state.
"""

import asyncio
import json
import time
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from dashboard import failures, link
from dashboard.jobs import threads, warmup
from dashboard.jobs.pool import Job, Jobs
from dashboard.own_networks import OwnNetworks
from dashboard.page.handout.button import HandoutButton
from dashboard.protocol import actions
from dashboard.protocol.channel import Channel, Packet
from dashboard.protocol.encoding import encoded
from dashboard.protocol.messages import Message
from dashboard.state import SETTABLE, State
from dashboard.teaching.classroom import room
from dashboard.teaching.classroom.participant import NO_CLASS, Participant
from dashboard.teaching.lessons import library
from dashboard.teaching.lessons.guide import Guide
from dashboard.views.context import Context, View
from dashboard.views.network_upload import NetworkUpload
from dashboard.views.tabs import Tabs
from engine.results.samples import Samples
from engine.util.errors import InputError
from engine.version import __version__

BROKEN = "Something went wrong on the server, whose log has the cause."
_UPDATES = 60  # a second, over all the visitors for whom something is filling in
_JOBS_IN_COMMON: dict[Hashable, Job] = {}
_filling: set["Visitor"] = set()


class Screen(NamedTuple):
    """What a page shows, once it has `adopted` that many changes from its connection's Python."""

    values: Mapping[str, Any]
    samples: Samples | None
    position: actions.Position | None
    adopted: int


class Connection(Protocol):
    """One way to a page. Its methods are called on the visitors' thread, and must not block it."""

    values: Mapping[str, Any]  # with which a new visitor begins
    notes: Sequence[str]
    served_from: Path
    uploads_only: bool  # its settings come from a link, and not from Python

    def send(self, packets: list[Packet], screen: Screen | None = None) -> None: ...
    def hang_up(self) -> None: ...


class Visitor:
    """`connection` is None while the page is away."""

    def __init__(self, name: str, connection: Connection, is_teacher: bool) -> None:
        self.connection: Connection | None = connection
        self.is_teacher = is_teacher
        self.heard_at = time.monotonic()
        self._channel = Channel(name)
        self._adopted, self._woken, self._closed, self._hidden = 0, False, False, False
        self._position: actions.Position | None = None
        self._timer: asyncio.TimerHandle | None = None
        self._shown: Mapping[str, Any] | None = None  # the values that the page was last told

        jobs, networks = Jobs(self._wake, _JOBS_IN_COMMON), OwnNetworks(connection.uploads_only)
        self._context = context = Context(State(**connection.values), jobs, networks)
        self._upload = NetworkUpload(context)
        read_lessons = partial(library.load, connection.served_from)
        lessons, problems = read_lessons()
        self._guide, self._tabs = Guide(context, lessons, problems), Tabs(context)
        # A file that is being made goes on while the page is hidden, or briefly away.
        self._always: list[View] = [HandoutButton(context, lessons), *self._tabs.downloads]
        if room.current is not None:
            self._always.append(
                Participant(
                    room.current,
                    context,
                    self._guide,
                    read_lessons,
                    self._tabs.live,
                    self._is_present,
                    self._wake,
                )
            )
        else:
            context.on(actions.Join, lambda action: context.outbox.show(classroom=NO_CLASS))
        context.on(actions.Set, self._set)
        context.on(actions.Position, self._note_position)
        context.on(actions.Look, self._look)
        context.outbox.tell(fresh=True)
        # The lesson in the page's address may have been edited or removed since the address was read.
        context.outbox.note([*connection.notes, *self._guide.check()])

    def connect(self, connection: Connection | None) -> None:
        if connection is not self.connection:
            self.connection, self._adopted = connection, 0
            self._wake()

    def hear(self, packet: Packet) -> None:
        self.heard_at = time.monotonic()
        received = self._channel.hear(packet)
        for text in received:
            self._act(text)
        if packet.kind in ("open", "resume") or self._channel.has_gap:
            self._send([self._channel.packet("welcome", __version__), *self._channel.unconfirmed()])
        if received or packet.number:
            answer = self._catch_up() if received else []
            self._send(answer or [self._channel.packet("ack")])

    def adopt(self, values: Mapping[str, Any], number: int) -> None:
        """Take values that Python has set, while the page may have set others."""
        self._adopted = number
        self._change(values)
        self._send(self._catch_up())

    def tell(self, message: Message) -> None:
        self._context.outbox.tell(**message)
        self._send(self._catch_up())

    def ping(self) -> None:
        """A page answers this even while it is hidden, when its own timers are slowed."""
        self._send([self._channel.packet("ack")])

    def close(self) -> None:
        self.connection, self._closed = None, True
        self._context.jobs.drop_unasked()
        self._wake_later(False)

    def _is_present(self) -> bool:
        return self.connection is not None

    def _act(self, text: str) -> None:
        """Carry out a list of actions, in JSON."""
        listed = json.loads(text)
        for each in listed if isinstance(listed, list) else [None]:
            with self._reporting():
                self._context.handle(actions.read(each))

    def _change(self, values: Mapping[str, Any]) -> None:
        self._context.outbox.note([*self._context.state.change(values), *self._guide.check()])

    def _set(self, action: actions.Set) -> None:
        self._change(action.values)
        # A refused value must leave its control too.
        values = self._context.values
        self._context.outbox.tell(values={name: values[name] for name in action.values.keys() & SETTABLE})

    def _note_position(self, action: actions.Position) -> None:
        self._position = action

    def _look(self, action: actions.Look) -> None:
        self._hidden, self._context.calm = action.hidden, action.calm

    def _catch_up(self) -> list[Packet]:
        """Refresh the views, and return the packets that tell the page what has changed."""
        context, more, seen = self._context, False, self._is_present() and not self._hidden
        with self._reporting():
            self._upload.refresh()
        visible = [self._guide, self._tabs.current] if seen and not self._upload.missing else []
        for view in (*self._always, *visible):
            with self._reporting():
                more |= view.refresh()
        context.jobs.drop_unasked()
        more |= context.jobs.busy or (seen and bool(warmup.awaited()))
        with self._reporting():
            self._tabs.sidebar.refresh()
        self._show_state()
        self._wake_later(more and self._is_present())
        with self._reporting():
            return self._take_packets()
        return self._take_packets()  # the note, if that failed

    def _take_packets(self) -> list[Packet]:
        message = self._context.outbox.take()
        return self._channel.send(encoded(message)) if message else []

    def _show_state(self) -> None:
        values = self._context.values
        if self._shown is not values:
            self._shown, step = values, self._guide.step
            self._context.outbox.show(values=values, link=link.write(values, step.controls if step else None))

    def _send(self, packets: list[Packet]) -> None:
        if self.connection is not None and packets:
            screen = Screen(
                self._context.values, self._tabs.live.times.samples, self._position, self._adopted
            )
            self.connection.send(packets, screen)

    def _wake_later(self, wanted: bool) -> None:
        """The more visitors are waiting for something to fill in, the longer each waits between updates."""
        if wanted:
            _filling.add(self)
        else:
            _filling.discard(self)
        context = self._context
        context.gap = gap = max(0.25, 0 if context.projected else len(_filling) / _UPDATES)
        if self._timer is not None:
            self._timer.cancel()
        self._timer = threads.later(gap, self._wake) if wanted else None

    def _wake(self) -> None:
        """Ask to catch up, from any thread. Two that race here cost one idle turn."""
        if not self._woken:
            self._woken = True
            threads.to_visitors(self._on_waking)

    def _on_waking(self) -> None:
        self._woken = False
        if not self._closed:
            self._send(self._catch_up())

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self._context.outbox.note([str(error)])
        except Exception as error:
            failures.log_once("A tab could not be updated", error)
            self._context.outbox.note([BROKEN])
