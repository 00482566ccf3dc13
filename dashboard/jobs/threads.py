"""The way to the visitors' thread, and the way back. docs/development.md says which thread owns what.

Only this file knows where Panel and Bokeh run our callbacks. Up to Bokeh 3.9 that is the server's event loop.
From 3.10 it is any of several worker threads, so two pages are heard at once. In a notebook it is one of the
kernel's.
"""

import asyncio
import contextvars
import threading
from collections.abc import Callable
from typing import Any, TypeVarTuple

Arguments = TypeVarTuple("Arguments")
Schedule = Callable[[Callable[[], None]], object]

_starting = threading.Lock()
_loop: asyncio.AbstractEventLoop | None = None


def to_visitors(function: Callable[[*Arguments], object], *arguments: *Arguments) -> None:
    """From any thread, have the visitors' thread make this call. Calls are made in the order of asking."""
    # Panel keeps the current document and its lock in context variables, which must not come along.
    _visitors_loop().call_soon_threadsafe(function, *arguments, context=contextvars.Context())


def later(seconds: float, function: Callable[[], object]) -> asyncio.TimerHandle:
    """Only on the visitors' thread."""
    return asyncio.get_running_loop().call_later(seconds, function)


def way_back(document: Any) -> Schedule:
    """In a callback of Panel's, get the function by which any thread can schedule a call there."""
    if document is not None and document.session_context is not None:
        return lambda function: document.session_context and document.add_next_tick_callback(function)
    try:
        return asyncio.get_running_loop().call_soon_threadsafe
    except RuntimeError:  # Panel was given threads of its own, and then takes calls from any
        return lambda function: function()


def _visitors_loop() -> asyncio.AbstractEventLoop:
    """Started on first use, and so after `panel serve --num-procs` has forked."""
    global _loop
    with _starting:
        if _loop is None:
            _loop = asyncio.new_event_loop()
            threading.Thread(target=_loop.run_forever, name="plurality-visitors", daemon=True).start()
        return _loop
