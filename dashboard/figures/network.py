"""The agents of a run on their network."""

import math
from importlib import import_module

import numpy as np

from dashboard.palette import INK, MUTED, OPINIONS, SHAPES
from dashboard.render.drawing.drawing import Axis, Drawing
from engine.chain.setting import Setting
from engine.networks.families import lattice_sides
from engine.networks.links import Links
from engine.util.arrays import Array, Floats, Ints
from engine.util.cache import TABLES
from engine.util.errors import LimitError

TITLE = "The agents on their network"
MOST_AGENTS, MOST_LINKS = 3000, 50_000


def layout(setting: Setting) -> Floats:
    """A place in the unit square for each agent. The same links always get the same places."""
    links = setting.links
    if links.N > MOST_AGENTS or len(links.pairs) > MOST_LINKS:
        raise LimitError(
            f"A picture may have {MOST_AGENTS:,} agents and {MOST_LINKS:,} links, "
            f"and this network has {links.in_words()}."
        )
    family, agents = setting.network and setting.network.family, np.arange(links.N)
    if family == "ring":
        angles = 2 * math.pi * agents / links.N
        places = np.column_stack([np.sin(angles), np.cos(angles)])
    elif family == "lattice":
        places = np.column_stack(np.divmod(agents, lattice_sides(links.N)[1])[::-1]) * [1.0, -1.0]
    elif (places := TABLES.get(key := ("layout", links.shape_hash))) is None:
        TABLES.put(key, places := _by_forces(links))
    return np.asarray((places - places.min(axis=0)) / np.ptp(places, axis=0).clip(1e-9))


def _by_forces(links: Links) -> Floats:
    """Kamada and Kawai's method spreads the agents more evenly, but needs every distance."""
    nx = import_module("networkx")
    graph = nx.empty_graph(links.N)
    graph.add_edges_from(links.pairs.tolist())
    places = nx.kamada_kawai_layout(graph) if links.N <= 300 else nx.spring_layout(graph, seed=1)
    return np.array([places[agent] for agent in range(links.N)])


def draw(setting: Setting, opinions: Ints) -> Drawing:
    """`opinions` count from 0. A lattice's links from one edge round to the other are left out."""
    places, links = layout(setting), setting.links
    names = np.fromiter(links.names, object, links.N)
    drawing = Drawing("", table={"agent": names, "opinion": opinions + 1}, bare=True)
    drawing.x, drawing.y = Axis("", -0.04, 1.04, name="x"), Axis("", -0.04, 1.04, name="y")
    pairs = links.pairs
    rivals = opinions[pairs[:, 0]] != opinions[pairs[:, 1]]
    drawn = np.abs(np.diff(places[pairs], axis=1)).max(axis=(1, 2)) < (
        0.99 if setting.network == "lattice" else 2
    )
    strength = min(1.0, 25 / math.sqrt(len(pairs)))  # so that many links do not hide the agents
    for name, own, shade, alpha in (("allies", ~rivals, MUTED, 64), ("rivals", rivals, INK, 160)):
        colour = f"{shade}{round(alpha * strength):02x}"
        _add_links(drawing, places, pairs[own & drawn], colour)
        drawing.outline(f"links between {name}: {own.sum():,}", [], colour, 1)
    size = float(np.clip(130 / math.sqrt(links.N), 4, 16))
    for opinion in range(setting.c):
        colour, shape = OPINIONS[opinion % len(OPINIONS)].colour, SHAPES[opinion % len(SHAPES)]
        own = opinions == opinion
        x, y = places[own].T.tolist()
        drawing.key(f"opinion {opinion + 1}: {own.sum()}", shape, colour)
        drawing.add(
            "points",
            x=x,
            y=y,
            colour=colour,
            fill=colour,
            marker=shape,
            tip=list(map(str, names[own])),
            size=size,
        )
    return drawing


def _add_links(drawing: Drawing, places: Floats, pairs: Array, colour: str) -> None:
    """As one line with gaps, which draws far faster than many."""
    if len(pairs):
        x, y = (
            np.concatenate([places[pairs], np.full((len(pairs), 1, 2), np.nan)], axis=1)
            .reshape(-1, 2)
            .T.tolist()
        )
        drawing.add("lines", xs=[x], ys=[y], colour=colour, width=1, dash="solid")
