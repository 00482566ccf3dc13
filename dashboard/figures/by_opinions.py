"""The Scaling tab's sampled figures against c: the paper's headline."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from dashboard.figures.figure import Figure
from dashboard.figures.lattices import everywhere
from dashboard.figures.points import (
    TIME_AXIS,
    Sampled,
    at,
    even_three,
    nth,
    one_by_one,
    option_columns,
    target,
)
from dashboard.jobs import shared
from dashboard.jobs.pool import Work
from dashboard.palette import ACCENT, DASHES, SECOND, SERIES
from dashboard.render.drawing.drawing import Axis, Drawing, time_columns
from dashboard.words import method, powers
from engine.backends import Offer
from engine.chain.setting import Setting
from engine.means.best import Mean
from engine.results.samples import Samples
from engine.results.statistics import ecdf
from engine.times import Time
from engine.util.arrays import Floats

_CS, _HEADLINE_CS = (2, 3, 4, 5, 6, 8, 10, 15, 20), (2, 3, 5, 6, 10)


def _samples(subject: Setting, seed: int) -> Work:
    settings = (at(subject, c=c) for c in _HEADLINE_CS if c <= subject.N)
    return one_by_one(settings, lambda s: shared.sampled(s, shared.affordable_runs(s), seed))


def _sampled_drawing(found: Sampled, subject: Setting) -> Drawing:
    never = ", ".join(str(s.c) for s in found if s.why_never)
    note = f"Consensus never comes for c = {never}." if never else ""
    if subject.max_sweeps and any(samples.summary.unfinished for samples in found.values()):
        note += f" Runs are stopped after {subject.max_sweeps:,} sweeps, so some curves end under 100%."
    return Drawing(
        f"Sampled, {len(next(iter(found.values()))):,} runs each · {everywhere(subject)}", note.strip()
    )


def _with_means(subject: Setting, seed: int) -> Work:
    """The samples first, and then the means, of which some may be slow."""
    found: dict[tuple[Setting, str], Samples | Mean] = {}
    settings = [at(subject, c=c) for c in _CS if c <= subject.N]
    sampled: Sampled = {}
    for setting in settings:
        work = shared.sampled(setting, shared.affordable_runs(setting), seed)
        sampled[setting] = yield from nth(work, len(found), 2 * len(settings))
        found = found | {(setting, "runs"): sampled[setting]}
        yield found
    for setting, samples in sampled.items():
        found = found | {
            (setting, "mean"): (
                yield from nth(shared.best_mean(setting, samples), len(found), 2 * len(settings))
            )
        }
        yield found
    return found


def _draw_opinions(found: dict[tuple[Setting, str], Any], subject: Setting, seed: int) -> Drawing:
    sampled: Sampled = {setting: value for (setting, kind), value in found.items() if kind == "runs"}
    drawing, summaries = (
        _sampled_drawing(sampled, subject),
        [samples.summary for samples in sampled.values()],
    )
    cs, medians = [setting.c for setting in sampled], [summary.median for summary in summaries]
    best: list[Mean | None] = [found.get((setting, "mean")) for setting in sampled]
    means = [mean for mean in best if mean is not None]
    tips = [f"c = {c}: mean {powers(mean)}, {method(mean)}" for c, mean in zip(cs, means, strict=False)]
    heights, rough = [mean.log10 for mean in means], [not mean.trusted for mean in means]
    drawing.series("true mean", cs[: len(means)], heights, ACCENT, marker="circle", hollow=rough, tips=tips)
    for c, mean in zip(cs, means, strict=False):
        if mean.has_interval:
            drawing.add(
                "lines",
                xs=[[c, c]],
                ys=[[mean.low.log10, mean.high.log10]],
                colour=ACCENT,
                width=2,
                dash="solid",
            )
    tips = [f"c = {c}: median {powers(median)}" for c, median in zip(cs, medians, strict=True)]
    drawing.series(
        "median", cs, [t.log10 for t in medians], SECOND, dash="dashed", marker="square", tips=tips
    )
    how = {
        name: [str(c) for c, mean in zip(cs, means, strict=False) if method(mean) == name]
        for name in map(method, means)
    }
    drawing.note += "".join(f" Mean {name} for c = {', '.join(own)}." for name, own in how.items())
    drawing.x = Axis("c, the number of opinions", 1, 21, ticks={c: str(c) for c in _CS}, name="c")
    drawing.y = Axis.around(TIME_AXIS, [*heights, *(time.log10 for time in medians)], log=True, name="sweeps")
    for times in (means, medians):
        drawing.targets += [
            (s.c, t.log10, target(s)) for s, t in zip(sampled, times, strict=False) if t.log10 < math.inf
        ]
    columns: dict[str, Sequence[Time | None]] = {
        "mean_sweeps": [s.mean.value for s in summaries],
        "mean_low_sweeps": [s.mean.low for s in summaries],
        "mean_high_sweeps": [s.mean.high for s in summaries],
        "median_sweeps": medians,
        "true_mean_sweeps": [mean.value if mean else None for mean in best],
        "true_mean_low_sweeps": [mean.low if mean and mean.trusted else None for mean in best],
        "true_mean_high_sweeps": [mean.high if mean and mean.trusted else None for mean in best],
    }
    drawing.table = {
        **{"p": subject.p, "c": cs, "N": subject.N, "seed": seed, "runs": summaries[0].runs},
        "heavy_tail": [summary.heavy_tail for summary in summaries],
        **{
            key: column
            for name, times in columns.items()
            for key, column in time_columns(name, times).items()
        },
        "true_mean_method": [mean.method if mean else "" for mean in best],
        **option_columns([subject]),
    }
    return drawing


def draw_ecdfs(drawing: Drawing, curves: dict[str, tuple[Floats, Floats]]) -> None:
    drawing.x = Axis.around(
        f"time in {TIME_AXIS}", (time for x, _ in curves.values() for time in x), log=True, name="sweeps"
    )
    drawing.y = Axis("runs finished", -0.02, 1.02, percent=True, name="share_finished")
    for i, (name, (x, y)) in enumerate(curves.items()):
        stairs = np.append(np.repeat(x, 2), max([drawing.x.high, *x])), np.repeat(np.append(0, y), 2)[1:]
        drawing.series(name, *stairs, SERIES[i], dash=DASHES[i % len(DASHES)])


def _draw_ecdfs(found: Sampled, subject: Setting, seed: int) -> Drawing:
    drawing = _sampled_drawing(found, subject)
    curves = {setting.c: ecdf(samples.log10_sweeps, 150) for setting, samples in found.items()}
    times = np.concatenate([x for x, _ in curves.values()])
    draw_ecdfs(drawing, {f"c = {c}": corners for c, corners in curves.items()})
    drawing.table = {
        **{"p": subject.p, "c": [c for c, (x, _) in curves.items() for _ in x], "N": subject.N, "seed": seed},
        **time_columns("sweeps", [Time(x) for x in times.tolist()]),
        "share_finished": np.concatenate([y for _, y in curves.values()]),
        **option_columns([subject]),
    }
    return drawing


OPINIONS = Figure(
    name="opinions",
    title="More opinions, sooner consensus",
    caption="The paper's headline: away from p = ½ the typical time falls as opinions are added. Near ½, or "
    "in a small population, the effect is gone. A mean far above its median comes from rare, stuck "
    "runs.",
    compute=_with_means,
    draw=_draw_opinions,
    layers=("lines", "points"),
    subject=even_three,
    seeded=True,
    needs=(Offer.SAMPLES, Offer.EXACT),
    sparse=(
        "Time against the number of opinions",
        "More opinions help where two camps would get stuck, and a crowded start can slip past them. The "
        "fewer others each agent hears, the fewer values of p at which both hold.",
    ),
)
ECDFS = Figure(
    name="ecdfs",
    title="The whole distribution, for five values of c",
    caption="A curve further left means sooner consensus. A shoulder shows two kinds of run: those that slip "
    "past the trap, and those that fall in.",
    compute=_samples,
    draw=_draw_ecdfs,
    layers=("lines",),
    subject=even_three,
    seeded=True,
    needs=(Offer.SAMPLES,),
)
