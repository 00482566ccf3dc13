"""The Scaling tab's figure against the number of friends: where does the paper's effect turn round?"""

import math
from itertools import pairwise

from dashboard.figures.figure import Figure
from dashboard.figures.points import at, one_by_one, option_columns, target
from dashboard.jobs import shared
from dashboard.jobs.pool import Work
from dashboard.palette import ACCENT, MUTED, SECOND
from dashboard.render.drawing.drawing import Axis, Drawing, time_columns
from dashboard.words import options, powers
from engine.backends import Offer
from engine.chain.setting import Setting
from engine.results.samples import Samples
from engine.times import MoreThan, Time

_FRIENDS = (6, 20, 60, 4, 12, 8, 30)  # the outline comes first
_SIZES = (30, 300)  # beyond which the figure keeps the nearest


def _subject(setting: Setting) -> Setting:
    return at(setting, c=2, N=min(max(setting.N, _SIZES[0]), _SIZES[1]), eta=None, network=None)


def _pairs(subject: Setting) -> dict[int, tuple[Setting, Setting]]:
    """Two opinions and ten, by the number of friends. With N − 1 of them, everyone hears everyone."""
    networks = {subject.N - 1: None} | {k: f"random:k={k}" for k in _FRIENDS if 1.3 * k < subject.N}
    return {k: (at(subject, network=name), at(subject, c=10, network=name)) for k, name in networks.items()}


def _runs(subject: Setting) -> int:
    return shared.affordable_runs(at(subject, network="ring"))


def _samples(subject: Setting, seed: int) -> Work:
    settings = (setting for pair in _pairs(subject).values() for setting in pair)
    return one_by_one(settings, lambda setting: shared.sampled_for_a_median(setting, _runs(subject), seed))


def _log_ratio(two: Time, ten: Time) -> float:
    """Where the cap hides one of the two it is a bound, and where it hides both it is NaN."""
    if (two.hidden and ten.hidden) or two.never or ten.never:
        return math.nan
    first, second = (time.bound if isinstance(time, MoreThan) else time for time in (two, ten))
    return second.log10 - first.log10


def _turn(ratios: dict[int, float], everyone: int) -> str:
    known = [(k, ratio) for k, ratio in ratios.items() if not math.isnan(ratio)]
    if len(known) < 2:
        return ""
    if all(ratio < 0 for _, ratio in known):
        return "Ten opinions are sooner at every point."
    if known[-1][1] >= 0:
        return "At this p, ten opinions are not sooner even with many friends."
    fewer, more = [(a, b) for (a, above), (b, below) in pairwise(known) if above >= 0 > below][-1]
    upper = "everyone" if more == everyone else more
    return f"The effect reverses between {fewer} friends and {upper}."


def _draw(found: dict[Setting, Samples | None], subject: Setting, seed: int) -> Drawing:
    N, runs = subject.N, _runs(subject)
    drawing = Drawing(
        f"Sampled, up to {runs:,} runs each · medians · p = {subject.p:.12g}, N = {N}{options(subject)}"
    )
    pairs = {k: pair for k, pair in sorted(_pairs(subject).items()) if all(map(found.get, pair))}
    medians = {
        k: [samples.summary.median for setting in pair if (samples := found[setting])]
        for k, pair in pairs.items()
    }
    ratios = {k: _log_ratio(*times) for k, times in medians.items()}
    x, y = [math.log10(k) for k in ratios], list(ratios.values())
    hollow = [any(time.hidden for time in times) for times in medians.values()]
    tips = [
        powers(f"{k} friends each: two opinions take {two} sweeps, and ten take {ten}")
        for k, (two, ten) in medians.items()
    ]
    ticks = {math.log10(k): str(k) for k in _FRIENDS if 1.6 * k < N} | {math.log10(N - 1): "all"}
    drawing.x = Axis("friends each (log scale)", 0.5, math.log10(N) + 0.1, True, ticks, name="friends")
    label, marker = "everyone hears everyone", "square"
    floor = min([-0.2, *filter(math.isfinite, y[:-1])]) - 0.7
    if N - 1 in ratios and y[-1] < floor:  # it would squeeze the others
        label, marker = f"{label}: far below, at 1 ÷ {powers(Time(-y[-1]))}", "inverted_triangle"
        y[-1] = floor
    drawing.y = Axis.around("time with ten ÷ time with two", [*y, -0.2, 0.2], log=True, name="ratio")
    drawing.series("equally fast", [drawing.x.low, drawing.x.high], [0, 0], MUTED, dash="dashed", width=1.5)
    few = slice(-1 if N - 1 in ratios else None)
    drawing.series("friends at random", x[few], y[few], ACCENT, marker="circle", hollow=hollow, tips=tips)
    if N - 1 in ratios:
        drawing.series(label, x[-1:], y[-1:], SECOND, width=0, marker=marker, tips=tips[-1:])
    drawing.targets = [
        (a, b, target(pair[1])) for a, b, pair in zip(x, y, pairs.values(), strict=True) if math.isfinite(b)
    ]
    notes = [_turn(ratios, N - 1)]
    if any(is_hollow and math.isfinite(ratio) for is_hollow, ratio in zip(hollow, y, strict=True)):
        notes.append("At a hollow point the cap hides one of the times, so the true ratio is further from 1.")
    if missing := sum(map(math.isnan, y)) + sum(samples is None for samples in found.values()):
        notes.append(f"Points at which most runs do not finish are left out ({missing}).")
    drawing.note = " ".join(filter(None, notes))
    drawing.table = {
        **{"p": subject.p, "N": N, "seed": seed, "friends": list(pairs)},
        **time_columns("median_sweeps_with_two", [two for two, _ in medians.values()]),
        **time_columns("median_sweeps_with_ten", [ten for _, ten in medians.values()]),
        "ratio": [
            None if is_hollow or math.isnan(log) else Time(log).sweeps
            for is_hollow, log in zip(hollow, ratios.values(), strict=True)
        ],
        **option_columns(pair[0] for pair in pairs.values()),
    }
    return drawing


FRIENDS = Figure(
    name="friends",
    title="Does it survive among friends?",
    caption="Below the dashed line, ten opinions agree sooner than two, as in the paper. Above it they agree "
    "later: among few friends, each opinion holds on in a patch of its own.",
    compute=_samples,
    draw=_draw,
    layers=("lines", "points"),
    subject=_subject,
    seeded=True,
    needs=(Offer.SAMPLES,),
    stage="networks",
)
