"""The figure of consensus times. assets/page/js/live/ecdf.js draws the same curves as they grow."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from dashboard import words
from dashboard.jobs import shared
from dashboard.jobs.pool import Work
from dashboard.palette import DASHES, INK, MUTED, SERIES, WATCHED
from dashboard.protocol.messages import Curve
from dashboard.render.drawing.drawing import Axis, Drawing, time_columns
from engine.chain.setting import Setting
from engine.times import Time
from engine.util.arrays import Floats

TITLE = "Sweeps to consensus"
_AT_ONCE = -99  # stands for the logarithm of zero


class Style(NamedTuple):
    colour: str
    dash: str
    width: float
    stairs: bool


STYLES = {
    "sampled": [Style(colour, DASHES[2 * i % 5], 2.2, True) for i, colour in enumerate(SERIES)],
    "pinned": [Style(SERIES[2 + i], DASHES[4 - i], 2, True) for i in range(4)],
    "exact": [
        Style("#b9b0e6", "solid", 6, False),
        *(Style(f"{colour}50", "solid", 6, False) for colour in SERIES[1:]),
    ],
    "reference": [Style(MUTED, "dashed", 2, False)],
}
"""By role, for the first curve in that role, the second, and so on. The page is given these too."""


def curve(label: str, x: Floats, y: Floats) -> Curve:
    """JSON has no infinities: a time of never is left out, and one of zero is put far to the left."""
    kept = x < np.inf
    return {"label": label, "x": x[kept].clip(_AT_ONCE).tolist(), "y": y[kept].tolist()}


def exact_curve(setting: Setting, label: str) -> Work:
    return curve(label, *(yield from shared.exact_curve(setting)))


def reference_label(setting: Setting) -> str:
    return "c = 2, exact" if setting.is_even else "c = 2 from even, exact"


def draw(
    curves: dict[str, Sequence[Curve | None]], deadline: float | None, watched: float | None = None
) -> Drawing:
    """`curves` are by role. The `deadline` and the `watched` run's time are log10 sweeps."""
    styled = [
        (role, each, style)
        for role in ("exact", "reference", "pinned", "sampled")
        for each, style in zip(curves.get(role, ()), STYLES[role], strict=False)
        if each is not None
    ]
    drawing = Drawing("", y=Axis("runs finished", -0.02, 1.02, percent=True, name="share_finished"))
    ours = [x for role, each, _ in styled if role != "reference" for x in each["x"] if x > _AT_ONCE]
    ours += [] if deadline is None else [deadline]
    near = [
        x for role, each, _ in styled if role == "reference" and not _is_far(each, ours) for x in each["x"]
    ]
    drawing.x = axis = Axis.around("time (sweeps, log scale)", ours + near, log=True, name="sweeps")
    for role, each, style in styled:
        label, median = (
            each["label"],
            next((x for x, y in zip(each["x"], each["y"], strict=True) if y >= 0.5), None),
        )
        if role == "reference" and median is not None and not axis.low <= median <= axis.high:
            label += f": off the axis, near {words.powers(Time(median))}"
        if deadline is not None:
            label += f" ({words.percent(_read_off(each, deadline, style.stairs))} in time)"
        _add_curve(drawing, axis, label, each, style)
    for name, at, colour, dash in (
        ("deadline", deadline, INK, "dotted"),
        ("watched run", watched, WATCHED, "solid"),
    ):
        if at is not None and axis.low <= at <= axis.high:
            drawing.add("lines", xs=[[at, at]], ys=[[-0.02, 1.02]], colour=colour, width=2, dash=dash)
            drawing.outline(name, [], colour, 2, dash)
    drawing.table = {
        "curve": [each["label"] for _, each, _ in styled for _ in each["x"]],
        **time_columns(
            "sweeps", [Time(x if x > _AT_ONCE else -math.inf) for _, each, _ in styled for x in each["x"]]
        ),
        "share_finished": [y for _, each, _ in styled for y in each["y"]],
    }
    return drawing


def _add_curve(drawing: Drawing, axis: Axis, label: str, each: Curve, style: Style) -> None:
    """The curve's own points, and apart from them its level ends."""
    x, y = np.array(each["x"]), np.array(each["y"])
    inside = (x >= axis.low) & (x <= axis.high)
    first, last = (_read_off(each, end, style.stairs) for end in (axis.low, axis.high))
    x, y, look = x[inside], y[inside], {"colour": style.colour, "dash": style.dash, "width": style.width}
    whole = np.array([[axis.low, *x, axis.high], [first, *y, last]])
    if band := each.get("band"):
        xs, ys = np.repeat(whole[0], 2)[1:], np.repeat(whole[1], 2)[:-1]
        edge = np.concatenate([ys + band, ys[::-1] - band]).clip(0, 1)
        drawing.add("areas", xs=[[*xs, *xs[::-1]]], ys=[edge.tolist()], text="", colour=f"{style.colour}33")
    ends: dict[str, Any] = {
        "xs": [whole[0, :2].tolist(), whole[0, -2:].tolist()],
        "ys": [whole[1, :2].tolist(), whole[1, -2:].tolist()],
    }
    drawing.add("lines", **ends, **look, stairs=style.stairs)
    drawing.series(label, x, y, style.colour, dash=style.dash, width=style.width, stairs=style.stairs)


def _read_off(each: Curve, at: float, stairs: bool) -> float:
    x, y = each["x"], each["y"]
    if stairs or not x:
        return [0.0, *y][np.searchsorted(x, at + 1e-12, side="right")]
    return float(np.interp(at, x, y, left=0.0))


def _is_far(each: Curve, ours: list[float]) -> bool:
    """Whether making room for a curve would squeeze the others."""
    both = ours + each["x"]
    return bool(ours) and max(both) - min(both) > max(4.5, 2.5 * (max(ours) - min(ours)))
