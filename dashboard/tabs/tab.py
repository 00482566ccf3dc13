"""A session at the end of its line. It outlives a connection, so a page that comes back loses nothing."""

import asyncio
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from dashboard import threads
from dashboard.messages.line import Line, Packet
from dashboard.tabs.session import Session
from engine.results.samples import Samples
from engine.version import __version__

_UPDATES = 60  # a second, over all the tabs in which something is filling in
_filling: set["Tab"] = set()


class Screen(NamedTuple):
    """What a tab shows, once it has `adopted` that many changes from its connection's Python."""

    values: Mapping[str, Any]
    samples: Samples | None
    adopted: int


class Connection(Protocol):
    """One way to a page. Its methods are called on the tabs' thread, and must not block it."""

    values: Mapping[str, Any]  # with which a new tab begins
    notes: Sequence[str]
    served_from: Path

    def send(self, packets: list[Packet], screen: Screen | None = None) -> None: ...

    def hang_up(self) -> None: ...


class Tab:
    def __init__(self, name: str, connection: Connection) -> None:
        self.connection: Connection | None = connection
        self.heard_at = time.monotonic()
        self._line = Line(name)
        self._session = Session(connection.values, connection.served_from, self._wake)
        self._session.context.outbox.note(list(connection.notes))
        self._adopted, self._woken, self._closed = 0, False, False
        self._timer: asyncio.TimerHandle | None = None

    def connect(self, connection: Connection | None) -> None:
        """None while the page is away."""
        if connection is not self.connection:
            self.connection, self._adopted = connection, 0
            self._session.present = connection is not None
            self._wake()

    def hear(self, packet: Packet) -> None:
        self.heard_at = time.monotonic()
        messages = self._line.hear(packet)
        for message in messages:
            self._session.hear(message)
        if packet.kind in ("open", "resume") or self._line.has_gap:
            self._send([self._line.packet("welcome", __version__), *self._line.unconfirmed()])
        if messages or packet.number:
            self._send((self._catch_up() if messages else []) or [self._line.packet("ack")])

    def adopt(self, values: Mapping[str, Any], number: int) -> None:
        self._adopted = number
        self._session.adopt(values)
        self._send(self._catch_up())

    def ping(self) -> None:
        """A page answers this even while it is hidden, when its own timers are slowed."""
        self._send([self._line.packet("ack")])

    def close(self) -> None:
        self.connection, self._closed = None, True
        self._session.close()
        self._come_back(False)

    def _send(self, packets: list[Packet]) -> None:
        if self.connection is not None and packets:
            self.connection.send(packets, Screen(self._session.values, self._session.samples, self._adopted))

    def _catch_up(self) -> list[Packet]:
        news, more = self._session.catch_up()
        self._come_back(more and self.connection is not None)
        return self._line.send(news)

    def _come_back(self, wanted: bool) -> None:
        (_filling.add if wanted else _filling.discard)(self)
        context = self._session.context
        context.gap = gap = max(0.25, 0 if context.projected else len(_filling) / _UPDATES)
        if self._timer is not None:
            self._timer.cancel()
        self._timer = threads.later(gap, self._wake) if wanted else None

    def _wake(self) -> None:
        """From any thread. Two that race here cost one idle turn."""
        if not self._woken:
            self._woken = True
            threads.to_tabs(self._on_waking)

    def _on_waking(self) -> None:
        self._woken = False
        if not self._closed:
            self._send(self._catch_up())
