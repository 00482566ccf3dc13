"""Figures that fill in one setting at a time."""

from collections.abc import Callable, Iterable
from typing import Any

from dashboard.work.pool import Work
from engine import Exact, Samples
from engine.chain.setting import Setting

TIME_AXIS = "sweeps (log scale)"

Solved = dict[Setting, Exact]
Sampled = dict[Setting, Samples]


def one_by_one(settings: Iterable[Setting], work: Callable[[Setting], Work]) -> Work:
    found: dict[Setting, Any] = {}
    for setting in settings:
        found = found | {setting: (yield from work(setting))}
        yield found
    return found


def target(setting: Setting) -> dict[str, object]:
    """What a click on this point sets."""
    return {"p": setting.p, "c": setting.c, "N": setting.N}
