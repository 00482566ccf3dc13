"""The Theory tab's maps of single moves, and of the blocks and the flow that they make."""

import math
from functools import partial

import numpy as np

from dashboard.figures.figure import Figure
from dashboard.figures.lattices import DIVISIONS, basins, everywhere, map_table
from dashboard.figures.points import at_any_size, even_three
from dashboard.jobs import shared
from dashboard.jobs.pool import Work
from dashboard.palette import BLOCK_FILL, HEAT_STOPS, INK, MUTED, SECOND, ramp
from dashboard.render.drawing import regions, vector_field
from dashboard.render.drawing.drawing import Drawing
from dashboard.render.drawing.raster import SCREEN, Raster, Shading
from dashboard.words import powers
from engine.backends import Offer
from engine.chain.setting import Setting
from engine.triangle import flow, geometry, maps
from engine.triangle.smooth import Basin, SmoothFlow
from engine.util.arrays import Floats, Ints

_OTHER = "#8d95a6"
_CLEAR = "#ffffff00"
_OUTCOMES = [*BLOCK_FILL["consensus"], vector_field.STAND_OFF, str(BLOCK_FILL["frozen"])]


def _rates(setting: Setting) -> Work:
    return shared.shared(
        ("rates", setting), lambda: maps.log_rate_map(setting.N, setting.listening, DIVISIONS)
    )


def _log_pixels(log_rates: Floats, a: int, b: int, raster: Raster) -> Floats:
    """W between lattice points, blended in logarithms where it is small so that any Δ is well placed."""
    grid = maps.as_move(log_rates, a, b)
    blended = np.log(np.maximum(raster.smooth(np.exp(grid)), 1e-30))
    return np.where(blended > -5, blended, raster.smooth(np.maximum(grid, -40)))


def _rate_pixels(log_rates: Floats, a: int, b: int, raster: Raster) -> Floats:
    return np.exp(_log_pixels(log_rates, a, b, raster))


def _block_pixels(log_rates: Floats, p: float, threshold: float, raster: Raster) -> Ints:
    pixels = np.array([_log_pixels(log_rates, *move, raster) for move in geometry.MOVES])
    return maps.block_numbers(pixels, p, threshold)


def _growing(logs: Floats) -> Ints:
    grows = maps.growing(logs)
    return np.asarray(np.choose(grows.sum(axis=0), [4, grows.argmax(axis=0), 3]))


def _basin_pixels(p: float, raster: Raster) -> Ints:
    return flow.basin(raster.shares, p)


def _draw_rate(log_rates: Floats, setting: Setting, move: str, log10_threshold: float) -> Drawing:
    a, b = map(int, move)
    logs, threshold = _log_pixels(log_rates, a, b, SCREEN), 10**log10_threshold
    width = 0.1 if logs.max() > math.log(0.35) else 0.05
    bands = max(2, math.ceil(math.exp(logs.max()) / width))
    drawing, palette = (
        Drawing(f"Exact · W({a}→{b}) · {everywhere(setting)}"),
        ramp(*HEAT_STOPS[:4], size=bands),
    )
    drawing.shading = Shading(f"W{move}", partial(_rate_pixels, log_rates, a, b), palette, 0, bands * width)
    if not setting.listening.sparse:
        drawing.outline("boundary in theory", geometry.boundary(a, b, setting.p, setting.N), SECOND, 2.5)
    drawing.outline(
        powers(f"W = Δ = {threshold:.2g}"),
        SCREEN.contours(logs, math.log(threshold)),
        INK,
        2,
        "dotted",
    )
    drawing.swatches((f"{i * width:.2g}+", colour) for i, colour in enumerate(palette))
    drawing.table = map_table(setting, **{f"W{move}": np.exp(maps.as_move(log_rates, a, b))})
    return drawing


def _draw_blocks(log_rates: Floats, setting: Setting, log10_threshold: float) -> Drawing:
    if setting.listening.sparse:
        return _draw_growing(log_rates, setting)
    p, threshold, blocks = setting.p, 10**log10_threshold, geometry.blocks(setting.p)
    fills = {block.number or maps.UNNUMBERED: regions.block_fill(block) for block in blocks}
    fills |= dict.fromkeys((4, 6, 8), vector_field.STAND_OFF)  # tells neighbours apart
    palette = [fills.get(number, _OTHER) for number in range(maps.OTHER_MOVES + 1)]
    drawing = Drawing(powers(f"Exact · {everywhere(setting)}, Δ = {threshold:.2g}"))
    drawing.shading = Shading.of_kinds("block", partial(_block_pixels, log_rates, p, threshold), palette)
    sides = [side for move in geometry.MOVES for side in geometry.boundary(*move, p)]
    drawing.outline("boundaries as N → ∞", sides, INK, 1)
    drawing.add("labels", **regions.block_labels(blocks), colour=INK)
    drawing.add("areas", **regions.block_areas(blocks) | {"colour": _CLEAR})
    drawing.swatches([("active moves match no large-N block", _OTHER)])
    grids = np.array([maps.as_move(log_rates, *move) for move in geometry.MOVES])
    numbers = maps.block_numbers(grids.reshape(6, -1), p, threshold).reshape(log_rates.shape)
    names = np.array(["unnumbered", *map(str, range(1, maps.OTHER_MOVES)), "other"])
    drawing.table = map_table(setting, block=names[numbers], threshold=np.full(numbers.shape, threshold))
    return drawing


def _draw_growing(log_rates: Floats, setting: Setting) -> Drawing:
    names = np.array(["1 grows", "2 grows", "3 grows", "two grow", "none grows"])
    grids = np.array([maps.as_move(log_rates, *move) for move in geometry.MOVES])
    kinds, drawing = (
        _growing(grids.reshape(6, -1)).reshape(log_rates.shape),
        Drawing(f"Exact · {everywhere(setting)}"),
    )
    drawing.shading = Shading.of_kinds("growing", partial(Raster.nearest, lattice_map=kinds), _OUTCOMES)
    drawing.swatches((names[i], _OUTCOMES[i]) for i in np.unique(SCREEN.nearest(kinds)))
    drawing.table = map_table(setting, growing=names[kinds])
    return drawing


def _basins(setting: Setting) -> Work:
    """The paper's flow needs none: where it ends is known in closed form."""
    return (yield from basins(setting)) if setting.listening.sparse else []


def _draw_smooth_flow(found: list[Basin], smooth: SmoothFlow) -> Drawing:
    drawing = Drawing(
        f"Exact as N → ∞ · p = {smooth.p:.12g}, η = {smooth.eta}", "" if found else "Nothing moves."
    )
    areas = vector_field.basin_areas(found)
    drawing.add("areas", **areas)
    drawing.outline("", vector_field.arrows(smooth, 9, 0.06), MUTED, 1.3)
    drawing.add("points", **vector_field.fixed_points(smooth), tip="")
    drawing.swatches(
        entry for entry in zip(flow.BASINS, _OUTCOMES, strict=True) if entry[1] in areas["colour"]
    )
    drawing.key("stable fixed point", "circle")
    drawing.key("unstable", "circle", hollow=True)
    grid = geometry.lattice(12) / 12
    columns = {"share": grid, "velocity": smooth.velocity(grid)}
    drawing.table = {"p": smooth.p, **_by_opinion(columns), "eta": smooth.eta}
    return drawing


def _by_opinion(columns: dict[str, Floats]) -> dict[str, Floats]:
    return {f"{name}{i + 1}": values[:, i] for name, values in columns.items() for i in range(3)}


def _draw_flow(smooth_basins: list[Basin], setting: Setting) -> Drawing:
    p = setting.p
    if setting.listening.sparse:
        return _draw_smooth_flow(smooth_basins, SmoothFlow(p, setting.eta))
    drawing, outcomes = Drawing(f"Exact as N → ∞ · p = {p:.12g}"), _basin_pixels(p, SCREEN)
    drawing.shading = Shading.of_kinds("basin", partial(_basin_pixels, p), _OUTCOMES)
    starts = regions.arrow_starts(9)
    drawing.outline("", regions.flow_arrows(starts, flow.heading(starts, p), 0.06), MUTED, 1.3)
    times = np.append(np.linspace(0, 5, 80), np.inf)
    path = flow.advance(np.full((len(times), 3), 1 / 3), p, times)
    drawing.outline("path from the centre", [path], SECOND, 2.5)
    drawing.outline("", regions.attractor_lines(p), INK, 5)
    drawing.add("points", **regions.attractor_marks(p), tip="")
    drawing.swatches((flow.BASINS[i], _OUTCOMES[i]) for i in np.unique(outcomes))
    grid = geometry.lattice(60) / 60
    columns = _by_opinion({"share": grid, "end": flow.advance(grid, p, math.inf)})
    drawing.table = {"p": p, **columns, "basin": np.array(flow.BASINS)[flow.basin(grid, p)]}
    return drawing


RATE = Figure(
    name="rate",
    title="The chance of one move: W(a→b)",
    caption="A move is all but impossible on one side of a sharp boundary. Raise N, and the line where W "
    "passes the least chance that counts, Δ, closes in on the boundary that theory gives.",
    compute=_rates,
    draw=_draw_rate,
    layers=("image", "lines"),
    kind="triangle",
    subject=even_three,
    options=("move", "threshold"),
    arguments=lambda setting, move, threshold: {"move": move, "threshold": 10**threshold},
    needs=(Offer.MAP,),
    sparse=(
        "The chance of one move: W(a→b)",
        "These are the real rates at your η. The paper's sharp boundary is for η = N, and is not drawn: "
        "with few others heard, a move fades out gradually, however large N is.",
    ),
)
BLOCKS = Figure(
    name="blocks",
    title="The blocks at this N",
    caption="Each block has its own set of moves above the chance Δ, towards a win or a stand-off (1 v 2). "
    "Point at one for its number in the paper. The grey seams between blocks narrow as N grows.",
    compute=_rates,
    draw=_draw_blocks,
    layers=("image", "areas", "lines", "labels"),
    kind="triangle",
    subject=even_three,
    options=("threshold",),
    arguments=lambda setting, threshold: {"threshold": 10**threshold},
    needs=(Offer.MAP,),
    sparse=(
        "Which opinions grow, at this N",
        "The paper's blocks are for η = N. At your η every move can happen, so the shading shows which "
        "opinions gain more than they lose, by the real rates.",
    ),
)
FLOW = Figure(
    name="flow",
    title="The flow and its basins, for a huge population",
    caption="Shading shows where a start ends up, and black marks are the attractors. A path can leave its "
    "block: above p ≈ 0.45 the one from the centre bends away from the stand-off to a corner.",
    compute=_basins,
    draw=_draw_flow,
    layers=("image", "areas", "lines", "points"),
    kind="triangle",
    subject=at_any_size,
    needs=(Offer.MAP,),
    sparse=(
        "The flow and its basins, for a huge population",
        "The paper's blocks and attractors are for η = N. This is the true flow at your η, with its "
        "fixed points. Shading shows where a start ends up.",
    ),
)
