"""The Theory tab's figures on the two processes: exact up to three opinions, and sampled beyond."""

import math

import numpy as np

from dashboard.figures.figure import Figure
from dashboard.figures.points import at, option_columns
from dashboard.jobs import shared
from dashboard.jobs.pool import Work
from dashboard.palette import ACCENT, GRID, INK, MUTED, SECOND
from dashboard.render.drawing.drawing import Axis, Drawing, time_columns
from dashboard.words import label, percent, powers
from engine.backends import Offer
from engine.chain.birth_death import shortcut_edge
from engine.chain.setting import Setting
from engine.exact.moments import Exact
from engine.means.best import best_method
from engine.results.samples import Samples
from engine.times import Time
from engine.util.errors import InputError

_WINDOW = "#d0ede3"
Split = tuple[Exact | Samples, Exact]


def _split(setting: Setting, seed: int) -> Work:
    if setting.why_never:
        raise InputError(setting.never_in_words())
    two = yield from shared.solved(at(setting, c=2))
    if setting.c <= 3 and best_method(setting, None) == "exact":
        return (yield from shared.solved(setting)), two
    return (yield from shared.sampled(setting, 3 * shared.affordable_runs(setting), seed)), two


def _blank(result: Exact | Samples, setting: Setting) -> Drawing:
    how = "Exact" if isinstance(result, Exact) else f"Sampled, {len(result):,} runs"
    return Drawing(f"{how} · {label(setting)}")


def _draw_law(data: Split, setting: Setting, seed: int) -> Drawing:
    result, top, edge = data[0], setting.N // 2, shortcut_edge(setting.N, setting.p)
    if isinstance(result, Exact):
        law = result.minority_law
    else:
        law = np.bincount(result.minority_at_two, minlength=top + 1) / len(result)
    drawing, m, height = _blank(result, setting), np.arange(top + 1), 1.12 * float(law.max())
    drawing.x = Axis("m, the smaller of the last two camps", -0.5, top + 0.5 + 0.01 * top, name="m")
    drawing.y = Axis("probability", 0, height, name="probability")
    drawing.add(
        "boxes", left=[-0.5], right=edge - 0.5, bottom=0, top=height, fill=_WINDOW, tip="shortcut window"
    )
    drawing.series("law of m", np.repeat(np.arange(top + 2) - 0.5, 2), [0, *np.repeat(law, 2), 0], ACCENT)
    drawing.swatches([(f"shortcut window, m < {edge}", _WINDOW)])
    drawing.note = f"{percent(min(1.0, round(float(law[:edge].sum()), 9)))} of runs take the shortcut."
    drawing.note += (
        " The window is the edge of the trap at η\u00a0=\u00a0N." if setting.listening.sparse else ""
    )
    drawing.table = {
        "p": setting.p,
        "c": setting.c,
        "N": setting.N,
        "m": m,
        "probability": law,
        "shortcut": m < edge,
        **option_columns([setting]),
    }
    return drawing


def _draw_split(data: Split, setting: Setting, seed: int) -> Drawing:
    result, two = data
    drawing = _blank(result, setting)
    if isinstance(result, Exact):
        first, second, total = result.mean_to_two, result.mean_from_two, result.mean
    else:
        summary = result.summary
        first, second, total = (
            summary.mean_to_two,
            summary.mean_from_two,
            (summary.refined_mean or summary.mean).value,
        )
        drawing.note = (
            "Rare long runs may dominate these means, so they may be too low." if summary.heavy_tail else ""
        )
    rows: dict[str, tuple[Time, str]] = {
        "process I": (first, SECOND),
        "process II": (second, ACCENT),
        "both": (total, INK),
        "c = 2": (two.mean, MUTED),
    }
    times = [time for time, _ in rows.values()]
    inner = Axis.around("mean time (sweeps, log scale)", [0.0, *(time.log10 for time in times)], log=True)
    pad = 0.08 * (inner.high - inner.low)
    drawing.x = axis = Axis(inner.label, inner.low - pad, inner.high + pad, log=True, name="sweeps")
    drawing.y = Axis("", -3.5, 0.7, ticks={-i: name for i, name in enumerate(rows)}, name="stage")
    for i, (name, (time, colour)) in enumerate(rows.items()):
        x = time.log10 if math.isfinite(time.log10) else inner.low
        drawing.add("lines", xs=[[axis.low, x]], ys=[[-i, -i]], colour=GRID, width=3, dash="solid")
        drawing.add(
            "points",
            x=[x],
            y=-i,
            colour=colour,
            fill=colour,
            marker="circle",
            tip=f"{name}: {powers(time)} sweeps",
        )
        drawing.label(x, 0.3 - i, powers(time))
    drawing.table = {"p": setting.p, "c": setting.c, "N": setting.N, "stage": list(rows)}
    drawing.table = {**drawing.table, **time_columns("mean_sweeps", times), **option_columns([setting])}
    return drawing


LAW = Figure(
    name="law",
    title="How even the last two camps are",
    caption="A run whose smaller camp is in the shaded window has slipped past the two-camp trap. Raise c to "
    "see whether more opinions use the same shortcut, which the paper leaves open.",
    compute=_split,
    draw=_draw_law,
    layers=("boxes", "lines"),
    seeded=True,
    needs=(Offer.EXACT,),
    sparse=(
        "How even the last two camps are",
        "With few others heard, two camps have no sharp trap, and may have none. The further left, the "
        "clearer the lead with which the last contest begins.",
    ),
)
SPLIT = Figure(
    name="split",
    title="Where the time goes",
    caption="Process I lasts until two opinions are left, and process II finishes the contest. Under "
    "heterophily the wait is in process II; under homophily process I is slow too.",
    compute=_split,
    draw=_draw_split,
    layers=("lines", "points", "labels"),
    seeded=True,
    needs=(Offer.EXACT,),
)
