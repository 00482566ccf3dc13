"""The figures of one run. The page's scripts in assets/page/js/live draw the same, sixty times a second."""

import math
from collections.abc import Sequence

import numpy as np

from dashboard.palette import DASHES, INK, MUTED, OPINIONS, PAPER, SHAPES, WATCHED
from dashboard.render.drawing.drawing import Axis, Drawing
from dashboard.render.drawing.ternary import to_xy
from engine.simulation import Simulation
from engine.util.arrays import Array, Floats, Ints

PATH_TITLE, SHARES_TITLE, AGENTS_TITLE = "The path of one run", "Shares over time", "The agents"
EARLIER = f"{MUTED}4d", 1.3  # the colour and width of an earlier run's path
MANY = (
    "The corners are the three largest opinions, rescaled to sum to 1. The path breaks when one is overtaken."
)


def holders(counts: Ints) -> Ints:
    """For each row, the opinion at each corner, or −1. Each keeps its corner until it is overtaken."""
    held = [*sorted(np.argsort(-counts[0], kind="stable")[:3].tolist()), -1][:3]
    rows = []
    for row in counts.tolist():
        for opinion, count in enumerate(row if len(row) > 3 else ()):
            weakest = min(held, key=row.__getitem__)
            if count > row[weakest] and opinion not in held:
                held = [opinion if holder == weakest else holder for holder in held]
        rows.append(held)
    return np.array(rows)


def places(counts: Ints) -> tuple[Floats, Ints]:
    """Each row's point in the triangle, and the rows before which the path breaks."""
    corners = holders(counts)
    held = np.where(corners >= 0, np.take_along_axis(counts, corners, axis=1), 0)
    return to_xy(held / held.sum(axis=1, keepdims=True)), 1 + np.flatnonzero(
        np.diff(corners, axis=0).any(axis=1)
    )


def run_table(sweeps: Floats, counts: Ints) -> dict[str, object]:
    """The columns of `Model.trajectory`."""
    return {"sweep": sweeps, **{f"n{opinion}": column for opinion, column in enumerate(counts.T, 1)}}


def add_path(drawing: Drawing, name: str, counts: Ints, colour: str, width: float = 2.4) -> None:
    points, breaks = places(counts)
    x, y = np.insert(points, breaks, np.nan, axis=0).T.tolist()
    drawing.add("lines", xs=[x], ys=[y], colour=colour, width=width, dash="solid")
    if name not in (entry["label"] for entry in drawing.legend):
        drawing.outline(name, [], colour, width)


def add_earlier(drawing: Drawing, counts: Ints) -> None:
    add_path(drawing, "earlier runs", counts, *EARLIER)


def add_point(drawing: Drawing, counts: Ints, corners: Sequence[int]) -> None:
    held = np.array([counts[holder] if holder >= 0 else 0 for holder in corners])
    if not held.any():  # the opinions at the corners have all died out
        return
    x, y = to_xy(held / held.sum()).tolist()
    drawing.add("points", x=[x], y=y, colour=INK, fill=WATCHED, marker="circle", tip="", size=13)
    drawing.key("the run now", "circle", WATCHED)


def corners_of(run: Simulation) -> list[int]:
    """The opinions that hold the corners at the end of its path."""
    held: list[int] = holders(np.vstack([run.path_arrays()[1], run.counts]))[-1].tolist()
    return held


def shares(sweeps: Floats, counts: Ints) -> Drawing:
    drawing = Drawing("", table=run_table(sweeps, counts))
    drawing.x = Axis("time (sweeps)", 0, float(sweeps[-1]) or 1.0, name="sweeps")
    drawing.y = Axis("share of the agents", -0.02, 1.02, percent=True, name="share")
    for opinion, column in enumerate(counts.T):
        colour, dash = OPINIONS[opinion % len(OPINIONS)].colour, DASHES[opinion % len(DASHES)]
        drawing.series(f"opinion {opinion + 1}", sweeps, column / counts[0].sum(), colour, dash=dash)
    return drawing


def agents(
    opinions: Ints,
    c: int,
    listener: int | None = None,
    heard: Sequence[int] = (),
    ringed: Array | None = None,
) -> Drawing:
    """With a `listener`, its links to those it has `heard` are drawn, and the others fade.

    `ringed` marks those who have just changed. The legend, which two crowds share, then has no counts.
    """
    columns = math.ceil(math.sqrt(1.6 * len(opinions)))
    row, column = np.divmod(np.arange(len(opinions)), columns)
    drawing = Drawing("", table={"agent": 1 + np.arange(len(opinions)), "opinion": opinions + 1}, bare=True)
    drawing.x, drawing.y = Axis("", -1, columns, name="column"), Axis("", -row[-1] - 1, 1, name="row")
    size, linked = min(22.0, 380 / (columns + 1)), np.isin(np.arange(len(opinions)), heard)
    drawing.agents = np.column_stack([column, -row]), size if ringed is None else 0.5 * size
    if ringed is not None:
        x, y, size = column[ringed].tolist(), (-row[ringed]).tolist(), 0.5 * size
        drawing.add("points", x=x, y=y, colour=INK, fill=PAPER, marker="circle", tip="", size=1.7 * size)
        drawing.key("just changed", "circle", hollow=True)
        drawing.table = {**drawing.table, "just_changed": ringed}
    for opinion in range(c):
        colour, shape = OPINIONS[opinion % len(OPINIONS)].colour, SHAPES[opinion % len(SHAPES)]
        own = opinions == opinion
        name = f"opinion {opinion + 1}"
        drawing.key(f"{name}: {own.sum()}" if ringed is None else name, shape, colour)
        for chosen, fill in (
            (own & ~linked, colour + ("33" if listener is not None else "")),
            (own & linked, colour),
        ):
            x, y = column[chosen].tolist(), (-row[chosen]).tolist()
            drawing.add(
                "points", x=x, y=y, colour=f"{fill[:7]}00", fill=fill, marker=shape, tip="", size=size
            )
        if listener is not None:
            at, ends = (int(column[listener]), -int(row[listener])), np.flatnonzero(own & linked)
            xs, ys = [[at[0], int(column[i])] for i in ends], [[at[1], -int(row[i])] for i in ends]
            drawing.add("lines", xs=xs, ys=ys, colour=f"{colour}70", width=1, dash="solid")
    if listener is not None:
        own_colour = OPINIONS[opinions[listener]].colour
        for edge, fill, shape, scale in (
            (INK, PAPER, "circle", 1.8),
            (own_colour, own_colour, SHAPES[opinions[listener] % len(SHAPES)], 1),
        ):
            drawing.add(
                "points",
                x=[at[0]],
                y=at[1],
                colour=edge,
                fill=fill,
                marker=shape,
                tip="",
                size=max(size, 8) * scale,
            )
    return drawing


def mark_zealots(drawing: Drawing, zealots: Array) -> None:
    """In a picture of agents."""
    if drawing.agents is not None and zealots.any():
        (x, y), size = drawing.agents[0][zealots].T.tolist(), 0.45 * drawing.agents[1]
        drawing.add("points", x=x, y=y, colour=PAPER, fill=INK, marker="circle", tip="zealot", size=size)
        drawing.key("zealot", "circle")
        drawing.table = {**drawing.table, "zealot": zealots}
