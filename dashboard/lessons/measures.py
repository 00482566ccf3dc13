"""The measured answers of lessons. None is stored: each is computed when it is shown."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from dashboard import words
from dashboard.work import shared
from engine.chain.rates import log_rates
from engine.chain.setting import Setting
from engine.results.samples import Samples
from engine.results.statistics import share_by
from engine.times import Time

_SEED = 1
_FROM_RUNS: dict[str, Callable[[Samples, float], Time | float]] = {
    "median": lambda samples, _: samples.summary.median,
    "time_to_two": lambda samples, _: samples.summary.mean_to_two,
    "shortcut": lambda samples, _: samples.summary.shortcut_probability or 0.0,
    "by_deadline": lambda samples, deadline: share_by(samples.log10_sweeps, Time.of(deadline)),
    "first_wins": lambda samples, _: float(np.mean(samples.winner == 1)),
}
QUANTITIES = (*_FROM_RUNS, "mean", "shares", "move")


@dataclass(frozen=True)
class Measure:
    label: str
    quantity: str
    setting: Setting
    deadline: float | None

    @property
    def is_sampled(self) -> bool:
        return self.quantity not in ("shares", "move")

    def take(self) -> shared.Shared[tuple[Time | float, str]]:
        """The value, and a line that reports it."""
        setting = self.setting
        if self.quantity == "shares":
            shares = [count / setting.N for count in setting.start]
            return shares[0], f"{self.label}: {', '.join(f'{share:.2g}' for share in shares)}"
        if self.quantity == "move":
            chance = float(np.exp(log_rates(setting.start, setting.listening)[0, 1]))
            return chance, f"{self.label}: {words.percent(chance)} of steps"
        samples = yield from shared.sampled(setting, shared.affordable_runs(setting), _SEED)
        if self.quantity == "mean":
            mean = yield from shared.best_mean(setting, samples)
            text = (
                "never"
                if mean.value.never
                else f"{words.sweeps(mean.value, compared=False)} ({words.method(mean)})"
            )
            return mean.value, f"{self.label}: {text}"
        value = _FROM_RUNS[self.quantity](samples, self.deadline or 0.0)
        if isinstance(value, Time):
            text = "never" if value.never else words.sweeps(value, compared=False)
        else:
            text = words.percent(value)
        doubt = ", and rare long runs may raise it" * (
            self.quantity == "time_to_two" and setting.p > 0.5 and samples.summary.heavy_tail
        )
        return value, f"{self.label}: {text}{doubt}"
