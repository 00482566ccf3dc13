"""One run to watch on a network. As in `population`, each step has a stream of its own."""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from engine.sampling.network_sampler import network_key
from engine.sampling.population import (
    Frames,
    Population,
    has_agreed,
    pick,
    take,
    without_listening,
    write_frame,
)
from engine.sampling.turns import Variant, apply_rule, hears, is_random
from engine.util.arrays import Array, Ints, Words
from engine.util.jit import kernel


class NetworkPopulation(Population):
    def _stream_key(self) -> Words:
        return network_key(self.setting, self._seed, "watched", self._index)

    @cached_property
    def _kernel(self) -> Callable[..., int]:
        return partial(_advance, *self.setting.links.adjacency, self.setting.p, self._variant)

    def heard(self, frames: Frames) -> list[list[int]]:
        """For each frame, the neighbours who were heard in its last step, from that step's own stream."""
        (first, neighbours), found = self.setting.links.adjacency, []
        hearing = self._variant, self.setting.p, self._key, self._stream
        for step, (agent, own, tally), opinions in zip(
            frames.steps.tolist(), frames.last[:, :3].tolist(), frames.opinions, strict=True
        ):
            around = neighbours[first[agent] : first[agent + 1]]
            is_heard = np.zeros(len(around), np.bool_)
            if tally >= 0:
                _hear_again(*hearing, step, opinions[around] == own, is_heard)
            found.append(around[is_heard].tolist())
        return found


@kernel
def _hear_again(
    variant: Variant, p: float, key: Words, stream: Words, step: int, is_ally: Array, is_heard: Array
) -> None:
    pick(key, stream, step, 1)
    is_random(variant, stream)
    for link in range(len(is_ally)):
        is_heard[link] = hears(stream, p, is_ally[link])


@kernel
def _advance(
    first: Array,
    neighbours: Array,
    p: float,
    variant: Variant,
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
    agreed = has_agreed(needed, counts)
    for row in range(len(out.steps)):
        last, before = out.last[row], step
        while step < out.steps[row] and not agreed:
            step += 1
            agent = pick(key, stream, step, len(opinions))
            own = int(np.int64(opinions[agent]))
            new = without_listening(variant, zealots[agent], own, last, stream)
            if new < 0:
                for link in range(first[agent], first[agent + 1]):
                    d = int(np.int64(opinions[neighbours[link]]))
                    last[2 + d] += hears(stream, p, d == own)
                new = apply_rule(variant.rule, own, last[2:], stream)
            changes += take(last, agent, new, counts, opinions, changed_at, step)
            agreed = counts[new] >= needed
        write_frame(out, row, step, changes, before, counts, opinions, changed_at)
        if agreed:
            return row + 1
    return len(out.steps)
