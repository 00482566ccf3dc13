"""W(1→2) or the large-N picture, with the attractors, as layers that any triangle can take."""

import numpy as np

from dashboard.messages.news import Picture
from dashboard.plots import portrait, raster, regions
from dashboard.plots.palette import HEAT_STOPS, INK, MUTED, SECOND, ramp
from dashboard.plots.regions import Columns
from dashboard.work.shared import Shared, basins, shared
from engine.chain.setting import Setting
from engine.triangle import geometry
from engine.triangle.maps import log_rate_map
from engine.triangle.smooth import SmoothFlow
from engine.util.tasks import Task

_PALETTE = ramp(*HEAT_STOPS, size=48)
_DIVISIONS = 66


def picture(p: float, N: int, eta: int | None, kind: str) -> Shared[Picture]:
    def draw() -> Task[Picture]:
        heat, top = None, 0.0
        if kind == "rate":
            logs = yield from log_rate_map(N, Setting(p, 3, N, eta=eta).listening, _DIVISIONS)
            rates = raster.smooth(np.exp(logs))
            top = max(0.05, float(rates.max()))
            heat = raster.to_levels(rates, 0, top, len(_PALETTE))
        layers = _papers(p, N, kind) if eta is None else (yield from _smooth(p, eta, kind))
        return {"layers": {"image": raster.image(heat), **layers}, "palette": _PALETTE, "top": f"{top:.2f}"}

    return shared(("picture", p, N, eta, kind), draw)


def _papers(p: float, N: int, kind: str) -> dict[str, Columns]:
    blocks = geometry.blocks(p)
    if kind == "rate":
        lines = [regions.styled(geometry.boundary(1, 2, p, N), SECOND, 2.5)]
        blocks = [block for block in blocks if block.number == 10]
    else:
        sides = [side for move in geometry.MOVES for side in geometry.boundary(*move, p)]
        lines = [regions.styled(sides, MUTED, 1), regions.styled(regions.block_arrows(blocks, p), INK, 1.4)]
    areas = regions.block_areas(blocks)
    if kind == "rate":
        areas["colour"] = [f"{colour}b0" for colour in areas["colour"]]
    return {
        "blocks": areas,
        "lines": regions.joined(*lines, regions.styled(regions.attractor_lines(p), INK, 5)),
        "labels": regions.block_labels(blocks),
        "attractors": regions.attractor_marks(p),
    }


def _smooth(p: float, eta: int, kind: str) -> Task[dict[str, Columns]]:
    flow = SmoothFlow(p, eta)
    arrows = portrait.arrows(flow, 5, 0.085)
    yield 0.0
    return {
        "attractors": portrait.fixed_points(flow),
        "blocks": portrait.basin_areas([] if kind == "rate" else (yield from basins(p, eta))),
        "lines": regions.styled(arrows, SECOND if kind == "rate" else MUTED, 1.3),
        "labels": regions.block_labels([]),
    }
