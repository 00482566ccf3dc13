"""The statistics of runs on a network or of a variant, which may have a cap."""

import math

import numpy as np

from engine.chain.setting import Setting
from engine.results.statistics import FEW_RUNS, Estimate, LogSums, Summary, Tally, quantile_rank
from engine.times import LN10, NEVER, ZERO, MoreThan, Time
from engine.util.arrays import Array

UNFINISHED = -1  # as the winner in a run's record, where 0 is a run that never ends
OUTCOMES = ("agreed", "unfinished", "never")


def outcomes(records: Array) -> Array:
    winner = records["winner"]
    return np.asarray(
        np.array(OUTCOMES, object)[np.where(winner > 0, 0, np.where(winner == UNFINISHED, 1, 2))]
    )


def tally_for(model: Setting) -> "Tally | CappedTally":
    return Tally(model) if model.is_the_papers else CappedTally(model)


class CappedTally:
    """Running totals. An unfinished run counts as the cap, which gives the least that a mean can be."""

    def __init__(self, model: Setting) -> None:
        self.model, self._cap = model, float(model.max_sweeps or math.inf)
        self.runs = self._unfinished = self._never = self._short_of_two = 0
        self._wins = np.zeros(model.c + 1, np.int64)
        self._total, self._to_two, self._from_two = LogSums(), LogSums(), LogSums()

    def add(self, records: Array) -> None:
        total, to_two = (
            np.minimum(records[f"log10_{name}"], math.log10(self._cap)) * LN10
            for name in ("sweeps", "sweeps_to_two")
        )
        winner = records["winner"]
        self.runs += len(records)
        self._unfinished += int(np.count_nonzero(winner == UNFINISHED))
        self._never += int(np.count_nonzero(winner == 0))
        self._short_of_two += int(np.count_nonzero(records["log10_sweeps_to_two"] == np.inf))
        self._wins += np.bincount(winner[winner > 0], minlength=len(self._wins))
        self._total.add(total)
        self._to_two.add(to_two)
        with np.errstate(divide="ignore", invalid="ignore"):
            self._from_two.add(np.where(to_two < total, total + np.log(-np.expm1(to_two - total)), -np.inf))

    def quantile(self, time: Time, level: float) -> Time:
        """`time` was found at this level among the runs. The unfinished come before those that never end."""
        is_hidden = time.never and quantile_rank(self.runs, level) < self.runs - self._never
        return MoreThan(Time.of(self._cap)) if is_hidden else time

    def summary(self, median: Time) -> Summary:
        n, warnings = self.runs, []
        mean, to_two, from_two = (sums.estimate(n) for sums in (self._total, self._to_two, self._from_two))
        heavy = (
            not self._unfinished + self._never
            and mean.value > ZERO
            and (self._total.effective_runs() < min(30, n / 6) and n >= FEW_RUNS)
        )
        if self._unfinished + self._never:
            hidden = self._hidden(mean.value)
            mean = Estimate(hidden, hidden, hidden)
        if self._unfinished:
            warnings.append(
                f"{self._unfinished:,} of {n:,} runs had not agreed after {self._cap:,.0f} sweeps, so the "
                "mean is not known. A larger max_sweeps lets them go on."
            )
        if self._never:
            ties = f"{self._never:,} of {n:,} runs never agree, as every agent hears a tie."
            warnings.append(self.model.never_in_words() or ties)
        if heavy:
            warnings.append("A handful of long runs make up most of the mean, so quote the median.")
        if n < FEW_RUNS and mean.log10 < math.inf:
            warnings.append(f"With fewer than {FEW_RUNS} runs the mean is only a rough guide.")
        return Summary(
            runs=n,
            mean=mean,
            median=self.quantile(median, 0.5),
            refined_mean=None,
            mean_to_two=self._hidden(to_two.value) if self._short_of_two else to_two.value,
            mean_from_two=self._hidden(from_two.value) if self._unfinished + self._never else from_two.value,
            shortcut_probability=None,
            heavy_tail=heavy,
            warnings=tuple(warnings),
            wins=tuple(self._wins[1:].tolist()),
            unfinished=self._unfinished / n,
        )

    def _hidden(self, least: Time) -> Time:
        return NEVER if self._never else MoreThan(least)
