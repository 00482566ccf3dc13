"""The goal of free play: bounds that must all hold at once. assets/page/js/lessons/goal.js watches them."""

import math
import re
from typing import Any

from dashboard.fields import FIELDS
from engine.chain.fields import field_name
from engine.parsing import Quantity, plain, read_choice
from engine.parsing.quantity import AmbiguityError
from engine.util.errors import InputError, shown

Goal = dict[str, tuple[float, float]]

_MOST = 1e300
_SHARES = ("p", "by_deadline")
WATCHED = (
    *(name for name, field in FIELDS.items() if field.number),
    *("steps", "switches", "sweeps", "opinions", "converted", "time_left"),
    *("median", "by_deadline", "speed_up"),
)
_BOUND = re.compile(
    r"(?:(?P<least>at least|>=|≥)|(?P<most>at most|within|<=|≤)|(?P<over>over|more than|above|>)"
    r"|(?P<under>under|less than|fewer than|below|<))\s*(?P<number>.+)"
)
_RANGE = re.compile(r"(?:from |between )?(.+) (?:to|and) (.+)")


def read_goal(table: dict[str, Any]) -> Goal:
    if not table:
        raise InputError("goal is empty: write what must hold, as in goal = { opinions = 1 }")
    names = [read_choice("each part of goal", field_name(name), WATCHED) for name in table]
    return {name: _bounds(name, given) for name, given in zip(names, table.values(), strict=True)}


def _bounds(name: str, given: object) -> tuple[float, float]:
    share = name in _SHARES
    quantity = Quantity(name, 0, 1 if share else _MOST, percent=share)
    number = "a number from 0 to 1" if share else "a number from 0 up"
    examples = '"at most 0.4" or "20% to 40%"' if share else '"at most 5" or "2 to 4"'
    refusal = InputError(f"{name} in goal must be {number}, or words such as {examples}, not {shown(given)}")

    def read(raw: object) -> float:
        try:
            return quantity.read(raw, point_is_decimal=True)
        except AmbiguityError:
            raise
        except InputError:
            raise refusal from None

    text = " ".join(plain(str(given)).lower().split())
    if bound := _BOUND.fullmatch(text):
        value = read(bound["number"])
        if bound["least"] or bound["over"]:
            return math.nextafter(value, math.inf) if bound["over"] else value, _MOST
        return 0, math.nextafter(value, -math.inf) if bound["under"] else value
    ends = (
        given
        if isinstance(given, list)
        else span.groups()
        if (span := _RANGE.fullmatch(text))
        else [given] * 2
    )
    if len(ends) != 2:
        raise refusal
    low, high = sorted(map(read, ends))
    return low, high
