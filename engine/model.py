"""`Model`: everything that can be asked of one setting."""

import itertools
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from engine.backends import Offer, backend_for
from engine.chain.rates import log_rates
from engine.chain.setting import Setting
from engine.exact import cdf, master, moments
from engine.exact.nudge import Nudge, nudge
from engine.means.best import METHODS, Mean
from engine.networks.network import Network
from engine.networks.reading import network_from, placement_from
from engine.parsing import Quantity, read_choice
from engine.progress import Watcher, watching
from engine.results.samples import Samples
from engine.sampling import paths
from engine.sampling.seeds import as_seed
from engine.simulation import Simulation
from engine.times import SWEEPS, Duration, Time, as_time
from engine.triangle import flow
from engine.triangle.smooth import SmoothFlow
from engine.util.arrays import Floats
from engine.util.cores import thread_count
from engine.util.errors import InputError, LimitError, whole_number
from engine.util.tasks import T, Task, finish

if TYPE_CHECKING:
    from pandas import DataFrame

MAX_RUNS = 10_000_000  # 400 MB in memory; a sweep keeps its runs on disk
ACCURACY = Quantity("accuracy", 0.01, 10, percent=True)

Times = float | Duration | Iterable[float | Duration]


class Model(Setting):
    """The plurality-vote model at one setting: `Model(p, c, N)` or `Model(p, start=(70, 50, 30))`.

    `eta`, from 8 to N, is the reach of listening: each chance of being heard is thinned by η/N.
    The paper has N.

    With a `network` an agent can hear only its neighbours. It is a family such as "small-world:k=6", a file,
    a networkx graph, a SciPy matrix or a DataFrame of links. A run then stops at `max_sweeps`, 1,000 by
    default. `placement` is "random", "community", a node attribute, a mapping from agents to opinions, or
    a file.

    `zealots` never change: a number for each opinion, or on a network "hubs:10,0" or a mapping from agents
    to opinions. `noise` is the chance of a random choice in place of listening. `rule` is "plurality",
    "voter" or "three". A run ends when one opinion has the share `agreement`: everyone, or 90 % with zealots
    or noise.

    Times are in sweeps of N steps. Long work shows a bar in a terminal or a notebook, unless `progress` is
    False, or a function, which is given the fraction done and may raise to cancel. Bad values raise
    `InputError`, and an exact method out of its depth `LimitError`.

    >>> Model(p=0.3, N=900, start="50%,30%,20%", eta=10)
    Model(p=0.3, c=3, N=900, start=(450, 270, 180), eta=10)
    >>> Model(p=0.5, c=2, network="karate").N
    34
    >>> print(Model(p=0.35, c=2, N=150, zealots=(10, 0)).exact().mean)
    15.3
    """

    @staticmethod
    def _network(raw: Any) -> Network | None:
        return Setting._network(network_from(raw))

    _placement = staticmethod(placement_from)

    def sample(
        self,
        runs: int = 1000,
        seed: object = 1,
        *,
        workers: int | None = None,
        progress: Watcher = None,
    ) -> Samples:
        """Independent runs to consensus, or to any cap. The numbers do not depend on `workers`.

        `seed` is anything that numpy takes as one. The result's `seed` is a whole number that repeats it.

        >>> samples = Model(p=0.35, c=10, N=150).sample(runs=10_000, seed=1)
        >>> round(samples.summary.mean)
        6
        """
        runs = whole_number("runs", runs, 1, MAX_RUNS)
        workers, seed = thread_count(workers), as_seed(seed)
        with watching("Sampling", progress) as update:
            records = backend_for(self).sampler(seed).draw_parallel(runs, workers, update)
        return Samples(self, seed, records)

    def trajectory(
        self,
        sweeps: float | Duration,
        seed: object = 1,
        points: int | None = 1001,
        *,
        run: int = 1,
        progress: Watcher = None,
    ) -> "DataFrame":
        """The counts `n1`, `n2`, … by `sweep`, of the run that the page plays for this seed.

        There are `points` evenly spaced rows from 0 to `sweeps`, and at most one a step, which None asks for.
        After consensus the counts stay. `run` is the number that the page shows above its triangle.
        Watched runs have random streams of their own: none of them is a run of `sample`, whatever the seed.

        >>> path = Model(p=0.35, c=3, N=150).trajectory(10, seed=1, points=101)
        >>> path.head(1)
           sweep  n1  n2  n3
        0    0.0  50  50  50
        >>> len(path), float(path.sweep.iloc[-1])
        (101, 10.0)
        """
        marks = paths.evenly_spaced(as_time(sweeps).sweeps, self.N, points)
        counts = _finish("Stepping", self.simulation(seed, run).counts_at(marks), progress)
        return paths.table(marks / self.N, counts)

    def simulation(self, seed: object = 1, run: int = 1, *, second: bool = False) -> Simulation:
        """The run that the page plays for this seed, at its start, to advance and look at.

        `run` is the number that the page shows above its triangle. With `second` it is that of the second
        population in a comparison.

        >>> run = Model(p=0.35, c=3, N=150).simulation(seed=1)
        >>> while not run.done:
        ...     _ = run.advance(1)
        >>> max(run.counts)
        150
        """
        return Simulation(self, as_seed(seed), paths.watched_index(run, second))

    def mean(
        self,
        seed: object = 1,
        method: str = "auto",
        *,
        accuracy: float | None = None,
        workers: int | None = None,
        progress: Watcher = None,
    ) -> Mean:
        """The true mean consensus time, even where rare runs dominate it.

        `method` is "exact", "sampled", "splitting", or "auto" for the first of these that serves. With an
        `accuracy` such as 0.02, it goes on until the 95 % interval is within that share of the mean.
        Splitting uses all cores, or `workers`, with the same result on any number.
        Where runs have a cap it is always sampled, and reads "more than …" if any run is unfinished.

        >>> Model(p=0.35, c=3, N=150).mean()
        Mean(38.4 sweeps, exact)
        """
        goal = None if accuracy is None else ACCURACY.read(accuracy)
        task = backend_for(self).mean(
            as_seed(seed), read_choice("method", method, METHODS), goal, thread_count(workers)
        )
        return _finish("Finding the mean", task, progress)

    def rates(self) -> Floats:
        """W(a→b) per step at the start, in row a − 1 and column b − 1.

        >>> Model(p=0.5, start=(1, 1)).rates().round(6).tolist()
        [[0.0, 0.25], [0.25, 0.0]]
        """
        backend_for(self).require(Offer.EXACT)
        return np.exp(log_rates(self.start, self.listening))

    def exact(self, *, progress: Watcher = None) -> moments.Exact:
        """The mean and spread of the consensus time, and its split at two opinions.

        >>> print(Model(p=0.65, c=2, N=900).exact().mean)
        2.58e17
        """
        return _finish("Solving", backend_for(self).solve(), progress)

    def nudge(self, within: float | str | Duration = 10, *, progress: Watcher = None) -> Nudge:
        """The fewest conversions after which the exact mean time is at most `within` sweeps. For c ≤ 3.

        Of all the ways to convert that many, it gives the one with the least mean.

        >>> Model(p=0.7, c=3, N=150).nudge(within=10).converted
        11
        """
        backend_for(self).require(Offer.EXACT)
        return _finish("Solving", nudge(self, as_time(within)), progress)

    @overload
    def cdf(self, sweeps: float | Duration, *, progress: Watcher = None) -> float: ...
    @overload
    def cdf(self, sweeps: Iterable[float | Duration], *, progress: Watcher = None) -> Floats: ...
    def cdf(self, sweeps: Times, *, progress: Watcher = None) -> float | Floats:
        """The chance of consensus by this time, or by each of these, to within 0.001.

        >>> Model(p=0.35, c=3, N=150).cdf([1, 1000]).round(2).tolist()
        [0.0, 1.0]
        """
        solver = backend_for(self).cdf_solver()
        return _at_each(
            sweeps, lambda times: _finish("Solving", cdf.cdf_at(solver, times), progress), cdf.MAX_TIMES
        )

    def distribution(self, sweeps: Times, *, progress: Watcher = None) -> Floats:
        """P(N₁, N₂, t) from the master equation, indexed [time, N₁, N₂] or, at one time, [N₁, N₂]. c = 3.

        >>> chances = Model(p=0.35, c=3, N=30).distribution(1.5)
        >>> chances.shape, round(float(chances.sum()), 9)
        ((31, 31), 1.0)
        """
        backend_for(self).require(Offer.EXACT)
        return _at_each(
            sweeps,
            lambda times: _finish("Solving", master.evolve(self, [t.sweeps for t in times]), progress),
            master.MAX_CELLS // (min(self.N, master.MAX_N) + 1) ** 2,
        )

    def flow(self, sweeps: Times) -> Floats:
        """The shares as N → ∞, at one time or a row a time. `math.inf` gives the attractor.

        Of two equal camps, the one with the lower number counts as the larger. Below η = N the flow is for
        c = 3 only, and it is η that stays as N grows. The flow is then smooth, and equal shares stay equal.

        >>> Model(p=0.3, start=(60, 55, 35)).flow(float("inf")).tolist()
        [0.5, 0.5, 0.0]
        >>> [float(Model(p=0.35, c=c, N=840).flow(float("inf")).max()) for c in (6, 7)]
        [0.5, 1.0]
        """
        backend_for(self).require(Offer.MAP)
        shares = np.array(self.start) / self.N
        if self.listening.sparse:
            if self.c != 3:
                raise InputError(f"At η < N the large-N flow is for c = 3, not c = {self.c}.")
            smooth = SmoothFlow(self.p, self.eta)
            return _at_each(sweeps, lambda times: smooth.advance(shares, np.array(times, float)))
        return _at_each(
            sweeps,
            lambda times: flow.advance(np.tile(shares, (len(times), 1)), self.p, np.array(times, float)),
        )


def _finish(label: str, task: Task[T], progress: Watcher) -> T:
    with watching(label, progress) as update:
        return finish(task, update)


def _at_each(sweeps: Any, compute: Callable[[list[Time]], Any], most: int | None = None) -> Any:
    """The results in the shape of the times, as numpy's functions give them."""
    if isinstance(sweeps, str):
        sweeps = SWEEPS.exact_list(sweeps, point_is_decimal=True)
        sweeps = sweeps if len(sweeps) > 1 else sweeps[0]
    shape = getattr(sweeps, "shape", None if isinstance(sweeps, Iterable) else ())
    flat = [sweeps] if shape == () else sweeps if shape is None else np.ravel(sweeps)
    if most is not None:  # before the times are read, which is slow
        flat = list(itertools.islice(flat, most + 1))
        if len(flat) > most:
            raise LimitError(f"Ask for at most {most:,} times at once.")
    times = [as_time(time) for time in flat]
    results = np.asarray(compute(times))
    results = results if shape is None else results.reshape(shape + results.shape[1:])
    return results if results.ndim else float(results)
