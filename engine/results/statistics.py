"""What a sample of consensus times says, and when its mean cannot be trusted.

Sums are kept as logarithms. Besides the plain mean there is a refined one, in which each run's last
stage is replaced by its exact mean from the minority count that the run reached. It has the same
expectation and less variance, and for two opinions it is exact.
"""

import math
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from scipy.special import betaincinv, logsumexp, stdtrit

from engine.chain.birth_death import birth_death, shortcut_edge
from engine.chain.setting import Setting
from engine.results.display import Rows, counted, html_table, in_sweeps
from engine.times import LN10, NEVER, ZERO, Duration, Time
from engine.util.arrays import Array, Floats, evenly

FEW_RUNS = 30


@dataclass(frozen=True, eq=False)
class Estimate(Duration):
    """A mean and its 95 % interval (Student's t). One run gives the interval from zero to never.

    >>> mean = Model(p=0.5, c=3, N=60).sample(1000).summary.mean
    >>> mean.low < mean.value < mean.high
    True
    """

    value: Time
    low: Time
    high: Time

    def __new__(cls, value: Time, *others: object, **named: object) -> Self:
        return super().__new__(cls, value.log10)

    @property
    def log10(self) -> float:  # type: ignore[override]
        return self.value.log10

    @property
    def hidden(self) -> bool:
        return self.value.hidden

    def in_words(self) -> str:
        return self.value.in_words()

    def __eq__(self, other: object) -> bool:
        return vars(self) == vars(other) if isinstance(other, Estimate) else super().__eq__(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = Duration.__hash__

    @property
    def has_interval(self) -> bool:
        return self.low < self.high < NEVER

    def __str__(self) -> str:
        return f"{self.value} ({self.low} to {self.high})" if self.has_interval else str(self.value)

    def __repr__(self) -> str:
        interval = f", 95 % interval {self.low} to {self.high}" if self.has_interval else ""
        return f"Estimate({self.value.with_unit()}{interval})"

    def fields(self, name: str) -> dict[str, float | None]:
        """`name_sweeps`, `name_low_sweeps` and `name_high_sweeps`, each with its logarithm."""
        parts = {"": self.value, "_low": self.low, "_high": self.high}
        return {k: v for end, time in parts.items() for k, v in time.fields(f"{name}{end}_sweeps").items()}


@dataclass(frozen=True)
class Summary:
    """Where `heavy_tail` is set, rare runs may dominate the mean: quote the median.

    `unfinished` is the share of runs that a cap has stopped. Networks and variants have
    no `refined_mean` and no `shortcut_probability`.

    >>> summary = Model(p=0.65, c=3, N=900).sample(1000).summary
    >>> summary.runs, summary.heavy_tail
    (1000, True)
    """

    runs: int
    mean: Estimate
    median: Time
    refined_mean: Estimate | None
    mean_to_two: Time
    mean_from_two: Time
    shortcut_probability: float | None
    heavy_tail: bool
    warnings: tuple[str, ...]
    wins: tuple[int, ...] = ()
    unfinished: float = field(default=0.0, kw_only=True)

    @property
    def trusts_mean(self) -> bool:
        """Whether the mean's interval is worth showing."""
        return not self.heavy_tail and not self.unfinished and self.runs >= FEW_RUNS

    @property
    def winner_probabilities(self) -> Floats:
        """The share of runs that each opinion won."""
        return np.array(self.wins) / self.runs

    @property
    def winner_intervals(self) -> Floats:
        """A row (low, high) for each opinion: Clopper and Pearson's 95 % interval."""
        won, lost = np.array(self.wins), self.runs - np.array(self.wins)
        low, high = betaincinv(won, lost + 1, 0.025), betaincinv(won + 1, lost, 0.975)
        return np.column_stack([np.where(won > 0, low, 0.0), np.where(lost > 0, high, 1.0)])

    def __repr__(self) -> str:
        return f"Summary({self.in_brief()})"

    def _repr_html_(self) -> str:
        return html_table(counted(self.runs, "run"), summary_rows(self), self.warnings)

    def in_brief(self) -> str:
        mean = self.mean if self.trusts_mean else self.mean.value
        times = "consensus never comes" if self.median.never else f"mean {mean}, median {self.median} sweeps"
        tail = "; heavy tail, so quote the median" if self.heavy_tail else ""
        unfinished = f"; {_percent(self.unfinished)} unfinished" if self.unfinished else ""
        return f"{counted(self.runs, 'run')}, {times}{tail}{unfinished}"


def _percent(share: float) -> str:
    """Only a share of 1 reads as 100 %."""
    return f"{min(100 * share, 100 if share == 1 else 99.9):.3g} %"


def with_interval(mean: Estimate, trusted: bool) -> str:
    interval = f", 95 % interval {mean.low} to {mean.high}" if trusted and mean.has_interval else ""
    return in_sweeps(mean.value) + interval


def summary_rows(summary: Summary) -> Rows:
    """The median leads where the mean has a heavy tail."""
    if summary.median.never:
        return [("mean", "never")]
    lead = [("mean", with_interval(summary.mean, summary.trusts_mean)), ("median", in_sweeps(summary.median))]
    rest = [("mean time to two opinions", in_sweeps(summary.mean_to_two))]
    if summary.refined_mean is None:
        rest.insert(0, ("unfinished", _percent(summary.unfinished)))
        rest.append(("refined mean, shortcut", "none: they hold only for the paper's model"))
    else:
        rest.insert(0, ("refined mean", with_interval(summary.refined_mean, summary.trusts_mean)))
        rest.append(("shortcut probability", f"{summary.shortcut_probability:.4g}"))
    for opinion, (low, high) in enumerate(summary.winner_intervals):
        share = summary.winner_probabilities[opinion]
        rest.append((f"opinion {opinion + 1} wins", f"{share:.3f}, 95 % interval {low:.3f} to {high:.3f}"))
    return [*(reversed(lead) if summary.heavy_tail or summary.unfinished else lead), *rest]


class LogSums:
    """Σx and Σx² of positive numbers, as natural logarithms."""

    def __init__(self) -> None:
        self.first = self.second = -math.inf

    def add(self, logs: Floats) -> None:
        peak = float(logs.max())
        if not math.isfinite(peak):
            self.first, self.second = max(self.first, peak), max(self.second, peak)
            return
        scaled = np.exp(logs - peak)
        self.first = float(np.logaddexp(self.first, peak + math.log(scaled.sum())))
        self.second = float(np.logaddexp(self.second, 2 * peak + math.log(np.square(scaled).sum())))

    def effective_runs(self) -> float:
        """How many equal terms would make a sum as uneven as this one."""
        return math.exp(2 * self.first - self.second)

    def relative_error(self, n: int) -> float:
        spread = n / self.effective_runs() - 1
        return math.sqrt(spread / (n - 1)) if spread > 1e-10 else 0.0

    def estimate(self, n: int) -> Estimate:
        mean = Time((self.first - math.log(n)) / LN10)
        if not math.isfinite(mean.log10):
            return Estimate(mean, mean, mean)
        if n == 1:
            return Estimate(mean, ZERO, NEVER)
        margin = float(stdtrit(n - 1, 0.975)) * self.relative_error(n)
        return Estimate(mean, *(Time(mean.log10 + Time.of(1 + side * margin).log10) for side in (-1, 1)))


class Tally:
    """Running totals of any number of runs, in memory that depends only on N."""

    def __init__(self, model: Setting) -> None:
        self.model = model
        self.runs = 0
        self.minorities = np.zeros(model.N // 2 + 1, np.int64)
        self._wins = np.zeros(model.c + 1, np.int64)
        self._total, self._to_two, self._refined = LogSums(), LogSums(), LogSums()

    def add(self, records: Array) -> None:
        self.runs += len(records)
        to_two, minority = records["log10_sweeps_to_two"] * LN10, records["minority_at_two"]
        self._total.add(records["log10_sweeps"] * LN10)
        self._to_two.add(to_two)
        self._wins += np.bincount(records["winner"], minlength=len(self._wins))
        self.minorities += np.bincount(minority[minority >= 0], minlength=len(self.minorities))
        if not self.model.why_never and len(self.model.living) > 1:
            self._refined.add(np.logaddexp(to_two, self._log_finish()[minority]))

    def quantile(self, time: Time, level: float) -> Time:
        """The time that was found at this level among the runs, as it is to be reported."""
        return time

    def summary(self, median: Time) -> Summary:
        """The median needs the runs themselves, so the caller brings it."""
        return replace(self._of_times(median), wins=tuple(self._wins[1:].tolist()))

    def _of_times(self, median: Time) -> Summary:
        model, n = self.model, self.runs
        mean, to_two = self._total.estimate(n), self._to_two.estimate(n).value
        if model.why_never:
            return Summary(n, mean, median, mean, to_two, NEVER, None, False, (model.never_in_words(),))
        shortcut = float(self.minorities[: shortcut_edge(model.N, model.p)].sum() / n)
        if mean.value == ZERO:
            return Summary(n, mean, median, mean, to_two, ZERO, shortcut, False, ())
        refined = self._refined.estimate(n)
        warnings = []
        if sign := self._sign_of_heavy_tail(mean.value, refined.value):
            warnings.append(f"Rare long runs may dominate the mean, so quote the median: {sign}.")
        if n < FEW_RUNS:
            warnings.append(f"With fewer than {FEW_RUNS} runs the mean is only a rough guide.")
        seen = np.flatnonzero(self.minorities)
        from_two = Time(
            (float(logsumexp(self._log_finish()[seen] + np.log(self.minorities[seen]))) - math.log(n)) / LN10
        )
        return Summary(n, mean, median, refined, to_two, from_two, shortcut, bool(sign), tuple(warnings))

    def _log_finish(self) -> Floats:
        """The log of the exact mean sweeps to consensus from each minority count."""
        return birth_death(self.model.N, self.model.listening).log_mean - math.log(self.model.N)

    def _sign_of_heavy_tail(self, mean: Time, refined: Time) -> str | None:
        n = self.runs
        if n >= FEW_RUNS:
            margin = 4 * (self._total.relative_error(n) + self._refined.relative_error(n))
            if abs(mean.log10 - refined.log10) * LN10 > max(0.1, margin):
                return f"the exact two-opinion times put the mean nearer {refined} sweeps than {mean}"
            if self._total.effective_runs() < min(30, n / 6):
                return "a handful of runs make up most of the total"
        if len(self.model.living) > 2:
            split = self._log_finish()[-1]
            if split > (mean.log10 + 1) * LN10 and self._log_unseen() > mean.log10 * LN10 + math.log(0.25):
                return (
                    f"an even two-way split lasts {Time(split / LN10)} sweeps on average, "
                    "and this sample is too small to tell how often one forms"
                )
        return None

    def _log_unseen(self) -> float:
        """What minority counts too rare to be in the sample could add to the mean.

        Their chance is at most about 3/n. Under heterophily that is all that can be said, since trapped
        runs are a kind apart. Otherwise the sample's largest counts say how fast it then falls: we fit a
        power law (Hill's estimator) and halve its exponent, to err on the side of warning.
        """
        if self.model.p < 0.5:
            return math.log(3 / self.runs) + float(self._log_finish()[-1])
        n, sizes = self.runs, np.arange(1.0, len(self.minorities) + 1)
        at_least = np.cumsum(self.minorities[::-1])[::-1]
        base = int(np.flatnonzero(at_least >= min(100, max(1, n // 5)))[-1])
        excess = float(self.minorities[base:] @ np.log(sizes[base:] / (sizes[base] - 0.5))) / at_least[base]
        log_chance = math.log(at_least[base] / n) - np.log(sizes[base:] / sizes[base]) / (2 * excess)
        return float(np.max(np.minimum(log_chance, math.log(3 / n)) + self._log_finish()[base:]))


def quantile(log10_sweeps: Floats, level: float) -> Time:
    """The smallest sampled time by which at least `level` of the runs had ended."""
    rank = quantile_rank(len(log10_sweeps), level)
    return Time(float(np.partition(log10_sweeps, rank)[rank]))


def quantile_rank(runs: int, level: float) -> int:
    """Where that time stands among the sorted runs, counting from 0."""
    return max(0, math.ceil(round(level * runs, 6)) - 1)


def ecdf(log10_sweeps: Floats, points: int = 200) -> tuple[Floats, Floats]:
    """At most `points` corners of the ECDF, evenly spaced in rank, so that steps are 1/points at most."""
    times = np.sort(log10_sweeps)
    ended = max(1, int(np.searchsorted(times, np.inf)))  # the curve levels off at the last of these
    corners = np.unique(times[evenly(ended, points)])
    return corners, np.searchsorted(times, corners, side="right") / len(times)


def share_by(log10_sweeps: Floats, deadline: Time) -> float:
    """The share of runs that had ended by the deadline."""
    return float(np.mean(log10_sweeps <= deadline.log10 + 1e-12))


def ecdf_band(runs: int) -> float:
    """The half-width of a band that holds the whole true CDF with 95 % confidence (DKW inequality)."""
    return math.sqrt(math.log(2 / 0.05) / (2 * runs))


def growth_rate(sizes: Floats, log10_sweeps: Floats) -> float:
    """The least-squares a in T ∼ e^(aN)."""
    return float(np.polyfit(sizes, np.asarray(log10_sweeps) * LN10, 1)[0])
