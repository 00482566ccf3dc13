"""How opinions are mixed on a network. `opinions` has a row for each moment, and a column for each agent."""

import numpy as np

from engine.networks.links import Links
from engine.util.arrays import Array, Floats, Ints

ECHO_SHARE = 0.8


def rival_share(links: Links, opinions: Array) -> Floats:
    """The share of links whose two ends hold different opinions."""
    by_agent = np.ascontiguousarray(opinions.T)
    return np.asarray((by_agent[links.pairs[:, 0]] != by_agent[links.pairs[:, 1]]).mean(axis=0))


def rival_share_by_chance(counts: Ints) -> Floats:
    """What that would be on average, if the same opinions were shuffled. Each row of `counts` is a moment."""
    N = counts.sum(axis=1)
    return np.asarray(1 - (counts * (counts - 1)).sum(axis=1) / (N * (N - 1)))


def communities_of(links: Links) -> Ints | None:
    """Each agent's community from 0, if the network says that it has from 2 to 50."""
    numbers: dict[object, int] = {}
    groups = [numbers.setdefault(label, len(numbers)) for label in links.attributes.get("community", ())]
    return np.array(groups) if 2 <= len(numbers) <= 50 else None


def in_echo_chambers(communities: Ints, opinions: Array) -> Array:
    """Whether each community is at least 80 % for an opinion, and no two are for the same."""
    held, is_united = [], np.ones(len(opinions), bool)
    for community in range(communities.max() + 1):
        own = opinions[:, communities == community]
        likeliest = np.sort(own, axis=1, kind="stable")[:, own.shape[1] // 2]  # any majority holds the middle
        is_united &= (own == likeliest[:, None]).mean(axis=1) >= ECHO_SHARE
        held.append(likeliest)
    return np.asarray(is_united & np.diff(np.sort(held, axis=0), axis=0).all(axis=0))
