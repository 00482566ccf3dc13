"""Figures that fill in one setting at a time."""

from collections.abc import Callable, Iterable
from typing import Any

from dashboard.jobs.pool import Work
from engine.chain.setting import Setting
from engine.exact.moments import Exact
from engine.results.samples import Samples
from engine.util.tasks import relay

TIME_AXIS = "sweeps (log scale)"

Solved = dict[Setting, Exact]
Sampled = dict[Setting, Samples]


def one_by_one(settings: Iterable[Setting], work: Callable[[Setting], Work]) -> Work:
    found: dict[Setting, Any] = {}
    for number, setting in enumerate(listed := list(settings)):
        found = found | {setting: (yield from nth(work(setting), number, len(listed)))}
        yield found
    return found


def nth(work: Work, number: int, count: int) -> Work:
    """As one of `count` equal parts of longer work."""
    return relay(work, lambda yielded: (number + yielded) / count if isinstance(yielded, float) else yielded)


def target(setting: Setting) -> dict[str, object]:
    """What a click on this point sets."""
    return {"p": setting.p, "c": setting.c, "N": setting.N, "eta": setting.eta}


def at(p: float, c: int, N: int, eta: int | None) -> Setting:
    """A figure over several N keeps the slider's η, except where N is less."""
    return Setting(p, c, N, eta=eta and min(eta, N))


def reach(eta: int | None, smallest_N: int | None = None) -> str:
    """The end of a figure's line of settings."""
    return "" if eta is None else f", η = {eta}" + (" (or N, if less)" if eta > (smallest_N or eta) else "")
