"""One run to watch on a network. As in `population`, each step has a stream of its own."""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from engine.sampling.network_sampler import max_steps, network_key, opinions_in_order
from engine.sampling.population import Frames, Population, take, write_frame
from engine.sampling.streams import seed_stream, uniform
from engine.times import NEVER, MoreThan, Time
from engine.util.arrays import Array, Ints, Words
from engine.util.jit import kernel
from engine.util.tasks import Task

_SLICE = 200_000  # steps


class NetworkPopulation(Population):
    def _start(self) -> tuple[Words, Array]:
        key, opinions = (
            network_key(self.setting, self._seed, "watched", self._index),
            opinions_in_order(self.setting),
        )
        return key, opinions if self.setting.placement else np.random.default_rng(key).permutation(opinions)

    @cached_property
    def _kernel(self) -> Callable[..., int]:
        return partial(_advance, *self.setting.links.adjacency, self.setting.p)

    def skip(self) -> Task[Time]:
        """Take every step, to agreement or to the cap."""
        if self.setting.p == 1 and self.winner is None:
            return NEVER
        last = max_steps(self.setting)
        while self.winner is None and self.steps < last:
            self.go_to(min(last, self.steps + _SLICE))
            yield self.steps / last
        return Time.of(self.steps / self.N) if self.winner is not None else MoreThan(Time.of(last / self.N))


@kernel
def _advance(
    first: Array,
    neighbours: Array,
    p: float,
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
            for d in range(c):
                last[2 + d] = 0
            for link in range(first[agent], first[agent + 1]):
                d = int(np.int64(opinions[neighbours[link]]))
                last[2 + d] += (uniform(stream) < p) == (d == own)
            new, loudest = own, 0
            for d in range(c):
                if last[2 + d] >= loudest:
                    new, loudest = (d if last[2 + d] > loudest else own), last[2 + d]
            changes += take(last, agent, new, counts, opinions, changed_at, step)
        write_frame(out, row, step, changes, before, counts, opinions, changed_at)
        if counts[opinions[0]] == N:
            return row + 1
    return len(out.steps)
