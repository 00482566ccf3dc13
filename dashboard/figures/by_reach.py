"""The Scaling tab's figure against η: does the effect survive when agents hear only a few?"""

import math

from dashboard.figures.figure import Figure
from dashboard.figures.points import (
    TIME_AXIS,
    Sampled,
    at,
    one_by_one,
    option_columns,
    target,
)
from dashboard.jobs import shared
from dashboard.jobs.pool import Work
from dashboard.palette import ACCENT, DASHES, MUTED, SECOND
from dashboard.render.drawing.drawing import MARKERS, Axis, Drawing, time_columns
from dashboard.words import hearing, powers
from engine.backends import Offer
from engine.chain.setting import Setting

_COLOURS = {2: MUTED, 3: SECOND, 10: ACCENT}
_REACHES = (10, 8, 20, 40, 100, 250, 600, 1500)
_CLEAR = 1.2  # a ratio of two medians that is beyond their sampling error


def _samples(subject: Setting, seed: int) -> Work:
    """The two ends of the question come first."""
    reaches = dict.fromkeys([subject.N, *(eta for eta in _REACHES if eta == 10 or 1.2 * eta < subject.N)])
    settings = (at(subject, c=c, eta=eta) for eta in reaches for c in _COLOURS)
    runs = shared.affordable_runs(at(subject, eta=8))
    return one_by_one(settings, lambda setting: shared.sampled(setting, runs, seed))


def _verdict(found: Sampled, subject: Setting, eta: int) -> str:
    two, ten = (at(subject, c=c, eta=eta) for c in (2, 10))
    if ten not in found:
        return ""
    slow, fast = found[two].summary.median, found[ten].summary.median
    if slow.never:
        return f"At η = {eta} consensus never comes."
    if fast.never:
        return f"At η = {eta} consensus never comes with ten opinions."
    gain = (slow.log10 - fast.log10) / math.log10(_CLEAR)
    outcome = "more is sooner" if gain > 1 else "more is slower" if gain < -1 else "about the same"
    reach = "N" if eta == subject.N else eta
    return powers(f"At η = {reach}, two opinions take {slow} sweeps and ten take {fast}: {outcome}.")


def _draw(found: Sampled, subject: Setting, seed: int) -> Drawing:
    p, N = subject.p, subject.N
    runs, settings = len(next(iter(found.values()))), sorted(found, key=lambda s: (s.c, s.eta))
    note = " ".join(_verdict(found, subject, eta) for eta in dict.fromkeys((N, 10)))
    drawing = Drawing(f"Sampled, {runs:,} runs each · medians · p = {p:.12g}, N = {N}", note.strip())
    medians = {setting: found[setting].summary.median for setting in settings}
    for i, (c, colour) in enumerate(_COLOURS.items()):
        own = [setting for setting in settings if setting.c == c]
        x, y = [math.log10(s.eta) for s in own], [medians[s].log10 for s in own]
        tips = [f"c = {c}, η = {s.eta}: median {powers(medians[s])} sweeps. {hearing(s)}." for s in own]
        drawing.series(f"c = {c}", x, y, colour, dash=DASHES[2 - i], marker=MARKERS[i], tips=tips)
        drawing.targets += [(a, b, target(s)) for a, b, s in zip(x, y, own, strict=True) if math.isfinite(b)]
    drawing.x = Axis.around(
        "η, the reach of listening (log scale)", map(math.log10, (8, N)), log=True, name="eta"
    )
    drawing.y = Axis.around(TIME_AXIS, (y for _, y, _ in drawing.targets), log=True, name="sweeps")
    drawing.table = {
        **{"p": p, "c": [s.c for s in settings], "N": N, **option_columns(settings), "seed": seed},
        **{"runs": runs, "mean_heard": [s.mean_heard for s in settings]},
        **time_columns("median_sweeps", list(medians.values())),
    }
    return drawing


REACH = Figure(
    name="reach",
    title="Does it survive when agents hear only a few?",
    caption="An agent hears about half of η others, and the paper has η = N. At η = 10 the effect survives "
    "mainly from p = 0.25 to 0.3. Above, there is no stand-off to escape, and below, hardly any run "
    "escapes it.",
    compute=_samples,
    draw=_draw,
    layers=("lines", "points"),
    subject=lambda setting: at(setting, c=3, eta=None),
    seeded=True,
    needs=(Offer.SAMPLES, Offer.EXACT),
    stage="thinning",
)
