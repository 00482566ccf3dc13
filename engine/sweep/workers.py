"""Where chunks are computed: this machine's threads or a Dask cluster, behind one `Executor`."""

import logging
import pickle
import pkgutil
import platform
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from functools import lru_cache
from importlib.metadata import version
from typing import Any, TypeVar

from engine.means.best import Mean
from engine.networks.network import Network
from engine.sweep.point import Point
from engine.sweep.summary import exact_mean, true_mean
from engine.times import Time
from engine.util.arrays import Array
from engine.util.errors import InputError, shown
from engine.util.tasks import Task, finish
from engine.version import __version__

VERSIONS = {
    "plurality": __version__,
    "python": platform.python_version(),
    **{name: version(name) for name in ("numba", "numpy", "scipy")},
}
T = TypeVar("T")
_thread = threading.local()
_DEEP = 32  # an adaptive cluster grows only while more than a few seconds of work are waiting
SOLVES_AT_ONCE = 2  # in one process, since each may take hundreds of megabytes
_solving = threading.Semaphore(SOLVES_AT_ONCE)
LOST = "the connection to the scheduler was lost"


class WorkerError(RuntimeError):
    """The workers cannot go on. What is saved stays, and the sweep can be resumed."""


@dataclass(frozen=True)
class Workers:
    """`threads()` is how many chunks can run at once just now. It puts newcomers' in `new_versions`.

    `depth` is how many chunks to queue for each thread. `share` gives what stands for a network in the
    arguments of a task, so that its links travel to a worker only once.
    """

    executor: Executor
    threads: Callable[[], int]
    new_versions: list[dict[str, str]] = field(default_factory=list)
    depth: int = 3
    share: Callable[[Network], Any] = lambda network: network


def draw_chunk(
    point: Point, seed: int, first: int, count: int, version: str, network: Network | None = None
) -> Array:
    """Workers return their runs, so they need no access to the folder."""
    point = point.with_options(network=network)
    return _work(point.sampler(seed).draw(first, count, budget=2**26), version)


def find_true_mean(point: Point, seed: int, version: str) -> Mean | None:
    return _work(true_mean(point, seed), version)


def find_exact_mean(point: Point, version: str) -> Time | None:
    with _solving:
        return _work(exact_mean(point), version)


def _work(task: Task[T], version: str) -> T:
    if version != __version__:
        raise WorkerError(f"a worker has Plurality {__version__} and this machine {version}")
    stopped = getattr(_thread, "stopped", threading.Event())

    def go_on(done: float) -> None:
        if stopped.is_set():
            raise CancelledError

    return finish(task, go_on)


@contextmanager
def local(threads: int) -> Iterator[Workers]:
    """Leaving it stops its threads at once, even in the middle of a long mean."""
    stopped = threading.Event()
    pool = ThreadPoolExecutor(threads, initializer=lambda: setattr(_thread, "stopped", stopped))
    try:
        yield Workers(pool, lambda: threads)
    finally:
        stopped.set()
        pool.shutdown(wait=False, cancel_futures=True)


@contextmanager
def cluster(scheduler: Any) -> Iterator[Workers]:
    """`scheduler` is an address, or a cluster or a client of Dask, which is left open."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '--scheduler needs Dask: run pip install ".[cluster]" in the Plurality folder.'
        ) from None
    own = not isinstance(scheduler, Client)
    address = (
        getattr(scheduler, "scheduler_address", scheduler)
        if own
        else getattr(scheduler.scheduler, "address", None)
    )
    if not isinstance(address, str):
        raise InputError(
            f"scheduler must be an address, or an open Dask client or cluster, not {shown(scheduler)}."
        )
    with ExitStack() as stack:
        stack.callback(silence_dask())
        try:
            client = Client(scheduler, timeout=10, set_as_default=False) if own else scheduler
        except (OSError, ValueError) as error:
            raise InputError(f"No Dask scheduler answers at {address!r}: {error}.") from None
        check, executor = _WorkerCheck(client, address), client.get_executor(pure=False)
        if own:
            stack.enter_context(client)  # closing it withdraws its tasks
        else:
            stack.callback(_withdraw_tasks, client, executor, check)
        try:
            check.check_scheduler()
            check.threads()
        except WorkerError as error:
            raise InputError(f"The sweep cannot start: {error}.") from None

        @lru_cache(maxsize=8)
        def shared(network: Network, N: int) -> Any:
            """As a task and not by `scatter`, so that it outlives the worker which holds it."""
            return client.submit(pickle.loads, pickle.dumps(network), pure=False)

        stack.callback(shared.cache_clear)
        yield Workers(
            executor,
            check.threads,
            check.new_versions,
            _DEEP,
            lambda it: shared(it, it.held.N if it.held else 0),
        )


def _withdraw_tasks(client: Any, executor: Executor, check: "_WorkerCheck") -> None:
    """Only our own: the client is the user's, and may have other work."""
    if client.status == "running":
        with suppress(OSError):  # the scheduler has just gone
            executor.shutdown(wait=False)
            client.cancel([check.dummy_task] if check.dummy_task else [])


class _WorkerCheck:
    """Meets each worker before it is counted. One that cannot unpickle our tasks would die in silence."""

    _ASK = (pkgutil.resolve_name, f"{__name__}:VERSIONS")  # needs only the standard library to arrive

    def __init__(self, client: Any, address: str) -> None:
        self.client, self.address = client, address
        self.new_versions: list[dict[str, str]] = []
        self._met: set[str] = set()
        self._waiting = False
        self.dummy_task: Any = None

    def check_scheduler(self) -> None:
        """It unpickles tasks too."""
        try:
            answer = self.client.run_on_scheduler(*self._ASK)
        except Exception as error:
            answer = error
        _require_plurality(f"the scheduler at {self.address}", answer)

    def threads(self) -> int:
        try:
            present: dict[str, int] = self.client.nthreads()
            new = [worker for worker in present if worker not in self._met]
            answers = self.client.run(*self._ASK, workers=new, on_error="return") if new else {}
        except OSError:
            raise WorkerError(LOST) from None
        for worker, answer in answers.items():
            if not isinstance(answer, OSError):  # it has just gone
                _require_plurality(f"the worker at {worker}", answer)
                self._met.add(worker)
                self.new_versions += [answer] if answer not in self.new_versions else []
        if not present and (self.dummy_task is None or self.dummy_task.done()):
            # An adaptive cluster starts workers only for work that is waiting.
            self.dummy_task = self.client.submit(*self._ASK, pure=False)
        if not present and not self._waiting:
            print(f"The scheduler at {self.address} has no workers; waiting for some.", file=sys.stderr)
        self._waiting = not present
        return sum(threads for worker, threads in present.items() if worker in self._met)


def _require_plurality(who: str, answer: object) -> None:
    if isinstance(answer, dict) and answer["plurality"] == __version__:
        return
    found = f"it has {answer['plurality']}" if isinstance(answer, dict) else answer
    raise WorkerError(f"{who} needs Plurality {__version__} installed ({found})")


def silence_dask() -> Callable[[], None]:
    """Dask logs a traceback for each failure that it also raises. Returns a function that undoes this."""
    loggers = [
        logging.getLogger(name) for name in ("distributed", "distributed.client", "tornado.application")
    ]
    before = [(logger.handlers, logger.propagate) for logger in loggers]
    for logger in loggers:
        logger.handlers, logger.propagate = [logging.NullHandler()], False

    def restore() -> None:
        for logger, state in zip(loggers, before, strict=True):
            logger.handlers, logger.propagate = state

    return restore
