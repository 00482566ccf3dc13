"""The Theory tab's maps of where runs go, how long they take and who wins."""

import math
from functools import partial

import numpy as np

from dashboard.figures.figure import Figure
from dashboard.figures.lattices import DIVISIONS, everywhere, map_table, shares_table
from dashboard.figures.points import even_three
from dashboard.jobs import shared
from dashboard.jobs.pool import Work
from dashboard.palette import HEAT_STOPS, INK, OPINIONS, PAPER, ramp
from dashboard.render.drawing.drawing import Drawing
from dashboard.render.drawing.legend import round_logs, round_swatches, shade
from dashboard.render.drawing.raster import SCREEN, Raster, Shading
from dashboard.render.drawing.ternary import to_xy
from dashboard.state import FRAMES
from dashboard.words import label, percent, powers
from engine.backends import Offer
from engine.chain.setting import Setting
from engine.exact import winners
from engine.triangle import maps
from engine.util.arrays import Array, Floats, Ints
from engine.util.errors import LimitError

_EXACT_CLOUD_N, _CLOUD_RUNS = 300, 1500
_HEAT = ramp(*HEAT_STOPS, size=64)
_SURE = (0.45, 0.55, 0.75, 0.95)
_SHADES = len(_SURE) + 1


def cloud_times(setting: Setting) -> tuple[float, ...]:
    """Even steps while the mass splits, then ever longer ones. Homophily and a small η are slower."""
    half = FRAMES // 2
    times = np.concatenate([np.linspace(0, 1.5, half + 1), np.geomspace(1.5, 6, FRAMES - half + 1)[1:]])
    slow = setting.p > 0.55 or setting.eta < min(setting.N, 60)
    return tuple((5 * times if slow else times).round(2).tolist())


def cloud(setting: Setting, seed: int, times: tuple[float, ...]) -> Work:
    if setting.N <= _EXACT_CLOUD_N:
        return shared.shared(("cloud", setting, times), lambda: maps.exact_cloud(setting, list(times)))
    return shared.shared(
        ("cloud", setting, seed, times),
        lambda: maps.sampled_cloud(setting, list(times), 60, _CLOUD_RUNS, seed),
    )


def draw_cloud(points: Ints, chances: Array, setting: Setting, sweeps: float) -> Drawing:
    chance = chances.astype(float)
    how = (
        "Exact"
        if setting.N <= _EXACT_CLOUD_N
        else f"Sampled, {_CLOUD_RUNS:,} runs (exact to N = {_EXACT_CLOUD_N})"
    )
    alive = (points > 0).sum(axis=1)
    top = float(chance[alive > 1].max()) or 1.0  # the corners would outshine everything else
    drawing = Drawing(f"{how} · {label(setting)} · t = {sweeps:.2f} sweeps")
    roots = partial(Raster.nearest, lattice_map=np.sqrt(maps.as_map(points, chance).clip(0)))
    drawing.shading = Shading("sqrt_probability", roots, _HEAT, 0, top**0.5)
    levels = [0.0, *(10**level for level in round_logs(math.log10(top) - 1.3, math.log10(top)))]
    drawing.swatches((powers(f"{level:.3g}"), shade(_HEAT, level**0.5, 0, top**0.5)) for level in levels)
    on_edge, done = (percent(round(float(chance[alive == n].sum()), 4)) for n in (2, 1))
    drawing.note = f"{on_edge} of the probability is on an edge, and {done} in a corner."
    x, y = to_xy(start := np.array(setting.start) / setting.N).tolist()
    drawing.add("points", x=[x], y=y, colour=INK, fill="#ffffff00", marker="circle", tip="the start")
    drawing.key("the start", "circle", hollow=True)
    unmoved = float(chance[np.abs(points / points[0].sum() - start).sum(axis=1).argmin()])
    if setting.why_never:
        drawing.note = f"All of the probability stays at the start: {setting.why_never}."
    elif sweeps and unmoved > 0.5:
        drawing.note = f"{percent(round(unmoved, 4))} of the probability is still at the start."
    drawing.table = shares_table(setting, points, sweeps=sweeps, probability=chance)
    return drawing


def _frames(setting: Setting, seed: int) -> Work:
    return cloud(setting, seed, cloud_times(setting))


def _draw_frame(data: tuple[Ints, Array], setting: Setting, seed: int, frame: int) -> Drawing:
    points, frames = data
    return draw_cloud(points, frames[frame], setting, cloud_times(setting)[frame])


def _times(setting: Setting) -> Work:
    most = shared.most_of_three(setting)
    if most < setting.N:
        raise LimitError(f"This map is solved up to N = {most}: lower N to see it.")
    heavy = shared.HEAVY if shared.is_heavy(setting) else None
    return (
        yield from shared.shared(
            ("times", setting), lambda: maps.log10_time_map(setting.N, setting.listening, DIVISIONS), heavy
        )
    )


def _draw_times(log10_times: Floats, setting: Setting) -> Drawing:
    drawing = Drawing(f"Exact · mean sweeps · {everywhere(setting)}")
    values = SCREEN.nearest(log10_times)
    finite = values[np.isfinite(values)]
    low, high = (float(np.quantile(finite, 0.02)), float(finite.max())) if len(finite) else (0.0, 1.0)
    drawing.shading = Shading(
        "log10_mean_sweeps", partial(Raster.nearest, lattice_map=log10_times), _HEAT, low, high
    )
    if len(finite):
        drawing.swatches(round_swatches(_HEAT, low, high, log=True))
    drawing.swatches([("never", INK)] if (values == np.inf).any() else [])
    with np.errstate(over="ignore"):
        drawing.table = map_table(setting, mean_sweeps=10**log10_times, log10_mean_sweeps=log10_times)
    return drawing


def _winners(setting: Setting) -> Work:
    if setting.N > winners.MAX_N or setting.p == 1:
        raise LimitError(
            "At p = 1 nobody wins."
            if setting.p == 1
            else f"This map is solved up to N = {winners.MAX_N}: lower N to see it."
        )
    return (
        yield from shared.shared(
            ("winners", setting),
            lambda: maps.winner_map(setting.N, setting.listening, DIVISIONS),
            shared.HEAVY,
        )
    )


def _winner_pixels(chances: list[Floats], raster: Raster) -> Floats:
    pixels = np.array([raster.smooth(np.nan_to_num(chance)) for chance in chances])
    shades = pixels.argmax(axis=0) * _SHADES + np.searchsorted(_SURE, pixels.max(axis=0))
    return np.where(np.isnan(raster.nearest(chances[0])), np.inf, shades)


def _draw_winners(first_wins: Floats, setting: Setting) -> Drawing:
    chances = [maps.as_move(first_wins, opinion, 1 + opinion % 3) for opinion in (1, 2, 3)]
    palette = [tint for opinion in OPINIONS[:3] for tint in ramp(PAPER, opinion.colour, size=_SHADES + 1)[1:]]
    drawing = Drawing(f"Exact · chance of winning · {everywhere(setting)}")
    drawing.shading = Shading.of_kinds("shade", partial(_winner_pixels, chances), palette)
    never = np.isnan(SCREEN.nearest(first_wins))
    drawing.swatches((f"{opinion + 1} is likeliest", OPINIONS[opinion].colour) for opinion in range(3))
    drawing.swatches([("nobody wins", INK)] if never.any() else [])
    drawing.note = f"The shade deepens where that chance passes {', '.join(f'{sure:.0%}' for sure in _SURE)}."
    drawing.table = map_table(setting, **{f"wins{i}": chance for i, chance in enumerate(chances, 1)})
    return drawing


CLOUD = Figure(
    name="cloud",
    title="Where the population may be: P(x, y, t)",
    caption="Watch the probability leave the start. At N = 150 it splits in three at p = 0.29, towards the "
    "stand-offs on the edges, and in six at p = 0.35, when some of it heads straight for the "
    "corners.",
    compute=_frames,
    draw=_draw_frame,
    layers=("image", "points"),
    kind="triangle",
    subject=lambda setting: setting if setting.c == 3 else even_three(setting),
    seeded=True,
    options=("frame",),
    arguments=lambda setting, frame: {"sweeps": cloud_times(setting)[frame]},
    needs=(Offer.MAP,),
    sparse=(
        "Where the population may be: P(x, y, t)",
        "Watch the probability leave the start. The fewer others each agent hears, the longer it spreads "
        "about the centre before it finds a way out.",
    ),
)
TIMES = Figure(
    name="times",
    title="Time to consensus from every start",
    caption="Dark starts take longest, on a log scale. Where two level camps are a trap, they are the starts "
    "that lead there, and need not be the most evenly split three ways.",
    compute=_times,
    draw=_draw_times,
    layers=("image",),
    kind="triangle",
    subject=even_three,
    needs=(Offer.MAP,),
)
WINNERS = Figure(
    name="winners",
    title="Who wins from every start",
    caption="Under homophily a small lead all but settles it. Under heterophily the pale parts are wide: a "
    "run that ends in a stand-off is won by either of its two camps, whoever led.",
    compute=_winners,
    draw=_draw_winners,
    layers=("image",),
    kind="triangle",
    subject=even_three,
    needs=(Offer.MAP,),
)
