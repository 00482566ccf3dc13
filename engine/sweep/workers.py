"""Where chunks are computed: this machine's threads or a Dask cluster, behind one `Executor`."""

import sys
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass

from engine.arrays import Array
from engine.errors import InputError
from engine.sampling.sampler import Sampler
from engine.setting import Setting
from engine.sweep.grid import Point
from engine.tasks import finish
from engine.version import __version__


class WorkerError(RuntimeError):
    """The workers cannot go on. What is saved stays, and the sweep can be resumed."""


@dataclass(frozen=True)
class Workers:
    """`threads()` is how many chunks can run at once just now."""

    executor: Executor
    threads: Callable[[], int]


def draw_chunk(point: Point, seed: int, first: int, count: int, version: str) -> Array:
    """Workers return their runs, so they need no access to the folder."""
    if version != __version__:
        raise WorkerError(f"a worker has Plurality {__version__} and this machine {version}")
    setting = Setting(*point)
    return finish(Sampler(setting.p, setting.start, seed).draw(first, count, budget=2**26))


@contextmanager
def local(threads: int) -> Iterator[Workers]:
    pool = ThreadPoolExecutor(threads)
    try:
        yield Workers(pool, lambda: threads)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


@contextmanager
def cluster(address: str) -> Iterator[Workers]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '--scheduler needs Dask: run pip install ".[cluster]" in the Plurality folder.'
        ) from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address!r}: {error}.") from None
    with client:
        if not client.nthreads():
            print(f"The scheduler at {address} has no workers yet; waiting for some.", file=sys.stderr)
        yield Workers(client.get_executor(pure=False), lambda: sum(client.nthreads().values()))
