"""The fewest conversions that bring consensus within reach.

Converting agents from counts s to counts s′ costs ½·Σ|s − s′|. The mean time depends only on the sorted
counts, and a sorted s′ is cheapest to reach when its camps are in the same order as those of s.
"""

from dataclasses import dataclass

import numpy as np

from engine.chain.setting import Setting
from engine.exact.moments import MAX_STATES, log10_means
from engine.exact.states import sorted_states, state_count
from engine.results.display import Rows, html_table, in_sweeps
from engine.times import Time
from engine.util.arrays import Floats
from engine.util.errors import LimitError
from engine.util.tasks import Task


@dataclass(frozen=True)
class Nudge:
    """So many agents are `converted` to give these `counts`, which take `mean` down to `nudged_mean`.

    >>> result = Model(p=0.7, c=2, N=150).nudge(within=10)
    >>> print(result.converted, result.counts, result.mean, result.nudged_mean)
    17 (92, 58) 111,458 9.06
    """

    within: Time
    converted: int
    counts: tuple[int, ...]
    mean: Time
    nudged_mean: Time

    def __repr__(self) -> str:
        means = f"mean {self.mean} to {self.nudged_mean} sweeps"
        return f"Nudge({self.converted} converted, counts {self.counts}, {means})"

    def _repr_html_(self) -> str:
        return html_table("Nudge", nudge_rows(self))


def nudge_rows(result: Nudge) -> Rows:
    return [
        ("mean before", in_sweeps(result.mean)),
        ("mean wanted", f"at most {result.within} sweeps"),
        ("fewest conversions", f"{result.converted:,}"),
        ("counts after", ",".join(map(str, result.counts))),
        ("mean after", in_sweeps(result.nudged_mean)),
    ]


def require_reach(setting: Setting) -> None:
    if setting.c > 3:
        raise LimitError(f"The fewest conversions are found for c = 2 and c = 3, not c = {setting.c}.")
    if setting.c == 3 and (size := state_count(setting.N, 3)) > MAX_STATES:
        raise LimitError(
            f"For c = 3 the fewest conversions are found up to {MAX_STATES:,} sorted states, and "
            f"N = {setting.N} has {size:,}. For c = 2 there is no limit."
        )


def nudge(setting: Setting, within: Time) -> Task[Nudge]:
    require_reach(setting)
    return cheapest(setting, (yield from log10_means(setting.N, setting.c, setting.listening)), within)


def cheapest(setting: Setting, log10_sweeps: Floats, within: Time) -> Nudge:
    """`log10_sweeps` is the mean time from each sorted state. Of equal camps, the first gains."""
    start = np.array(setting.start)
    ranks = np.argsort(np.argsort(-start, kind="stable"))
    states = sorted_states(setting.N, setting.c)[:, ::-1][:, ranks]
    costs = np.abs(states - start).sum(axis=1) // 2
    ends = log10_sweeps < np.inf
    (quick,) = np.nonzero(ends & (log10_sweeps <= within.log10 + 1e-12))
    best = quick[np.lexsort((log10_sweeps[quick], costs[quick]))[0]]
    before, after = (Time(float(log10_sweeps[state])) for state in (costs.argmin(), best))
    return Nudge(within, int(costs[best]), tuple(states[best].tolist()), before, after)
