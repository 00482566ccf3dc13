"""The settings at the points of a figure, and work that fills them in one at a time."""

from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any

from dashboard.fields import OPTIONS, as_parameters
from dashboard.jobs.pool import Work
from engine.chain.fields import MAX_N, as_cell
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
    return as_parameters(setting.as_dict())


def at(setting: Setting, **changes: Any) -> Setting:
    """A copy with these changes. Unlike `replace`, it has an even start unless it is given one, and at an N
    below η it has η = N.
    """
    if setting.eta >= changes.get("N", setting.N):
        changes = {"eta": None} | changes
    return setting.replace(**{"start": None, **changes})


@lru_cache(maxsize=256)  # asked for in every update, as is the next
def even_three(setting: Setting) -> Setting:
    """The subject of a figure that does not depend on c or on the start."""
    return at(setting, c=3)


@lru_cache(maxsize=256)
def at_any_size(setting: Setting) -> Setting:
    """The subject of a figure that does not depend on N either."""
    return at(setting, c=3, N=MAX_N)


def options_in_words(setting: Setting, smallest_N: int) -> str:
    """The end of the line of settings, for a figure over several N."""
    words = setting.options_in_words()
    return f"{words} (or N, if less)" if setting.listening.sparse and setting.eta > smallest_N else words


def option_columns(settings: Iterable[Setting]) -> dict[str, list[Any]]:
    """For a figure's table, with a row for each of these settings, or one that fills all rows."""
    listed = list(settings)
    shown = (it for it in OPTIONS if it.always_listed or any(it.name in each.options for each in listed))
    return {option.name: [as_cell(getattr(each, option.name)) for each in listed] for option in shown}
