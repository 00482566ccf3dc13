"""Settings in the page's address. Links that users keep must go on working: never rename one of these."""

from collections.abc import Mapping, Sequence
from urllib.parse import urlencode

from dashboard.state import SETTABLE, State

ALWAYS = ("p", "c", "N", "seed")
IN_LINKS = tuple(
    name for name in SETTABLE if name not in ("playing", "animating", "scaling", "frame", "held")
)


def read(arguments: Mapping[str, Sequence[bytes]]) -> dict[str, str]:
    """The settings in a query, still unchecked. Letter case is forgiven, and unknown names are ignored."""
    names = {name.lower(): name for name in IN_LINKS}
    return {
        names[name.lower()]: values[-1].decode(errors="replace")
        for name, values in arguments.items()
        if name.lower() in names and values
    }


def write(state: State) -> str:
    """The query for these settings. Those at their defaults are left out, but for the main four."""
    pairs = {}
    for name in IN_LINKS:
        value = getattr(state, name)
        if name in ALWAYS or value != State.param[name].default:
            pairs[name] = int(value) if isinstance(value, bool) else value
    return urlencode(pairs, safe=",:")
