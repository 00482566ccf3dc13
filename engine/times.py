"""Durations that may be far too long for a double, and how to say them."""

import math
import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Any, Self

import numpy as np

from engine.parsing import Quantity
from engine.util.errors import real

LN10 = math.log(10)
SWEEPS = Quantity("A time in sweeps", 0, math.inf)
_LOG10_YEAR = math.log10(365.25 * 86400)
_UNIVERSE_YEARS = 13.8e9


def _comparison(compare: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    def method(self: "Duration", other: object) -> Any:
        if isinstance(other, Duration):
            return compare(self._number, other._number)
        if not isinstance(other, Real | Decimal):
            return NotImplemented
        return (
            compare(self.sweeps, math.nan)
            if real(other) is None
            else compare(self._number, np.asarray(other).item())
        )

    return method


class Duration(float):
    """A number of sweeps that also has its `log10`, by which it formats, compares and divides past 10³⁰⁸.

    Arithmetic gives plain floats. Unlike another number it is true even when zero, so that `if time` tells
    it from None.
    """

    log10: float

    def __new__(cls, log10: float) -> Self:
        # Thirteen digits hide the rounding error of the trip through the logarithm.
        return super().__new__(cls, f"{10.0**log10:.13g}" if log10 < 308.25 else math.inf)

    def __getnewargs__(self) -> tuple[Any, ...]:
        return tuple(vars(self).values())

    @property
    def never(self) -> bool:
        return self.log10 == math.inf and not self.hidden

    @property
    def hidden(self) -> bool:
        """Whether the cap on runs hides it, so that only a lower bound is known."""
        return False

    @property
    def sweeps(self) -> float:
        """The duration as a float: inf where it overflows or never ends."""
        return float(self)

    @property
    def _number(self) -> float | Decimal:
        return Decimal(_scientific(self.log10, 13)) if 308.25 <= self.log10 < 1e17 else self.sweeps

    def in_words(self) -> str:
        """A comparison with clock time, such as 'at one sweep a second, 12 million years'."""
        return "never" if self.never else f"at one sweep a second, {clock_time(self.log10)}"

    def __format__(self, spec: str) -> str:
        return format(str(self) if re.fullmatch(r"(.?[<>^])?\d*s?", spec) else self._number, spec)

    def __bool__(self) -> bool:
        return True

    def __truediv__(self, other: float) -> float:
        if isinstance(other, Duration) and math.isinf(self + other):
            if self.hidden or other.hidden:
                return math.nan
            return math.nan if self.never and other.never else Time(self.log10 - other.log10).sweeps
        return super().__truediv__(other)

    def __hash__(self) -> int:
        return hash(self._number)

    __eq__, __ne__ = _comparison(operator.eq), _comparison(operator.ne)
    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)


@dataclass(frozen=True, eq=False)
class Time(Duration):
    """A duration in sweeps, held as its base-10 logarithm: +inf is never, and -inf is zero.

    >>> print(Time.of(12_345), Time(2102.0), Time.of(30) / Time.of(12))
    12,345 1.00e2102 2.5
    """

    log10: float

    @classmethod
    def of(cls, sweeps: float) -> "Time":
        return cls(math.log10(sweeps) if sweeps > 0 else -math.inf)

    @classmethod
    def from_log_steps(cls, log_steps: float, N: int) -> "Time":
        """From the natural logarithm of a number of steps."""
        return cls(float(log_steps - math.log(N)) / LN10)

    def __str__(self) -> str:
        """Three digits, with no unit: '38.4', '12,300', '3.78e14' or 'never'."""
        if self.never:
            return "never"
        if self.log10 >= 6:
            return _scientific(self.log10, 3)
        return f"{self.sweeps:,.0f}" if self.sweeps >= 99.95 or self.sweeps == 0 else f"{self.sweeps:#.3g}"

    def __repr__(self) -> str:
        return f"Time({self.with_unit()})"

    def with_unit(self) -> str:
        return "never" if self.never else f"{self} sweeps"

    def fields(self, name: str) -> dict[str, float | None]:
        """`name` and `log10_name`, for strict JSON: None stands for what is not finite."""
        pair = {name: self.sweeps, f"log10_{name}": self.log10}
        return {key: value if math.isfinite(value) else None for key, value in pair.items()}


class MoreThan(Time):
    """A time that is known only to exceed its `bound`. As a number it is inf, but it is not `never`.

    >>> print(MoreThan(Time.of(1000)))
    more than 1,000
    """

    log10 = math.inf
    bound: Time

    def __new__(cls, bound: Time) -> Self:
        return super().__new__(cls, math.inf)

    def __init__(self, bound: Time) -> None:
        vars(self)["bound"] = bound

    @property
    def hidden(self) -> bool:
        return True

    def in_words(self) -> str:
        return f"at one sweep a second, more than {clock_time(self.bound.log10)}"

    def __str__(self) -> str:
        return f"more than {self.bound}"


NEVER = Time(math.inf)
ZERO = Time(-math.inf)


def as_time(sweeps: object) -> Time:
    """A time from a number or from text, which may be as large as '1e2102'."""
    if isinstance(sweeps, Duration):
        return Time(sweeps.log10)
    return Time(float(SWEEPS.exact(sweeps, point_is_decimal=True).log10()))


def _scientific(log10: float, digits: int) -> str:
    exponent = math.floor(log10)
    mantissa, carry = f"{10 ** (log10 - exponent):.{digits - 1}e}".split("e")
    return f"{mantissa}e{exponent + int(carry)}"


def clock_time(log10_seconds: float) -> str:
    """Two digits and a unit that suits them, such as '12 million years'."""
    log10_years = log10_seconds - _LOG10_YEAR
    if log10_years >= 12:
        ages = log10_years - math.log10(_UNIVERSE_YEARS)
        return f"{amount(10**ages) if ages < 12 else _scientific(ages, 2)} times the age of the universe"
    seconds = 10**log10_seconds
    for unit, size in (("year", 10**_LOG10_YEAR), ("day", 86400), ("hour", 3600), ("minute", 60)):
        if seconds >= 2 * size:
            return f"{amount(seconds / size)} {unit}s"
    return f"{amount(seconds)} seconds"


def amount(number: float) -> str:
    """Two digits, such as '23 million'."""
    number = float(f"{number:.2g}")
    for word, size in ((" trillion", 1e12), (" billion", 1e9), (" million", 1e6)):
        if number >= size:
            return f"{number / size:,g}{word}"
    return f"{number:,g}"
