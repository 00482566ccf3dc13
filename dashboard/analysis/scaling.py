"""The Scaling tab: how the time depends on N, c and p. Figures fill in point by point."""

import math
from bisect import bisect
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from dashboard.analysis.drawing import MARKERS, Axis, Drawing, Figure, time_columns
from dashboard.analysis.figures import FigureTab
from dashboard.analysis.heatmap import Cell, add_cells, index_axis
from dashboard.page.view import Context
from dashboard.plots.palette import ACCENT, DASHES, INK, MUTED, SECOND, SERIES
from dashboard.work import shared
from dashboard.work.pool import Work
from engine import Exact, Samples
from engine.flow import P_STAR
from engine.setting import Setting
from engine.statistics import ecdf, growth_rate
from engine.times import Time

_MAX_THREE = 1500
_TIME_AXIS = "sweeps (log scale)"
_SHORTCUT_P, _SHORTCUT_N = (0.3, 0.37, 0.43, 0.47, 0.65), (30, 60, 120, 180, 240, 300, 420, 600)
_CS, _HEADLINE_CS = (2, 3, 4, 5, 6, 8, 10, 15, 20), (2, 3, 5, 6, 10)
_MAP_P, _MAP_N = tuple(round(0.2 + 0.05 * i, 2) for i in range(13)), (12, 30, 60, 90, 150, 210, 300)
_SPEED_UPS = (0.99, 1.01, 1.5, 10, 1000)
_SPEED_FILLS = ("#f3bf96", "#f1f1f4", "#d5cdf0", "#a595dd", "#6b57bd", "#40308f")
_SPEED_NAMES = ("slower (below 1)", "the same", "up to 1.5×", "up to 10×", "up to 1000×", "more")

Solved = dict[Setting, Exact]
Sampled = dict[Setting, Samples]


def _one_by_one(settings: Iterable[Setting], work: Callable[[Setting], Work]) -> Work:
    found: dict[Setting, Any] = {}
    for setting in settings:
        found = found | {setting: (yield from work(setting))}
        yield found
    return found


def _target(setting: Setting) -> dict[str, object]:
    return {"p": setting.p, "c": setting.c, "N": setting.N}


def _sizes(N: int) -> list[int]:
    """Multiples of 6, so that both two and three camps can start level."""
    top = max(300, N)
    return sorted({6 * round(top * i / 60) for i in range(1, 11)})


def _growth(p: float, N: int) -> Work:
    settings = [Setting(p, c, size) for size in _sizes(N) for c in (2, 3) if c == 2 or size <= _MAX_THREE]
    return _one_by_one(settings, shared.solved)


def _draw_growth(found: Solved, p: float, N: int) -> Drawing:
    drawing, fits = Drawing(f"Exact · p = {p:.12g}"), []
    curves: dict[str, tuple[int, str, str, str, str]] = {
        "⟨T₂→₁⟩": (2, "mean", MUTED, "solid", "square"),
        "⟨T₃→₁⟩": (3, "mean", ACCENT, "solid", "circle"),
        "⟨T₃→₂⟩": (3, "mean_to_two", SECOND, "solid", "triangle"),
        "the paper's prediction": (3, "prediction", INK, "dotted", "x"),
    }
    rows: list[tuple[str, int, Time]] = []
    for name, (c, quantity, colour, dash, marker) in curves.items():
        times = {s: getattr(exact, quantity) for s, exact in found.items() if s.c == c}
        x, y = np.array([s.N for s in times], float), np.array([time.log10 for time in times.values()])
        tips = [f"{name} at N = {s.N}: {time} sweeps" for s, time in times.items()]
        drawing.series(name, x, y, colour, dash=dash, marker=marker, tips=tips)
        drawing.targets += [(s.N, time.log10, _target(s)) for s, time in times.items() if not time.never]
        rows += [(name, s.N, time) for s, time in times.items()]
        x, y = x[len(x) // 2 :], y[len(y) // 2 :]
        if quantity != "prediction" and len(x) > 1 and np.isfinite(y).all():
            fits.append(f"{name} {growth_rate(x, y):.4f} (N {x[0]:.0f} to {x[-1]:.0f})")
    drawing.note = f"Fitted a in exp(aN): {'; '.join(fits)}." if fits else ""
    if any(time.never for _, _, time in rows):
        drawing.note += " Times that are never are not drawn."
    if _sizes(N)[-1] > _MAX_THREE:
        drawing.note += f" c = 3 is solved up to N = {_MAX_THREE}."
    drawing.x = Axis("N", 0, 1.04 * _sizes(N)[-1])
    drawing.y = Axis.around(_TIME_AXIS, (time.log10 for _, _, time in rows), log=True)
    names, sizes, all_times = map(list, zip(*rows, strict=True))
    drawing.table = {"p": p, "quantity": names, "N": sizes, **time_columns("sweeps", all_times)}
    return drawing


def _shortcuts(p: float) -> Work:
    chances = dict.fromkeys((p, *_SHORTCUT_P))
    return _one_by_one((Setting(chance, 3, N) for N in _SHORTCUT_N for chance in chances), shared.solved)


def _draw_shortcuts(found: Solved, p: float) -> Drawing:
    drawing, floor = Drawing("Exact · c = 3"), -6.0
    for i, chance in enumerate(sorted({p, *_SHORTCUT_P})):
        own = {s: exact.shortcut_probability or 0.0 for s, exact in found.items() if s.p == chance}
        y = [math.log10(value) if value > 10**floor else math.nan for value in own.values()]
        name, colour = f"p = {chance:.12g}" + " (yours)" * (chance == p), INK if chance == p else SERIES[i]
        tips = [f"p = {chance:.12g}, N = {s.N}: {value:.3g}" for s, value in own.items()]
        dash = "solid" if chance == p else "dashed"
        drawing.series(name, [s.N for s in own], y, colour, dash=dash, marker=MARKERS[i], tips=tips)
        drawing.targets += [
            (s.N, value, _target(s)) for s, value in zip(own, y, strict=True) if value > floor
        ]
    drawing.x = Axis("N", 0, 1.04 * _SHORTCUT_N[-1])
    drawing.y = Axis.around(
        "shortcut probability (log scale)", [0.0, *(y for _, y, _ in drawing.targets)], log=True
    )
    drawing.note = (
        f"Why p* = √6 − 2 ≈ {P_STAR:.4f}: on the way from the centre, the runner-up falls to √(2/3) of the "
        "leader. If p / (1 − p) is larger than that, the leader stops losing members and wins outright. "
        "Chances below one in a million are not drawn."
    )
    chances = [exact.shortcut_probability for exact in found.values()]
    drawing.table = {"p": [s.p for s in found], "N": [s.N for s in found], "shortcut_probability": chances}
    return drawing


def _by_opinions(counts: tuple[int, ...]) -> Callable[[float, int, int], Work]:
    def work(p: float, N: int, seed: int) -> Work:
        settings = (Setting(p, c, N) for c in counts if c <= N)
        return _one_by_one(settings, lambda s: shared.sampled(s, shared.affordable_runs(s), seed))

    return work


def _sampled_drawing(found: Sampled, p: float, N: int) -> Drawing:
    never = ", ".join(str(s.c) for s in found if s.why_never)
    note = f"Consensus never comes for c = {never}." if never else ""
    return Drawing(f"Sampled, {len(next(iter(found.values()))):,} runs each · p = {p:.12g}, N = {N}", note)


def _draw_opinions(found: Sampled, p: float, N: int, seed: int) -> Drawing:
    drawing, summaries = _sampled_drawing(found, p, N), [samples.summary for samples in found.values()]
    cs, heavy = [s.c for s in found], [summary.heavy_tail for summary in summaries]
    means, medians = [s.mean.value for s in summaries], [s.median for s in summaries]
    tips = [f"c = {c}: mean {s.mean}, median {s.median}" for c, s in zip(cs, summaries, strict=True)]
    drawing.series("mean", cs, [t.log10 for t in means], ACCENT, marker="circle", hollow=heavy, tips=tips)
    drawing.series(
        "median", cs, [t.log10 for t in medians], SECOND, dash="dashed", marker="square", tips=tips
    )
    drawing.note += " A hollow mean may be far too low, because rare long runs dominate it." * any(heavy)
    drawing.x = Axis("c, the number of opinions", 1, 21, ticks={c: str(c) for c in _CS})
    drawing.y = Axis.around(_TIME_AXIS, (time.log10 for time in (*means, *medians)), log=True)
    for times in (means, medians):
        drawing.targets += [
            (s.c, t.log10, _target(s)) for s, t in zip(found, times, strict=True) if not t.never
        ]
    columns = {
        "mean_sweeps": means,
        "mean_low_sweeps": [s.mean.low for s in summaries],
        "mean_high_sweeps": [s.mean.high for s in summaries],
        "median_sweeps": medians,
    }
    drawing.table = {
        "p": p,
        "c": cs,
        "N": N,
        "seed": seed,
        "runs": summaries[0].runs,
        "heavy_tail": heavy,
    } | {key: column for name, times in columns.items() for key, column in time_columns(name, times).items()}
    return drawing


def _draw_ecdfs(found: Sampled, p: float, N: int, seed: int) -> Drawing:
    drawing = _sampled_drawing(found, p, N)
    curves = {setting.c: ecdf(samples.log10_sweeps, 150) for setting, samples in found.items()}
    times = np.concatenate([x for x, _ in curves.values()])
    drawing.x, drawing.y = (
        Axis.around(f"time in {_TIME_AXIS}", times, log=True),
        Axis("runs finished", -0.02, 1.02),
    )
    for i, (c, (x, y)) in enumerate(curves.items()):
        stairs = np.append(np.repeat(x, 2), max(x[-1], drawing.x.high)), np.repeat(np.append(0, y), 2)[1:]
        drawing.series(f"c = {c}", *stairs, SERIES[i], dash=DASHES[i])
    drawing.table = {
        **{"p": p, "c": [c for c, (x, _) in curves.items() for _ in x], "N": N, "seed": seed},
        **time_columns("sweeps", [Time(x) for x in times.tolist()]),
        "share_finished": np.concatenate([y for _, y in curves.values()]),
    }
    return drawing


def _speed_ups() -> Work:
    return _one_by_one((Setting(p, c, N) for N in _MAP_N for p in _MAP_P for c in (2, 3)), shared.solved)


def _draw_speed_ups(found: Solved, p: float, N: int) -> Drawing:
    drawing, cells = Drawing("Exact · ⟨T₂→₁⟩ / ⟨T₃→₁⟩"), []
    ratios = {
        s: 10 ** (found[Setting(s.p, 2, s.N)].mean.log10 - e.mean.log10) for s, e in found.items() if s.c == 3
    }
    for setting, ratio in ratios.items():
        text = f"{ratio:.2f}" if ratio < 9.9 else f"{float(f'{ratio:.2g}'):,.0f}"
        tip = f"p = {setting.p}, N = {setting.N}: {ratio:.4g} times as fast"
        place = _MAP_P.index(setting.p), _MAP_N.index(setting.N)
        cells.append(Cell(*place, _SPEED_FILLS[bisect(_SPEED_UPS, ratio)], text, tip, _target(setting)))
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
    }
    return drawing


FIGURES = (
    Figure(
        "opinions",
        "More opinions, sooner consensus",
        "The paper's headline: away from p = ½ the time falls as opinions are added. Near ½, or in a "
        "small population, there is no trap to avoid and the effect is gone.",
        lambda state: (state.p, state.N, state.seed),
        _by_opinions(_CS),
        _draw_opinions,
        ("lines", "points"),
    ),
    Figure(
        "ecdfs",
        "The whole distribution, for five values of c",
        "A curve further left means sooner consensus. A shoulder shows two kinds of run: those that "
        "slip past the trap, and those that fall in.",
        lambda state: (state.p, state.N, state.seed),
        _by_opinions(_HEADLINE_CS),
        _draw_ecdfs,
        ("lines",),
    ),
    Figure(
        "growth",
        "Time against population size, for c = 2 and 3",
        "A straight line here is exponential growth. T₂→₁ and T₃→₁ are consensus times from two and three "
        "opinions, and T₃→₂ is the time until the third dies out.",
        lambda state: (state.p, state.N),
        _growth,
        _draw_growth,
        ("lines", "points"),
    ),
    Figure(
        "shortcut",
        "The shortcut against population size, for c = 3 only",
        "Below p* the shortcut dies out as N grows, so the speed-up belongs to small populations. "
        "From p* to ½ it becomes certain instead.",
        lambda state: (state.p,),
        _shortcuts,
        _draw_shortcuts,
        ("lines", "points"),
    ),
    Figure(
        "speedup",
        "How many times faster three opinions are than two",
        "Three opinions win big under homophily, but are slightly slower near p = ½ and in tiny "
        "populations. Click a cell to watch it in the Live tab.",
        lambda state: (),
        _speed_ups,
        _draw_speed_ups,
        ("boxes", "lines", "labels"),
        "wide",
        lambda state: (state.p, state.N),
    ),
)


class ScalingTab(FigureTab):
    def __init__(self, context: Context) -> None:
        super().__init__(context, FIGURES)

    async def refresh(self) -> bool:
        await self.refresh_figures(running=self.context.state.scaling)
        self.context.bridge.flags(scaled=all(view.complete for view in self.views.values()))
        return False
