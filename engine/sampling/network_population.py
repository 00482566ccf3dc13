"""One run to watch on a network. As in `population`, each step has a stream of its own."""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from engine.sampling.network_sampler import max_steps, network_key, opinions_in_order
from engine.sampling.population import Frames, Population, take, write_frame
from engine.sampling.streams import seed_stream, uniform
from engine.times import NEVER, MoreThan, Time
from engine.util.arrays import Array, Ints, Words
from engine.util.jit import inline, kernel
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

    def heard(self, frames: Frames) -> list[list[int]]:
        """For each frame, the neighbours who were heard in its last step, from that step's own stream."""
        (first, neighbours), found = self.setting.links.adjacency, []
        for step, (agent, own), opinions in zip(
            frames.steps.tolist(), frames.last[:, :2].tolist(), frames.opinions, strict=True
        ):
            around = neighbours[first[agent] : first[agent + 1]]
            is_heard = np.empty(len(around), np.bool_)
            _hear_again(opinions[around] == own, self.setting.p, self._key, self._stream, step, is_heard)
            found.append(around[is_heard].tolist())
        return found

    def skip(self) -> Task[Time]:
        """Take every step, to agreement or to the cap."""
        if self.setting.p == 1 and self.winner is None:
            return NEVER
        last = max_steps(self.setting)
        while self.winner is None and self.steps < last:
            self.go_to(min(last, self.steps + _SLICE))
            yield self.steps / last
        return Time.of(self.steps / self.N) if self.winner is not None else MoreThan(Time.of(last / self.N))


@inline
def _pick(key: Words, stream: Words, step: int, N: int) -> int:
    seed_stream(stream, key, step)
    return int(uniform(stream) * N)


@inline
def _hears(stream: Words, p: float, is_ally: bool) -> bool:
    return (uniform(stream) < p) == is_ally


@kernel
def _hear_again(is_ally: Array, p: float, key: Words, stream: Words, step: int, is_heard: Array) -> None:
    _pick(key, stream, step, 1)
    for link in range(len(is_ally)):
        is_heard[link] = _hears(stream, p, is_ally[link])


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
            agent = _pick(key, stream, step, N)
            own = int(np.int64(opinions[agent]))
            for d in range(c):
                last[2 + d] = 0
            for link in range(first[agent], first[agent + 1]):
                d = int(np.int64(opinions[neighbours[link]]))
                last[2 + d] += _hears(stream, p, d == own)
            new, loudest = own, 0
            for d in range(c):
                if last[2 + d] >= loudest:
                    new, loudest = (d if last[2 + d] > loudest else own), last[2 + d]
            changes += take(last, agent, new, counts, opinions, changed_at, step)
        write_frame(out, row, step, changes, before, counts, opinions, changed_at)
        if counts[opinions[0]] == N:
            return row + 1
    return len(out.steps)
