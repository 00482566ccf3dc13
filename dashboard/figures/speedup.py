"""The Scaling tab's map of where three opinions beat two."""

from bisect import bisect

import numpy as np

from dashboard.figures.figure import Figure
from dashboard.figures.points import (
    Solved,
    at,
    at_any_size,
    one_by_one,
    option_columns,
    options_in_words,
    target,
)
from dashboard.jobs import shared
from dashboard.jobs.pool import Work
from dashboard.palette import INK
from dashboard.render.drawing.drawing import Drawing
from dashboard.render.drawing.heatmap import Cell, add_cells, index_axis
from dashboard.words import powers
from engine.backends import Offer
from engine.chain.setting import Setting

_MAP_P, _MAP_N = tuple(round(0.2 + 0.05 * i, 2) for i in range(13)), (12, 30, 60, 90, 150, 210, 300)
_SPEED_UPS = (0.99, 1.01, 1.5, 10, 1000)
_SPEED_FILLS = ("#f3bf96", "#f1f1f4", "#d5cdf0", "#a595dd", "#6b57bd", "#40308f")
_SPEED_NAMES = ("slower (below 1)", "the same", "up to 1.5×", "up to 10×", "up to 1000×", "more")


def _speed_ups(subject: Setting) -> Work:
    return one_by_one(
        (at(subject, p=p, c=c, N=N) for N in _MAP_N for p in _MAP_P for c in (2, 3)), shared.solved
    )


def _draw_speed_ups(found: Solved, subject: Setting, p: float, N: int) -> Drawing:
    drawing, cells = Drawing(f"Exact · ⟨T₂→₁⟩ / ⟨T₃→₁⟩{options_in_words(subject, _MAP_N[0])}"), []
    ratios = {s: 10 ** (found[at(s, c=2)].mean.log10 - e.mean.log10) for s, e in found.items() if s.c == 3}
    for setting, ratio in ratios.items():
        text = f"{ratio:.2f}" if ratio < 9.9 else f"{float(f'{ratio:.2g}'):,.0f}"
        tip = f"p = {setting.p}, N = {setting.N}: {powers(f'{ratio:.4g}')} times as fast"
        place = _MAP_P.index(setting.p), _MAP_N.index(setting.N)
        cells.append(Cell(*place, _SPEED_FILLS[bisect(_SPEED_UPS, ratio)], text, tip, target(setting)))
    add_cells(drawing, cells)
    drawing.x, drawing.y = index_axis("p", _MAP_P, most=13), index_axis("N", _MAP_N)
    drawing.swatches(zip(_SPEED_NAMES, _SPEED_FILLS, strict=True))
    x, y = (int(np.abs(np.array(axis) - value).argmin()) for axis, value in ((_MAP_P, p), (_MAP_N, N)))
    box = np.array([[-1, 1, 1, -1, -1], [-1, -1, 1, 1, -1]]) * 0.47
    drawing.series("nearest to your sliders", x + box[0], y + box[1], INK)
    drawing.table = {
        "p": [s.p for s in ratios],
        "N": [s.N for s in ratios],
        "speed_up": list(ratios.values()),
        **option_columns(ratios),
    }
    return drawing


SPEEDUP = Figure(
    name="speedup",
    title="How many times faster three opinions are than two",
    caption="Three opinions win big under homophily, but are slightly slower near p = ½ and in tiny "
    "populations. Click a cell to watch it in the Live tab.",
    compute=_speed_ups,
    draw=_draw_speed_ups,
    layers=("boxes", "lines", "labels"),
    kind="wide",
    subject=lambda setting: at_any_size(setting).replace(p=0.5),
    options=("p", "N"),
    needs=(Offer.EXACT,),
    sparse=(
        "How many times faster three opinions are than two",
        "The fewer others each agent hears, the less a third opinion helps. Click "
        "a cell to watch it in the Live tab.",
    ),
)
