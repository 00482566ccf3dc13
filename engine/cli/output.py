"""Results go to standard output, and progress to standard error."""

import json
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

from engine.chain.setting import Setting
from engine.results.statistics import Estimate
from engine.results.times import Time, clock_time
from engine.version import __version__

_LOG_EVERY = 5.0


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[..., None]]:
    """Gives `update(fraction, label=None)`. Away from a terminal, it writes a line now and then."""
    console = Console(stderr=True)
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn()
    began = logged = head_start = 0.0
    bar = Progress(
        *columns, TimeRemainingColumn(), console=console, transient=True, disable=not console.is_terminal
    )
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


def print_json(model: Setting, fields: Mapping[str, object]) -> None:
    never = {"never": model.why_never is not None, "reason": model.why_never}
    head = {"p": model.p, "c": model.c, "N": model.N, "start": model.start}
    print(json.dumps({**head, **fields, **never, "version": __version__}, allow_nan=False))


def print_table(rows: Iterable[Sequence[object]], align: str = ">") -> None:
    """Plain columns that are never wrapped or cut, whatever the width of the terminal."""
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        print("  ".join(f"{cell:{align}{width}}" for cell, width in zip(row, widths, strict=True)).rstrip())


def heading(model: Setting) -> str:
    return f"p = {model.p}, c = {model.c}, N = {model.N}, start {','.join(map(str, model.start))}"


def in_sweeps(duration: Time) -> str:
    if duration.never:
        return "never"
    return f"{duration} sweeps" + (f" ({duration.in_words()})" if duration.log10 >= 4 else "")


def with_interval(mean: Estimate, trusted: bool) -> str:
    interval = f", 95 % interval {mean.low} to {mean.high}" if trusted and mean.has_interval else ""
    return in_sweeps(mean.value) + interval


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
