"""Pinned curves of consensus times. A pin is only a setting and a seed, so a short text holds all of them.

That text is in links, and so is a stored format: "p:0.35 c:3 N:150 seed:1; p:0.3 c:2 N:60 eta:10 seed:2".
"""

from collections.abc import Iterable
from typing import NamedTuple

from dashboard.fields import FIELDS, OPTIONS, as_parameters
from engine.chain.setting import Setting
from engine.util.errors import InputError, clipped

MAX_PINS = 4
_NAMES = {name.lower(): name for name in (*FIELDS, "seed")}


class Pin(NamedTuple):
    setting: Setting
    seed: int


def pins_as_text(pins: Iterable[Pin]) -> str:
    def as_words(pin: Pin) -> str:
        fields = as_parameters(pin.setting.as_dict()) | {"seed": pin.seed}
        usual = {option.name: option.default for option in OPTIONS}
        return " ".join(
            f"{name}:{value}" for name, value in fields.items() if value not in ("", usual.get(name))
        )

    return "; ".join(map(as_words, pins))


def typed_pins(text: str) -> list[dict[str, str]]:
    """The values of each pin by their names, still unchecked."""
    pins = [dict(map(_named, part.split())) for part in text.split(";") if part.strip()]
    if len(pins) > MAX_PINS:
        raise InputError(f"At most {MAX_PINS} curves can be pinned, not {len(pins)}.")
    return pins


def _named(word: str) -> tuple[str, str]:
    name, _, value = word.partition(":")
    if name.lower() not in _NAMES or not value:
        raise InputError(
            f"A pin is written as p:0.35 c:3 N:150 seed:1, and {clipped(word)!r} is no part of one."
        )
    return _NAMES[name.lower()], value
