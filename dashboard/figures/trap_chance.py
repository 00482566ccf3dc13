"""The Theory tab's map of the two-camp trap under heterophily, over p and c."""

import math
from bisect import bisect

import numpy as np

from dashboard.figures.figure import Figure
from dashboard.figures.points import at, even_three, nth, option_columns, target
from dashboard.jobs import shared
from dashboard.jobs.pool import Work
from dashboard.palette import HEAT_STOPS, INK, SECOND
from dashboard.render.drawing.drawing import Drawing
from dashboard.render.drawing.heatmap import Cell, add_cells, index_axis
from dashboard.words import percent
from engine.backends import Offer
from engine.chain.birth_death import shortcut_edge
from engine.chain.setting import Setting
from engine.triangle.laws import critical_opinions

_PS, _CS = tuple(round(0.2 + 0.025 * i, 3) for i in range(12)), (2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20)
_CHANCES = (0.05, 0.35, 0.65, 0.95)
_NAMES = ("under 5%", "to 35%", "to 65%", "to 95%", "more")
_TOO_SLOW = "#f3bf96"

Chances = dict[Setting, float | None]
"""None stands for a cell whose runs would take too long."""


def _runs(subject: Setting) -> int:
    """For each cell, so that all of them together take some seconds."""
    runs = min(200, 150_000 // subject.N)
    return max(10, runs // 5) if subject.listening.sparse else runs


def _chances(subject: Setting, seed: int) -> Work:
    settings = [at(subject, p=p, c=c) for p in _PS for c in _CS if c <= subject.N]
    found: Chances = {}
    for setting in settings:
        work = shared.sampled_if_quick(setting, _runs(subject), seed)
        samples = yield from nth(work, len(found), len(settings))
        edge = shortcut_edge(setting.N, setting.p)
        found = found | {setting: samples and float(np.mean(samples.minority_at_two >= edge))}
        yield found
    return found


def _cell(setting: Setting, chance: float | None) -> Cell:
    place, name = (_PS.index(setting.p), _CS.index(setting.c)), f"p = {setting.p}, c = {setting.c}"
    if chance is None:
        return Cell(*place, _TOO_SLOW, "", f"{name}: these runs would take too long", target(setting))
    text = f"{100 * chance:.0f}" if _CHANCES[0] <= chance < _CHANCES[-1] else ""
    fill = HEAT_STOPS[bisect(_CHANCES, chance)]
    return Cell(*place, fill, text, f"{name}: {percent(chance)} of runs", target(setting))


def _add_threshold(drawing: Drawing) -> None:
    """The rows are spaced about as log c is, so the curve passes between them on that scale."""
    ps = np.linspace(_PS[0], _PS[-1], 221)
    critical = np.array([critical_opinions(p) for p in ps])
    columns = np.interp(ps, _PS, range(len(_PS)))
    rows = np.interp(np.log(critical), np.log(_CS), range(len(_CS)), right=math.nan)
    drawing.series("c* = 2(q/p)²", columns, rows, SECOND, width=3)


def _add_sliders(drawing: Drawing, p: float, c: int) -> None:
    x, y = (int(np.abs(np.array(axis) - value).argmin()) for axis, value in ((_PS, p), (_CS, c)))
    box = np.array([[-1, 1, 1, -1, -1], [-1, -1, 1, 1, -1]]) * 0.47
    drawing.series("nearest to your sliders", x + box[0], y + box[1], INK)


def _note(subject: Setting, p: float) -> str:
    if p >= 0.5:
        return f"This map is for heterophily, p < ½, so your p = {p:.12g} is not on it."
    if p < _PS[0]:
        return f"Your p = {p:.12g} lies to the left of this map."
    return "" if subject.listening.sparse else f"At your p = {p:.12g}, c* is {critical_opinions(p):.1f}."


def _draw(found: Chances, subject: Setting, seed: int, p: float, c: int) -> Drawing:
    runs = _runs(subject)
    method = f"Sampled, {runs} runs a cell · N = {subject.N}{subject.options_in_words()}"
    drawing = Drawing(method, _note(subject, p))
    drawing.x, drawing.y = index_axis("p", _PS, most=6), index_axis("c", _CS, most=len(_CS))
    add_cells(drawing, [_cell(setting, chance) for setting, chance in found.items()])
    drawing.swatches(zip(_NAMES, HEAT_STOPS, strict=True))
    if None in found.values():
        drawing.swatches([("would take too long", _TOO_SLOW)])
    if not subject.listening.sparse:
        _add_threshold(drawing)
    if _PS[0] <= p < 0.5:
        _add_sliders(drawing, p, c)
    drawing.table = {
        "p": [setting.p for setting in found],
        "c": [setting.c for setting in found],
        "N": subject.N,
        "seed": seed,
        "runs": [0 if chance is None else runs for chance in found.values()],
        "trap_chance": list(found.values()),
        **option_columns([subject]),
    }
    return drawing


TRAP_CHANCE = Figure(
    name="trap_chance",
    title="Heterophily: the chance of the two-camp trap",
    caption="Above the curve c*, the leader outruns the trap. The edge sharpens as N grows: in a small "
    "crowd, luck lets fewer opinions escape too. Click a cell to watch it in the Live tab.",
    compute=_chances,
    draw=_draw,
    layers=("boxes", "lines", "labels"),
    subject=lambda setting: even_three(setting).replace(p=0.5),
    seeded=True,
    options=("p", "c"),
    needs=(Offer.SAMPLES, Offer.EXACT),
    sparse=(
        "Heterophily: the chance that the last two camps are close",
        "They count as close if they would be trapped at η = N. With few others heard they may not be, and "
        "the threshold c* does not apply. Click a cell to watch it in the Live tab.",
    ),
)
