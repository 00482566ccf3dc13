"""The errors that the engine raises on purpose, and the checks that raise them."""

from decimal import Decimal
from numbers import Integral, Rational, Real

import numpy as np

_ROUNDING = Decimal("1e-13")


class InputError(ValueError):
    """A value that the engine refuses. The message is one sentence, fit to show to a user.

    >>> Model(p=35, c=3, N=150)
    Traceback (most recent call last):
    engine.util.errors.InputError: p must be a number from 0 to 1, not 35.
    """


class LimitError(InputError):
    """A valid model that is beyond what an exact method can answer to its stated accuracy.

    >>> Model(p=0.35, c=10, N=900).exact()
    Traceback (most recent call last):
    engine.util.errors.LimitError: The exact solution is limited to 250,000 sorted states, ...
    """


def real(value: object) -> Decimal | None:
    """A number of Python or numpy, with the digits that it prints. None for NaN, a bool or the like."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, bool | np.timedelta64) or not isinstance(value, Real | Decimal):
        return None
    if isinstance(value, Integral):
        return Decimal(int(value))
    exact = Decimal(str(float(value) if isinstance(value, Rational | float) else value))
    return None if exact.is_nan() else exact


def without_rounding_error(value: Decimal) -> Decimal:
    """The whole number that arithmetic has just missed, as in 59.99999999999999 or 1 − 0.8 − 0.2."""
    if not value.is_finite() or value.adjusted() > 9:
        return value
    nearest = value.to_integral_value()
    return Decimal(int(nearest)) if abs(value - nearest) <= _ROUNDING * (1 + abs(nearest)) else value


def whole_number(name: str, value: object, low: int, high: int) -> int:
    """Return `value` as an int, or refuse it with its allowed range."""
    if type(value) is int and low <= value <= high:
        return value
    exact = real(value)
    if exact is None or not low <= (exact := without_rounding_error(exact)) <= high or exact != int(exact):
        raise InputError(f"{name} must be a whole number from {low:,} to {high:,}, not {shown(value)}.")
    return int(exact)


def probability(name: str, value: object) -> float:
    """Return `value` as a float in [0, 1], or refuse it."""
    exact = real(value)
    if exact is None or not 0 <= exact <= 1:
        raise InputError(f"{name} must be a number from 0 to 1, not {shown(value)}.")
    return abs(float(exact))  # -0.0 would name a different random stream


def shown(value: object) -> str:
    """A refused value, on one short line."""
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    return clipped(" ".join((str(value) if isinstance(value, Real | Decimal) else repr(value)).split()))


def clipped(text: str) -> str:
    return text if len(text) <= 40 else text[:39] + "…"
