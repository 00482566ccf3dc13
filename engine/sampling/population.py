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

from engine.chain.rules import loudest
from engine.chain.setting import Setting
from engine.sampling.base_sampler import BaseSampler
from engine.sampling.binomial import Binomials, allies_and_rivals, binomial
from engine.sampling.ending_sampler import EndingSampler
from engine.sampling.sampler import Sampler
from engine.sampling.streams import bits, new_stream, seed_stream, stream_key, uniform
from engine.sampling.turns import Variant, apply_rule, is_random, start_of, variant_of
from engine.times import LN10, NEVER, MoreThan, Time
from engine.util.arrays import Array, Ints, Words
from engine.util.jit import inline, kernel
from engine.util.tasks import Task

BY_A_ZEALOT, AT_RANDOM = -1, -2  # in place of the first number of a tally, where an agent has not listened
_SLICE = 200_000  # steps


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
        self._key, self._variant = self._stream_key(), variant_of(setting)
        opinions, self.zealots = self._start()
        self._stream = new_stream(self._key)
        self.resume(0, opinions)
        # Of the steps that this object has taken: how many changed a mind, and each agent's latest, or 0.
        self.changes, self.changed_at = 0, np.zeros(self.N, np.int64)

    def _stream_key(self) -> Words:
        return stream_key(self._seed, "watched", self.setting.start, self._index)

    def _start(self) -> tuple[Array, Array]:
        """Each agent's first opinion, and whether it is a zealot."""
        opinions, zealots, shuffled, picked = start_of(self.setting)
        random = np.random.default_rng(self._key)
        opinions[shuffled] = random.permutation(opinions[shuffled])
        for opinion in np.flatnonzero(picked):
            zealots[random.choice(np.flatnonzero(opinions == opinion), picked[opinion], replace=False)] = True
        return opinions, zealots

    def keep_going(self) -> None:
        """From now on neither agreement nor the cap ends it."""
        self._variant, self.last_step = self._variant._replace(needed=self.N + 1), math.inf

    @property
    def keeps_going(self) -> bool:
        return self._variant.needed > self.N

    def resume(self, steps: int, opinions: Array) -> None:
        """Stand where the run was after this many steps."""
        self.steps, self.opinions = steps, np.array(opinions, np.uint8)
        self.counts = np.bincount(self.opinions, minlength=self._c).astype(np.int64)

    @property
    def winner(self) -> int | None:
        leader = int(self.counts.argmax())
        return leader if self.counts[leader] >= self._variant.needed else None

    @property
    def done(self) -> bool:
        """Whether enough agree, or the run has reached its cap."""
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
        agents = self._variant.needed, self.zealots, self.counts, self.opinions, self.changed_at
        rows = self._kernel(*agents, self._key, self._stream, self.steps, self.changes, frames)
        self.steps, self.changes = int(frames.steps[rows - 1]), int(frames.changes[rows - 1])
        return rows

    @cached_property
    def _kernel(self) -> Callable[..., int]:
        variant = self._variant if self.setting.is_variant else None
        return partial(_advance, *allies_and_rivals(self.N, self.listening), variant)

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

    @property
    def now(self) -> Setting:
        """The setting that starts with the counts where the run stands."""
        return self.setting.replace(start=self.counts.tolist(), placement=None)

    def skip(self) -> Task[Time]:
        """Finish the run, and give its whole time. A run that is stuck stays as it is."""
        if self.now.why_never:
            return NEVER
        return (yield from self._step_to_the_end() if self.setting.max_sweeps else self._sample_the_rest())

    def _step_to_the_end(self) -> Task[Time]:
        while not self.done:
            self.go_to(int(min(self.last_step, self.steps + _SLICE)))
            yield self.steps / self.last_step
        time = Time.of(self.steps / self.N)
        return time if self.winner is not None else MoreThan(time)

    def _sample_the_rest(self) -> Task[Time]:
        """The sampler says only who wins. Just enough of the other agents then join them."""
        purpose = ("skip", self._index, self.steps)
        sampler: BaseSampler = (
            EndingSampler(self.now, self._seed, purpose)
            if self.setting.is_variant
            else Sampler(self.listening, self.counts.tolist(), self._seed, purpose)
        )
        (rest,) = yield from sampler.draw(0, 1)
        opinions, winner = self.opinions.copy(), rest["winner"] - 1
        others = np.random.default_rng(self._key).permutation(
            np.flatnonzero((opinions != winner) & ~self.zealots)
        )
        opinions[others[: max(0, self.setting.needed - self.counts[winner])]] = winner
        self.resume(self.steps, opinions)
        so_far = Time.of(self.steps / self.N)
        return Time(float(np.logaddexp(so_far.log10 * LN10, rest["log10_sweeps"] * LN10)) / LN10)


@kernel
def _advance(
    allies: Binomials,
    rivals: Binomials,
    variant: Variant | None,
    needed: int,
    zealots: Array,
    counts: Ints,
    opinions: Array,
    changed_at: Ints,
    key: Words,
    stream: Words,
    step: int,
    changes: int,
    out: Frames,
) -> int:
    """With no `variant`, numba leaves out the code for variants, and so the first page moves sooner."""
    agreed = has_agreed(needed, counts)
    for row in range(len(out.steps)):
        last, before = out.last[row], step
        while step < out.steps[row] and not agreed:
            step += 1
            agent = pick(key, stream, step, len(opinions))
            own = int(np.int64(opinions[agent]))
            new = -1 if variant is None else without_listening(variant, zealots[agent], own, last, stream)
            if new < 0:
                for d in range(len(counts)):
                    size = counts[d] - (d == own)
                    drawn = (
                        binomial(allies if d == own else rivals, size, bits(stream), stream)
                        if size > 0
                        else 0
                    )
                    last[2 + d] = size - drawn if d == own else drawn
                new = (
                    loudest(own, last[2:])
                    if variant is None
                    else apply_rule(variant.rule, own, last[2:], stream)
                )
            changes += take(last, agent, new, counts, opinions, changed_at, step)
            agreed = counts[new] >= needed
        write_frame(out, row, step, changes, before, counts, opinions, changed_at)
        if agreed:
            return row + 1
    return len(out.steps)


@inline
def has_agreed(needed: int, counts: Ints) -> bool:
    largest = 0
    for count in counts:
        largest = max(largest, count)
    return largest >= needed


@inline
def pick(key: Words, stream: Words, step: int, N: int) -> int:
    """Begins the stream of this step, and gives its agent."""
    seed_stream(stream, key, step)
    return int(uniform(stream) * N)


@inline
def without_listening(variant: Variant, is_zealot: bool, own: int, last: Ints, stream: Words) -> int:
    """The opinion of a zealot, or a random choice, or −1 for an agent who listens. It clears the tally."""
    for place in range(2, len(last)):
        last[place] = 0
    if is_zealot:
        last[2] = BY_A_ZEALOT
        return own
    if is_random(variant, stream):
        last[2] = AT_RANDOM
        return int(uniform(stream) * (len(last) - 2))
    return -1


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
