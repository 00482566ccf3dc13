"""A named number with a range, read from text. The range settles most doubts, and the rest are refused."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal, DecimalException

from engine.parsing.lists import BOTH, COMMAS, COMMAS_WITH_SPACES, SPACES, divide, sections
from engine.parsing.numerals import is_number, number, spelled, tidy
from engine.parsing.text import bare
from engine.util.errors import InputError, clipped, real, shown, without_rounding_error

MAX_VALUES = 100_000


class AmbiguityError(InputError):
    """Text with two valid readings."""


@dataclass(frozen=True)
class Quantity:
    """`percent` allows 60% for 0.6.

    `point_is_decimal` is for text that programs write, such as links and flags: unless the quantity is
    whole, 1.234 is then never a thousand and more.
    """

    name: str
    low: float
    high: float
    whole: bool = False
    percent: bool = False

    def read(self, raw: object, point_is_decimal: bool = False) -> int | float:
        """One value, from text or from a number."""
        return self._native(self.exact(raw, point_is_decimal))

    def read_list(self, raw: object, point_is_decimal: bool = False) -> list[int | float]:
        """Values and from:to:step ranges, in the order given."""
        return [self._native(value) for value in self.exact_list(raw, point_is_decimal)]

    def exact(self, raw: object, point_is_decimal: bool = False) -> Decimal:
        """As `read`, for values that a float cannot hold."""
        if not isinstance(raw, str):
            if (value := real(raw)) is None or not self._holds(value := self._as_meant(value)):
                raise self._refusal(shown(raw))
            return value
        typed = bare(raw)
        readings = list(map(self._as_meant, self._readings(tidy(typed), point_is_decimal)))
        valid = [value for value in readings if self._holds(value)]
        if len(valid) == 2:
            raise _ambiguous(self.name, typed, *(spelled(value) for value in valid))
        # Nobody types 500.000 for 500, so it is not that merely because 500,000 is too many.
        if not valid or (self.whole and not point_is_decimal and valid[0] != readings[0]):
            numeric = (readings and self.high < math.inf) or typed == "nan"
            raise self._refusal(clipped(typed) if numeric else repr(clipped(typed)))
        return valid[0]

    def exact_list(self, raw: object, point_is_decimal: bool = False) -> list[Decimal]:
        """As `read_list`, for values that a float cannot hold."""
        values: list[Decimal] = []
        for section in sections(raw):
            text = re.sub(r" ?: ?|(?<=[\d%])(?:-| - | ?\.{2,3} ?| ?… ?| to )(?=\.?\d)", ":", section)
            values += self._section(text, ";" in bare(raw), point_is_decimal)
            self._limit(len(values))
        if not values:
            raise InputError(f"{self.name} is empty: it needs at least one value.")
        return values

    def _readings(self, text: str, point_is_decimal: bool) -> list[Decimal]:
        """What the text could mean, largest first."""
        point, comma = number(text, "."), number(text, ",")
        if point is not None and ("," in text if self.whole else point_is_decimal and "," not in text):
            comma = None  # 2,000 runs are never 2, and a program's 1.234 is never 1234
        found = {value for value in (point, comma) if value is not None}
        return sorted(found, reverse=True) if self.percent or "%" not in text else []

    def _as_meant(self, value: Decimal) -> Decimal:
        """Rounding error is dropped only where it would have the value refused."""
        return value if self._holds(value) else without_rounding_error(value)

    def _holds(self, value: Decimal) -> bool:
        inside = Decimal(str(self.low)) <= value <= Decimal(str(self.high))
        return inside and (not self.whole or value == value.to_integral_value())

    def _native(self, value: Decimal) -> int | float:
        return int(value) if self.whole else float(value) + 0.0  # never -0.0

    def _refusal(self, given: str) -> InputError:
        low, high = (f"{end:,}" if self.whole else f"{end:g}" for end in (self.low, self.high))
        span = f"from {low} up" if self.high == math.inf else f"from {low} to {high}"
        return InputError(
            f"{self.name} must be a {'whole ' if self.whole else ''}number {span}, not {given}."
        )

    def _section(self, text: str, semicolons: bool, point_is_decimal: bool) -> list[Decimal]:
        """Of the ways to divide the text, the one that gives valid values."""
        ways = [divide(text, separator) for separator in (SPACES, COMMAS_WITH_SPACES, COMMAS, BOTH)]
        # Commas separate wherever they can, as in 0,1 or 60,150, unless semicolons have that job.
        usual = [text] if semicolons else ways[2] if ways[2] == ways[3] and "%" not in text else []
        found: list[list[Decimal]] = []
        errors = []
        for items in dict.fromkeys(map(tuple, [usual, *ways])):
            if not items or not all(map(self._is_item, items)):
                continue
            try:
                values = self._values(items, point_is_decimal)
            except AmbiguityError:
                raise
            except InputError as error:
                errors.append(error)
                continue
            if list(items) == usual:
                return values
            if values not in found:
                found.append(values)
        if len(found) > 1:
            raise _ambiguous(self.name, text, *(clipped(";".join(map(spelled, way))) for way in found[:2]))
        if not found:
            hint = "; where numbers hold commas, put semicolons between them" if "," in text else ""
            unread = f"{self.name} takes numbers and from:to:step ranges, not {clipped(text)!r}{hint}."
            raise errors[0] if errors else InputError(unread)
        return found[0]

    def _is_item(self, item: str) -> bool:
        parts = item.split(":")
        return len(parts) in (1, 3, 2 * self.whole) and all(map(is_number, parts))

    def _values(self, items: tuple[str, ...], point_is_decimal: bool) -> list[Decimal]:
        values: list[Decimal] = []
        for item in items:
            values += (
                self._range(item, point_is_decimal) if ":" in item else [self.exact(item, point_is_decimal)]
            )
            self._limit(len(values))
        return values

    def _range(self, text: str, point_is_decimal: bool) -> list[Decimal]:
        """Decimal arithmetic, so that 0.4:0.6:0.05 holds 0.45 and ends on 0.6."""
        start, end, by = [*text.split(":"), "1"][:3]
        first = self.exact(start, point_is_decimal)
        last, step = (self._unbounded(part, point_is_decimal) for part in (end, by))
        where = f"The range {clipped(text)} of {self.name}"
        if step == 0:
            raise InputError(f"{where} has a step of zero.")
        try:
            if (steps := (last - first) / step) < 0:
                raise InputError(f"{where} goes the wrong way, so it never reaches {end}.")
            self._limit(steps + 1)
            return [self.exact(first + i * step) for i in range(int(steps) + 1)]
        except DecimalException:
            raise InputError(f"{where} has no end.") from None

    def _unbounded(self, text: str, point_is_decimal: bool) -> Decimal:
        """A range's end or step, which need not be one of the values."""
        readings = self._readings(text, point_is_decimal)
        return readings[0] if len(readings) == 1 else self.exact(text, point_is_decimal)

    def _limit(self, count: int | Decimal) -> None:
        if count >= MAX_VALUES + 1:
            raise InputError(f"{self.name} has more than {MAX_VALUES:,} values, which is the limit.")


def _ambiguous(name: str, text: str, one: str, other: str) -> AmbiguityError:
    return AmbiguityError(
        f"{clipped(text)!r} could be read in two ways for {name}: write {one} or {other}, whichever you mean."
    )
