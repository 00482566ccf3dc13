"""The summary of one point. It is a `Row` everywhere in the engine, and text only in files."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from engine.means.best import Mean
from engine.results.statistics import FEW_RUNS, Summary
from engine.sweep.point import Point
from engine.times import ZERO, MoreThan, Time
from engine.util.arrays import Floats

QUANTILES = {"median": 0.5, "q05": 0.05, "q25": 0.25, "q75": 0.75, "q95": 0.95}
TIMES = (
    *(f"{name}_sweeps" for name in ("mean", "mean_low", "mean_high", *QUANTILES)),
    *("mean_sweeps_to_two", "refined_mean_sweeps", "exact_mean_sweeps"),
)
TRUE_TIMES = ("true_mean_sweeps", "true_mean_low_sweeps", "true_mean_high_sweeps")


@dataclass(frozen=True)
class Row:
    """`times` holds those of `TIMES` and `TRUE_TIMES` that are known, and always the mean.

    `true_mean_method` is None unless a true mean was sought. A file of runs also gives the commands that
    repeat them, and their ECDF as (log10 sweeps, share). `unfinished` is the share that a cap has stopped.
    """

    point: Point
    runs: int
    times: dict[str, Time]
    shortcut_probability: float | None
    heavy_tail: bool
    warning: str
    seed: int | None = field(default=None, compare=False)
    true_mean_method: str | None = None
    commands: tuple[str, ...] = ()
    ecdf: tuple[Floats, Floats] | None = field(default=None, compare=False, repr=False)
    unfinished: float = 0.0

    @classmethod
    def of(
        cls,
        point: Point,
        seed: int | None,
        runs: Summary,
        quantiles: Sequence[Time],
        exact: Time | None = None,
    ) -> "Row":
        mean = runs.mean
        times = (
            mean.value,
            *((None, None) if mean.hidden else (mean.low, mean.high)),
            *quantiles,
            None if runs.mean_to_two.hidden else runs.mean_to_two,
            None if runs.refined_mean is None else runs.refined_mean.value,
            exact,
        )
        known = {name: time for name, time in zip(TIMES, times, strict=True) if time is not None}
        return cls(
            point,
            runs.runs,
            known,
            runs.shortcut_probability,
            runs.heavy_tail,
            " ".join(runs.warnings),
            seed,
            unfinished=runs.unfinished,
        )

    def with_cap(self, unfinished: float, least_mean: float) -> "Row":
        """For a row from a table, where a time that the cap hides is inf. `least_mean` may be NaN."""
        if not unfinished > 0 or not self.point.cap:
            return self
        cap = Time.of(self.point.cap)
        bounds = {f"{name}_sweeps": cap for name in QUANTILES}
        if not math.isnan(least_mean):  # otherwise some run never ends
            bounds["mean_sweeps"] = Time.of(least_mean)
        hidden = {name: MoreThan(bound) for name, bound in bounds.items() if self.times.get(name, ZERO).never}
        return replace(self, times=self.times | hidden, unfinished=unfinished)

    def with_true_mean(self, mean: Mean | None) -> "Row":
        """None is one that was out of reach."""
        return replace(
            self, times=self.times | true_times(mean), true_mean_method=mean.method if mean else ""
        )

    def with_exact_mean(self, mean: Time | None) -> "Row":
        return self if mean is None else replace(self, times=self.times | {"exact_mean_sweeps": mean})

    def with_warning(self, sentence: str) -> "Row":
        return replace(self, warning=f"{self.warning} {sentence}".strip())

    @property
    def trusts_mean(self) -> bool:
        """Whether the plain mean stands: no sign of a heavy tail, and no better mean that contradicts it."""
        least = self.best_mean()[1] or ZERO
        most = self.times.get("mean_high_sweeps", self.times["mean_sweeps"])
        return not self.heavy_tail and least.log10 <= most.log10 + 0.1

    @property
    def lacks_a_sound_mean(self) -> bool:
        """Whether even the best mean may be far too low."""
        return not self.trusts_mean and self.best_mean()[1] is None

    @property
    def has_exact_mean(self) -> bool:
        return "exact_mean_sweeps" in self.times or self.true_mean_method == "exact"

    def best_mean(self) -> tuple[Time, Time | None, Time | None]:
        """The exact, the true or else the plain mean, and its interval if that can be trusted."""
        if exact := self.times.get("exact_mean_sweeps"):
            return exact, exact, exact
        name = "true_mean" if "true_mean_sweeps" in self.times else "mean"
        trusted = name == "true_mean" or (not self.heavy_tail and self.runs >= FEW_RUNS)
        low, high = (self.times.get(f"{name}_{end}_sweeps") if trusted else None for end in ("low", "high"))
        return self.times[f"{name}_sweeps"], low, high


def true_times(mean: Mean | None) -> dict[str, Time]:
    """A mean that cannot be trusted has no interval."""
    times = () if mean is None else (mean.value, mean.low, mean.high)[: 3 if mean.trusted else 1]
    return dict(zip(TRUE_TIMES, times, strict=False))
