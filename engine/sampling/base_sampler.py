"""Draw runs by index: in slices on the calling thread, or on several threads at once."""

import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait

import numpy as np

from engine.sampling.run import RUN
from engine.util.arrays import Array
from engine.util.tasks import Progress, Task

SLICE = 2_000_000  # draws between two yields: about 5 ms


def fill_as_never(out: Array, camps: Sequence[int]) -> None:
    """With runs that never end, from camps of these sizes."""
    to_two = (0.0, -np.inf, min(camps)) if len(camps) == 2 else (np.inf, np.inf, -1)
    out[:] = (np.inf, np.inf, *to_two, 0)


class BaseSampler(ABC):
    """The runs of one setting and seed. Each has a random stream of its own."""

    @abstractmethod
    def fill(self, out: Array, first: int, budget: int = SLICE) -> Task[None]:
        """Write runs into `out` in index order. The fraction yielded is that of the rows finished."""

    @abstractmethod
    def _prepare(self) -> None:
        """Compute what all threads share, so that each of them does not."""

    def draw(self, first: int, count: int, budget: int = SLICE) -> Task[Array]:
        """Runs `first` to `first + count − 1`, as an array of dtype `RUN`."""
        out = np.empty(count, RUN)
        yield from self.fill(out, first, budget)
        return out

    def draw_parallel(self, count: int, workers: int, progress: Progress | None = None) -> Array:
        """Runs 0 to `count` − 1 on `workers` threads, which an exception here stops within a slice."""
        out = np.empty(count, RUN)
        lock, stop = threading.Lock(), threading.Event()
        claimed = finished = 0

        def work() -> None:
            nonlocal claimed, finished
            size = 1
            while True:
                with lock:
                    # Batches shrink towards the end, so that the workers finish together.
                    size = min(size, max(1, (count - claimed) // (2 * workers)))
                    first, claimed = claimed, claimed + size
                if first >= count:
                    return
                began = time.perf_counter()
                for _ in self.fill(out[first : first + size], first):
                    if stop.is_set():
                        return
                with lock:
                    finished += size
                if time.perf_counter() - began < 0.05:
                    size *= 4

        self._prepare()
        with ThreadPoolExecutor(workers) as pool:
            try:
                pending = {pool.submit(work) for _ in range(min(workers, count))}
                while pending:
                    ended, pending = wait(pending, 0.1, FIRST_EXCEPTION)
                    for future in ended:
                        future.result()
                    if progress is not None:
                        progress(finished / count)
            finally:
                stop.set()
        return out
