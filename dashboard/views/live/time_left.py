"""How long the population on screen has yet to go, for somebody who is persuading its agents."""

from functools import partial

import numpy as np

from dashboard import words
from dashboard.jobs import shared, warmup
from dashboard.jobs.pool import LONG, SOON, Job
from dashboard.protocol import actions
from dashboard.views.context import Context
from dashboard.views.live.frames import checked, opinions_of
from engine.backends import Offer, backend_for
from engine.chain.setting import Setting
from engine.exact.states import index_of
from engine.networks.placement import placement_with
from engine.networks.zealots import at_positions
from engine.times import ZERO, Time
from engine.util.errors import whole_number

_RUNS = 200  # for a median, where no mean is solved


class TimeLeft:
    """One solve gives the mean from every state of up to three camps, so each later answer comes at once."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._asked: tuple[str, Setting] | None = None
        context.on(actions.TimeLeft, self._ask)

    def refresh(self) -> bool:
        if self._asked is None or not warmup.ready("solving", self._asked[1]):
            return False
        name, setting = self._asked
        camps = max(2, len(setting.living))
        solvable = camps == 2 or (camps == 3 and shared.most_of_three(setting) >= setting.N)
        exact = solvable and not backend_for(setting).why_not(Offer.EXACT)
        has_times = not exact and setting.is_variant and not backend_for(setting).why_not(Offer.TIMES)
        if has_times:
            job = self._context.jobs.share(("solved", setting), partial(shared.solved, setting), SOON)
        else:
            job = self._solve(setting, camps) if exact else self._sample(setting)
        if not job.done:
            return False
        self._asked = None
        if job.error:
            left, text = ZERO, job.error
        elif has_times:
            left = job.result.mean
            text = words.time_left(left, "Mean")
        elif exact:
            left = Time(float(job.result[index_of(np.array([(0, *setting.living)[-camps:]]))[0]]))
            text = words.time_left(left, "Mean")
        else:
            left = job.result.summary.median
            text = words.time_left(left, "Median")
        sweeps = min(left.sweeps, 1e308) if (exact or has_times) and not job.error else None
        self._context.outbox.tell(time_left={"name": name, "text": text, "mean": sweeps})
        return False

    def _ask(self, action: actions.TimeLeft) -> None:
        setting, *_ = checked(action.setting | {"start": action.counts})
        if setting.network:
            self._context.networks.require(setting.network)
            opinions = np.frombuffer(opinions_of(action.opinions or "", setting), np.uint8)
            agents = {whole_number("a zealot", agent, 0, setting.N - 1) for agent in action.zealots}
            zealots = at_positions({agent: int(opinions[agent]) for agent in agents}) if agents else None
            placement = placement_with(opinions, c=setting.c)
            setting = setting.replace(placement=placement, zealots=zealots)
        self._asked = action.name[:1000], setting

    def _solve(self, setting: Setting, camps: int) -> Job:
        even = setting.replace(c=camps, start=None)
        pool = LONG if shared.is_heavy(setting) else SOON
        return self._context.jobs.share(("means", even), partial(shared.means, even), pool)

    def _sample(self, setting: Setting) -> Job:
        runs = min(_RUNS, shared.affordable_runs(setting) // 2 + 1)
        return self._context.jobs.share(("left", setting), partial(shared.sampled, setting, runs, 1), SOON)
