"""One run to watch: individual agents, plain steps, and a p that can change on the way.

Step k draws from a stream of its own, named by the seed, the run and k. The agents' opinions and the
number of steps taken are therefore all the state that there is: a run can be taken up from any moment,
and its history does not depend on how it is cut into batches.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import Final, NamedTuple

import numpy as np

from engine.chain.rates import why_stuck
from engine.chain.setting import Setting
from engine.sampling.binomial import Binomials, allies_and_rivals, binomial
from engine.sampling.sampler import Sampler
from engine.sampling.streams import bits, new_stream, seed_stream, stream_key, uniform
from engine.times import LN10, NEVER, Time
from engine.util.arrays import Array, Ints, Words
from engine.util.jit import kernel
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
        self._key = stream_key(seed, "watched", setting.start, index)
        in_order = np.repeat(np.arange(setting.c, dtype=np.uint8), setting.start)
        self.resume(0, np.random.default_rng(self._key).permutation(in_order))
        # Of the steps that this object has taken: how many changed a mind, and each agent's latest, or 0.
        self.changes, self.changed_at = 0, np.zeros(self.N, np.int64)

    def resume(self, steps: int, opinions: Array) -> None:
        """Stand where the run was after this many steps."""
        self.steps, self.opinions = steps, np.array(opinions, np.uint8)
        self.counts = np.bincount(self.opinions, minlength=self._c).astype(np.int64)

    @property
    def winner(self) -> int | None:
        first = int(self.opinions[0])
        return first if self.counts[first] == self.N else None

    def advance(self, marks: Sequence[int] | Ints) -> Frames:
        """Go on to each of these rising step numbers. If consensus comes first, it is the last frame."""
        rows = self._fill(frames := self._frames(marks))
        return Frames(*(column[:rows] for column in frames))

    def go_to(self, step: int) -> None:
        """As `advance` to one step, with no frame. It allocates nothing, so it can be called very often."""
        if step > self.steps:
            _, _, frame = self._scratch
            frame.steps[0] = step
            self._fill(frame)

    def _fill(self, frames: Frames) -> int:
        """Returns the number of rows that were reached."""
        tables, stream, _ = self._scratch
        counts, opinions, changed_at = self.counts, self.opinions, self.changed_at
        rows = _advance(
            *tables, counts, opinions, changed_at, self._key, stream, self.steps, self.changes, frames
        )
        self.steps, self.changes = int(frames.steps[rows - 1]), int(frames.changes[rows - 1])
        return rows

    @cached_property
    def _scratch(self) -> tuple[tuple[Binomials, Binomials], Words, Frames]:
        return allies_and_rivals(self.N, self.listening), new_stream(self._key), self._frames([0])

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
            last[0], last[1], opinions[agent] = agent, own, new
            counts[own] -= 1
            counts[new] += 1
            changes += new != own
            changed_at[agent] = step if new != own else changed_at[agent]
        out.steps[row], out.changes[row] = step, changes
        for agent in range(N):
            out.opinions[row, agent] = opinions[agent]
        for agent in range(N):
            out.changed[row, agent] = changed_at[agent] > before
        for d in range(c):
            out.counts[row, d] = counts[d]
        if counts[opinions[0]] == N:
            return row + 1
    return len(out.steps)
