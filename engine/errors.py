"""The errors that the engine raises on purpose, and the checks that raise them."""

from numbers import Integral, Real


class InputError(ValueError):
    """A value that the engine refuses. The message is one sentence, fit to show to a user."""


class LimitError(InputError):
    """A valid model that is beyond what an exact method can answer to its stated accuracy."""


def whole_number(name: str, value: object, low: int, high: int) -> int:
    """Return `value` as an int, or refuse it with its allowed range."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise InputError(f"{name} must be a whole number from {low:,} to {high:,}, not {_shown(value)}.")
    return int(value)


def probability(name: str, value: object) -> float:
    """Return `value` as a float in [0, 1], or refuse it."""
    if isinstance(value, bool) or not isinstance(value, Real) or not (value <= 1 and not value < 0):
        raise InputError(f"{name} must be a number from 0 to 1, not {_shown(value)}.")
    return abs(float(value))  # -0.0 would name a different random stream


def _shown(value: object) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    text = str(value) if isinstance(value, Real) else repr(value)
    return text if len(text) <= 40 else text[:39] + "…"
