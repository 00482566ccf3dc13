"""The front door: everything that can be asked of one setting."""

from collections.abc import Iterable

import numpy as np

from engine import flow
from engine.arrays import Floats
from engine.errors import InputError, whole_number
from engine.exact import cdf, master, moments
from engine.rates import log_rates
from engine.samples import Samples
from engine.sampling.sampler import Sampler
from engine.setting import Setting
from engine.tasks import Progress, core_count, finish
from engine.times import Time, as_time

MAX_RUNS = 10_000_000  # 400 MB in memory; a sweep keeps its runs on disk
MAX_WORKERS = 256


class Model(Setting):
    """The plurality-vote model at one setting: `Model(p, c, N)` or `Model(p, start=(70, 50, 30))`.

    Times are in sweeps of N steps. `progress`, where taken, is called with the fraction done, and may
    raise to cancel. Bad values raise `InputError`, and an exact method out of its depth `LimitError`.
    """

    def sample(
        self, runs: int = 1000, seed: int = 1, *, workers: int | None = None, progress: Progress | None = None
    ) -> Samples:
        """Independent runs to consensus, however long it takes. The numbers do not depend on `workers`."""
        runs = whole_number("runs", runs, 1, MAX_RUNS)
        workers = core_count() if workers is None else whole_number("workers", workers, 1, MAX_WORKERS)
        records = Sampler(self.p, self.start, seed).draw_parallel(runs, workers, progress)
        return Samples(self, int(seed), records)

    def rates(self) -> Floats:
        """W(a→b) per step at the start, in row a − 1 and column b − 1."""
        return np.exp(log_rates(self.start, self.p))

    def exact(self, *, progress: Progress | None = None) -> moments.Exact:
        """The mean and spread of the consensus time, and its split at two opinions."""
        return finish(moments.exact(self), progress)

    def cdf(self, sweeps: Iterable[float | Time], *, progress: Progress | None = None) -> Floats:
        """The chance of consensus by each of these times, to within 0.001."""
        return finish(cdf.cdf_at(self, [as_time(t) for t in sweeps]), progress)

    def distribution(self, sweeps: Iterable[float], *, progress: Progress | None = None) -> Floats:
        """P(N₁, N₂, t) from the master equation, indexed [time, N₁, N₂]. For c = 3."""
        return np.array(finish(master.evolve(self, [as_time(t).sweeps for t in sweeps]), progress))

    def flow(self, sweeps: Iterable[float]) -> Floats:
        """The shares at these times as N → ∞, one row a time. `math.inf` gives the attractor. For c = 3."""
        if self.c != 3:
            raise InputError(f"The large-N flow is for c = 3, not c = {self.c}.")
        times = np.array([as_time(t).sweeps for t in sweeps])
        return flow.advance(np.tile(np.array(self.start) / self.N, (len(times), 1)), self.p, times)
