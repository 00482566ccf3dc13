"""One run to watch: individual agents, plain steps, and a p that can change on the way.

Step k draws from a stream of its own, named by the seed, the run and k. The agents' opinions and the
number of steps taken are therefore all the state that there is: a run can be taken up from any moment,
and its history does not depend on how it is cut into batches.
"""

import math
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Final, NamedTuple

import numpy as np

from engine.chain.rates import why_stuck
from engine.chain.setting import Setting
from engine.sampling.binomial import Binomials, allies_and_rivals, binomial
from engine.sampling.sampler import Sampler
from engine.sampling.streams import bits, new_stream, seed_stream, stream_key, uniform
from engine.times import LN10, NEVER, Time
from engine.util.arrays import Array, Ints, Words
from engine.util.jit import inline, kernel
from engine.util.tasks import Task


class Frames(NamedTuple):
    """A row for each moment. `last` is the step just taken: its agent, their old opinion, and their tally.

    `changes` counts the steps so far that changed a mind, and `changed` is true for each agent who has
    changed since the row before. Both include an agent who changed and then changed back.
    """

    steps: Ints
    opinions: Array
    counts: Ints
    last: Ints
    changes: Ints
    changed: Array


class Population:
    """Watched run number `index` of a seed, independent of every sampled run. Opinions count from 0."""

    def __init__(self, setting: Setting, seed: int, index: int = 0) -> None:
        self.listening: Final = setting.listening  # for another p or η, `resume` a new Population
        self.N, self._c = setting.N, setting.c
        self.setting, self._seed, self._index = setting, seed, index
        self.last_step = math.inf if setting.max_sweeps is None else setting.max_sweeps * setting.N
        self._key, opinions = self._start()
        self._stream = new_stream(self._key)
        self.resume(0, opinions)
        # Of the steps that this object has taken: how many changed a mind, and each agent's latest, or 0.
        self.changes, self.changed_at = 0, np.zeros(self.N, np.int64)

    def _start(self) -> tuple[Words, Array]:
        """The key of its random streams, and each agent's first opinion."""
        key = stream_key(self._seed, "watched", self.setting.start, self._index)
        in_order = np.repeat(np.arange(self._c, dtype=np.uint8), self.setting.start)
        return key, np.random.default_rng(key).permutation(in_order)

    def resume(self, steps: int, opinions: Array) -> None:
        """Stand where the run was after this many steps."""
        self.steps, self.opinions = steps, np.array(opinions, np.uint8)
        self.counts = np.bincount(self.opinions, minlength=self._c).astype(np.int64)

    @property
    def winner(self) -> int | None:
        first = int(self.opinions[0])
        return first if self.counts[first] == self.N else None

    @property
    def done(self) -> bool:
        """Whether all agree, or the run has reached its cap."""
        return self.winner is not None or self.steps >= self.last_step

    def advance(self, marks: Sequence[int] | Ints) -> Frames:
        """Go on to each of these rising step numbers. If consensus comes first, it is the last frame."""
        rows = self._fill(frames := self._frames(marks))
        return Frames(*(column[:rows] for column in frames))

    def go_to(self, step: int) -> None:
        """As `advance` to one step, with no frame. It allocates nothing, so it can be called very often."""
        if step > self.steps:
            self._scratch.steps[0] = step
            self._fill(self._scratch)

    def _fill(self, frames: Frames) -> int:
        """Returns the number of rows that were reached."""
        agents = self.counts, self.opinions, self.changed_at
        rows = self._kernel(*agents, self._key, self._stream, self.steps, self.changes, frames)
        self.steps, self.changes = int(frames.steps[rows - 1]), int(frames.changes[rows - 1])
        return rows

    @cached_property
    def _kernel(self) -> Callable[..., int]:
        return partial(_advance, *allies_and_rivals(self.N, self.listening))

    @cached_property
    def _scratch(self) -> Frames:
        return self._frames([0])

    def _frames(self, marks: Sequence[int] | Ints) -> Frames:
        steps, c = np.array(marks, np.int64), self._c
        return Frames(
            steps,
            np.empty((len(steps), self.N), np.uint8),
            np.empty((len(steps), c), np.int64),
            np.zeros((len(steps), c + 2), np.int64),
            np.empty(len(steps), np.int64),
            np.empty((len(steps), self.N), np.bool_),
        )

    def skip(self) -> Task[Time]:
        """Finish the run by the exact sampler, and give its whole time. A stuck run stays as it is."""
        if why_stuck(self.counts.tolist(), self.listening):
            return NEVER
        sampler = Sampler(self.listening, self.counts.tolist(), self._seed, ("skip", self._index, self.steps))
        (rest,) = yield from sampler.draw(0, 1)
        self.resume(self.steps, np.full(self.N, rest["winner"] - 1))
        so_far = Time.of(self.steps / self.N)
        return Time(float(np.logaddexp(so_far.log10 * LN10, rest["log10_sweeps"] * LN10)) / LN10)


@kernel
def _advance(
    allies: Binomials,
    rivals: Binomials,
    counts: Ints,
    opinions: Array,
    changed_at: Ints,
    key: Words,
    stream: Words,
    step: int,
    changes: int,
    out: Frames,
) -> int:
    c, N = len(counts), len(opinions)
    for row in range(len(out.steps)):
        last, before = out.last[row], step
        while step < out.steps[row] and counts[opinions[0]] < N:
            step += 1
            seed_stream(stream, key, step)
            agent = int(uniform(stream) * N)
            own = int(np.int64(opinions[agent]))
            new, loudest = own, 0
            for d in range(c):
                size = counts[d] - (d == own)
                drawn = (
                    binomial(allies if d == own else rivals, size, bits(stream), stream) if size > 0 else 0
                )
                heard = last[2 + d] = size - drawn if d == own else drawn
                if heard >= loudest:
                    new, loudest = (d if heard > loudest else own), heard
            changes += take(last, agent, new, counts, opinions, changed_at, step)
        write_frame(out, row, step, changes, before, counts, opinions, changed_at)
        if counts[opinions[0]] == N:
            return row + 1
    return len(out.steps)


@inline
def take(
    last: Ints, agent: int, new: int, counts: Ints, opinions: Array, changed_at: Ints, step: int
) -> bool:
    """The agent takes this opinion. Returns whether that is a change."""
    own = int(np.int64(opinions[agent]))
    last[0], last[1], opinions[agent] = agent, own, new
    counts[own] -= 1
    counts[new] += 1
    changed_at[agent] = step if new != own else changed_at[agent]
    return new != own


@inline
def write_frame(
    out: Frames,
    row: int,
    step: int,
    changes: int,
    before: int,
    counts: Ints,
    opinions: Array,
    changed_at: Ints,
) -> None:
    """`before` is the step of the row before."""
    out.steps[row], out.changes[row] = step, changes
    for agent in range(len(opinions)):
        out.opinions[row, agent] = opinions[agent]
    for agent in range(len(opinions)):
        out.changed[row, agent] = changed_at[agent] > before
    for d in range(len(counts)):
        out.counts[row, d] = counts[d]
