"""The Scaling tab's figure of a few runs, one dot each: the ECDF, for somebody who has not met one."""

import numpy as np

from dashboard.figures.figure import Figure
from dashboard.figures.lattices import everywhere
from dashboard.figures.points import TIME_AXIS, Sampled, at, one_by_one, option_columns
from dashboard.jobs import shared
from dashboard.jobs.pool import Work
from dashboard.palette import ACCENT, SECOND
from dashboard.render.drawing.drawing import Axis, Drawing, time_columns
from dashboard.words import powers
from engine.backends import Offer
from engine.chain.setting import Setting
from engine.times import Time

_RUNS = 20
_PLAIN_UP_TO = Time.of(1000)  # beyond which the axis is logarithmic


def _samples(subject: Setting, seed: int) -> Work:
    settings = (at(subject, c=c) for c in dict.fromkeys((2, subject.c)))
    return one_by_one(settings, lambda setting: shared.sampled(setting, _RUNS, seed))


def _draw(found: Sampled, subject: Setting, seed: int) -> Drawing:
    drawing = Drawing(f"Sampled, {_RUNS} runs each · {everywhere(subject)}")
    times = {s: [Time(log10) for log10 in np.sort(runs.log10_sweeps).tolist()] for s, runs in found.items()}
    finite = [time for own in times.values() for time in own if not time.never]
    longest = max(finite, default=Time.of(1))
    if log := longest > _PLAIN_UP_TO:
        drawing.x = Axis.around(f"time in {TIME_AXIS}", (t.log10 for t in finite), log=True, name="sweeps")
    else:
        drawing.x = Axis("time to agree (sweeps)", 0, 1.05 * longest.sweeps, name="sweeps")
    ticks = {float(rank): str(rank) for rank in range(0, _RUNS + 1, 5)}
    drawing.y = Axis("runs that have agreed", 0, _RUNS + 1, ticks=ticks, name="finished")
    ranks = list(range(1, _RUNS + 1))
    for (setting, own), (colour, marker) in zip(
        times.items(), ((SECOND, "square"), (ACCENT, "circle")), strict=False
    ):
        x = [time.log10 if log else time.sweeps for time in own]
        tips = [f"{setting.c} opinions: this run took {powers(time)} sweeps" for time in own]
        drawing.series(
            f"a run with {setting.c} opinions", x, ranks, colour, width=0, marker=marker, tips=tips
        )
        if len(times) == 1 and not (median := own[_RUNS // 2 - 1]).never:
            drawing.note = f"The median of these {_RUNS} runs is {powers(median)} sweeps."
    if never := ", ".join(str(setting.c) for setting, own in times.items() if own[-1].never):
        drawing.note = f"Runs that never agree have no dot. There are such runs at c = {never}."
    if unfinished := sum(runs.outcome.tolist().count("unfinished") for runs in found.values()):
        drawing.note = f"{unfinished} had not agreed after {subject.max_sweeps:,} sweeps, and have no dot."
    drawing.table = {
        "p": subject.p,
        "c": [setting.c for setting in times for _ in ranks],
        "N": subject.N,
        "seed": seed,
        "finished": ranks * len(times),
        **time_columns("sweeps", [time for own in times.values() for time in own]),
        **option_columns([subject]),
    }
    return drawing


DOTS = Figure(
    name="dots",
    title="Twenty runs, one dot for each",
    caption="The quickest run is at the bottom, and the slowest at the top. With thousands of runs, the dots "
    "join up into the curve of the Live tab.",
    compute=_samples,
    draw=_draw,
    layers=("points",),
    subject=at,
    seeded=True,
    needs=(Offer.SAMPLES,),
    stage="sampling",
)
