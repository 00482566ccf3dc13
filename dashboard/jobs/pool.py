"""Bounded pools for every tab's background work.

A job is an engine task: it stops every few milliseconds. Tabs take turns, and so do the jobs of a tab.
Views ask for results, and a job lives only while a view keeps asking for it. So nothing is computed
for old settings, a hidden view or a closed tab, and no pool thread ever touches a tab. Tabs that want the
same result at the same time share one job.
"""

import os
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Hashable
from contextlib import suppress
from typing import Any

from dashboard import failures
from engine.util.cores import core_count
from engine.util.errors import InputError

Work = Generator[Any, None, Any]
"""Yields the fraction done, a partial result, `LATER`, or the pool in which it wants to go on."""

LATER = object()
"""Yielded by work that must wait for something. It goes on when it is next asked for."""

FAILED = "This could not be computed; the server's log has the cause."

_TURN = 0.008
_LONGEST_REST = 0.1
_TICK = 0.016  # of a thread's own clock on Windows


class Job:
    """`result` is the latest partial result until `done`. Whoever shows the result must show the `error`."""

    def __init__(self, work: Work, pool: "Pool") -> None:
        self.work, self.pool = work, pool
        self.askers: frozenset[Jobs] = frozenset()  # replaced whole, since a pool's thread reads it
        self.progress = 0.0
        self.result: Any = None
        self.error: str | None = None
        self.done = self.dropped = self.parked = False

    def take_turn(self) -> bool:
        """Work for a moment. Returns whether the job wants another turn."""
        end = time.perf_counter() + _TURN
        try:
            while not self.dropped:
                yielded = next(self.work)
                if yielded is LATER:
                    self.parked = True
                    return False
                if isinstance(yielded, Pool):
                    self.pool = yielded
                    return True
                if isinstance(yielded, float):
                    self.progress = yielded
                else:
                    self.result = yielded
                if time.perf_counter() > end:
                    return True
            self.work.close()
            return False
        except StopIteration as stop:
            self.result = stop.value
        except InputError as error:
            self.error = str(error)
        except Exception as error:
            failures.log_once("A background job failed", error)
            self.error = FAILED
        self.done = True
        for asker in self.askers:
            asker.on_done()
        return False


class Pool:
    """With `niceness`, its threads give way to the server and to a browser on the same machine.

    The system may weigh niceness only within one terminal's programs. So with a class's work in its queue,
    a thread also rests whenever it has had to wait for a core.
    """

    def __init__(self, threads: int, niceness: int = 0) -> None:
        self._threads, self._started, self._niceness = threads, 0, niceness
        self._queues: dict[object, deque[Job]] = {}  # in order of turn
        self._changed = threading.Condition()

    @property
    def crowded(self) -> bool:
        """Whether several tabs are waiting for a turn."""
        return len(self._queues) > 1

    def add(self, owner: object, job: Job) -> None:
        with self._changed:
            self._queues.setdefault(owner, deque()).append(job)
            self._changed.notify()
            if self._started < self._threads:
                self._started += 1
                threading.Thread(target=self._serve, name="plurality-work", daemon=True).start()

    def _serve(self) -> None:
        if self._niceness and sys.platform == "linux":  # elsewhere it would apply to the whole process
            with suppress(OSError):
                os.nice(self._niceness)
        kept_waiting = 0.0
        while True:
            kept_waiting = self._rest(kept_waiting + self._serve_one())

    def _rest(self, kept_waiting: float) -> float:
        """Returns what is carried over. A coarse clock makes one wait too long and the next negative."""
        if kept_waiting > 0 and self._niceness and self.crowded:
            time.sleep(min(4 * kept_waiting, _LONGEST_REST))
        return min(0, max(kept_waiting, -2 * _TICK))

    def _serve_one(self) -> float:
        """Returns how long it was kept waiting for a core. Once it has returned, the thread holds no job."""
        with self._changed:
            self._changed.wait_for(lambda: self._queues)
            owner = next(iter(self._queues))
            queue = self._queues.pop(owner)
            job = queue.popleft()
            if queue:
                self._queues[owner] = queue
        began, worked = time.perf_counter(), time.thread_time()
        again = job.take_turn()
        kept_waiting = time.perf_counter() - began - (time.thread_time() - worked)
        with self._changed:
            if owner in self._queues:  # behind whoever arrived during this turn
                self._queues[owner] = self._queues.pop(owner)
        if again:
            job.pool.add(owner, job)
        return kept_waiting


LONG = Pool(min(8, max(1, core_count() - 1)), niceness=8)  # one core is left to the server itself
IDLE = Pool(1, niceness=8)  # a thread that is nicer still can be kept waiting while it holds the GIL
"""For splitting, which may take minutes."""
SOON = Pool(1)
"""For a first answer, which takes under a second."""
QUICK = Pool(1)
"""For what the screen is waiting for, which must never queue behind long work."""


class Jobs:
    """The jobs of one browser tab. `on_done` is called on a pool's thread.

    Tabs that are given the same `in_common`, and are on the same thread, can share their jobs.
    """

    def __init__(
        self, on_done: Callable[[], None] = lambda: None, in_common: dict[Hashable, Job] | None = None
    ) -> None:
        self.on_done, self._owner = on_done, object()
        self._in_common = {} if in_common is None else in_common
        self._jobs: dict[Hashable, Job] = {}
        self._asked: set[Hashable] = set()

    @property
    def busy(self) -> bool:
        return not all(job.done for job in self._jobs.values())

    def ask(self, key: Hashable, start: Callable[[], Work], pool: Pool = LONG) -> Job:
        """The job for this key, which must name all that its result depends on."""
        self._asked.add(key)
        if (job := self._jobs.get(key)) is None:
            job = self._join(key, Job(start(), pool))
        elif not job.parked:
            return job
        job.parked = False
        job.pool.add(self._owner, job)
        return job

    def share(self, key: Hashable, start: Callable[[], Work], pool: Pool = LONG) -> Job:
        """As `ask`, but other tabs may be given the same job."""
        if key not in self._jobs and key in self._in_common:
            self._join(key, self._in_common[key])
        job = self._in_common[key] = self.ask(key, start, pool)
        return job

    def drop_unasked(self) -> None:
        """Forget every job that was not asked for since the last call. One that nobody wants is cancelled."""
        for key in self._jobs.keys() - self._asked:
            job = self._jobs.pop(key)
            job.askers -= {self}
            job.dropped = not job.askers
            if job.dropped and self._in_common.get(key) is job:
                del self._in_common[key]
        self._asked.clear()

    def _join(self, key: Hashable, job: Job) -> Job:
        job.askers |= {self}
        self._jobs[key] = job
        return job


def at_once(function: Callable[..., Any], *arguments: Any) -> Work:
    """A short computation as a job's work."""
    yield 0.0
    return function(*arguments)


def refused(error: InputError) -> Work:
    """The work of a job that is known to fail."""
    yield 0.0
    raise error
