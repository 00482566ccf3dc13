"""Arithmetic on natural logarithms, for kernels."""

import math

import numpy as np
from scipy.special import gammaln

from engine.util.arrays import Floats
from engine.util.cache import TABLES
from engine.util.jit import inline

_EXP = np.exp(-np.arange(40 * 64) / 64)


@inline
def log_add(a: float, b: float) -> float:
    """log(e^a + e^b)."""
    high, low = max(a, b), min(a, b)
    if not low > high - 40.0:
        return high
    return high + math.log1p(math.exp(low - high))


@inline
def quick_exp(x: float) -> float:
    """e^x to eleven digits: from a table and a short series, at a third of the cost, where −40 < x ≤ 0."""
    if not -40.0 < x <= 0.0:
        return math.exp(x)
    entry = np.uint64(-64.0 * x)
    rest = x + entry / 64
    return float(_EXP[entry] * (1 + rest * (1 + rest * (1 / 2 + rest * (1 / 6 + rest * (1 / 24))))))


@TABLES.memoize
def log_factorials(n: int) -> Floats:
    """log k! for k = 0 … n."""
    return np.asarray(gammaln(np.arange(1.0, n + 2)))


@inline
def log_binomial_pmf(n: int, k: int, log_hit: float, log_miss: float, factorials: Floats) -> float:
    """log P(Bin(n, hit) = k), with 0·log 0 = 0."""
    hits = k * log_hit if k > 0 else 0.0
    misses = (n - k) * log_miss if k < n else 0.0
    return factorials[n] - factorials[k] - factorials[n - k] + hits + misses
