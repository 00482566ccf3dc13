"""The goal of free play: bounds that must all hold at once. assets/page/js/lessons/goal.js watches them."""

import math
import re
from typing import Any

from engine.chain.fields import FIELDS, field_name
from engine.parsing import Quantity, plain, read_choice
from engine.util.errors import InputError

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
    quantity = Quantity(f"{name} in goal", 0, 1 if share else _MOST, percent=share)
    text = " ".join(plain(str(given)).lower().split())
    if bound := _BOUND.fullmatch(text):
        value = quantity.read(bound["number"], point_is_decimal=True)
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
        raise InputError(f'{name} in goal must be a number, or words such as "at most 5" or "2 to 4"')
    low, high = sorted(quantity.read(end, point_is_decimal=True) for end in ends)
    return low, high
