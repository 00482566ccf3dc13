"""Long work as generators.

A task does a few milliseconds of work, yields the fraction done, and at last returns its result. Its
driver can report progress, interleave it with other tasks, or cancel it by closing it.
"""

from collections.abc import Callable, Generator
from typing import Any, TypeVar

T = TypeVar("T")
U = TypeVar("U")
Task = Generator[float, None, T]
Progress = Callable[[float], object]


def finish(task: Task[T], progress: Progress | None = None) -> T:
    """Run a task to its end."""
    try:
        while True:
            try:
                done = next(task)
            except StopIteration as stop:
                result: T = stop.value
                break
            if progress is not None:
                progress(done)
    finally:
        task.close()
    if progress is not None:
        progress(1.0)
    return result


def relay(task: Generator[Any, None, T], tell: Callable[[Any], U]) -> Generator[U, None, T]:
    """Run `task`, and yield `tell` of whatever it yields."""
    try:
        while True:
            yield tell(next(task))
    except StopIteration as stop:
        result: T = stop.value
        return result
    finally:
        task.close()


def part(task: Task[T], start: float, end: float) -> Task[T]:
    """Run `task` as the part from `start` to `end` of a longer one."""
    return relay(task, lambda done: start + (end - start) * done)
