"""The Scaling tab's exact figures against N."""

import math

import numpy as np

from dashboard.figures.figure import Figure
from dashboard.figures.points import (
    TIME_AXIS,
    Solved,
    at,
    at_any_size,
    even_three,
    one_by_one,
    option_columns,
    options_in_words,
    target,
)
from dashboard.jobs import shared
from dashboard.jobs.pool import Work
from dashboard.palette import ACCENT, INK, MUTED, SECOND, SERIES
from dashboard.render.drawing.drawing import MARKERS, Axis, Drawing, time_columns
from dashboard.words import powers
from engine.backends import Offer
from engine.chain.setting import Setting
from engine.results.statistics import growth_rate
from engine.times import Time
from engine.triangle.flow import P_STAR

_RAREST = 1e-4
_WHY_P_STAR = (
    f"Why p* = √6 − 2 ≈ {P_STAR:.4f}: on the way from the centre, the runner-up falls to √(2/3) of the "
    "leader. If p / (1 − p) is larger than that, the leader stops losing members and wins outright."
)
_SHORTCUT_P, _SHORTCUT_N = (0.3, 0.37, 0.43, 0.47, 0.65), (30, 60, 120, 180, 240, 300, 420, 600)


def _sizes(N: int) -> list[int]:
    """Multiples of 6, so that both two and three camps can start level."""
    top = max(300, N)
    return sorted({6 * round(top * i / 60) for i in range(1, 11)})


def _growth(subject: Setting) -> Work:
    most = shared.most_of_three(subject)
    settings = [at(subject, c=c, N=N) for N in _sizes(subject.N) for c in (2, 3) if c == 2 or most >= N]
    return one_by_one(settings, shared.solved)


def _draw_growth(found: Solved, subject: Setting) -> Drawing:
    p, sizes = subject.p, _sizes(subject.N)
    drawing, fits = Drawing(f"Exact · p = {p:.12g}{options_in_words(subject, sizes[0])}"), []
    curves: dict[str, tuple[int, str, str, str, str]] = {
        "⟨T₂→₁⟩": (2, "mean", MUTED, "solid", "square"),
        "⟨T₃→₁⟩": (3, "mean", ACCENT, "solid", "circle"),
        "⟨T₃→₂⟩": (3, "mean_to_two", SECOND, "solid", "triangle"),
        "the paper's prediction": (3, "prediction", INK, "dotted", "x"),
    }
    if subject.listening.sparse:
        del curves["the paper's prediction"]
    rows: list[tuple[str, Setting, Time]] = []
    for name, (c, quantity, colour, dash, marker) in curves.items():
        times = {s: getattr(exact, quantity) for s, exact in found.items() if s.c == c}
        x, y = np.array([s.N for s in times], float), np.array([time.log10 for time in times.values()])
        tips = [f"{name} at N = {s.N}: {powers(time)} sweeps" for s, time in times.items()]
        drawing.series(name, x, y, colour, dash=dash, marker=marker, tips=tips)
        drawing.targets += [(s.N, time.log10, target(s)) for s, time in times.items() if not time.never]
        rows += [(name, s, time) for s, time in times.items()]
        x, y = x[len(x) // 2 :], y[len(y) // 2 :]
        if quantity != "prediction" and len(x) > 1 and np.isfinite(y).all():
            fits.append(f"{name} {growth_rate(x, y):.4f} (N {x[0]:.0f} to {x[-1]:.0f})")
    drawing.note = f"Fitted a in exp(aN): {'; '.join(fits)}." if fits else ""
    if any(time.never for _, _, time in rows):
        drawing.note += " Times that are never are not drawn."
    if sizes[-1] > (most := shared.most_of_three(subject)):
        drawing.note += f" c = 3 is solved up to N = {most}."
    drawing.x = Axis("N", 0, 1.04 * sizes[-1], name="N")
    drawing.y = Axis.around(TIME_AXIS, (time.log10 for _, _, time in rows), log=True, name="sweeps")
    names, settings, all_times = map(list, zip(*rows, strict=True))
    drawing.table = {
        "p": p,
        "quantity": names,
        "N": [s.N for s in settings],
        **time_columns("sweeps", all_times),
        **option_columns(settings),
    }
    return drawing


def _odds(chance: float) -> float:
    """A scale that spreads out the chances near 1 as well as those near 0."""
    return math.log10(chance / (1 - chance))


def _shortcuts(subject: Setting) -> Work:
    chances = dict.fromkeys((subject.p, *_SHORTCUT_P))
    return one_by_one((at(subject, p=chance, N=N) for N in _SHORTCUT_N for chance in chances), shared.solved)


def _draw_shortcuts(found: Solved, subject: Setting) -> Drawing:
    p, drawing = subject.p, Drawing(f"Exact · c = 3{options_in_words(subject, _SHORTCUT_N[0])}")
    for i, chance in enumerate(sorted({p, *_SHORTCUT_P})):
        own = {s: exact.shortcut_probability or 0.0 for s, exact in found.items() if s.p == chance}
        y = [_odds(value) if _RAREST < value < 1 - _RAREST else math.nan for value in own.values()]
        name, colour = (
            f"p = {chance:.12g}" + (" (yours)" if chance == p else ""),
            INK if chance == p else SERIES[i],
        )
        tips = [f"p = {chance:.12g}, N = {s.N}: {value:.4%}" for s, value in own.items()]
        dash = "solid" if chance == p else "dashed"
        drawing.series(name, [s.N for s in own], y, colour, dash=dash, marker=MARKERS[i], tips=tips)
        drawing.targets += [
            (s.N, value, target(s)) for s, value in zip(own, y, strict=True) if math.isfinite(value)
        ]
    drawing.x = Axis("N", 0, 1.04 * _SHORTCUT_N[-1], name="N")
    heights = Axis.around("", [-1.0, 1.0, *(y for _, y, _ in drawing.targets)])
    ticks = {_odds(share): f"{100 * share:g}%" for share in (1e-4, 1e-3, 0.01, 0.1, 0.5, 0.9, 0.99, 0.999)}
    drawing.y = Axis(
        "take the shortcut (log odds)", heights.low, heights.high, ticks=ticks, name="log10_odds"
    )
    drawing.note = "Chances within 0.01% of never or always are not drawn."
    if not subject.listening.sparse:
        drawing.note = f"{_WHY_P_STAR} {drawing.note}"
    chances = [exact.shortcut_probability for exact in found.values()]
    drawing.table = {
        "p": [s.p for s in found],
        "N": [s.N for s in found],
        "shortcut_probability": chances,
        **option_columns(found),
    }
    return drawing


GROWTH = Figure(
    name="growth",
    title="Time against population size, for c = 2 and 3",
    caption="A straight line here is exponential growth. T₂→₁ and T₃→₁ are consensus times from two and "
    "three opinions, and T₃→₂ is the time until the third dies out.",
    compute=_growth,
    draw=_draw_growth,
    layers=("lines", "points"),
    subject=even_three,
    needs=(Offer.EXACT,),
)
SHORTCUT = Figure(
    name="shortcut",
    title="The shortcut against population size, for c = 3 only",
    caption="Below p* the shortcut dies out as N grows, so the speed-up belongs to small populations. From "
    "p* to ½ it becomes certain instead.",
    compute=_shortcuts,
    draw=_draw_shortcuts,
    layers=("lines", "points"),
    subject=at_any_size,
    needs=(Offer.EXACT,),
    sparse=(
        "The shortcut against population size, for c = 3 only",
        "The chance that the last two camps begin outside the paper's trap. That trap, and its p*, "
        "are for η = N: here the window only says how clear the lead is.",
    ),
)
