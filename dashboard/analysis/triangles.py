"""The Theory tab's maps of the triangle. All are for three opinions."""

import math

import numpy as np

from dashboard.analysis.drawing import Drawing, Figure
from dashboard.live.words import label, percent, powers
from dashboard.plots import raster, regions
from dashboard.plots.palette import BLOCK_FILL, HEAT_STOPS, INK, MUTED, OPINIONS, PAPER, SECOND, ramp
from dashboard.state import FRAMES, State
from dashboard.work import shared
from dashboard.work.pool import Work
from engine.chain.setting import Setting
from engine.exact import winners
from engine.results.times import Time
from engine.triangle import flow, geometry, maps
from engine.util.arrays import Array, Floats, Ints
from engine.util.errors import LimitError

_DIVISIONS = 150
_EXACT_CLOUD_N, _CLOUD_RUNS = 300, 1500
_TIME_MAP_N = 1500
_HEAT = ramp(*HEAT_STOPS, size=64)
_SURE = (0.45, 0.55, 0.75, 0.95)
_SHADES = len(_SURE) + 1
_OTHER = "#8d95a6"


def _three(state: State) -> Setting:
    return state.setting if state.c == 3 else Setting(state.p, 3, state.N)


def _shares_table(p: float, N: int, points: Ints) -> dict[str, object]:
    counts = geometry.nearest_counts(points.astype(float), N)
    return {"p": p, "N": N, "N1": counts[:, 0], "N2": counts[:, 1], "N3": counts[:, 2]}


def _map_table(p: float, N: int, **columns: Array) -> dict[str, object]:
    points = geometry.lattice(len(next(iter(columns.values()))) - 1)
    return _shares_table(p, N, points) | {
        name: grid[points[:, 0], points[:, 1]] for name, grid in columns.items()
    }


def _outline(drawing: Drawing, name: str, lines: list[Floats], colour: str, width: float, dash: str) -> None:
    if lines:
        drawing.add("lines", **regions.styled(lines, colour, width, dash))
    if name:
        drawing.legend.append({"label": name, "colour": colour, "dash": dash, "width": width})


def cloud_times(p: float) -> Floats:
    """Even steps while the mass splits, then ever longer ones. Homophily is slower."""
    half = FRAMES // 2
    times = np.concatenate([np.linspace(0, 1.5, half + 1), np.geomspace(1.5, 6, FRAMES - half + 1)[1:]])
    return (times * (5 if p > 0.55 else 1)).round(2)


def _cloud(setting: Setting, seed: int) -> Work:
    times = cloud_times(setting.p).tolist()
    if setting.N <= _EXACT_CLOUD_N:
        return shared.shared(("cloud", setting), lambda: maps.exact_cloud(setting, times))
    return shared.shared(
        ("cloud", setting, seed), lambda: maps.sampled_cloud(setting, times, 60, _CLOUD_RUNS, seed)
    )


def _draw_cloud(data: tuple[Ints, Array], setting: Setting, seed: int, frame: int) -> Drawing:
    points, chance, sweeps = data[0], data[1][frame].astype(float), cloud_times(setting.p)[frame]
    how = (
        "Exact"
        if setting.N <= _EXACT_CLOUD_N
        else f"Sampled, {_CLOUD_RUNS:,} runs (exact to N = {_EXACT_CLOUD_N})"
    )
    alive = (points > 0).sum(axis=1)
    top = float(chance[alive > 1].max()) or 1.0  # the corners would outshine everything else
    drawing = Drawing(f"{how} · {label(setting)} · t = {sweeps:.2f} sweeps", palette=_HEAT)
    brightness = np.sqrt(raster.nearest(maps.as_map(points, chance)) / top)
    drawing.add("image", **raster.image(raster.to_levels(brightness, 0, 1, len(_HEAT))))
    drawing.swatches((powers(f"{top * (i / 63) ** 2:.2g}"), _HEAT[i]) for i in (0, 21, 42, 63))
    on_edge, done = (percent(round(float(chance[alive == n].sum()), 4)) for n in (2, 1))
    drawing.note = f"{on_edge} of the probability is on an edge, and {done} in a corner."
    drawing.table = _shares_table(setting.p, setting.N, points) | {"sweeps": sweeps, "probability": chance}
    return drawing


def _rates(p: float, N: int) -> Work:
    return shared.shared(("rates", p, N), lambda: maps.log_rate_map(N, p, _DIVISIONS))


def _log_pixels(log_rates: Floats, a: int, b: int) -> Floats:
    """W between lattice points, blended in logarithms where it is small so that any Δ is well placed."""
    grid = maps.as_move(log_rates, a, b)
    blended = np.log(np.maximum(raster.smooth(np.exp(grid)), 1e-30))
    return np.where(blended > -5, blended, raster.smooth(np.maximum(grid, -40)))


def _draw_rate(log_rates: Floats, p: float, N: int, move: str, log10_threshold: float) -> Drawing:
    a, b = map(int, move)
    logs, threshold = _log_pixels(log_rates, a, b), 10**log10_threshold
    width = 0.1 if logs.max() > math.log(0.35) else 0.05
    bands = max(2, math.ceil(math.exp(logs.max()) / width))
    drawing = Drawing(
        f"Exact · W({a}→{b}) · p = {p:.12g}, N = {N}", palette=ramp(*HEAT_STOPS[:4], size=bands)
    )
    drawing.add("image", **raster.image(raster.to_levels(np.exp(logs), 0, bands * width, bands)))
    _outline(drawing, "boundary in theory", geometry.boundary(a, b, p, N), SECOND, 2.5, "solid")
    _outline(
        drawing,
        powers(f"W = Δ = {threshold:.2g}"),
        raster.contours(logs, math.log(threshold)),
        INK,
        2,
        "dotted",
    )
    drawing.swatches((f"{i * width:.2g}+", colour) for i, colour in enumerate(drawing.palette))
    drawing.table = _map_table(p, N, **{f"W{move}": np.exp(maps.as_move(log_rates, a, b))})
    return drawing


def _draw_blocks(log_rates: Floats, p: float, N: int, log10_threshold: float) -> Drawing:
    threshold, blocks = 10**log10_threshold, geometry.blocks(p)
    fills = {block.number or maps.UNNUMBERED: regions.block_fill(block) for block in blocks}
    fills |= dict.fromkeys((4, 6, 8), "#d9d0f2")  # tells neighbours apart
    palette = [fills.get(number, _OTHER) for number in range(maps.OTHER_MOVES + 1)]
    drawing = Drawing(powers(f"Exact · p = {p:.12g}, N = {N}, Δ = {threshold:.2g}"), palette=palette)
    pixels = np.array([_log_pixels(log_rates, *move) for move in geometry.MOVES])
    drawing.add("image", **raster.image(maps.block_numbers(pixels, p, threshold)))
    sides = [side for move in geometry.MOVES for side in geometry.boundary(*move, p)]
    _outline(drawing, "boundaries as N → ∞", sides, INK, 1, "solid")
    drawing.add("labels", **regions.block_labels(blocks), colour=INK)
    drawing.add("areas", **regions.block_areas(blocks))
    drawing.swatches([("active moves match no large-N block", _OTHER)])
    grids = np.array([maps.as_move(log_rates, *move) for move in geometry.MOVES])
    numbers = maps.block_numbers(grids.reshape(6, -1), p, threshold).reshape(log_rates.shape)
    names = np.array(["unnumbered", *map(str, range(1, maps.OTHER_MOVES)), "other"])
    drawing.table = _map_table(p, N, block=names[numbers]) | {"threshold": threshold}
    return drawing


def _draw_flow(data: None, p: float) -> Drawing:
    palette = [*BLOCK_FILL["consensus"], "#d9d0f2", str(BLOCK_FILL["frozen"])]
    drawing, basins = Drawing(f"Exact as N → ∞ · p = {p:.12g}", palette=palette), flow.basin(raster.PIXELS, p)
    drawing.add("image", **raster.image(basins))
    starts = (geometry.lattice(9) + 0.5 + np.array([0.02, 0, -0.02])) / 10.5  # just off the lines of ties
    _outline(drawing, "", regions.flow_arrows(starts, p, 0.06), MUTED, 1.3, "solid")
    times = np.append(np.linspace(0, 5, 80), np.inf)
    path = flow.advance(np.full((len(times), 3), 1 / 3), p, times)
    _outline(drawing, "path from the centre", [path], SECOND, 2.5, "solid")
    _outline(drawing, "", regions.attractor_lines(p), INK, 5, "solid")
    drawing.add("points", **regions.attractor_marks(p), colour=PAPER, fill=INK, tip="")
    drawing.swatches((flow.BASINS[i], palette[i]) for i in np.unique(basins))
    grid = geometry.lattice(60) / 60
    ends = flow.advance(grid, p, math.inf)
    columns = {
        f"{name}{i + 1}": values[:, i] for name, values in (("share", grid), ("end", ends)) for i in range(3)
    }
    drawing.table = {"p": p, **columns, "basin": np.array(flow.BASINS)[flow.basin(grid, p)]}
    return drawing


def _times(p: float, N: int) -> Work:
    if N > _TIME_MAP_N:
        raise LimitError(f"This map is solved up to N = {_TIME_MAP_N}: lower N to see it.")
    heavy = shared.HEAVY if shared.is_heavy(Setting(p, 3, N)) else None
    return (yield from shared.shared(("times", p, N), lambda: maps.log10_time_map(N, p, _DIVISIONS), heavy))


def _draw_times(log10_times: Floats, p: float, N: int) -> Drawing:
    drawing = Drawing(f"Exact · mean sweeps · p = {p:.12g}, N = {N}", palette=[*_HEAT, INK])
    values = raster.nearest(log10_times)
    finite = values[np.isfinite(values)]
    low, high = (float(np.quantile(finite, 0.02)), float(finite.max())) if len(finite) else (0.0, 1.0)
    levels = raster.to_levels(np.clip(values, low, high), low, high, len(_HEAT))
    drawing.add("image", **raster.image(np.where(values == np.inf, len(_HEAT), levels)))
    if len(finite):
        drawing.swatches((powers(Time(low + (high - low) * i / 63)), _HEAT[i]) for i in (0, 16, 32, 47, 63))
    drawing.swatches([("never", INK)] if (values == np.inf).any() else [])
    with np.errstate(over="ignore"):
        drawing.table = _map_table(p, N, mean_sweeps=10**log10_times, log10_mean_sweeps=log10_times)
    return drawing


def _winners(p: float, N: int) -> Work:
    if N > winners.MAX_N or p == 1:
        raise LimitError(
            "At p = 1 nobody wins."
            if p == 1
            else f"This map is solved up to N = {winners.MAX_N}: lower N to see it."
        )
    return (
        yield from shared.shared(("winners", p, N), lambda: maps.winner_map(N, p, _DIVISIONS), shared.HEAVY)
    )


def _draw_winners(first_wins: Floats, p: float, N: int) -> Drawing:
    chances = [maps.as_move(first_wins, opinion, 1 + opinion % 3) for opinion in (1, 2, 3)]
    palette = [tint for opinion in OPINIONS[:3] for tint in ramp(PAPER, opinion.colour, size=_SHADES + 1)[1:]]
    drawing = Drawing(f"Exact · chance of winning · p = {p:.12g}, N = {N}", palette=[*palette, INK])
    pixels = np.array([raster.smooth(np.nan_to_num(chance)) for chance in chances])
    shade = np.searchsorted(_SURE, pixels.max(axis=0))
    never = np.isnan(raster.nearest(first_wins))
    drawing.add(
        "image", **raster.image(np.where(never, len(palette), pixels.argmax(axis=0) * _SHADES + shade))
    )
    drawing.swatches((f"{opinion + 1} is likeliest", OPINIONS[opinion].colour) for opinion in range(3))
    drawing.swatches([("nobody wins", INK)] * bool(never.any()))
    drawing.note = f"The shade deepens where that chance passes {', '.join(f'{sure:.0%}' for sure in _SURE)}."
    drawing.table = _map_table(p, N, **{f"wins{i}": chance for i, chance in enumerate(chances, 1)})
    return drawing


FIGURES = (
    Figure(
        "cloud",
        "Where the population may be: P(x, y, t)",
        "Watch the probability leave the start. At N = 150 it splits in three at p = 0.29, towards the "
        "stand-offs on the edges, and in six at p = 0.35, when some of it heads straight for the corners.",
        lambda state: (_three(state), state.seed),
        _cloud,
        _draw_cloud,
        ("image",),
        "triangle",
        lambda state: (state.frame,),
    ),
    Figure(
        "rate",
        "The chance of one move: W(a→b)",
        "A move is all but impossible on one side of a sharp boundary. Raise N, and the line where W "
        "passes the threshold Δ closes in on the boundary that theory gives.",
        lambda state: (state.p, state.N),
        _rates,
        _draw_rate,
        ("image", "lines"),
        "triangle",
        lambda state: (state.move, state.threshold),
    ),
    Figure(
        "blocks",
        "The blocks at this N",
        "Each block has its own set of moves with W above Δ, towards a win or a stand-off (1 v 2). Point "
        "at one for its number in the paper. The grey seams between blocks narrow as N grows.",
        lambda state: (state.p, state.N),
        _rates,
        _draw_blocks,
        ("image", "areas", "lines", "labels"),
        "triangle",
        lambda state: (state.threshold,),
    ),
    Figure(
        "flow",
        "The flow and its basins, for a huge population",
        "Shading shows where a start ends up, and black marks are the attractors. A path can leave its "
        "block: above p ≈ 0.45 the one from the centre bends away from the stand-off to a corner.",
        lambda state: (state.p,),
        None,
        _draw_flow,
        ("image", "lines", "points"),
        "triangle",
    ),
    Figure(
        "times",
        "Time to consensus from every start",
        "Dark starts take longest, on a log scale. They are the ones that lead to two evenly matched "
        "camps, and need not be the most evenly split three ways.",
        lambda state: (state.p, state.N),
        _times,
        _draw_times,
        ("image",),
        "triangle",
    ),
    Figure(
        "winners",
        "Who wins from every start",
        "Under homophily a small lead all but settles it. Under heterophily the pale parts are wide: a run "
        "that ends in a stand-off is won by either of its two camps, whoever led.",
        lambda state: (state.p, state.N),
        _winners,
        _draw_winners,
        ("image",),
        "triangle",
    ),
)
