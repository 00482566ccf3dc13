"""One run that Python drives, a little at a time."""

import math
from collections.abc import Hashable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from engine.backends import Offer, backend_for
from engine.chain.setting import Setting
from engine.networks.mixing import rival_share, rival_share_by_chance
from engine.progress import Watcher, watching
from engine.sampling import paths
from engine.times import Duration, MoreThan, Time, as_time
from engine.util.arrays import Array, Floats, Ints
from engine.util.errors import InputError, LimitError, shown, whole_number
from engine.util.tasks import Task, finish

if TYPE_CHECKING:
    from pandas import DataFrame

RECENT = 1 / 3  # sweeps, for which an agent has "just changed"
_MOST_LINKS = 50_000  # that are looked at for each row of the path
_ROWS = 200  # of the path in the first sweep; after that, each is a 200th of the time so far past the last


class Simulation:
    """The run that the page plays, from `Model.simulation`. It stands still until it is advanced.

    Its steps depend only on the seed, the run's number, and what is done to it on the way. How the time is
    cut into advances changes nothing.

    >>> run = Model(p=0.35, c=3, N=150).simulation(seed=1)
    >>> run.counts
    (50, 50, 50)
    >>> run.advance(2).sweeps
    2.0
    >>> run.p = 0.5
    >>> run.skip().done
    True
    """

    def __init__(self, model: Setting, seed: int, index: int) -> None:
        backend_for(model).require(Offer.WATCHING)
        self._model, self._seed, self._index = model, seed, index
        self._population = backend_for(model).watched_run(seed, index)
        self._owed = 0.0  # the part of a step that was asked for, and is not taken yet
        self._skipped_to: Time | None = None
        self._steps, self._rows = [0], [model.start]  # of the path
        self._next_row = self._row_after(0)
        self._counts_rivals = model.network is not None and len(model.links.pairs) <= _MOST_LINKS
        self._rivals = [self._rival_share()] if self._counts_rivals else []  # at the rows of the path

    def __repr__(self) -> str:
        return (
            f"Simulation(counts {self.counts} after {self.time.with_unit()}{', done' if self.done else ''})"
        )

    @property
    def model(self) -> Setting:
        """The setting that it started from, with its present p and noise."""
        return self._model

    @property
    def p(self) -> float:
        """Set it, and the run goes on from where it stands with the new value."""
        return self._model.p

    @p.setter
    def p(self, p: float) -> None:
        self._go_on_with(self._model.replace(p=p))

    @property
    def noise(self) -> float:
        """It can be set on the way too. Unless an agreement was given, that follows."""
        return self._model.noise

    @noise.setter
    def noise(self, noise: float) -> None:
        self._go_on_with(self._model.replace(noise=noise))

    def _go_on_with(self, model: Setting) -> None:
        before, self._model = self._population, model
        self._population = backend_for(model).watched_run(self._seed, self._index)
        self._population.resume(before.steps, before.opinions)
        self._population.changes, self._population.changed_at = before.changes, before.changed_at
        if before.keeps_going:
            self._population.keep_going()

    @property
    def zealots(self) -> Array:
        """For each agent, whether it is one."""
        return np.array(self._population.zealots)

    @property
    def counts(self) -> tuple[int, ...]:
        """How many agents hold each opinion."""
        return tuple(self._population.counts.tolist())

    @property
    def opinions(self) -> Ints:
        """Each agent's opinion, from 1. It is a copy: `convert` changes one."""
        return self._population.opinions.astype(np.int64) + 1

    @property
    def changes(self) -> int:
        """How many steps have changed an agent's mind. Conversions and a skip are not counted."""
        return self._population.changes

    @property
    def just_changed(self) -> Array:
        """For each agent, whether a step changed their mind in the last third of a sweep."""
        population = self._population
        since = max(0, population.steps - RECENT * self._model.N)
        return (population.changed_at > since) & (self._skipped_to is None)

    @property
    def sweeps(self) -> float:
        """The time so far, which stops at consensus. After a skip it can overflow to inf: `time` cannot."""
        return self._population.steps / self._model.N if self._skipped_to is None else self._skipped_to.sweeps

    @property
    def time(self) -> Time:
        return Time.of(self.sweeps) if self._skipped_to is None else self._skipped_to

    @property
    def done(self) -> bool:
        """Whether enough agents agree, or the run has reached its cap."""
        return self._population.done

    @property
    def outcome(self) -> str | None:
        """Once it is done: "agreed", or "unfinished" at the cap."""
        return "agreed" if self._population.winner is not None else "unfinished" if self.done else None

    @property
    def names(self) -> Sequence[Hashable]:
        """The agents in the order of `opinions`: by the names in your network, or else by number from 0."""
        return range(self._model.N) if self._model.network is None else self._model.links.names

    @property
    def path(self) -> "DataFrame":
        """The counts so far, with the columns of `Model.trajectory`. It ends where the run was skipped.

        The rows are close together at first, where most happens, so even a very long run has only thousands.
        """
        return paths.table(*self.path_arrays())

    @property
    def rival_links(self) -> "DataFrame":
        """On a network, the `share` of links that join rivals at each `sweep` of `path`.

        `by_chance` is what that would be on average, if the same opinions were shuffled.

        >>> links = Model(p=0.5, c=3, N=144, network="lattice").simulation().advance(5).rival_links
        >>> bool(links.share.iloc[-1] < links.by_chance.iloc[-1])
        True
        """
        import pandas

        if not self._counts_rivals:
            raise LimitError(f"Links between rivals are counted on a network of up to {_MOST_LINKS:,} links.")
        sweeps, counts = self.path_arrays()
        shares = [*self._rivals, self._rival_share()][: len(sweeps)]
        return pandas.DataFrame(
            {"sweep": sweeps, "share": shares, "by_chance": rival_share_by_chance(counts)}
        )

    def advance(self, sweeps: float | Duration, *, progress: Watcher = None) -> Self:
        """Go on for this many sweeps, or until it is done. One step is 1/N of a sweep."""
        plain = isinstance(sweeps, float) or type(sweeps) is int
        span = float(sweeps) if plain and sweeps >= 0 else as_time(sweeps).sweeps
        span = min(span, self._population.last_step / self._model.N)
        paths.require_reach(span, self._model.N)
        due = self._owed + span * self._model.N
        steps = math.floor(due + 1e-9 + 1e-12 * due)
        self._owed = due - steps
        if steps < paths.QUICK_STEPS and progress is None:
            self._take(self._population.steps + steps)
        else:
            with watching("Stepping", progress) as update:
                finish(self.stepping(steps), update)
        return self

    def keep_going(self) -> Self:
        """From now on neither agreement nor a cap ends the run, so that you can see what comes after.

        >>> run = Model(p=0.5, c=2, N=20, noise=0.2).simulation().advance(100)
        >>> run.done, run.keep_going().advance(5).done
        (True, False)
        """
        if self._skipped_to is not None:
            raise InputError("A run that was skipped cannot keep going: advance it to its end instead.")
        self._population.keep_going()
        return self

    def skip(self) -> Self:
        """Finish the run at once, with no approximation, as the page's Skip does."""
        finish(self.skipping())
        return self

    def convert(self, agents: int | Iterable[int], opinion: int) -> Self:
        """Turn these agents to an opinion. They are positions in `opinions`, or a mask as long as it is.

        >>> run = Model(p=0.7, c=2, N=150).simulation()
        >>> run.convert(run.opinions == 2, 1).counts
        (150, 0)
        """
        population, chosen = self._population, self._positions(agents)
        opinions = population.opinions.copy()
        opinions[chosen] = whole_number("opinion", opinion, 1, self._model.c) - 1
        if (opinions != population.opinions)[population.zealots].any():
            raise InputError("A zealot cannot be converted.")
        if self.done:
            end = "in consensus" if self.outcome == "agreed" else "at its cap"
            raise InputError(f"This run has ended {end}, so nobody can be converted any more.")
        self._record()
        population.resume(population.steps, opinions)
        self._record()
        return self

    # The same work in slices, for a caller that interleaves it with other work.

    def stepping(self, steps: int) -> Task[None]:
        first, last = self._population.steps, self._population.steps + steps
        while self._population.steps < last and not self.done:
            self._take(min(last, self._population.steps + paths.QUICK_STEPS))
            yield (self._population.steps - first) / steps

    def skipping(self) -> Task[None]:
        backend_for(self._model).require(Offer.SKIP)
        if self.done:
            return
        if self._population.keeps_going:
            raise InputError("A run that keeps going has no end to skip to.")
        self._record()
        if (time := (yield from self._population.skip())).never:
            raise InputError(f"There is no consensus to skip to: {self._population.now.why_never}.")
        self._skipped_to = time.bound if isinstance(time, MoreThan) else time

    def counts_at(self, steps: Ints) -> Task[Ints]:
        """Go on to each of these rising step numbers, and give a row of counts for each."""
        if steps[-1] > self._population.last_step:
            raise InputError(
                f"A run stops at max_sweeps = {self._model.max_sweeps:,}: raise that to see more of it."
            )
        counts = yield from paths.path(self._population, steps)
        self._next_row = self._row_after(self._population.steps)
        return counts

    def path_arrays(self) -> tuple[Floats, Ints]:
        """The times and the counts of `path`."""
        steps, rows = self._steps, self._rows
        if self._skipped_to is None and steps[-1] != self._population.steps:
            steps, rows = [*steps, self._population.steps], [*rows, self.counts]
        return np.array(steps) / self._model.N, np.array(rows)

    def _take(self, last: int) -> None:
        """Go on to this step, and keep the rows of the path that are passed."""
        last = int(min(last, self._population.last_step))
        while self._next_row <= last and not self.done:
            self._population.go_to(self._next_row)
            self._record()
            self._next_row = self._row_after(self._next_row)
        if self._skipped_to is None:
            self._population.go_to(last)

    def _row_after(self, step: int) -> int:
        return step + max(1, max(self._model.N, step) // _ROWS)

    def _record(self) -> None:
        if (self._steps[-1], self._rows[-1]) != (now := (self._population.steps, self.counts)):
            self._steps.append(now[0])
            self._rows.append(now[1])
            if self._counts_rivals:
                self._rivals.append(self._rival_share())

    def _rival_share(self) -> float:
        return float(rival_share(self._model.links, self._population.opinions[None])[0])

    def _positions(self, agents: Any) -> Ints:
        N = self._model.N
        listed = list(agents) if isinstance(agents, Iterable) else [agents]
        if listed and all(isinstance(each, bool | np.bool_) for each in listed):
            if len(listed) != N:
                raise InputError(f"A mask of agents needs {N:,} entries, not {len(listed):,}.")
            return np.flatnonzero(listed)
        if isinstance(agents, str):
            raise InputError(f"agents must be positions in opinions, not {shown(agents)}.")
        return np.array([whole_number("each of agents", each, 0, N - 1) for each in listed], np.int64)
