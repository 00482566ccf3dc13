"""Tasks on several threads, with results that do not depend on how many."""

import threading
from collections import deque
from collections.abc import Generator, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from itertools import islice
from typing import Generic, NamedTuple, TypeVar

from engine.util.tasks import Task, finish

T = TypeVar("T")


class Finished(NamedTuple, Generic[T]):
    result: T


def in_order(tasks: Iterator[Task[T]], workers: int) -> Generator[float | Finished[T], None, None]:
    """Yields the progress of the next task that is due, and then its result.

    Up to `workers` tasks run at once. Closing this stops those that have run ahead. One needs no thread.
    """
    if workers == 1:
        for task in tasks:
            yield Finished((yield from task))
        return
    stopped, running = threading.Event(), deque[tuple[Future[T], list[float]]]()

    def run(task: Task[T], progress: list[float]) -> T:
        def note(done: float) -> None:
            progress[0] = done
            if stopped.is_set():
                raise CancelledError

        return finish(task, note)

    with ThreadPoolExecutor(workers) as threads:
        try:
            while True:
                for task in islice(tasks, 2 * workers - len(running)):
                    progress = [0.0]
                    running.append((threads.submit(run, task, progress), progress))
                if not running:
                    return
                future, progress = running.popleft()
                while not wait([future], 0.05).done:
                    yield progress[0]
                yield Finished(future.result())
        finally:
            stopped.set()
