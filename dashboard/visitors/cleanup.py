"""Give memory back once most tabs have closed, as at the end of a lesson."""

import asyncio
import gc

from dashboard.jobs import memory, threads
from dashboard.jobs.shared import RESULTS
from engine.util.cache import TABLES

_PAUSE = 6  # seconds, in which the rest of a class leaves and a page that reloads comes back


class Cleanup:
    def __init__(self) -> None:
        self._open = self._most = 0
        self._timer: asyncio.TimerHandle | None = None

    def note(self, open_tabs: int) -> None:
        if open_tabs < self._open:
            if self._timer is not None:
                self._timer.cancel()
            self._timer = threads.later(_PAUSE, self.tidy)
        self._open, self._most = open_tabs, max(self._most, open_tabs)

    def tidy(self) -> None:
        """Shared results go once three in four tabs have."""
        gc.collect()
        if 4 * self._open <= self._most:
            self._most = self._open
            TABLES.clear()
            RESULTS.clear()
        memory.release()
