"""The numbers that Wu and Szeto publish (arXiv:1606.03686, and Wu's notebooks), each beside our own."""

from dataclasses import dataclass

import numpy as np

from engine.exact.moments import MAX_STATES, size_of
from engine.model import Model
from engine.results.samples import Samples
from engine.results.statistics import Estimate, growth_rate
from engine.times import LN10, Time
from engine.util.tasks import Progress

TABLE_N = 150
PUBLISHED_MEANS = {
    0.35: {2: 56.5, 3: 38.4, 5: 11.5, 6: 8.2, 10: 5.8},
    0.5: {2: 5.0, 3: 5.3},
    0.65: {2: 299.6, 3: 30.4, 5: 8.7, 6: 7.4, 10: 6.2},
}
TABLES = {
    "Table I: two and three opinions": [(p, c) for p in (0.35, 0.5, 0.65) for c in (2, 3)],
    "Table II: more opinions": [(p, c) for p in (0.35, 0.65) for c in (2, 3, 5, 6, 10)],
}
GROWTH_P = 0.65
# Name, c, published rate, and the range of N to fit. The paper states no range.
_GROWTH = (("⟨T₃→₂⟩", 3, 0.026, (150, 180, 210)), ("⟨T₂→₁⟩", 2, 0.04, (120, 135, 150)))
_LARGE_N = (600, 750, 900)
SPARSE = Model(0.3, 3, 900, eta=10)
SPARSE_SHARES = {(10, 20): 0.271, (20, 30): 0.201, (30, 40): 0.050, (40, 50): 0.027}
"""From the first author's notebooks (github.com/dwuab/vote8), whose parameters we infer: the share of 10⁶
runs whose time, rounded up, is in each half-open span."""


@dataclass(frozen=True)
class MeanRow:
    published: float
    sampled: Estimate
    exact: Time | None


@dataclass(frozen=True)
class GrowthRow:
    """`margin` is the half-width of the sampled rate's 95 % interval."""

    name: str
    sizes: tuple[int, ...]
    published: float | None
    sampled: float
    margin: float
    exact: float


def mean_rows(
    runs: int, seed: int, workers: int | None, progress: Progress
) -> dict[tuple[float, int], MeanRow]:
    """The mean consensus time at N = 150, by (p, c)."""
    settings = [(p, c) for p, by_c in PUBLISHED_MEANS.items() for c in by_c]
    rows = {}
    for i, (p, c) in enumerate(settings):
        model = Model(p, c, TABLE_N)
        sampled = model.sample(runs, seed, workers=workers, progress=False).summary.mean
        exact = model.exact(progress=False).mean if size_of(model) <= MAX_STATES else None
        rows[p, c] = MeanRow(PUBLISHED_MEANS[p][c], sampled, exact)
        progress((i + 1) / len(settings))
    return rows


def growth_rows(runs: int, seed: int, workers: int | None, progress: Progress) -> list[GrowthRow]:
    """The slope of ln⟨T⟩ against N at p = 0.65: near the paper's sizes, and at larger ones."""
    rows: list[GrowthRow] = []
    for name, c, published, near in _GROWTH:
        for sizes, shown, count in ((near, published, runs), (_LARGE_N, None, max(2, runs // 10))):
            models, x = [Model(GROWTH_P, c, N) for N in sizes], np.array(sizes, float)
            times = [_stage(model.sample(count, seed, workers=workers, progress=False)) for model in models]
            errors = np.array([t.std(ddof=1) / t.mean() / np.sqrt(len(t)) for t in times])
            weights = (x - x.mean()) / np.square(x - x.mean()).sum()
            solved = [model.exact(progress=False) for model in models]
            exact = growth_rate(x, np.array([(e.mean_to_two if c == 3 else e.mean).log10 for e in solved]))
            sampled = growth_rate(x, np.log([t.mean() for t in times]) / LN10)
            margin = 1.96 * float(np.linalg.norm(weights * errors))
            rows.append(GrowthRow(name, sizes, shown, sampled, margin, exact))
            progress(len(rows) / (2 * len(_GROWTH)))
    return rows


def sparse_shares(runs: int, seed: int, workers: int | None, progress: Progress) -> list[float]:
    """Our share of runs for each span of `SPARSE_SHARES`."""
    times = np.ceil(SPARSE.sample(runs, seed, workers=workers, progress=progress).sweeps)
    return [float(np.mean((low <= times) & (times < high))) for low, high in SPARSE_SHARES]


def _stage(samples: Samples) -> np.ndarray:
    return samples.sweeps_to_two if samples.model.c == 3 else samples.sweeps
