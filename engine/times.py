"""Durations that may be far too long for a double, and how to say them."""

import math
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation

from engine.errors import InputError

LN10 = math.log(10)
_LOG10_YEAR = math.log10(365.25 * 86400)
_UNIVERSE_YEARS = 13.8e9


@dataclass(frozen=True, order=True)
class Time:
    """A duration in sweeps, held as its base-10 logarithm: +inf is never, and -inf is zero."""

    log10: float

    @classmethod
    def of(cls, sweeps: float) -> "Time":
        return cls(math.log10(sweeps) if sweeps > 0 else -math.inf)

    @classmethod
    def from_log_steps(cls, log_steps: float, N: int) -> "Time":
        """From the natural logarithm of a number of steps."""
        return cls(float(log_steps - math.log(N)) / LN10)

    @property
    def never(self) -> bool:
        return self.log10 == math.inf

    @property
    def sweeps(self) -> float:
        """The duration as a float: inf where it overflows or never ends."""
        # Thirteen digits hide the noise of the trip through the logarithm.
        return float(f"{10.0**self.log10:.13g}") if self.log10 < 308.25 else math.inf

    def __float__(self) -> float:
        return self.sweeps

    def __str__(self) -> str:
        """Three digits, with no unit: '38.4', '12,300', '3.78e14' or 'never'."""
        if self.never:
            return "never"
        if self.log10 >= 6:
            return _scientific(self.log10, 3)
        return f"{self.sweeps:,.0f}" if self.sweeps >= 99.95 or self.sweeps == 0 else f"{self.sweeps:#.3g}"

    def in_words(self) -> str:
        """A comparison with clock time, such as 'at one sweep a second, 12 million years'."""
        return "never" if self.never else f"at one sweep a second, {clock_time(self.log10)}"

    def fields(self, name: str) -> dict[str, float | None]:
        """`name` and `log10_name`, for strict JSON: None stands for what is not finite."""
        pair = {name: self.sweeps, f"log10_{name}": self.log10}
        return {key: value if math.isfinite(value) else None for key, value in pair.items()}


NEVER = Time(math.inf)
ZERO = Time(-math.inf)


def as_time(sweeps: object) -> Time:
    """A time from a number or from text, which may be as large as '1e2102'."""
    if isinstance(sweeps, Time):
        return sweeps
    try:
        log10 = float(Decimal(str(sweeps)).log10())
    except InvalidOperation:
        log10 = math.nan
    if math.isnan(log10):
        raise InputError(f"A time must be a number of sweeps from 0 up, not {str(sweeps)[:40]!r}.")
    return Time(log10)


def _scientific(log10: float, digits: int) -> str:
    exponent = math.floor(log10)
    mantissa, carry = f"{10 ** (log10 - exponent):.{digits - 1}e}".split("e")
    return f"{mantissa}e{exponent + int(carry)}"


def clock_time(log10_seconds: float) -> str:
    """Two digits and a unit that suits them, such as '12 million years'."""
    log10_years = log10_seconds - _LOG10_YEAR
    if log10_years >= 12:
        ages = log10_years - math.log10(_UNIVERSE_YEARS)
        return f"{_amount(10**ages) if ages < 12 else _scientific(ages, 2)} times the age of the universe"
    seconds = 10**log10_seconds
    for unit, size in (("year", 10**_LOG10_YEAR), ("day", 86400), ("hour", 3600), ("minute", 60)):
        if seconds >= 2 * size:
            return f"{_amount(seconds / size)} {unit}s"
    return f"{_amount(seconds)} seconds"


def _amount(number: float) -> str:
    number = float(f"{number:.2g}")
    for word, size in ((" trillion", 1e12), (" billion", 1e9), (" million", 1e6)):
        if number >= size:
            return f"{number / size:,g}{word}"
    return f"{number:,g}"
