"""Progress bars: on standard error for a command, and for Python only where somebody is watching."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from html import escape
from importlib import import_module
from typing import Literal

from engine.times import Time, clock_time
from engine.util.console import in_notebook
from engine.util.tasks import Progress

Watcher = Progress | Literal[False] | None
"""A function of the fraction done, False for silence, or None for a bar."""

Update = Callable[..., None]
_PATIENCE = 0.7  # seconds before Python shows a bar
_LOG_EVERY = 5.0


@contextmanager
def progress_bar(label: str) -> Iterator[Update]:
    """Gives `update(fraction, label=None)`. Away from a terminal, it writes a line now and then."""
    from rich import console, progress  # here, since most programs never show a bar

    screen = console.Console(stderr=True)
    text = progress.TextColumn("{task.description}", markup=False)
    columns = text, progress.BarColumn(), progress.TaskProgressColumn(), progress.TimeRemainingColumn()
    began = logged = head_start = 0.0
    bar = progress.Progress(*columns, console=screen, transient=True, disable=not screen.is_terminal)
    with nullcontext() if bar.disable else bar:  # older rich ends even a disabled bar with a blank line
        task = bar.add_task(label, total=1.0)

        def update(done: float, label: str = label) -> None:
            nonlocal began, logged, head_start
            bar.update(task, completed=done, description=label)
            now = time.monotonic()
            if not head_start:  # the clock starts at the first progress, after compiling and connecting
                began, logged, head_start = now, now, done
            if bar.disable and head_start < done < 1 and now - logged > max(_LOG_EVERY, (now - began) / 20):
                left = clock_time(Time.of((now - began) * (1 - done) / (done - head_start)).log10)
                print(f"{label}: {done:.0%}, about {left} left", file=sys.stderr, flush=True)
                logged = now

        yield update


@contextmanager
def watching(label: str, watcher: Watcher) -> Iterator[Update]:
    """As `progress_bar`. The bar appears once the work proves long, and is gone when it ends."""
    if callable(watcher):

        def tell(done: float, label: str = label) -> None:
            watcher(done)

        yield tell
        return
    began, bar, shown = time.monotonic(), None if watcher is False else _suitable_bar(), None
    with ExitStack() as stack:

        def update(done: float, label: str = label) -> None:
            nonlocal shown
            if bar is not None and time.monotonic() - began > _PATIENCE:
                shown = shown or stack.enter_context(bar(label))
                shown(done, label)

        yield update


def _suitable_bar() -> Callable[[str], AbstractContextManager[Update]] | None:
    if in_notebook():
        return _notebook_bar
    return progress_bar if sys.stderr is not None and sys.stderr.isatty() else None


@contextmanager
def _notebook_bar(label: str) -> Iterator[Update]:
    """Plain HTML, which needs no widgets."""
    nothing = {"text/html": "", "text/plain": ""}
    handle, drawn = import_module("IPython.display").display(nothing, raw=True, display_id=True), 0.0

    def update(done: float, label: str) -> None:
        nonlocal drawn
        if time.monotonic() - drawn > 0.2:
            drawn, text = time.monotonic(), f"{label}: {done:.0%}"
            html = f'<progress value="{done:.3f}"></progress> {escape(text)}'
            handle.update({"text/html": html, "text/plain": text}, raw=True)

    try:
        yield update
    finally:
        handle.update(nothing, raw=True)
