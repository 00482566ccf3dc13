"""A median from as many runs as a fixed amount of work allows."""

from itertools import islice

import numpy as np

from engine.chain.setting import Setting
from engine.results.statistics import quantile
from engine.sampling.run import RUN
from engine.sampling.sampler import Sampler
from engine.times import Time
from engine.util.tasks import Task


def limited_median(setting: Setting, seed: int, runs: int, fewest: int, slices: int) -> Task[Time | None]:
    """Of up to `runs` runs, or None if fewer than `fewest` end within so many of the sampler's slices.

    It counts work and not seconds, so that the result is the same on every machine.
    """
    records, sampler, done = np.empty(runs, RUN), Sampler(setting.listening, setting.start, seed), 1.0
    for done in islice(sampler.fill(records, 0), slices):
        yield done
    finished = round(done * runs)
    return quantile(records["log10_sweeps"][:finished], 0.5) if finished >= fewest else None
