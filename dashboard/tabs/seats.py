"""Which tabs are open: passes each packet to its tab, holds the limit, and notices who has gone."""

import asyncio
import time
from collections.abc import Mapping
from typing import Any

from dashboard import failures, threads
from dashboard.messages.line import Packet
from dashboard.tabs import limit
from dashboard.tabs.session import BROKEN
from dashboard.tabs.tab import Connection, Tab
from dashboard.tabs.tidying import Tidier
from dashboard.work import warmup
from engine.results.display import counted
from engine.util.errors import InputError

# After so many seconds of silence a page is pinged, is hung up on and loses its seat, and is forgotten.
_PING, _HANG_UP, _FORGET = 10.0, 25.0, 120.0


class Seats:
    """Only a connected tab takes a seat."""

    def __init__(self) -> None:
        self._tabs: dict[str, Tab] = {}
        self._tidier = Tidier()
        self._timer: asyncio.TimerHandle | None = None

    def hear(self, connection: Connection, packet: Packet) -> None:
        try:
            self._hear(connection, packet)
        except InputError as error:
            connection.send([Packet("refused", packet.tab, text=str(error))])
        except Exception as error:
            failures.log_once("A page could not be answered", error)
            self.close(packet.tab)
            connection.send([Packet("refused", packet.tab, text=BROKEN)])

    def adopt(self, name: str, connection: Connection, values: Mapping[str, Any], number: int) -> None:
        if (tab := self._tabs.get(name)) and tab.connection in (connection, None):
            tab.adopt(values, number)

    def lose(self, name: str, connection: Connection, for_good: bool = False) -> None:
        if (tab := self._tabs.get(name)) and tab.connection is connection:
            tab.connect(None)
            if for_good:
                self.close(name)

    def close(self, name: str) -> None:
        if tab := self._tabs.pop(name, None):
            tab.close()
            self._tidier.note(len(self._tabs))

    def _hear(self, connection: Connection, packet: Packet) -> None:
        tab, greets = self._tabs.get(packet.tab), packet.kind in ("open", "resume")
        if packet.kind == "leave":
            return self.close(packet.tab)
        if tab is None and packet.kind == "open":
            tab = self._open(connection, packet)
        if tab is None:
            return connection.send([Packet("unknown", packet.tab)] * greets)
        if greets and tab.connection is not connection:
            self._hang_up(tab)  # a tab that returns takes its own seat back, even past the limit
            tab.connect(connection)
        if tab.connection is connection:
            tab.hear(packet)

    def _open(self, connection: Connection, packet: Packet) -> Tab:
        warmup.begin()
        if self._full and (before_reload := self._tabs.get(packet.text)):
            self._hang_up(before_reload)
            self.close(packet.text)
        if self._full:
            raise InputError(
                f"Plurality is full: this server takes {counted(limit.read(), 'open tab')}. This page joins "
                "when one closes. Whoever runs it can raise the limit with --max-tabs or PLURALITY_MAX_TABS."
            )
        tab = self._tabs[packet.tab] = Tab(packet.tab, connection)
        self._tidier.note(len(self._tabs))
        self._timer = self._timer or threads.later(_PING / 2, self._call_the_roll)
        return tab

    @property
    def _full(self) -> bool:
        return sum(tab.connection is not None for tab in self._tabs.values()) >= limit.read()

    def _hang_up(self, tab: Tab) -> None:
        if tab.connection is not None:
            tab.connection.hang_up()
            tab.connect(None)

    def _call_the_roll(self) -> None:
        self._timer = threads.later(_PING / 2, self._call_the_roll) if self._tabs else None
        for name, tab in list(self._tabs.items()):
            silence = time.monotonic() - tab.heard_at
            if silence > _FORGET:
                self.close(name)
            elif silence > _HANG_UP:
                self._hang_up(tab)
            elif silence > _PING:
                tab.ping()


SEATS = Seats()
