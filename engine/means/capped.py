"""The mean of the runs themselves. If they have a cap, it is known only if no run reaches that."""

import math
from contextlib import closing
from itertools import count

from engine.chain.setting import Setting
from engine.means.best import ACCURACY, Mean, sampled_mean
from engine.results.capped import CappedTally
from engine.sampling.base_sampler import BaseSampler
from engine.times import ZERO
from engine.util.parallel import Finished, in_order
from engine.util.tasks import Task

_WORK = 4e9  # in steps of the runs, past which it stops unless an accuracy was asked for
_BATCH = 10**6  # agents in all the runs of a batch


def capped_mean(
    setting: Setting, sampler: BaseSampler, seed: int, accuracy: float | None, workers: int
) -> Task[Mean]:
    """Runs 0, 1, 2, … in batches, until the interval is narrow enough or a batch has an unfinished run."""
    size, tally = max(1, min(500, _BATCH // setting.N)), CappedTally(setting)
    fewest = min(2000, max(30, 4 * size))  # so that an unfinished run is likely to show, if one in 500 is
    with closing(in_order((sampler.draw(first, size) for first in count(0, size)), workers)) as batches:
        for batch in batches:
            if not isinstance(batch, Finished):
                yield 1 - 0.5 ** ((tally.runs + batch * size) / fewest)
                continue
            tally.add(batch.result)
            summary = tally.summary(ZERO)
            mean = sampled_mean(summary, seed)
            if mean.log10 == math.inf:
                break
            is_narrow = mean.trusted and (
                mean.value == ZERO or mean.high / mean.value <= 1 + (accuracy or ACCURACY)
            )
            is_spent = accuracy is None and tally.runs * mean.sweeps * setting.N > _WORK
            if tally.runs >= fewest and (is_narrow or is_spent):
                break
    return mean
