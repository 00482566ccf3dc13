"""Who is visiting: passes each packet to its visitor, holds the limit, and notices who has gone."""

import asyncio
import time
from collections.abc import Mapping
from typing import Any

from dashboard import failures
from dashboard.jobs import threads, warmup
from dashboard.protocol.channel import Packet
from dashboard.protocol.messages import Message
from dashboard.teaching.classroom import room
from dashboard.visitors import limit
from dashboard.visitors.cleanup import Cleanup
from dashboard.visitors.visitor import BROKEN, Connection, Visitor
from engine.results.display import counted
from engine.util.errors import InputError

# After so many seconds of silence a page is pinged, is disconnected, and is forgotten.
_PING, _HANG_UP, _FORGET = 10.0, 25.0, 120.0
_MOST_KEYS = 2  # one from the link, and one that the browser has kept


class Registry:
    """Only a connected visitor counts towards the limit, and a teacher never does."""

    def __init__(self) -> None:
        self._visitors: dict[str, Visitor] = {}
        self._cleanup = Cleanup()
        self._timer: asyncio.TimerHandle | None = None

    def hear(self, connection: Connection, packet: Packet) -> None:
        try:
            self._hear(connection, packet)
        except InputError as error:
            connection.send([Packet("refused", packet.visitor, text=str(error))])
        except Exception as error:
            failures.log_once("A page could not be answered", error)
            self.close(packet.visitor)
            connection.send([Packet("refused", packet.visitor, text=BROKEN)])

    def find(self, name: str, connection: Connection) -> Visitor | None:
        """The visitor of this name, unless it has moved to another connection."""
        visitor = self._visitors.get(name)
        return visitor if visitor and visitor.connection in (connection, None) else None

    def adopt(self, name: str, connection: Connection, values: Mapping[str, Any], number: int) -> None:
        if visitor := self.find(name, connection):
            visitor.adopt(values, number)

    def tell(self, name: str, connection: Connection, message: Message) -> None:
        if visitor := self.find(name, connection):
            visitor.tell(message)

    def lose(self, name: str, connection: Connection, for_good: bool = False) -> None:
        if (visitor := self._visitors.get(name)) and visitor.connection is connection:
            visitor.connect(None)
            if for_good:
                self.close(name)

    def close(self, name: str) -> None:
        if visitor := self._visitors.pop(name, None):
            visitor.close()
            self._cleanup.note(len(self._visitors))

    def _hear(self, connection: Connection, packet: Packet) -> None:
        visitor, greets = self._visitors.get(packet.visitor), packet.kind in ("open", "resume")
        if packet.kind == "leave":
            return self.close(packet.visitor)
        if visitor is None and packet.kind == "open":
            visitor = self._open(connection, packet)
        if visitor is None:
            return connection.send([Packet("unknown", packet.visitor)] if greets else [])
        if greets and visitor.connection is not connection:
            self._hang_up(visitor)  # a visitor that returns gets in, even past the limit
            visitor.connect(connection)
        if visitor.connection is connection:
            visitor.hear(packet)

    def _open(self, connection: Connection, packet: Packet) -> Visitor:
        warmup.begin()
        replaced, *keys = packet.text.split(" ", _MOST_KEYS)
        is_teacher = room.current is not None and any(map(room.current.admits, keys))
        if self._full and (before_reload := self._visitors.get(replaced)):
            self._hang_up(before_reload)
            self.close(replaced)
        if self._full and not is_teacher:
            raise InputError(
                f"Plurality is full: this server takes {counted(limit.read(), 'open tab')}. This page joins "
                "when one closes. Whoever runs it can raise the limit with --max-tabs or PLURALITY_MAX_TABS."
            )
        visitor = self._visitors[packet.visitor] = Visitor(packet.visitor, connection, is_teacher)
        self._cleanup.note(len(self._visitors))
        self._timer = self._timer or threads.later(_PING / 2, self._check_for_silence)
        return visitor

    @property
    def _full(self) -> bool:
        visitors = self._visitors.values()
        return sum(each.connection is not None and not each.is_teacher for each in visitors) >= limit.read()

    def _hang_up(self, visitor: Visitor) -> None:
        if visitor.connection is not None:
            visitor.connection.hang_up()
            visitor.connect(None)

    def _check_for_silence(self) -> None:
        self._timer = threads.later(_PING / 2, self._check_for_silence) if self._visitors else None
        for name, visitor in list(self._visitors.items()):
            silence = time.monotonic() - visitor.heard_at
            if silence > _FORGET:
                self.close(name)
            elif silence > _HANG_UP:
                self._hang_up(visitor)
            elif silence > _PING:
                visitor.ping()


VISITORS = Registry()
