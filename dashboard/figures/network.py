"""The agents of a run on their network."""

import math
from collections.abc import Sequence

import numpy as np

from dashboard.jobs import shared
from dashboard.palette import ACCENT, INK, MUTED, OPINIONS, SHAPES
from dashboard.render.drawing.drawing import Axis, Drawing
from engine.chain.setting import Setting
from engine.simulation import Simulation
from engine.util.arrays import Array, Floats, Ints

TITLE = "The agents on their network"
RIVALS_TITLE = "Links between rivals"
SURVEY = (
    "Friends grow alike at any p, because they copy each other. A survey could mistake this for homophily."
)


def draw(
    setting: Setting, opinions: Ints, listener: int | None = None, heard: Sequence[int] = ()
) -> shared.Shared[Drawing]:
    """`opinions` count from 0. With a `listener`, its links to those it has `heard` stand out."""
    links = setting.links
    assert setting.network is not None
    places, wraps = yield from shared.laid_out(setting.network, setting.N)
    places = places / np.ptp(places, axis=0).clip(1e-9) * [1, -1] + [0, 1]
    names = np.fromiter(links.names, object, links.N)
    drawing = Drawing("", table={"agent": names, "opinion": opinions + 1}, bare=True)
    drawing.x, drawing.y = Axis("", -0.04, 1.04, name="x"), Axis("", -0.04, 1.04, name="y")
    pairs = links.pairs
    rivals = opinions[pairs[:, 0]] != opinions[pairs[:, 1]]
    drawn = np.abs(np.diff(places[pairs], axis=1)).max(axis=(1, 2)) < (0.99 if wraps else 2)
    strength = min(1.0, 25 / math.sqrt(len(pairs)))  # so that many links do not hide the agents
    for name, own, shade, alpha in (("allies", ~rivals, MUTED, 64), ("rivals", rivals, INK, 160)):
        colour = f"{shade}{round(alpha * strength):02x}"
        _add_links(drawing, places, pairs[own & drawn], colour)
        drawing.outline(f"links between {name}: {own.sum():,}", [], colour, 1)
    if listener is not None and heard:
        _add_links(drawing, places, np.array([(listener, other) for other in heard]), ACCENT, 3)
        drawing.outline("heard in the last step", [], ACCENT, 3)
    size = float(np.clip(130 / math.sqrt(links.N), 4, 16))
    drawing.agents = places, size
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


def rivals(run: Simulation) -> Drawing:
    table = {name: column.to_numpy() for name, column in run.rival_links.items()}
    drawing, sweeps = Drawing("", SURVEY, table=table), table["sweep"]
    drawing.x = Axis("time (sweeps)", 0, float(sweeps[-1]) or 1.0, name="sweeps")
    drawing.y = Axis("links that join rivals", -0.02, 1.02, percent=True, name="share")
    drawing.series("this run", sweeps, table["share"], ACCENT)
    drawing.series("by chance", sweeps, table["by_chance"], ACCENT, dash="dotted")
    return drawing


def _add_links(drawing: Drawing, places: Floats, pairs: Array, colour: str, width: float = 1) -> None:
    """As one line with gaps, which draws far faster than many."""
    if len(pairs):
        x, y = (
            np.concatenate([places[pairs], np.full((len(pairs), 1, 2), np.nan)], axis=1)
            .reshape(-1, 2)
            .T.tolist()
        )
        drawing.add("lines", xs=[x], ys=[y], colour=colour, width=width, dash="solid")
