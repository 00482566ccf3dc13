"""Where to draw each agent of a network, so that its structure shows.

Agents are placed by stress majorization (Gansner, Koren and North): the distance between two places
approaches the number of links between the two agents. Those that overlap are then pushed apart. networkx has
such layouts too, but they take many seconds for a thousand agents, and cannot be interrupted.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.networks.families import lattice_sides
from engine.networks.links import Links
from engine.networks.mixing import communities_of
from engine.networks.network import Network
from engine.util.arrays import Array, Floats
from engine.util.errors import LimitError
from engine.util.tasks import Task, part

MOST_AGENTS, MOST_LINKS = 3000, 50_000
_BLOCK = 150_000  # pairs of agents that are worked on at once, which fit the processor's cache


class Layout(NamedTuple):
    """`places` start at 0, and are in units of the room that one agent has. They are wider than high.

    If it `wraps`, the links from one edge round to the other are not drawn.
    """

    places: Floats
    wraps: bool = False


def layout(network: Network, N: int) -> Task[Layout]:
    """The same links always get the same places."""
    if N > MOST_AGENTS or network.link_count(N) > MOST_LINKS:
        raise LimitError(
            f"A picture may have {MOST_AGENTS:,} agents and {MOST_LINKS:,} links, "
            f"and this network has {N:,} and {network.link_count(N):,}."
        )
    if network.family == "lattice":
        row, column = np.divmod(np.arange(N), lattice_sides(N)[1])
        return Layout(np.column_stack([column, row]).astype(float), wraps=True)
    if network.family == "ring" or network.arguments.get("rewire") == 0:
        places = _ring(N, network.arguments["k"])
    else:
        distances = yield from part(_distances(network.links(N)), 0.0, 0.3)
        places = yield from part(_by_stress(distances), 0.3, 0.9)
        places = yield from part(_spread(places), 0.9, 1.0)
    return Layout(places - places.min(axis=0))


def _ring(N: int, k: int) -> Floats:
    """A large ring goes in and out as it goes round, so that it has room for all, and its links show."""
    agents, lanes = np.arange(N), max(1 if k == 2 else 2, round(N / 100 if N < 600 else math.sqrt(N / 16)))
    turn, lane = np.divmod(agents, lanes)
    if lanes > 2:
        lane = np.where(turn % 2, lanes - 1 - lane, lane)
    angles = 2 * math.pi * (turn if lanes > 2 else agents) / (turn[-1] + 1 if lanes > 2 else N)
    radii = 1.15 * (math.ceil(N / lanes) / (2 * math.pi) + lane)
    return np.column_stack([radii * np.sin(angles), -radii * np.cos(angles)])


def _row_blocks(N: int) -> list[slice]:
    size = max(1, _BLOCK // N)
    return [slice(first, first + size) for first in range(0, N, size)]


def _distances(links: Links) -> Task[Array]:
    """Between each two agents, in links. Known communities are set a little further apart."""
    from scipy.sparse import csr_matrix

    first, neighbours = links.adjacency
    linked = csr_matrix((np.ones(len(neighbours), np.float32), neighbours.astype(int), first.astype(int)))
    distances, communities = np.empty((links.N, links.N), np.float32), communities_of(links)
    for rows in _row_blocks(links.N):
        distances[rows] = _links_away(linked, np.arange(links.N)[rows])
        yield rows.start / links.N
    if communities is not None:
        distances += np.float32(0.5 * distances.mean()) * (communities[:, None] != communities)
    return distances


def _links_away(linked: Array, sources: Array) -> Array:
    from scipy.sparse.csgraph import shortest_path

    return np.asarray(shortest_path(linked, "D", unweighted=True, indices=sources))


def _by_stress(distances: Array) -> Task[Floats]:
    N = len(distances)
    places, blocks = _first_guess(distances), _row_blocks(N)
    np.fill_diagonal(distances, np.inf)
    closeness = np.reciprocal(distances, out=distances)  # its square weighs a pair
    totals = np.einsum("ij,ij->i", closeness, closeness)[:, None]
    rounds = int(np.clip(6e7 / N**2, 15, 150))
    for done in range(rounds):
        for rows in blocks:
            across, up = (places[rows, axis, None] - places[:, axis] for axis in (0, 1))
            push = closeness[rows] / np.sqrt(across * across + up * up + np.float32(1e-9))
            pushed = np.column_stack([np.einsum("ij,ij->i", push, apart) for apart in (across, up)])
            places[rows] = (np.square(closeness[rows]) @ places + pushed) / totals[rows]
            yield (done + rows.start / N) / rounds
    return _widest_way(places.astype(float))


def _first_guess(distances: Array) -> Array:
    """Classical scaling, from the distances to a few agents. A small random shift parts equal ones."""
    random, N = np.random.default_rng(1), len(distances)
    squares = np.square(distances[:, random.permutation(N)[:100]])
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    places = centred @ np.linalg.eigh(centred.T @ centred)[1][:, -2:]
    places = places / places.std() + random.normal(0, 0.03, (N, 2))
    return np.asarray(places * distances.mean() / 2, np.float32)


def _widest_way(places: Floats) -> Floats:
    centred = places - places.mean(axis=0)
    return np.asarray(centred @ np.linalg.eigh(centred.T @ centred)[1][:, ::-1])


def _spread(places: Floats) -> Task[Floats]:
    """Scale them so that about half of their box is taken, and push apart any two that are too close."""
    from scipy.spatial import KDTree

    width, height = np.ptp(places, axis=0)
    places = places * math.sqrt(2.6 * len(places) / (width * max(height, width / 3)))
    rounds = 120
    for done in range(rounds):
        one, other = KDTree(places).query_pairs(1.0, output_type="ndarray").T
        apart = places[one] - places[other]
        lengths = np.hypot(*apart.T)[:, None].clip(1e-9)
        if not len(lengths) or lengths.min() > 0.95:
            break
        push = 0.45 * apart * (1.05 - lengths) / lengths
        np.add.at(places, one, push)
        np.subtract.at(places, other, push)
        yield done / rounds
    return places
