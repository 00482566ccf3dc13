"""Which agent starts with which opinion, where that is not left to chance."""

import hashlib
import re
from collections.abc import Hashable, Mapping, Sequence
from importlib import import_module
from typing import Any, Self, cast
from weakref import WeakValueDictionary

import numpy as np

from engine.networks.links import Links, name_order
from engine.networks.network import Network
from engine.util.arrays import Array
from engine.util.errors import InputError, clipped, shown

NAME = re.compile(r"(community|given)-[0-9a-f]{12}")
_in_use: "WeakValueDictionary[str, Placement]" = WeakValueDictionary()


class Placement(str):
    """Its name: how the opinions were placed, and a hash of them. It may also hold them, from 0 and by agent.

    `labels` are what its user called the opinions, if those were not their numbers.
    """

    opinions: Array | None
    labels: tuple[Hashable, ...]

    def __new__(cls, name: str, opinions: Array | None = None, labels: tuple[Hashable, ...] = ()) -> Self:
        placement = super().__new__(cls, name)
        placement.opinions, placement.labels = opinions, labels
        return placement

    @property
    def by_community(self) -> bool:
        return self.startswith("community")

    @property
    def counts(self) -> tuple[int, ...]:
        return tuple(np.bincount(self.held(), minlength=max(2, len(self.labels))).tolist())

    def held(self) -> Array:
        if self.opinions is None:
            raise InputError(f"The opinions of the placement {self} are not here: give them again.")
        return self.opinions


def means_at_random(raw: object) -> bool:
    return raw is None or (isinstance(raw, str) and raw.strip().lower() in ("", "random", "none"))


def placement_named(name: str) -> Placement:
    if not NAME.fullmatch(name):
        raise InputError(f"{clipped(name)!r} is not the name of a placement of opinions.")
    is_whole = isinstance(name, Placement) and name.opinions is not None
    return cast(Placement, name) if is_whole else _in_use.get(name) or Placement(name)


def placement_of(raw: Any, network: Network, N: int) -> Placement:
    is_a_name = isinstance(raw, str) and NAME.fullmatch(raw)
    return placement_named(raw) if is_a_name else _placed(raw, network.links(N))


def _placed(raw: Any, links: Links) -> Placement:
    """`raw` is "community", the name of a node attribute, or a mapping from agents to opinions."""
    if isinstance(raw, str) and raw.strip().lower() in ("community", "communities"):
        return _numbered("community", links.attributes.get("community") or _communities(links))
    if isinstance(raw, str):
        if raw not in links.attributes:
            known = f" Its agents have {', '.join(list(links.attributes)[:8])}." if links.attributes else ""
            raise InputError(
                f"placement must be random, community, a file, or an attribute that every agent "
                f"has, not {clipped(raw)!r}.{known}"
            )
        return _numbered("given", links.attributes[raw])
    if not hasattr(raw, "items"):
        raise InputError(f"placement must be text, or a mapping from agents to opinions, not {shown(raw)}.")
    by_name: Mapping[str, Hashable] = {str(name): opinion for name, opinion in raw.items()}
    if missing := [str(name) for name in links.names if _is_missing(by_name.get(str(name)))]:
        raise InputError(
            f"The placement has no opinion for {len(missing):,} of the {links.N:,} agents, such as "
            f"{clipped(missing[0])!r}."
        )
    return _numbered("given", [by_name[str(name)] for name in links.names])


def _is_missing(opinion: object) -> bool:
    return opinion is None or str(opinion) in ("", "nan", "<NA>")


def _numbered(kind: str, values: Sequence[Hashable]) -> Placement:
    """Opinions that are whole numbers from 1 keep them. Any others are numbered in their sorted order."""
    texts = [str(value).removesuffix(".0") if isinstance(value, float) else str(value) for value in values]
    labels = sorted(set(texts), key=name_order)
    if len(labels) > 50:
        raise InputError(f"The placement has {len(labels):,} different opinions, and the limit is 50.")
    are_numbers = all(re.fullmatch(r"[1-9]|[1-4]\d|50", label) for label in labels)
    are_numbers = are_numbers and int(labels[-1]) <= len(texts)  # as c is at most N
    number = {label: int(label) - 1 if are_numbers else place for place, label in enumerate(labels)}
    opinions = np.array([number[text] for text in texts], np.uint8)
    return placement_with(opinions, kind, () if are_numbers else tuple(labels))


def placement_with(
    opinions: Array, kind: str = "given", labels: tuple[Hashable, ...] = (), c: int = 0
) -> Placement:
    """`opinions` are bytes from 0, in the order of the network's agents. Of `c`, some may have no holders."""
    name = f"{kind}-{hashlib.sha256(opinions.tobytes() + bytes(c)).hexdigest()[:12]}"
    placement = _in_use[name] = Placement(name, opinions, labels or tuple(range(1, c + 1)))
    return placement


def _communities(links: Links) -> list[int]:
    """Of a network that names none, by the Louvain method. The largest is 1."""
    nx = import_module("networkx")
    found = nx.community.louvain_communities(nx.Graph(links.pairs.tolist()), seed=1)
    ordered = sorted(found, key=lambda members: (-len(members), min(members)))
    group_of = {agent: number for number, members in enumerate(ordered, 1) for agent in members}
    return [group_of[agent] for agent in range(links.N)]
