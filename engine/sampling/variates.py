"""Draws from standard laws, on a run's own stream.

Exponentials and normals use Marsaglia and Tsang's ziggurat, gammas their squeeze method, and large
Poisson means Hörmann's transformed rejection. Counts are doubles, which hold integers up to `HUGE`.
"""

import math
from collections.abc import Callable

import numpy as np

from engine.chain.logs import log_binomial_pmf
from engine.sampling.streams import bits, to_unit, uniform
from engine.util.arrays import Floats, Words
from engine.util.jit import helper, inline

HUGE = 1e15
LOG_HUGE = math.log(HUGE)


def _ziggurat(
    edge: float, tail: float, density: Callable[[float], float], inverse: Callable[[float], float]
) -> tuple[Floats, Floats]:
    """Widths and floor heights of 256 layers of equal area. Layer 0 takes in the tail past `edge`."""
    area = edge * density(edge) + tail
    widths = [area / density(edge), edge]
    for _ in range(254):
        widths.append(inverse(density(widths[-1]) + area / widths[-1]))
    widths.append(0.0)
    return np.array(widths), np.array([density(x) for x in widths])


_EXP_EDGE, _NORMAL_EDGE = 7.69711747013104972, 3.6541528853610088
_EXP_X, _EXP_Y = _ziggurat(_EXP_EDGE, math.exp(-_EXP_EDGE), lambda x: math.exp(-x), lambda y: -math.log(y))
_NORMAL_X, _NORMAL_Y = _ziggurat(
    _NORMAL_EDGE,
    math.sqrt(math.pi / 2) * math.erfc(_NORMAL_EDGE / math.sqrt(2)),
    lambda x: math.exp(-x * x / 2),
    lambda y: math.sqrt(-2 * math.log(y)),
)
_LOG_FACTORIAL = np.array([math.lgamma(k + 1) for k in range(256)])
_INVERSE = 1.0 / np.arange(1, 257)
_LAYER = np.uint64(255)


@inline
def exponential(stream: Words) -> float:
    word = bits(stream)
    layer = np.int64(word & _LAYER)
    x = to_unit(word) * _EXP_X[layer]
    return x if x < _EXP_X[layer + 1] else _exponential_edge(stream, layer, x)


@helper
def _exponential_edge(stream: Words, layer: np.int64, x: float) -> float:
    if layer == 0:
        return _EXP_EDGE - math.log(1.0 - uniform(stream))
    if _EXP_Y[layer] + uniform(stream) * (_EXP_Y[layer + 1] - _EXP_Y[layer]) < math.exp(-x):
        return x
    return -math.log(1.0 - uniform(stream))  # a rejected point may be replaced by any exact draw


@inline
def normal(stream: Words) -> float:
    while True:
        word = bits(stream)
        layer = np.int64(word & _LAYER)
        x = (2.0 * to_unit(word) - 1.0) * _NORMAL_X[layer]
        if abs(x) < _NORMAL_X[layer + 1]:
            return x
        if layer == 0:
            return math.copysign(_normal_tail(stream), x)
        height = _NORMAL_Y[layer] + uniform(stream) * (_NORMAL_Y[layer + 1] - _NORMAL_Y[layer])
        if height < math.exp(-0.5 * x * x):
            return x


@helper
def _normal_tail(stream: Words) -> float:
    while True:
        x = exponential(stream) / _NORMAL_EDGE
        if 2.0 * exponential(stream) > x * x:
            return _NORMAL_EDGE + x


@inline
def gamma(stream: Words, shape: float) -> float:
    """Gamma(shape, 1), for a whole shape of at least 1."""
    return exponential(stream) if shape == 1.0 else _gamma(stream, shape)


@helper
def _gamma(stream: Words, shape: float) -> float:
    if shape == 2.0:
        return exponential(stream) + exponential(stream)
    d = shape - 1.0 / 3.0
    scale = 1.0 / math.sqrt(9.0 * d)
    while True:
        x = normal(stream)
        v = 1.0 + scale * x
        if v > 0.0:
            v, square, u = v * v * v, x * x, uniform(stream)
            if u < 1.0 - 0.0331 * square * square or math.log(u) < 0.5 * square + d * (1.0 - v + math.log(v)):
                return d * v


@inline
def poisson(stream: Words, mean: float) -> float:
    """Poisson(mean), for a mean up to `HUGE`."""
    if mean >= 14.0:
        return _large_poisson(stream, mean)
    u = uniform(stream)
    if u < 1.0 - mean:  # below e^-mean for certain
        return 0.0
    k, term = 0, math.exp(-mean)
    while u >= term and k < 255:
        u -= term
        term *= mean * _INVERSE[k]
        k += 1
    return float(k)


@helper
def _large_poisson(stream: Words, mean: float) -> float:
    b = 0.931 + 2.53 * math.sqrt(mean)
    a = -0.059 + 0.02483 * b
    while True:
        u, v = uniform(stream) - 0.5, uniform(stream)
        margin = 0.5 - abs(u)
        k = np.floor((2.0 * a / margin + b) * u + mean + 0.43)
        if margin >= 0.07 and v * (b - 2.0) <= 0.9277 * (b - 2.0) - 3.6224:
            return k
        if k < 0.0 or (margin < 0.013 and v >= margin):
            continue
        hat = v * (1.1239 + 1.1328 / (b - 3.4)) / (a / (margin * margin) + b)
        if k < 256.0:
            if math.log(hat) <= k * math.log(mean) - mean - _LOG_FACTORIAL[int(k)]:
                return k
        else:
            # Stirling's series, arranged so that nothing of the size of the mean cancels.
            log_pmf = (k - mean) - k * math.log1p((k - mean) / mean) - (1.0 - 1.0 / (30 * k * k)) / (12 * k)
            if math.log(hat * math.sqrt(2.0 * math.pi * k)) <= log_pmf:
                return k


@helper
def log_of_huge(stream: Words, log_mean: float) -> float:
    """The log of a Poisson or gamma draw whose mean, and so variance, is past `HUGE`: the normal limit."""
    if log_mean > 90.0:  # the relative spread is below a double's resolution
        return log_mean
    return log_mean + normal(stream) * math.exp(-0.5 * log_mean)


@helper
def any_binomial(stream: Words, n: int, chance: float, factorials: Floats) -> int:
    """Bin(n, chance) for a chance below 1 that has no table, by inversion outwards from the mode."""
    up = down = mode = min(n, int((n + 1) * chance))
    above = below = math.exp(log_binomial_pmf(n, mode, math.log(chance), math.log1p(-chance), factorials))
    u, odds = uniform(stream) - above, chance / (1.0 - chance)
    while u >= 0.0 and above + below > 0.0:
        above, up = above * odds * (n - up) / (up + 1), up + 1
        if u < above:
            return up
        below, down = (below * down / (odds * (n - down + 1)), down - 1) if down > 0 else (0.0, 0)
        if u < above + below:
            return down
        u -= above + below
    return mode


@helper
def hypergeometric(stream: Words, good: int, bad: int, drawn: int, factorials: Floats) -> int:
    """How many good items are among `drawn`, by inversion outwards from the mode."""
    f, total = factorials, good + bad
    low, high = max(0, drawn - bad), min(good, drawn)
    mode = min(high, max(low, (drawn + 1) * (good + 1) // (total + 2)))
    log_ways = f[good] - f[mode] - f[good - mode] + f[bad] - f[drawn - mode] - f[bad - drawn + mode]
    peak = math.exp(log_ways - f[total] + f[drawn] + f[total - drawn])
    u = uniform(stream) - peak
    up = down = mode
    above = below = peak
    while u >= 0.0 and (up < high or down > low):
        if up < high:
            above *= (good - up) * (drawn - up) / ((up + 1) * (bad - drawn + up + 1))
            up += 1
            u -= above
            if u < 0.0:
                return up
        if down > low:
            below *= down * (bad - drawn + down) / ((good - down + 1) * (drawn - down + 1))
            down -= 1
            u -= below
            if u < 0.0:
                return down
    return mode
