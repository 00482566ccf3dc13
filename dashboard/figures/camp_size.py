"""The Theory tab's figure of the median time under homophily, against the size of a camp."""

import numpy as np

from dashboard.figures.figure import Figure
from dashboard.figures.points import (
    TIME_AXIS,
    at,
    at_any_size,
    one_by_one,
    option_columns,
    options_in_words,
    target,
)
from dashboard.jobs import shared
from dashboard.jobs.pool import Work
from dashboard.palette import INK, SERIES
from dashboard.render.drawing.drawing import MARKERS, Axis, Drawing, time_columns
from dashboard.words import powers
from engine.backends import Offer
from engine.chain.setting import Setting
from engine.results.samples import Samples
from engine.results.statistics import growth_rate, quantile
from engine.times import LN10, Time
from engine.triangle.laws import camp_growth_rate
from engine.util.errors import InputError

_CS, _SIZES = (2, 3, 5, 10), (10, 50, 100, 150, 200, 250, 300)  # so N stays within the sliders
_FITTED = _SIZES[3:]
_PAPERS_P = 0.65
_LONG = Time.of(100)  # below this, the sweeps that every run takes hide the wait at the start


def _subject(setting: Setting) -> Setting:
    """The law is one of homophily, so any other p gives way to the paper's."""
    return at_any_size(setting).replace(p=setting.p if setting.p > 0.5 else _PAPERS_P)


def _runs(subject: Setting) -> int:
    return 40 if subject.listening.sparse else 200


def _samples(subject: Setting, seed: int) -> Work:
    if subject.why_never:
        raise InputError(subject.never_in_words())
    settings = (at(subject, c=c, N=c * size) for size in _SIZES for c in _CS)
    return (yield from one_by_one(settings, lambda s: shared.sampled_if_quick(s, _runs(subject), seed)))


def _slopes_in_words(medians: dict[Setting, Time], p: float) -> str:
    fitted = [[time for s, time in medians.items() if s.c == c and s.N // c in _FITTED] for c in _CS]
    whole = [times for times in fitted if len(times) == len(_FITTED)]
    if not whole:
        return ""
    slopes = [
        growth_rate(np.array(_FITTED, float), np.array([time.log10 for time in times]))
        for times in whole
        if times[0] > _LONG
    ]
    if not slopes:
        return "So near p = ½, camps of these sizes hardly wait, and the law needs larger ones."
    measured = " to ".join(dict.fromkeys(f"{slope:#.3g}" for slope in (min(slopes), max(slopes))))
    return (
        f"From N/c = {_FITTED[0]} on, ln(median) has a slope of {measured} where the wait is long. "
        f"The law gives {camp_growth_rate(p):#.3g}."
    )


def _draw(found: dict[Setting, Samples | None], subject: Setting, seed: int, p: float) -> Drawing:
    options = options_in_words(subject, _CS[0] * _SIZES[0])
    drawing = Drawing(f"Sampled, {_runs(subject)} runs each · p = {subject.p:.12g}{options}")
    medians = {s: quantile(samples.log10_sweeps, 0.5) for s, samples in found.items() if samples}
    heights, notes = [time.log10 for time in medians.values()], []
    if p != subject.p:
        notes.append(f"This figure is for homophily, p > ½, so it shows p = {subject.p}, not your {p:.12g}.")
    if not subject.listening.sparse:
        ends = np.array([0, _SIZES[-1]])
        predicted = ends * camp_growth_rate(subject.p) / LN10
        drawing.series("predicted slope, −ln 4pq", ends, predicted, INK, dash="dashed")
        heights += predicted.tolist()
        notes.append(_slopes_in_words(medians, subject.p))
    for c, colour, marker in zip(_CS, SERIES, MARKERS, strict=False):
        own = {setting: time for setting, time in medians.items() if setting.c == c}
        sizes, logs = [setting.N // c for setting in own], [time.log10 for time in own.values()]
        tips = [f"c = {c}, N = {setting.N}: median {powers(time)}" for setting, time in own.items()]
        drawing.series(f"c = {c}", sizes, logs, colour, marker=marker, tips=tips)
        drawing.targets += zip(sizes, logs, map(target, own), strict=True)
    if slow := len(found) - len(medians):
        notes.append(f"{slow} of the points would take too long, and are left out.")
    drawing.note = " ".join(filter(None, notes))
    drawing.x = Axis("N/c, the agents in each camp", 0, 1.04 * _SIZES[-1], name="camp_size")
    drawing.y = Axis.around(f"median {TIME_AXIS}", heights, log=True, name="sweeps")
    drawing.table = {
        "p": subject.p,
        "c": [setting.c for setting in found],
        "N": [setting.N for setting in found],
        "camp_size": [setting.N // setting.c for setting in found],
        "seed": seed,
        "runs": [len(samples or ()) for samples in found.values()],
        **time_columns("median_sweeps", [medians.get(setting) for setting in found]),
        **option_columns(found),
    }
    return drawing


CAMP_SIZE = Figure(
    name="camp_size",
    title="Homophily: the size of a camp sets the wait",
    caption="The curves all rise at the predicted slope, so more opinions are faster because their camps are "
    "smaller. Click a point to watch it in the Live tab.",
    compute=_samples,
    draw=_draw,
    layers=("lines", "points"),
    subject=_subject,
    seeded=True,
    options=("p",),
    needs=(Offer.SAMPLES, Offer.EXACT),
    sparse=(
        "Homophily: time against the size of a camp",
        "Once N passes η, an agent hears no more allies in a larger camp, so the wait stops growing "
        "exponentially. Click a point to watch it in the Live tab.",
    ),
)
