"""The fields of a setting as the page holds them: single numbers as they are, and all else as text."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from engine.chain import fields
from engine.chain.fields import MIN_ETA, as_text
from engine.chain.setting import Setting

FIELDS = {name: field for name, field in fields.FIELDS.items() if field.on_page}
OPTIONS = tuple(option for option in fields.OPTIONS if option.on_page)
ELSEWHERE = tuple(name for name in fields.FIELDS if name not in FIELDS)
"""These are for Python and the commands. On the page they have their defaults."""

LIVE = tuple(name for name, field in FIELDS.items() if field.live)

BOUNDS = {"c": (2, 20), "N": (10, 3000), "eta": (MIN_ETA, 3000)}  # narrower than the engine's


def as_parameter(name: str, value: Any) -> Any:
    field = fields.FIELDS[name]
    value = field.default if value is None else value
    return value if field.number else as_text(value)


def as_parameters(values: Mapping[str, Any]) -> dict[str, Any]:
    """From a whole setting's fields. It has those of `ELSEWHERE` only where the page would refuse them."""
    beyond = [name for name in ELSEWHERE if values.get(name) not in (None, fields.FIELDS[name].default)]
    return {name: as_parameter(name, values.get(name)) for name in (*FIELDS, *beyond)}


def for_the_player(setting: Setting, values: Mapping[str, Any]) -> dict[str, Any]:
    """The fields that a run cannot change on its way. The agreement is as `values` ask for it."""
    fixed = {name: setting.as_dict().get(name) for name in FIELDS if name not in LIVE}
    return fixed | {"agreement": values["agreement"]}


def setting_of(values: Mapping[str, Any]) -> Setting:
    return _setting(*map(values.__getitem__, FIELDS))


@lru_cache(maxsize=1024)  # asked for several times an update
def _setting(*values: Any) -> Setting:
    given: dict[str, Any] = {
        name: None if value == "" else value for name, value in zip(FIELDS, values, strict=True)
    }
    if given["start"]:
        given["start"] = list(map(int, given["start"].split(",")))
    return Setting(**given)
