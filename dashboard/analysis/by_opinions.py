"""The Scaling tab's sampled figures against c: the paper's headline."""

from collections.abc import Callable

import numpy as np

from dashboard.analysis.drawing import Axis, Drawing, Figure, time_columns
from dashboard.analysis.points import TIME_AXIS, Sampled, one_by_one, target
from dashboard.live.words import powers
from dashboard.plots.palette import ACCENT, DASHES, SECOND, SERIES
from dashboard.work import shared
from dashboard.work.pool import Work
from engine.chain.setting import Setting
from engine.results.statistics import ecdf
from engine.results.times import Time
from engine.util.arrays import Floats

_CS, _HEADLINE_CS = (2, 3, 4, 5, 6, 8, 10, 15, 20), (2, 3, 5, 6, 10)


def _by_opinions(counts: tuple[int, ...]) -> Callable[[float, int, int], Work]:
    def work(p: float, N: int, seed: int) -> Work:
        settings = (Setting(p, c, N) for c in counts if c <= N)
        return one_by_one(settings, lambda s: shared.sampled(s, shared.affordable_runs(s), seed))

    return work


def _sampled_drawing(found: Sampled, p: float, N: int) -> Drawing:
    never = ", ".join(str(s.c) for s in found if s.why_never)
    note = f"Consensus never comes for c = {never}." if never else ""
    return Drawing(f"Sampled, {len(next(iter(found.values()))):,} runs each · p = {p:.12g}, N = {N}", note)


def _draw_opinions(found: Sampled, p: float, N: int, seed: int) -> Drawing:
    drawing, summaries = _sampled_drawing(found, p, N), [samples.summary for samples in found.values()]
    cs, heavy = [s.c for s in found], [summary.heavy_tail for summary in summaries]
    means, medians = [s.mean.value for s in summaries], [s.median for s in summaries]
    tips = [powers(f"c = {c}: mean {s.mean}, median {s.median}") for c, s in zip(cs, summaries, strict=True)]
    drawing.series("mean", cs, [t.log10 for t in means], ACCENT, marker="circle", hollow=heavy, tips=tips)
    drawing.series(
        "median", cs, [t.log10 for t in medians], SECOND, dash="dashed", marker="square", tips=tips
    )
    drawing.note += " A hollow mean may be far too low, because rare long runs dominate it." * any(heavy)
    drawing.x = Axis("c, the number of opinions", 1, 21, ticks={c: str(c) for c in _CS})
    drawing.y = Axis.around(TIME_AXIS, (time.log10 for time in (*means, *medians)), log=True)
    for times in (means, medians):
        drawing.targets += [
            (s.c, t.log10, target(s)) for s, t in zip(found, times, strict=True) if not t.never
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


def draw_ecdfs(drawing: Drawing, curves: dict[str, tuple[Floats, Floats]]) -> None:
    drawing.x = Axis.around(
        f"time in {TIME_AXIS}", (time for x, _ in curves.values() for time in x), log=True
    )
    drawing.y = Axis("runs finished", -0.02, 1.02)
    for i, (name, (x, y)) in enumerate(curves.items()):
        stairs = np.append(np.repeat(x, 2), max([drawing.x.high, *x])), np.repeat(np.append(0, y), 2)[1:]
        drawing.series(name, *stairs, SERIES[i], dash=DASHES[i % len(DASHES)])


def _draw_ecdfs(found: Sampled, p: float, N: int, seed: int) -> Drawing:
    drawing = _sampled_drawing(found, p, N)
    curves = {setting.c: ecdf(samples.log10_sweeps, 150) for setting, samples in found.items()}
    times = np.concatenate([x for x, _ in curves.values()])
    draw_ecdfs(drawing, {f"c = {c}": corners for c, corners in curves.items()})
    drawing.table = {
        **{"p": p, "c": [c for c, (x, _) in curves.items() for _ in x], "N": N, "seed": seed},
        **time_columns("sweeps", [Time(x) for x in times.tolist()]),
        "share_finished": np.concatenate([y for _, y in curves.values()]),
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
)
