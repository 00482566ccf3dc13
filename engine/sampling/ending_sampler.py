"""Runs of a variant with two opinions and no network, each in O(N) however long it lasts.

A run first draws its ending, and then how often each level of that ending's chain is crossed, as `crossings`
does. Here the counts may be huge at some levels and small again at later ones, so logarithms are kept.
"""

import math

import numpy as np

from engine.chain.birth_death import BirthDeath
from engine.chain.endings import endings
from engine.chain.logs import log_add
from engine.chain.setting import Setting
from engine.sampling.base_sampler import SLICE, BaseSampler, fill_as_never
from engine.sampling.clock import IDLE, LOG_IDLE, STEPS, read, reset
from engine.sampling.streams import new_stream, seed_stream, uniform
from engine.sampling.variant_sampler import variant_key
from engine.sampling.variates import LOG_HUGE, gamma, log_of_huge, poisson
from engine.util.arrays import Array, Floats, Words, padded
from engine.util.jit import helper, kernel
from engine.util.tasks import Task

Way = tuple[BirthDeath, int, int]  # an ending's chain, the level at the start, and the winner from 1


class EndingSampler(BaseSampler):
    def __init__(self, setting: Setting, seed: int, purpose: object = "runs") -> None:
        self._setting, self._key = setting, variant_key(setting, seed, purpose)

    def fill(self, out: Array, first: int, budget: int = SLICE) -> Task[None]:
        setting = self._setting
        out[:] = (0.0, -np.inf, 0.0, -np.inf, min(setting.start), np.argmax(setting.start) + 1)
        if setting.why_never:
            fill_as_never(out, setting.start)
        if not self._has_to_go:
            return
        found = endings(setting)
        one, other = ((each.chain, each.level, each.winner + 1) for each in (found[0], found[-1]))
        stream, clock, size = new_stream(self._key), padded(3, np.float64), max(1, budget // (20 * setting.N))
        chance = math.exp(found[0].log_chance)
        for done in range(0, len(out), size):
            own = out[done : done + size]
            _draw(one, other, chance, setting.N, self._key, stream, clock, first + done, own)
            yield (done + len(own)) / len(out)

    @property
    def _has_to_go(self) -> bool:
        return not self._setting.why_never and max(self._setting.start) < self._setting.needed

    def _prepare(self) -> None:
        if self._has_to_go:
            endings(self._setting)


@kernel
def _draw(
    one: Way,
    other: Way,
    chance: float,
    N: int,
    key: Words,
    stream: Words,
    clock: Floats,
    first: int,
    out: Array,
) -> None:
    for run in range(len(out)):
        seed_stream(stream, key, first + run)
        chain, level, winner = one if uniform(stream) < chance else other
        reset(clock)
        _cross(chain, level, stream, clock)
        out[run].sweeps, out[run].log10_sweeps = read(clock, stream, N)
        out[run].winner = winner


@helper
def _cross(chain: BirthDeath, start: int, stream: Words, clock: Floats) -> None:
    """While it is small, `downs` is the number of falls from level m. `log_downs` has a large one."""
    downs, log_downs = 1.0, 0.0
    for m in range(1, len(chain.log_down)):
        if downs == 0.0:
            break
        is_small = downs < math.inf
        log_stay = (
            math.log(gamma(stream, downs)) if is_small else log_of_huge(stream, log_downs)
        ) - chain.log_down[m]
        log_idle, log_ups = log_stay + chain.log_stay[m], log_stay + chain.log_up[m]
        if log_idle < 600.0:
            clock[IDLE] += math.exp(log_idle)
        else:
            clock[LOG_IDLE] = log_add(clock[LOG_IDLE], log_idle)
        if is_small:
            clock[STEPS] += downs
        else:
            clock[LOG_IDLE] = log_add(clock[LOG_IDLE], log_downs)
        if log_ups < LOG_HUGE:
            ups = poisson(stream, math.exp(log_ups))
            clock[STEPS] += ups
            downs = ups + (m < start)
        else:
            downs, log_downs = math.inf, log_of_huge(stream, log_ups)
            clock[LOG_IDLE] = log_add(clock[LOG_IDLE], log_downs)
