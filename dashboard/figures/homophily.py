"""The Scaling tab's figure of the median time against p."""

import math

from dashboard.figures.figure import Figure
from dashboard.figures.points import TIME_AXIS, at, one_by_one, option_columns, target
from dashboard.jobs import shared
from dashboard.jobs.pool import Work
from dashboard.palette import ACCENT, MUTED, SECOND
from dashboard.render.drawing.drawing import Axis, Drawing, time_columns
from dashboard.words import options, powers
from engine.backends import Offer
from engine.chain.setting import Setting
from engine.results.samples import Samples
from engine.times import Time

_P = sorted((i / 20 for i in range(1, 20)), key=lambda p: abs(p - 0.5))  # the floor is drawn first


def _runs(subject: Setting) -> int:
    return max(20, shared.affordable_runs(subject) // (4 if subject.max_sweeps else 10))


def _samples(subject: Setting, seed: int) -> Work:
    settings = (at(subject, p=p, c=c) for p in _P for c in dict.fromkeys((2, subject.c)))
    return one_by_one(settings, lambda setting: shared.sampled_for_a_median(setting, _runs(subject), seed))


def _draw(found: dict[Setting, Samples | None], subject: Setting, seed: int, p: float) -> Drawing:
    drawing = Drawing(f"Sampled, {_runs(subject):,} runs each · N = {subject.N}{options(subject)}")
    settings = sorted(found, key=lambda setting: (setting.c, setting.p))
    medians: dict[Setting, Time] = {
        setting: samples.quantile(0.5) for setting in settings if (samples := found[setting])
    }
    drawing.x = Axis("← heterophily        p        homophily →", 0, 1, name="p")
    heights = [time.log10 for time in medians.values()]
    drawing.y = Axis.around(f"median {TIME_AXIS}", heights, log=True, name="sweeps")
    looks = {subject.c: (ACCENT, "solid", "circle"), 2: (SECOND, "dashed", "square")}
    for c, (colour, dash, marker) in sorted(looks.items()):
        own = {setting: time for setting, time in medians.items() if setting.c == c and time.log10 < math.inf}
        chances, logs = [setting.p for setting in own], [time.log10 for time in own.values()]
        tips = [f"{c} opinions, p = {s.p}: median {powers(time)} sweeps" for s, time in own.items()]
        drawing.series(f"{c} opinions", chances, logs, colour, dash=dash, marker=marker, tips=tips)
        drawing.targets += zip(chances, logs, map(target, own), strict=True)
    drawing.series("your p", [p, p], [drawing.y.low, drawing.y.high], MUTED, dash="dotted", width=1.5)
    if slow := len(found) - len(medians):
        drawing.note = f"{slow} of the points would take too long, and are left out."
    if hidden := sum(time.hidden for time in medians.values()):
        capped = (
            f"At {hidden} points most runs take over {subject.max_sweeps:,} sweeps, and those are left out."
        )
        drawing.note = f"{drawing.note} {capped}".strip()
    drawing.table = {
        "p": [setting.p for setting in settings],
        "c": [setting.c for setting in settings],
        "N": subject.N,
        "seed": seed,
        "runs": [len(found[setting] or ()) for setting in settings],
        **time_columns("median_sweeps", [medians.get(setting) for setting in settings]),
        **option_columns([subject]),
    }
    return drawing


HOMOPHILY = Figure(
    name="homophily",
    title="Time to agree, from heterophily to homophily",
    caption="In the paper, two opinions agree soonest near p = ½. To the left, the camps keep trading "
    "agents and stay level. To the right, hardly anybody changes. Either way the wait grows enormously.",
    compute=_samples,
    draw=_draw,
    layers=("lines", "points"),
    subject=lambda setting: at(setting, p=0.5),
    seeded=True,
    options=("p",),
    needs=(Offer.SAMPLES,),
    stage="sampling",
    sparse=(
        "Time to agree, from heterophily to homophily",
        "To the left, the camps keep trading agents, and to the right few agents change. The fewer others "
        "each agent hears, the wider the floor between the two.",
    ),
)
