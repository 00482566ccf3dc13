"""The sampled runs of a variant that has a cap, and what its kernel needs."""

import numpy as np

from engine.chain.setting import Setting
from engine.sampling.base_sampler import SLICE, BaseSampler, fill_as_never
from engine.sampling.binomial import allies_and_rivals
from engine.sampling.network_sampler import max_steps, network_key
from engine.sampling.streams import new_stream, stream_key
from engine.sampling.turns import Start, start_of, variant_of
from engine.sampling.variant_runs import variant_slice
from engine.sampling.variant_state import Hearing, new_run
from engine.util.arrays import Array, Words
from engine.util.tasks import Task


def variant_key(setting: Setting, seed: int, purpose: object) -> Words:
    """Neither the cap nor the agreement is part of it, so raising those only lets the same runs go on."""
    labels = ("variant", purpose, setting.p, setting.zealots, setting.noise, setting.rule)
    if setting.network:
        return network_key(setting, seed, *labels)
    return stream_key(seed, *labels, setting.start, setting.eta)


def _in_order(setting: Setting) -> Start:
    """With no network it does not matter who is who, so nothing is left to chance."""
    zealots = [
        np.arange(size) < fixed for size, fixed in zip(setting.start, setting.zealot_counts, strict=True)
    ]
    opinions = np.repeat(np.arange(setting.c, dtype=np.uint8), setting.start)
    return Start(opinions, np.concatenate(zealots), np.empty(0, np.int64), np.zeros(setting.c, np.int64))


class VariantSampler(BaseSampler):
    def __init__(self, setting: Setting, seed: int, purpose: object = "runs") -> None:
        self._setting, self._start = setting, start_of(setting) if setting.network else _in_order(setting)
        self._key = variant_key(setting, seed, purpose)
        allies, rivals = allies_and_rivals(1 if setting.network else setting.N, setting.listening)
        first, neighbours = setting.links.adjacency if setting.network else [np.empty(0, np.uint32)] * 2
        self._hearing = Hearing(setting.p, first, neighbours, allies, rivals)

    def fill(self, out: Array, first: int, budget: int = SLICE) -> Task[None]:
        setting, done = self._setting, 0
        if setting.why_never:
            return fill_as_never(out, setting.living)
        plan = self._hearing, variant_of(setting), self._start, max_steps(setting)
        run = new_run(setting.N, setting.c, new_stream(self._key))
        while done < len(out):
            done += variant_slice(*plan, run, self._key, first + done, out[done:], budget)
            yield done / len(out)
        return None

    def _prepare(self) -> None:
        """The tables are made with the sampler."""
