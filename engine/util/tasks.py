"""Long work as generators.

A task does a few milliseconds of work, yields the fraction done, and at last returns its result. Its
driver can report progress, interleave it with other tasks, or cancel it by closing it.
"""

import os
from collections.abc import Callable, Generator
from typing import TypeVar

T = TypeVar("T")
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


def part(task: Task[T], start: float, end: float) -> Task[T]:
    """Run `task` as the stretch from `start` to `end` of a longer one."""
    try:
        while True:
            yield start + (end - start) * next(task)
    except StopIteration as stop:
        result: T = stop.value
        return result
    finally:
        task.close()


def core_count() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
