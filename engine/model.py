"""The front door: everything that can be asked of one setting."""

from collections.abc import Callable, Iterable
from typing import Any, overload

import numpy as np

from engine.chain.rates import log_rates
from engine.chain.setting import Setting
from engine.exact import cdf, master, moments
from engine.means.best import METHODS, Mean, best_mean
from engine.results.samples import Samples
from engine.results.times import SWEEPS, Duration, Time, as_time
from engine.sampling.sampler import Sampler
from engine.sampling.seeds import as_seed
from engine.triangle import flow
from engine.typed import Quantity, read_choice
from engine.util.arrays import Floats
from engine.util.errors import InputError, whole_number
from engine.util.tasks import Progress, core_count, finish

MAX_RUNS = 10_000_000  # 400 MB in memory; a sweep keeps its runs on disk
MAX_WORKERS = 256
ACCURACY = Quantity("accuracy", 0.01, 10, percent=True)

Times = float | Duration | Iterable[float | Duration]


class Model(Setting):
    """The plurality-vote model at one setting: `Model(p, c, N)` or `Model(p, start=(70, 50, 30))`.

    Times are in sweeps of N steps. `progress`, where taken, is called with the fraction done, and may
    raise to cancel. Bad values raise `InputError`, and an exact method out of its depth `LimitError`.
    """

    def sample(
        self,
        runs: int = 1000,
        seed: object = 1,
        *,
        workers: int | None = None,
        progress: Progress | None = None,
    ) -> Samples:
        """Independent runs to consensus, however long it takes. The numbers do not depend on `workers`.

        `seed` is anything that numpy takes as one. The result's `seed` is a whole number that repeats it.
        """
        runs = whole_number("runs", runs, 1, MAX_RUNS)
        workers = core_count() if workers is None else whole_number("workers", workers, 1, MAX_WORKERS)
        seed = as_seed(seed)
        records = Sampler(self.p, self.start, seed).draw_parallel(runs, workers, progress)
        return Samples(self, seed, records)

    def mean(
        self,
        seed: object = 1,
        method: str = "auto",
        *,
        accuracy: float | None = None,
        progress: Progress | None = None,
    ) -> Mean:
        """The true mean consensus time, even where rare runs dominate it.

        `method` is "exact", "sampled", "splitting", or "auto" for the first of these that serves. With an
        `accuracy` such as 0.02, it goes on until the 95 % interval is within that share of the mean.
        """
        goal = None if accuracy is None else ACCURACY.read(accuracy)
        return finish(best_mean(self, as_seed(seed), read_choice("method", method, METHODS), goal), progress)

    def rates(self) -> Floats:
        """W(a→b) per step at the start, in row a − 1 and column b − 1."""
        return np.exp(log_rates(self.start, self.p))

    def exact(self, *, progress: Progress | None = None) -> moments.Exact:
        """The mean and spread of the consensus time, and its split at two opinions."""
        return finish(moments.exact(self), progress)

    @overload
    def cdf(self, sweeps: float | Duration, *, progress: Progress | None = None) -> float: ...
    @overload
    def cdf(self, sweeps: Iterable[float | Duration], *, progress: Progress | None = None) -> Floats: ...
    def cdf(self, sweeps: Times, *, progress: Progress | None = None) -> float | Floats:
        """The chance of consensus by this time, or by each of these, to within 0.001."""
        return _at_each(sweeps, lambda times: finish(cdf.cdf_at(self, times), progress))

    def distribution(self, sweeps: Times, *, progress: Progress | None = None) -> Floats:
        """P(N₁, N₂, t) from the master equation, indexed [time, N₁, N₂] or, at one time, [N₁, N₂]. c = 3."""
        return _at_each(
            sweeps, lambda times: finish(master.evolve(self, [t.sweeps for t in times]), progress)
        )

    def flow(self, sweeps: Times) -> Floats:
        """The shares as N → ∞, at one time or a row a time. `math.inf` gives the attractor. For c = 3."""
        if self.c != 3:
            raise InputError(f"The large-N flow is for c = 3, not c = {self.c}.")
        shares = np.array(self.start) / self.N
        return _at_each(
            sweeps,
            lambda times: flow.advance(np.tile(shares, (len(times), 1)), self.p, np.array(times, float)),
        )


def _at_each(sweeps: Any, compute: Callable[[list[Time]], Any]) -> Any:
    """The results in the shape of the times, as numpy's functions give them."""
    if isinstance(sweeps, str):
        sweeps = SWEEPS.exact_list(sweeps, point_is_decimal=True)
        sweeps = sweeps if len(sweeps) > 1 else sweeps[0]
    shape = getattr(sweeps, "shape", None if isinstance(sweeps, Iterable) else ())
    flat = [sweeps] if shape == () else sweeps if shape is None else np.ravel(sweeps)
    times = [as_time(time) for time in flat]
    results = np.asarray(compute(times))
    results = results if shape is None else results.reshape(shape + results.shape[1:])
    return results if results.ndim else float(results)
