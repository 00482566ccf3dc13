"""The Scaling tab's map of where more opinions beat two, for the sliders' c and up to their N.

It compares exact means if all its cells can be solved in time, and otherwise sampled medians. It never mixes
the two, which can differ by many powers of ten.
"""

import math
from bisect import bisect
from functools import lru_cache

import numpy as np

from dashboard.figures.figure import Figure
from dashboard.figures.points import at, one_by_one, option_columns, options_in_words, target
from dashboard.figures.sweep_quantities import times_as_fast
from dashboard.jobs import shared
from dashboard.jobs.pool import Work
from dashboard.palette import INK, PAPER
from dashboard.render.drawing.drawing import Drawing, time_columns
from dashboard.render.drawing.heatmap import Cell, add_cells, cell_text, index_axis
from engine.backends import Offer
from engine.chain.setting import Setting
from engine.sampling.limited import limited_median
from engine.sweep.estimate import solving_seconds
from engine.times import Time
from engine.util.arrays import evenly
from engine.util.errors import LimitError
from engine.util.tasks import Task

_MAP_P = (0.05, 0.15, 0.25, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6, 0.65, 0.75, 0.85, 0.95)
_MAP_N = (12, 30, 60, 90, 150, 300, 600, 900, 1500)
_ROWS, _LEAST_TOP = 7, 60
_SOLVING_SECONDS = 15
_RUNS, _FEWEST_RUNS, _SLICES, _SEED = 100, 15, 25, 1
_SPEED_UPS = np.log10([0.99, 1.01, 1.5, 10, 1000, 1e6]).tolist()
_SPEED_FILLS = ("#f3bf96", "#f1f1f4", "#d5cdf0", "#a595dd", "#6b57bd", "#40308f", "#231a57")
_SPEED_NAMES = (
    "slower (below 1)",
    "the same",
    "up to 1.5×",
    "up to 10×",
    "up to 1000×",
    "up to 10⁶×",
    "more",
)

Times = dict[Setting, list[Time]]
"""A time for each setting that is done, or none if it took too long."""


@lru_cache(maxsize=256)  # asked for in every update
def _subject(setting: Setting) -> Setting:
    return at(setting, p=0.5, c=max(3, setting.c))


def _sizes(subject: Setting) -> list[int]:
    below = (N for N in _MAP_N if subject.c <= N <= max(subject.N, _LEAST_TOP))
    sizes = sorted({*below, subject.N})
    return [sizes[i] for i in evenly(len(sizes), _ROWS)]


@lru_cache(maxsize=256)
def _is_solved(subject: Setting) -> bool:
    seconds = sum(solving_seconds(at(subject, N=N)) for N in _sizes(subject))
    return len(_MAP_P) * seconds <= _SOLVING_SECONDS


def _mean(setting: Setting) -> Work:
    try:
        return [(yield from shared.solved(setting)).mean]
    except LimitError:
        return []


def _median(setting: Setting) -> Work:
    def draw() -> Task[list[Time]]:
        median = yield from limited_median(setting, _SEED, _RUNS, _FEWEST_RUNS, _SLICES)
        return [] if median is None else [median]

    return shared.shared(("limited median", setting), draw)


def _speed_ups(subject: Setting) -> Work:
    settings = (at(subject, p=p, c=c, N=N) for N in _sizes(subject) for p in _MAP_P for c in (2, subject.c))
    return one_by_one(settings, _mean if _is_solved(subject) else _median)


def _cell(setting: Setting, log10: float | None, sizes: list[int]) -> Cell:
    place, where = (_MAP_P.index(setting.p), sizes.index(setting.N)), f"p = {setting.p}, N = {setting.N}"
    if log10 is None:
        return Cell(*place, PAPER, "…", f"{where}: this would take too long here.", target(setting))
    if math.isnan(log10):
        return Cell(*place, PAPER, "–", f"{where}: consensus never comes.", target(setting))
    fill, text = _SPEED_FILLS[bisect(_SPEED_UPS, log10)], cell_text(log10, True, len(_MAP_P), len(sizes))
    return Cell(*place, fill, text, f"{where}: {times_as_fast(log10)}", target(setting))


def _draw_speed_ups(found: Times, subject: Setting, p: float) -> Drawing:
    sizes, exact, logs = _sizes(subject), _is_solved(subject), dict[Setting, float | None]()
    for setting, own in found.items():
        if setting.c > 2:
            two = found[at(setting, c=2)]
            logs[setting] = two[0].log10 - own[0].log10 if own and two else None
    how = "Exact · mean" if exact else f"Sampled, up to {_RUNS} runs · median"
    options = options_in_words(subject, sizes[0])
    drawing = Drawing(f"{how} time with 2 opinions over that with c = {subject.c}{options}")
    add_cells(drawing, [_cell(setting, log10, sizes) for setting, log10 in logs.items()])
    drawing.x, drawing.y = index_axis("p", _MAP_P, most=13), index_axis("N", sizes)
    drawing.swatches(zip(_SPEED_NAMES, _SPEED_FILLS, strict=True))
    x, y = (
        int(np.abs(np.array(_MAP_P) - p).argmin()),
        sizes.index(min(sizes, key=lambda N: abs(N - subject.N))),
    )
    box = np.array([[-1, 1, 1, -1, -1], [-1, -1, 1, 1, -1]]) * 0.47
    drawing.series("nearest to your sliders", x + box[0], y + box[1], INK)
    drawing.note = _note(logs, exact)
    ratios = [None if log10 is None or math.isnan(log10) else Time(log10) for log10 in logs.values()]
    columns = time_columns("speed_up", ratios)
    drawing.table = {
        "p": [setting.p for setting in logs],
        "N": [setting.N for setting in logs],
        "speed_up": columns["speed_up"],
        **option_columns(logs),
        "log10_speed_up": columns["log10_speed_up"],
        "c": [setting.c for setting in logs],
        "by": ["mean" if exact else "median" for _ in logs],
    }
    return drawing


def _note(logs: dict[Setting, float | None], exact: bool) -> str:
    known = {setting: log10 for setting, log10 in logs.items() if log10 is not None and math.isfinite(log10)}
    sentences = []
    if known:
        best = max(known, key=known.__getitem__)
        sentences.append(f"The greatest is {times_as_fast(known[best])}, at p = {best.p} and N = {best.N}.")
    if not exact:
        sentences.append(
            "Exact means would take too long at this N and c, so these are medians, which can gain far more. "
            "Chance alone moves them by about a fifth."
        )
    if None in logs.values():
        sentences.append("A cell with … would take too long.")
    return " ".join(sentences)


SPEEDUP = Figure(
    name="speedup",
    title="How many times faster more opinions are than two",
    caption="More opinions win big under homophily, and under heterophily once there are enough of them. "
    "They are slightly slower near p = ½ and in tiny populations. Click a cell to watch it in the Live tab.",
    compute=_speed_ups,
    draw=_draw_speed_ups,
    layers=("boxes", "lines", "labels"),
    kind="wide",
    subject=_subject,
    options=("p",),
    needs=(Offer.EXACT,),
    sparse=(
        "How many times faster more opinions are than two",
        "The fewer others each agent hears, the less more opinions help. Click a cell to watch it in the "
        "Live tab.",
    ),
)
