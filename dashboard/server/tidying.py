"""Give memory back once most tabs have closed, as at the end of a lesson."""

import asyncio
import gc

from dashboard.server.seats import SEATS
from dashboard.work import memory
from dashboard.work.shared import RESULTS
from engine.util.cache import TABLES

_PAUSE = 6  # seconds, in which the server ends the other sessions of a class that has left
_timer: asyncio.TimerHandle | None = None


def after_closing(session_context: object) -> None:
    global _timer
    if _timer is not None:
        _timer.cancel()
    _timer = asyncio.get_running_loop().call_later(_PAUSE, tidy)


def tidy() -> None:
    gc.collect()
    if SEATS.thinned():
        TABLES.clear()
        RESULTS.clear()
    memory.release()
