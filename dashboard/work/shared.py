"""Results that any tab may need, computed once and kept within a memory bound."""

import threading
from collections.abc import Callable, Generator, Hashable
from functools import lru_cache
from typing import Any, TypeVar

from dashboard.work import memory
from dashboard.work.pool import LATER
from engine.chain.setting import Setting
from engine.exact import cdf, moments
from engine.results.samples import Samples
from engine.sampling.sampler import Sampler
from engine.util.arrays import Floats
from engine.util.cache import Cache
from engine.util.tasks import Task

T = TypeVar("T")
Shared = Generator[Any, None, T]

RESULTS = Cache(48 * 2**20)
_HEAVY = threading.Lock()
_HEAVY_JUMPS = 50_000
_MAX_JUMPS = 5_500_000  # about 250 MB while solving


def shared(key: Hashable, start: Callable[[], Task[T]], heavy: bool = False) -> Shared[T]:
    """Heavy tasks need many megabytes, so only one of them runs at a time."""
    while (result := RESULTS.get(key)) is None:
        if heavy and not _HEAVY.acquire(blocking=False):
            yield LATER
            continue
        try:
            RESULTS.put(key, result := (yield from start()))
        finally:
            if heavy:
                _HEAVY.release()
                memory.release()
        break
    found: T = result
    return found


@lru_cache(maxsize=1024)  # asked for in every frame
def _size(setting: Setting) -> int:
    return moments.size_of(setting)


def _jumps(setting: Setting) -> int:
    alive = len(setting.living)
    return _size(setting) * min(alive * (alive - 1), 40)


def is_heavy(setting: Setting) -> bool:
    return _jumps(setting) > _HEAVY_JUMPS


def solvable(setting: Setting) -> bool:
    """Whether the page solves this exactly. With many opinions it stops before the command line does."""
    return _size(setting) <= moments.MAX_STATES and _jumps(setting) <= _MAX_JUMPS


def has_curve(setting: Setting) -> bool:
    return _size(setting) <= cdf.MAX_STATES // 2


def solved(setting: Setting) -> Shared[moments.Exact]:
    return shared(("exact", setting.p, setting.living), lambda: moments.exact(setting), is_heavy(setting))


def exact_curve(setting: Setting) -> Shared[tuple[Floats, Floats]]:
    return shared(("curve", setting.p, setting.living), lambda: cdf.cdf_curve(setting))


def sampled(setting: Setting, runs: int, seed: int) -> Shared[Samples]:
    def draw() -> Task[Samples]:
        return Samples(setting, seed, (yield from Sampler(setting.p, setting.start, seed).draw(0, runs)))

    return shared(("samples", setting, runs, seed), draw)


def affordable_runs(setting: Setting) -> int:
    """A sample that takes about half a second at most."""
    return 4000 if setting.N <= 300 else 1500 if setting.N <= 1000 else 500
