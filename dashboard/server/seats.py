"""The limit on open tabs."""

import os
from functools import cached_property
from typing import Protocol
from weakref import WeakSet

from engine.typed import Quantity

DEFAULT = 200
MAX_TABS = Quantity("the limit on tabs", 1, 100_000, whole=True)


class Tab(Protocol):
    @property
    def present(self) -> bool: ...


class Seats:
    """A closed tab gives up its seat at once, though the server keeps its session a little longer."""

    def __init__(self) -> None:
        self._tabs: WeakSet[Tab] = WeakSet()

    @cached_property
    def limit(self) -> int:
        return int(MAX_TABS.read(os.environ.get("PLURALITY_MAX_TABS") or DEFAULT))

    @property
    def full(self) -> bool:
        return len(self._tabs) >= self.limit and sum(tab.present for tab in self._tabs) >= self.limit

    def take(self, tab: Tab) -> None:
        self._tabs.add(tab)


SEATS = Seats()
