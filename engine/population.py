"""One run to watch: individual agents, plain steps, and a p that can change on the way.

It never jumps, so a seed gives the same history at any playing speed.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import logsumexp

from engine.arrays import Array, Ints, Words
from engine.jit import kernel
from engine.ladder import ladder, shortcut_edge
from engine.rates import log_rates, why_stuck
from engine.sampling.binomial import Binomials, binomial, binomials
from engine.sampling.sampler import Sampler
from engine.sampling.streams import bits, new_stream, stream_key, uniform
from engine.setting import Setting
from engine.tasks import Task
from engine.times import LN10, NEVER, Time

_LONG_STAY = Time.of(20)  # several times what an untrapped population needs


@dataclass(frozen=True)
class Step:
    """What one agent heard and did. Opinions count from 0, and `heard` is the tally of `links`."""

    agent: int
    before: int
    after: int
    heard: tuple[int, ...]
    links: Ints


@dataclass(frozen=True)
class Trap:
    """`kind` is polarised, frozen, tied or stuck. `wait` is the mean time `until` something happens."""

    kind: str
    wait: Time
    until: str


class Population:
    """Watched run number `index` of a seed. Its stream is independent of every sampled run's."""

    def __init__(self, setting: Setting, seed: int, index: int = 0) -> None:
        self.p, self.N = setting.p, setting.N
        self.counts = np.array(setting.start, np.int64)
        self.steps = 0
        self._seed, self._index = seed, index
        self._key = stream_key(seed, "watched", setting.start, index)
        self._stream = new_stream(self._key)
        in_order = np.repeat(np.arange(setting.c, dtype=np.uint8), setting.start)
        self.opinions = np.random.default_rng(self._key).permutation(in_order)
        self._last = np.zeros(setting.c + 2, np.int64)  # the tally, the agent, its old opinion
        self._skipped_to: Time | None = None

    @property
    def time(self) -> Time:
        return self._skipped_to or Time.of(self.steps / self.N)

    @property
    def winner(self) -> int | None:
        """The opinion that everybody holds, from 0."""
        first = int(self.opinions[0])
        return first if self.counts[first] == self.N else None

    def advance(self, steps: int, points: int = 1) -> Ints:
        """Take `steps` steps, or fewer if consensus comes first.

        Returns up to `points` evenly spaced rows of the step number and the counts, ending with the present.
        """
        if self.winner is not None or steps < 1:
            return np.empty((0, len(self.counts) + 1), np.int64)
        trail = np.empty((points, len(self.counts) + 1), np.int64)
        table = binomials(self.N, self.p)
        rows = _advance(table, self.counts, self.opinions, self._stream, steps, self._last, trail)
        trail[:rows, 0] += self.steps
        self.steps = int(trail[rows - 1, 0])
        return trail[:rows]

    def counts_at(self, steps: Ints) -> Ints:
        """Go on to each of these rising step numbers, and give the counts there."""
        rows = np.empty((len(steps), len(self.counts)), np.int64)
        for row, step in zip(rows, steps.tolist(), strict=True):
            self.advance(step - self.steps)
            row[:] = self.counts
        return rows

    def last_step(self) -> Step | None:
        """The latest step in full.

        A step draws how many of each camp were heard. Which ones is a uniform choice given that number,
        and is drawn here, from a stream of the step's own.
        """
        if self.steps == 0 or self._skipped_to:
            return None
        *heard, agent, before = self._last.tolist()
        others = self.opinions.astype(np.int16)
        others[agent] = -1
        rng = np.random.default_rng([*self._key.tolist(), self.steps])
        links = [rng.choice(np.flatnonzero(others == d), k, replace=False) for d, k in enumerate(heard)]
        return Step(agent, before, int(self.opinions[agent]), tuple(heard), np.sort(np.concatenate(links)))

    def skip(self) -> Task[None]:
        """Finish the run from where it stands, by the exact sampler. A stuck run is left as it is."""
        if self.winner is not None or why_stuck(self.counts.tolist(), self.p):
            return
        sampler = Sampler(self.p, self.counts.tolist(), self._seed, ("skip", self._index, self.steps))
        (rest,) = yield from sampler.draw(0, 1)
        self._skipped_to = Time(
            float(np.logaddexp(self.time.log10 * LN10, rest["log10_sweeps"] * LN10)) / LN10
        )
        self.opinions[:] = rest["winner"] - 1
        self.counts[:] = np.bincount(self.opinions, minlength=len(self.counts))

    def trap(self) -> Trap | None:
        """What holds the run up, if anything does."""
        sizes, p = sorted(n for n in self.counts.tolist() if n > 0), self.p
        if reason := why_stuck(sizes, p):
            return Trap("stuck", NEVER, reason)
        if len(sizes) == 2:
            wait = Time.from_log_steps(ladder(self.N, p).log_mean[sizes[0]], self.N)
            if sizes[0] >= shortcut_edge(self.N, p) and wait > _LONG_STAY:
                return Trap("polarised" if p < 0.5 else "frozen", wait, "consensus")
        elif len(sizes) > 2 and (p * sizes[0] > (1 - p) * sizes[-1] or sizes[-3] == sizes[-1]):
            log_wait = -float(logsumexp(log_rates(sizes, p)))
            if log_wait > math.log(self.N / 4):
                wait = Time.from_log_steps(log_wait, self.N)
                by_allies = p * (sizes[0] - 1) > (1 - p) * sizes[-1]
                return Trap("frozen" if by_allies else "tied", wait, "the next change")
        return None


@kernel
def _advance(
    table: Binomials, counts: Ints, opinions: Array, stream: Words, steps: int, last: Ints, trail: Ints
) -> int:
    c, N, rows = len(counts), len(opinions), 0
    stride = -(-steps // len(trail))
    due = stride
    for step in range(1, steps + 1):
        agent = int(uniform(stream) * N)
        own = int(np.int64(opinions[agent]))
        new, loudest = own, 0
        for d in range(c):
            size = counts[d] - (d == own)
            heard = binomial(table, size, bits(stream), stream) if size > 0 else 0
            last[d] = size - heard if d == own else heard
            if last[d] >= loudest:
                new, loudest = (d if last[d] > loudest else own), last[d]
        last[c], last[c + 1] = agent, own
        opinions[agent] = new
        counts[own] -= 1
        counts[new] += 1
        if step in (due, steps) or counts[new] == N:
            trail[rows, 0] = step
            for d in range(c):
                trail[rows, d + 1] = counts[d]
            rows, due = rows + 1, due + stride
            if counts[new] == N:
                break
    return rows
