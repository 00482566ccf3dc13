"""The Scaling tab's figure of what it takes to break a stand-off."""

from functools import lru_cache

from dashboard.figures.figure import Figure
from dashboard.figures.points import at, one_by_one, option_columns, target
from dashboard.jobs import shared
from dashboard.jobs.pool import Work
from dashboard.palette import ACCENT, MUTED, SECOND
from dashboard.render.drawing.drawing import Axis, Drawing, time_columns
from dashboard.words import powers
from engine.backends import Offer
from engine.chain.setting import Setting
from engine.exact.nudge import Nudge, cheapest
from engine.times import Time
from engine.triangle.flow import least_share

WITHIN = 10.0  # sweeps
_P = tuple(i / 20 for i in range(1, 20))
_FINE_P = tuple(i / 100 for i in range(101))
_LOOKS = {2: ("two opinions", SECOND, "square"), 3: ("three opinions", ACCENT, "circle")}
_large_n = lru_cache(maxsize=2 * len(_FINE_P))(least_share)


def nudges(subject: Setting, within: float = WITHIN) -> Work:
    def solve(setting: Setting) -> Work:
        means = yield from shared.means(setting)
        return cheapest(setting, means, Time.of(within))

    for p in _FINE_P:  # here, so that drawing is quick
        _large_n(p, 3)
        yield 0.0
    sizes = {2: subject.N, 3: min(subject.N, shared.most_of_three(subject))}
    return (yield from one_by_one((at(subject, p=p, c=c, N=N) for c, N in sizes.items() for p in _P), solve))


def draw(found: dict[Setting, Nudge], subject: Setting, p: float) -> Drawing:
    N, within = subject.N, next(iter(found.values())).within
    limit = "N → ∞ at η = N" if subject.listening.sparse else "N → ∞"
    drawing = Drawing(
        powers(
            f"Exact · for a mean of at most {within.sweeps:g} sweeps · N = {N}{subject.options_in_words()}"
        )
    )
    for c, (name, colour, _) in _LOOKS.items():
        shares = [_large_n(each, c) for each in _FINE_P]
        drawing.series(f"{name}, {limit}", _FINE_P, shares, f"{colour}50", width=5)
    for c, (name, colour, marker) in _LOOKS.items():
        own = {setting: result for setting, result in found.items() if setting.c == c}
        x, y = [s.p for s in own], [result.converted / s.N for s, result in own.items()]
        tips = [f"p = {s.p}: convert {it.converted} of {s.N}, to {it.counts}" for s, it in own.items()]
        drawing.series(name, x, y, colour, dash="dashed", marker=marker, tips=tips)
        drawing.targets += [(a, b, target(s)) for a, b, s in zip(x, y, own, strict=True)]
    drawing.series("your p", [p, p], [-0.02, 0.7], MUTED, dash="dotted", width=1.5)
    if (solved := min(setting.N for setting in found)) < N:
        drawing.note = f"Three opinions are solved at N = {solved}, which is their limit here."
    drawing.x = Axis("p", -0.02, 1.02, name="p")
    ticks = {share / 10: f"{10 * share}%" for share in range(8)}
    drawing.y = Axis("agents to convert", -0.02, 0.7, ticks=ticks, name="share_converted")
    drawing.table = {
        **{name: [getattr(setting, name) for setting in found] for name in ("p", "c", "N")},
        **option_columns(found),
        **time_columns("within_sweeps", [within] * len(found)),
        "converted": [result.converted for result in found.values()],
        "share_converted": [result.converted / setting.N for setting, result in found.items()],
        "large_N_share": [_large_n(setting.p, setting.c) for setting in found],
        **time_columns("nudged_mean_sweeps", [result.nudged_mean for result in found.values()]),
    }
    return drawing


NUDGE = Figure(
    name="nudge",
    title="How many agents must be persuaded to break a stand-off",
    caption="From level camps, the fewest to convert so that consensus comes soon. In a huge population "
    "three camps are cheaper than two from about p = 0.35 to 0.79, and dearer outside that.",
    compute=nudges,
    draw=draw,
    layers=("lines", "points"),
    subject=lambda setting: at(setting, p=0.5, c=3),
    options=("p",),
    needs=(Offer.EXACT,),
)
