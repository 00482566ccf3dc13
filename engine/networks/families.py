"""The families of networks, each built by networkx for a given N. Every one is connected."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from importlib import import_module
from random import Random
from typing import Any

import numpy as np

from engine.networks.graphs import from_graph
from engine.networks.links import MAX_AGENTS, Links, links_of, pieces_of, require_size
from engine.parsing import Quantity
from engine.util.errors import InputError

ARGUMENTS = {
    "k": Quantity("k", 2, MAX_AGENTS - 1, whole=True),
    "m": Quantity("m", 1, MAX_AGENTS - 1, whole=True),
    "rewire": Quantity("rewire", 0, 1, percent=True),
    "groups": Quantity("groups", 2, 50, whole=True),
    "inside": Quantity("inside", 1, MAX_AGENTS),
    "outside": Quantity("outside", 0.001, MAX_AGENTS),
    "seed": Quantity("the network's seed", 0, 10**15 - 1, whole=True),
}


@dataclass(frozen=True)
class Family:
    """Both functions take N and the arguments. `check` is quick, and gives about the number of links."""

    check: Callable[..., float]
    build: Callable[..., Any]  # a graph of networkx, which it is given first
    defaults: Mapping[str, float] = field(default_factory=dict)
    N: int | None = None  # if it has only one size

    def links(self, N: int, arguments: Mapping[str, float]) -> Links:
        return replace(from_graph(self.build(import_module("networkx"), N, **arguments)), notes=())

    def require(self, N: int, arguments: Mapping[str, float]) -> None:
        require_size(N, round(self.check(N, **arguments)))


def _check_ring(N: int, k: int, **others: float) -> float:
    if k % 2:
        raise InputError(f"k must be even, since an agent has k/2 neighbours on each side, not {k}.")
    return _check_regular(N, k)


def _check_regular(N: int, k: int) -> float:
    if k >= N:
        raise InputError(f"With k = {k:,} neighbours each, N must be at least {k + 1:,}, not {N:,}.")
    return N * k / 2


def _check_random(N: int, k: int, seed: int) -> float:
    if k < 3:
        raise InputError("A random network needs k of at least 3 to be in one piece. For k = 2, use ring.")
    if N * k % 2:
        raise InputError(f"No network has {N:,} agents with {k:,} neighbours each: N or k must be even.")
    return _check_regular(N, k)


def _random(nx: Any, N: int, k: int, seed: int) -> Any:
    random = Random(seed)
    if 2 * k > N:  # networkx is very slow to draw a dense one, and any such network is connected
        return nx.complement(nx.random_regular_graph(N - 1 - k, N, random))
    while not nx.is_connected(graph := nx.random_regular_graph(k, N, random)):
        pass
    return graph


def lattice_sides(N: int) -> tuple[int, int]:
    """Those of the most nearly square rectangle."""
    rows = next(rows for rows in range(math.isqrt(N), 0, -1) if N % rows == 0)
    return rows, N // rows


def _check_lattice(N: int) -> float:
    if lattice_sides(N)[0] < 3:
        near = (next((n for n in sizes if lattice_sides(n)[0] >= 3), 0) for sizes in _below_and_above(N))
        raise InputError(
            f"{N:,} agents make no lattice with sides of 3 or more: "
            f"try N = {' or '.join(f'{n:,}' for n in near if n)}."
        )
    return 2 * N


def _below_and_above(N: int) -> tuple[range, range]:
    return range(N - 1, 8, -1), range(N + 1, MAX_AGENTS + 1)


def _lattice(nx: Any, N: int) -> Any:
    grid = nx.grid_2d_graph(*lattice_sides(N), periodic=True)
    return nx.convert_node_labels_to_integers(grid, ordering="sorted")


def _check_hubs(N: int, m: int, seed: int) -> float:
    if m >= N:
        raise InputError(f"With m = {m:,} links for each new agent, N must be at least {m + 1:,}, not {N:,}.")
    return m * (N - m)


def _check_communities(N: int, groups: int, inside: float, outside: float, seed: int) -> float:
    if inside > N // groups - 1:
        raise InputError(
            f"With inside = {inside:g} and {groups} groups, N must be at least "
            f"{groups * (math.ceil(inside) + 1):,}, not {N:,}."
        )
    if outside > N - N / groups:
        raise InputError(f"outside = {outside:g} is more than the agents outside a group, of N = {N:,}.")
    return N * (inside + outside) / 2


def _communities(nx: Any, N: int, groups: int, inside: float, outside: float, seed: int) -> Any:
    """A planted partition. networkx's own generator of those looks at every pair of agents."""
    random, graph = Random(seed), nx.empty_graph(N)
    members = [part.tolist() for part in np.array_split(np.arange(N), groups)]
    group_of = {agent: number for number, own in enumerate(members, 1) for agent in own}
    for own in members:
        within = nx.fast_gnp_random_graph(len(own), inside / (len(own) - 1), random)
        graph.add_edges_from((own[a], own[b]) for a, b in within.edges)
    between = nx.fast_gnp_random_graph(N, outside / (N - N / groups), random)
    graph.add_edges_from((a, b) for a, b in between.edges if group_of[a] != group_of[b])
    nx.set_node_attributes(graph, group_of, "community")
    return _joined(graph, random, group_of)


def _joined(graph: Any, random: Random, group_of: Mapping[int, int] | None = None) -> Any:
    """Chance can leave agents cut off. Each such piece gets a link to the rest, if possible in its group."""
    group_of = group_of or dict.fromkeys(graph, 1)
    pieces = pieces_of(links_of(range(len(graph)), np.array(graph.edges)))
    by_piece = np.split(np.argsort(pieces, kind="stable"), np.cumsum(np.bincount(pieces))[:-1])
    joined: dict[int, list[int]] = {}
    for piece in (each.tolist() for each in by_piece):
        if joined:
            agent = random.choice(piece)
            graph.add_edge(agent, random.choice(joined.get(group_of[agent]) or next(iter(joined.values()))))
        for agent in piece:
            joined.setdefault(group_of[agent], []).append(agent)
    return graph


def _karate(nx: Any, N: int) -> Any:
    graph = nx.karate_club_graph()
    sides = {agent: 1 if club == "Mr. Hi" else 2 for agent, club in graph.nodes(data="club")}
    nx.set_node_attributes(graph, sides, "community")
    return graph


FAMILIES = {
    "ring": Family(_check_ring, lambda nx, N, k: nx.circulant_graph(N, range(1, k // 2 + 1)), {"k": 2}),
    "lattice": Family(_check_lattice, _lattice),
    "random": Family(_check_random, _random, {"k": 6, "seed": 1}),
    "small-world": Family(
        _check_ring,
        lambda nx, N, k, rewire, seed: _joined(nx.watts_strogatz_graph(N, k, rewire, seed), Random(seed)),
        {"k": 6, "rewire": 0.1, "seed": 1},
    ),
    "hubs": Family(
        _check_hubs, lambda nx, N, m, seed: nx.barabasi_albert_graph(N, m, seed), {"m": 3, "seed": 1}
    ),
    "communities": Family(
        _check_communities, _communities, {"groups": 2, "inside": 9, "outside": 1, "seed": 1}
    ),
    "karate": Family(lambda N: 78, _karate, N=34),
}
