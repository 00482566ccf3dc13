"""Round values for the legend of a shaded figure."""

import math
from collections.abc import Sequence

from dashboard.words import powers

_MOST = 7  # entries


def round_swatches(
    palette: Sequence[str], low: float, high: float, log: bool = False
) -> list[tuple[str, str]]:
    """Labels and colours, for a palette that runs from `low` to `high`. With `log` these are logarithms."""
    levels = round_logs(low, high) if log else round_numbers(low, high)
    return [
        (_power(level) if log else powers(f"{level:,.10g}"), shade(palette, level, low, high))
        for level in levels
    ]


def shade(palette: Sequence[str], value: float, low: float, high: float) -> str:
    share = (value - low) / (high - low) if high > low else 0
    return palette[round((len(palette) - 1) * min(1, max(0, share)))]


def round_numbers(low: float, high: float, least_step: float = 0) -> list[float]:
    """The multiples between them of the smallest step of 1, 2 or 5 times a power of ten that gives few."""
    if high - low <= 1e-9 * abs(high):
        return [float(f"{low:.3g}")]
    unit = 10.0 ** math.floor(math.log10((high - low) / _MOST))
    for step in (max(least_step, factor * unit) for factor in (1, 2, 5, 10, 20)):
        multiples = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
        if len(multiples) <= _MOST:
            break
    return [float(f"{multiple * step:.12g}") for multiple in multiples]


def round_logs(low: float, high: float) -> list[float]:
    """The logarithms of round numbers between these two logarithms."""
    if high - low >= 3:
        return round_numbers(low, high, least_step=1)
    decade = math.floor(low)
    for digits in ((1, 2, 5), (1, 3)):
        levels = (decade + power + math.log10(digit) for power in range(4) for digit in digits)
        if 3 <= len(inside := [level for level in levels if low - 1e-9 <= level <= high + 1e-9]) <= _MOST:
            return inside
    return [
        decade + math.log10(value) for value in round_numbers(10 ** (low - decade), 10 ** (high - decade))
    ]


def _power(log10: float) -> str:
    if -4 < log10 < 5:
        return f"{10**log10:,.10g}"
    decade = math.floor(log10 + 1e-9)
    return powers(f"{10 ** (log10 - decade):.8g}e{decade}").removeprefix("1×")
