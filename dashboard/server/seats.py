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
        self._most = 0

    @cached_property
    def limit(self) -> int:
        return int(MAX_TABS.read(os.environ.get("PLURALITY_MAX_TABS") or DEFAULT))

    @property
    def full(self) -> bool:
        return len(self._tabs) >= self.limit and sum(tab.present for tab in self._tabs) >= self.limit

    def take(self, tab: Tab) -> None:
        self._tabs.add(tab)
        self._most = max(self._most, len(self._tabs))

    def thinned(self) -> bool:
        """Whether three in four tabs have gone since this was last so."""
        if 4 * len(self._tabs) > self._most:
            return False
        self._most = len(self._tabs)
        return True


SEATS = Seats()
