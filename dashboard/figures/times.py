"""The figure of consensus times. assets/page/js/live/ecdf.js draws the same curves as they grow."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from dashboard import words
from dashboard.jobs import shared
from dashboard.jobs.shared import Shared
from dashboard.palette import DASHES, INK, MUTED, SERIES, WATCHED
from dashboard.protocol.messages import Curve
from dashboard.render.drawing.drawing import Axis, Drawing, time_columns
from engine.backends import Offer, backend_for
from engine.chain.setting import Setting
from engine.results import statistics
from engine.results.samples import Samples
from engine.times import Time
from engine.util.arrays import Floats
from engine.util.errors import InputError

_CORNERS = 2000  # of an ECDF, at most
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


def figure(
    sampled: Sequence[Samples],
    pinned: Sequence[Samples],
    exact: Sequence[bool],
    reference: bool,
    deadline: float | None,
    watched: float | None,
) -> Shared[Drawing]:
    """`exact` says of each of the `sampled` whether to add its exact curve. Times are log10 sweeps."""
    first, names = sampled[0].model, _names(sampled)
    solved: list[Curve | None] = []
    for name, samples, wanted in zip(names, sampled, exact, strict=True):
        if wanted and shared.has_curve(samples.model):
            points = yield from shared.exact_curve(samples.model)
            solved.append(curve(f"{name}, exact" if name else "exact", *points))
        else:
            solved.append(None)
    labels = pin_labels([(each.model, each.seed) for each in pinned], sampled[0].seed)
    curves: dict[str, Sequence[Curve | None]] = {
        "sampled": [
            _of_samples(name or "sampled, 95% band", each) | {"band": statistics.ecdf_band(len(each))}
            for name, each in zip(names, sampled, strict=True)
        ],
        "pinned": list(map(_of_samples, labels, pinned)),
        "exact": solved,
    }
    other = reference_of(first) if reference else None
    if other is not None and other.as_dict() not in [each.model.as_dict() for each in sampled]:
        curves["reference"] = [(yield from reference_curve(first))]
    caps = {math.log10(each.model.max_sweeps or 1) for each in (*sampled, *pinned) if _unfinished(each)}
    if caps and deadline is not None and deadline > min(caps) + 1e-12:
        raise InputError("The deadline is after max_sweeps, so it is not known how many runs meet it.")
    return draw(curves, deadline, watched, sorted(caps))


def _unfinished(samples: Samples) -> float:
    return samples.summary.unfinished if samples.model.max_sweeps else 0.0


def _of_samples(label: str, samples: Samples) -> Curve:
    if share := _unfinished(samples):
        label += f": {words.percent(share)} unfinished"
    return curve(label, *statistics.ecdf(samples.log10_sweeps, _CORNERS))


def _names(sets: Sequence[Samples]) -> list[str]:
    """What tells the samples apart, which is nothing for a single one."""
    parts = [
        [*words.label(each.model).split(", "), f"seed {each.seed}", f"{len(each):,} runs"] for each in sets
    ]
    for own, each in zip(parts, sets, strict=True):
        own += [] if each.model.network else ["everyone hears everyone"]
    return told_apart(
        [", ".join(part for part in own if not all(part in other for other in parts)) for own in parts]
    )


def told_apart(names: list[str]) -> list[str]:
    """Names that are all different: where two are the same, each gets its place among the populations."""
    if len(set(names)) == len(names):
        return names
    return [", ".join(filter(None, (name, f"population {place}"))) for place, name in enumerate(names, 1)]


def pin_labels(pins: Sequence[tuple[Setting, int]], seed: int) -> list[str]:
    """For settings and their seeds. The seeds are named unless all are the `seed` of the other curves."""
    named = any(own != seed for _, own in pins)
    return [f"{words.label(setting)}, seed {own}" if named else words.label(setting) for setting, own in pins]


@lru_cache(maxsize=256)  # asked for in every update
def reference_of(setting: Setting) -> Setting | None:
    """The same with no network, or else two even camps. None if those have no room for its zealots."""
    if setting.network:
        return setting.replace(network=None, placement=None, zealots=setting.zealot_counts)
    try:
        return setting.replace(c=2, start=None)
    except InputError:
        return None


def title_at(setting: Setting) -> str:
    return f"Sweeps to {words.goal(setting)}"


def reference_label(setting: Setting) -> str:
    if setting.network:
        return "everyone hears everyone"
    return "c = 2" if setting.is_even else "c = 2 from even"


def reference_curve(setting: Setting) -> Shared[Curve]:
    """Exact where that is quick, and otherwise from runs of seed 1."""
    other, label = reference_of(setting), reference_label(setting)
    assert other is not None
    if shared.has_curve(other) or (other.c == 2 and not backend_for(other).why_not(Offer.TIMES)):
        return curve(label if setting.network else f"{label}, exact", *(yield from shared.exact_curve(other)))
    samples = yield from shared.sampled(other, shared.affordable_runs(other), 1)
    found = curve(f"{label}, sampled", *statistics.ecdf(samples.log10_sweeps, 160))
    if _unfinished(samples):
        found["cap"] = math.log10(other.max_sweeps or 1)
    return found


def draw(
    curves: dict[str, Sequence[Curve | None]],
    deadline: float | None,
    watched: float | None = None,
    caps: Sequence[float] = (),
) -> Drawing:
    """`curves` are by role. The `deadline`, the `watched` run's time and the `caps` are log10 sweeps."""
    styled = [
        (role, each, style)
        for role in ("exact", "reference", "pinned", "sampled")
        for each, style in zip(curves.get(role, ()), STYLES[role], strict=False)
        if each is not None
    ]
    drawing = Drawing("", y=Axis("runs finished", -0.02, 1.02, percent=True, name="share_finished"))
    ours = [x for role, each, _ in styled if role != "reference" for x in each["x"] if x > _AT_ONCE]
    ours += [*caps] if deadline is None else [*caps, deadline]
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
        *((f"cap of {Time(cap)}", cap, MUTED, "dashed") for cap in caps),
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
