"""Results that any tab may need, computed once and kept within a memory bound."""

import threading
from collections.abc import Callable, Generator, Hashable
from contextlib import closing
from functools import lru_cache
from typing import Any, TypeVar

from dashboard.jobs import memory, warmup
from dashboard.jobs.pool import IDLE, LATER, LONG, SOON
from engine.backends import Offer, backend_for
from engine.chain.setting import Setting
from engine.exact import cdf, moments
from engine.means.best import EFFORT, Mean, best_method, sampled_mean, solved_mean, splitting_mean
from engine.networks.layout import Layout, layout
from engine.networks.network import Network
from engine.results.samples import Samples
from engine.util.arrays import Floats
from engine.util.cache import Cache
from engine.util.tasks import Task, relay

T = TypeVar("T")
Shared = Generator[Any, None, T]

RESULTS = Cache(56 * 2**20)
"""The one cache of the dashboard. A key holds the whole `Setting` that its result is about."""

HEAVY = threading.Lock()
_ACCURACY = 0.15
_HEAVY_JUMPS = 50_000
_MOST_SLICES = 1000
_SPLITTING = threading.Lock(), threading.Lock()  # so that a large one keeps no small one waiting


def shared(key: Hashable, start: Callable[[], Shared[T]], turn: "threading.Lock | None" = None) -> Shared[T]:
    """Tasks that need many megabytes take a `turn`, so that only one of them runs at a time."""
    while (result := RESULTS.get(key)) is None:
        if turn and not turn.acquire(blocking=False):
            yield LATER
            continue
        try:
            RESULTS.put(key, result := (yield from start()))
        finally:
            if turn:
                turn.release()
                memory.release()
        break
    found: T = result
    return found


_size = lru_cache(maxsize=1024)(moments.size_of)  # it is asked in every update


def is_heavy(setting: Setting) -> bool:
    return moments.jumps_of(setting) > _HEAVY_JUMPS


def has_curve(setting: Setting) -> bool:
    if backend_for(setting).why_not(Offer.TIMES):
        return False
    return _size(setting) <= cdf.MAX_STATES // (4 if setting.listening.sparse else 2)


def most_of_three(setting: Setting) -> int:
    """The largest N at which a figure solves three opinions of such a model."""
    return 900 if setting.listening.sparse else 1500


def solved(setting: Setting) -> Shared[moments.Exact]:
    turn = HEAVY if is_heavy(setting) else None
    return shared(("exact", setting), backend_for(setting).solve, turn)


def means(setting: Setting) -> Shared[Floats]:
    """log10 of the exact mean time from every sorted state, whatever the setting's own start."""
    even = setting.replace(start=None)
    turn = HEAVY if is_heavy(even) else None
    return shared(("means", even), lambda: moments.log10_means(even.N, even.c, even.listening), turn)


def exact_curve(setting: Setting) -> Shared[tuple[Floats, Floats]]:
    return shared(("curve", setting), lambda: cdf.cdf_curve(backend_for(setting).cdf_solver()))


def sampled(setting: Setting, runs: int, seed: int) -> Shared[Samples]:
    def draw() -> Task[Samples]:
        return Samples(setting, seed, (yield from backend_for(setting).sampler(seed).draw(0, runs)))

    return shared(("samples", setting, runs, seed), draw)


def sampled_if_quick(setting: Setting, runs: int, seed: int) -> Shared[Samples | None]:
    """For one of a figure's many points: None if its runs would take more than a few seconds.

    The work is counted in the sampler's slices and not by the clock, so every machine gives the same figure.
    """

    def draw() -> Task[tuple[Samples | None]]:
        with closing(backend_for(setting).sampler(seed).draw(0, runs)) as task:
            try:
                for _ in range(_MOST_SLICES):
                    yield next(task)
            except StopIteration as stop:
                return (Samples(setting, seed, stop.value),)
        return (None,)  # in a tuple, since the cache takes None for a missing result

    (samples,) = yield from shared(("quick samples", setting, runs, seed), draw)
    return samples


def sampled_for_a_median(setting: Setting, runs: int, seed: int) -> Shared[Samples | None]:
    """As `sampled_if_quick`. If the first 20 runs are all unfinished, the cap surely hides the median."""
    if setting.max_sweeps:
        first = yield from sampled(setting, min(runs, 20), seed)
        if first.summary.unfinished == 1:
            return first
    return (yield from sampled_if_quick(setting, runs, seed))


def laid_out(network: Network, N: int) -> Shared[Layout]:
    return shared(("layout", str(network), N), lambda: layout(network, N))


def split(setting: Setting) -> Shared[Mean]:
    """The mean by splitting, in time that nobody else wants. It is of seed 1, so that all tabs share it."""

    def politely() -> Shared[Mean]:
        while not warmup.ready("splitting"):
            yield LATER
        task = splitting_mean(setting, 1, _ACCURACY, EFFORT)
        return (yield from relay(task, lambda done: LATER if LONG.crowded or SOON.crowded else done))

    yield IDLE
    turn = _SPLITTING[setting.N * len(setting.living) > 9000]
    return (yield from shared(("split", setting), politely, turn))


def best_mean(setting: Setting, samples: Samples) -> Shared[Mean]:
    if setting.max_sweeps:
        return sampled_mean(samples.summary, samples.seed)
    match best_method(setting, samples.summary):
        case "exact":
            return solved_mean((yield from solved(setting)).mean, samples.seed)
        case "sampled":
            return sampled_mean(samples.summary, samples.seed)
    return (yield from split(setting))


def affordable_runs(setting: Setting) -> int:
    """A sample that takes about half a second at most, or at η < N or with a cap a few."""
    if setting.max_sweeps:
        return max(20, min(400, 60_000 // setting.N))
    runs = 4000 if setting.N <= 300 else 1500 if setting.N <= 1000 else 500
    return runs // 2 if setting.listening.sparse else runs
