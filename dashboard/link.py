"""Settings in the page's address. Links that users keep must go on working: never rename one of these."""

import re
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from urllib.parse import urlencode

from dashboard.fields import ELSEWHERE, OPTIONS
from dashboard.state import SETTABLE, State
from engine.parsing import plain

ALWAYS = ("p", "c", "N", "seed")
_PASSING = ("playing", "veiled", "timing", "animating", "scaling", "overlay_chosen")
IN_LINKS = tuple(name for name in SETTABLE if name not in _PASSING)
_DEFAULTS = {name: State.param[name].default for name in IN_LINKS}
_NAMES = {name.lower(): name for name in (*IN_LINKS, *ELSEWHERE)} | {
    option.symbol: option.name for option in OPTIONS
}
_OTHER_WORDS = {
    "reach": "eta",
    "graph": "network",
    "agents": "N",
    "opinions": "c",
    "counts": "start",
    "shares": "start",
    "view": "tab",
}
_ENTITY = re.compile(r"^(?:\?|(?:amp|#0*38|#x0*26);)+")
_SEPARATOR = re.compile(rf"(?:&(?:amp;)*|[;?])(?=(?:{'|'.join(_NAMES)})=)", re.IGNORECASE)
_TRACKING = re.compile(
    r"(utm|mc|pk|mtm|hsa?|ga|bokeh)[_-].*|_.*|.*cl(id|src)|key|ref|src|source|si|usp|lang|authuser|iframe"
)


def read(arguments: Mapping[str, Sequence[bytes]]) -> tuple[dict[str, str], list[str]]:
    """The settings in a query, still unchecked, and a sentence for each name that looks like a slip.

    Letter case is forgiven, and so is what mail and course pages do to the & between two settings.
    """
    asked, notes = {}, []
    for name, values in arguments.items():
        whole = f"{name}={values[-1].decode(errors='replace') if values else ''}"
        pieces = _SEPARATOR.split(whole.removesuffix("=") if "=" in name else whole)
        for piece in [whole] if name == "sweep_out" else pieces:  # a folder's name may hold anything
            key, _, value = piece.partition("=")
            key = _ENTITY.sub("", plain(key).strip().lower()).replace("-", "_")
            if key in _NAMES:
                asked[_NAMES[key]] = value
            elif key and not _TRACKING.fullmatch(key) and (meant := _meant(key)):
                notes.append(f"The link's {key[:40]!r} is not a setting: did you mean {meant}?")
    if "overlay" in asked:
        asked["overlay_chosen"] = "1"
    return asked, notes


def _meant(key: str) -> str | None:
    names = _NAMES | _OTHER_WORDS
    return next((names[close] for close in get_close_matches(key, names, 1, 0.66)), None)


def write(values: Mapping[str, object], step: Mapping[str, object] | None = None) -> str:
    """The query for these settings. Those at their defaults are left out, but for the main four.

    While they are those of a lesson's `step`, the step stands for them, and gives no answer away.
    """
    pairs, implied = {}, {}
    if step is not None and all(values[name] == value for name, value in step.items()):
        implied = {"seed": 1, **step}
    for name, default in _DEFAULTS.items():
        value = values[name]
        chosen = name == "overlay" and values["overlay_chosen"] and step is None
        if value != implied.get(name, default) or (name in ALWAYS and not implied) or chosen:
            pairs[name] = int(value) if isinstance(value, bool) else value
    return urlencode(pairs, safe=",:=")
