"""Zealots: agents who never change their opinion. A setting holds them in one of three forms.

(10, 0)          so many of each opinion's holders, picked at random for each run
"hubs:10,0"      so many of each opinion, who are the best-connected agents of a network
"at:0=1,33=2"    the agents at these positions of a network, each with its opinion from 1
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from engine.networks.links import MAX_AGENTS, Links
from engine.parsing import Quantity, plain
from engine.util.arrays import Array
from engine.util.errors import InputError, clipped, shown

Zealots = tuple[int, ...] | str

_COUNT = Quantity("each number of zealots", 0, MAX_AGENTS, whole=True)
_HUBS = re.compile(r"(?i)(?:hubs?|best[- ]connected)\b[ :=]*(.*)", re.DOTALL)
_AT = re.compile(r"at:\d{1,6}=\d{1,2}(?:,\d{1,6}=\d{1,2})*")


def read_zealots(raw: object, c: int | None, N: int) -> Zealots | None:
    """A number for each of c opinions, of which the last may be left out. Without c, as few as will do."""
    text = plain(raw).strip("\"'` ") if isinstance(raw, str) else None
    if raw is None or (text is not None and text.lower() in ("", "none")):
        return None
    if text is not None and _AT.fullmatch(text):
        agents = _agents_at(text)
        if max(agents) >= N or not 0 <= min(agents.values()) <= max(agents.values()) < (c or 50):
            raise InputError(f"The zealots {clipped(text)} name an agent or an opinion that there is not.")
        return at_positions(agents)
    hubs = _HUBS.fullmatch(text or "")
    counts = _counts(hubs[1] if hubs else raw if text is None else text)
    while counts and not counts[-1]:
        counts.pop()
    if c is not None and len(counts) > c:
        raise InputError(f"There are zealots of opinion {len(counts)}, but only c = {c} opinions.")
    if not counts:
        return None
    counts += [0] * ((c or 2) - len(counts))
    return f"hubs:{','.join(map(str, counts))}" if hubs else tuple(counts)


def _counts(raw: object) -> list[int]:
    if isinstance(raw, Mapping) or (
        isinstance(raw, str) and not re.fullmatch(r"[\d,; ()\[\]]*\d[,; )\]]*", raw)
    ):
        raise InputError(
            "zealots must be a number for each opinion, such as 10,0. On a network they may also be "
            f"hubs:10,0, or agents with their opinions, as in Ann=1,Bo=2. They cannot be {shown(raw)}."
        )
    if isinstance(raw, str):
        return list(map(int, _COUNT.read_list(raw, point_is_decimal=True)))
    is_several = isinstance(raw, Iterable) and getattr(raw, "ndim", 1) > 0
    return [int(_COUNT.read(each)) for each in (raw if is_several else [raw])]  # type: ignore[attr-defined]


def by_position(raw: Any, links: Callable[[], Links]) -> Any:
    """Zealots that are given by name, in the form that a setting holds. Any others stay as they are."""
    if isinstance(raw, str) and "=" in raw and not (_AT.fullmatch(raw) or _HUBS.fullmatch(raw.strip())):
        if not re.fullmatch(r"(?:[^=]+=\s*\d+\s*(?:[,;]|$)\s*)+", raw.strip()):
            raise InputError(f"Named zealots are written as in Ann=1,Bo=2, not {clipped(raw)!r}.")
        named = [(name.strip(), opinion) for name, opinion in re.findall(r"([^=]+)=\s*(\d+)\s*[,;]?", raw)]
    elif hasattr(raw, "items") and not isinstance(raw, str):
        named = [(str(name), opinion) for name, opinion in raw.items()]
    else:
        return raw
    positions, agents = {str(name): place for place, name in enumerate(links().names)}, dict[int, int]()
    for name, given in named:
        if name not in positions:
            raise InputError(f"The network has no agent {clipped(name)!r} to be a zealot.")
        opinion = int(Quantity(f"the opinion of {clipped(name)!r}", 1, 50, whole=True).read(given)) - 1
        if agents.setdefault(positions[name], opinion) != opinion:
            raise InputError(f"The zealot {clipped(name)!r} is given two opinions.")
    return at_positions(agents) if agents else None


def at_positions(agents: Mapping[int, int]) -> str:
    """From the opinions, counted from 0, of the agents at these positions."""
    return "at:" + ",".join(f"{agent}={opinion + 1}" for agent, opinion in sorted(agents.items()))


def _agents_at(text: str) -> dict[int, int]:
    return {int(agent): int(opinion) - 1 for agent, opinion in re.findall(r"(\d+)=(\d+)", text)}


def are_named(zealots: Zealots | None) -> bool:
    return isinstance(zealots, str) and zealots.startswith("at:")


def counts_of(zealots: Zealots | None, c: int) -> tuple[int, ...]:
    if not isinstance(zealots, str):
        return zealots or (0,) * c
    if are_named(zealots):
        return tuple(np.bincount(list(_agents_at(zealots).values()), minlength=c).tolist())
    return tuple(map(int, zealots.removeprefix("hubs:").split(",")))


def agents_of(zealots: str, counts: Sequence[int], links: Links, placed: Array | None) -> dict[int, int]:
    """Each zealot's opinion, by its position. `placed` are all agents' opinions, if those are given.

    Otherwise the opinions take turns to have the best-connected agent that is left.
    """
    if are_named(zealots):
        return _agents_at(zealots)
    ranked = np.argsort(-np.diff(links.adjacency[0].astype(np.int64)), kind="stable")
    if placed is not None:
        return {
            int(agent): d for d, count in enumerate(counts) for agent in ranked[placed[ranked] == d][:count]
        }
    turns = [d for turn in range(max(counts)) for d, count in enumerate(counts) if turn < count]
    return dict(zip(ranked.tolist(), turns, strict=False))
