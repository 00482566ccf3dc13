"""W(1→2), the blocks and the attractors, as layers that any triangle can take."""

from typing import Any

import numpy as np

from dashboard.plots import raster, regions
from dashboard.plots.palette import HEAT_STOPS, INK, MUTED, SECOND, ramp
from dashboard.work.shared import RESULTS
from engine.triangle import geometry
from engine.triangle.maps import log_rate_map
from engine.util.tasks import finish

_PALETTE = ramp(*HEAT_STOPS, size=48)
_DIVISIONS = 66


@RESULTS.memoize
def picture(p: float, N: int, kind: str) -> dict[str, Any]:
    """The columns of each layer, the heat map's colours, and its largest rate."""
    trapped = regions.styled(regions.attractor_lines(p), INK, 5)
    blocks, heat, top = geometry.blocks(p), None, 0.0
    if kind == "rate":
        rates = raster.smooth(np.exp(finish(log_rate_map(N, p, _DIVISIONS))))
        top = max(0.05, float(rates.max()))
        heat = raster.to_levels(rates, 0, top, len(_PALETTE))
        lines = [regions.styled(geometry.boundary(1, 2, p, N), SECOND, 2.5)]
        blocks = [block for block in blocks if block.number == 10]
    else:
        sides = [side for move in geometry.MOVES for side in geometry.boundary(*move, p)]
        lines = [regions.styled(sides, MUTED, 1), regions.styled(regions.block_arrows(blocks, p), INK, 1.4)]
    areas = regions.block_areas(blocks)
    if kind == "rate":
        areas["colour"] = [f"{colour}b0" for colour in areas["colour"]]
    layers = {
        "image": raster.image(heat),
        "blocks": areas,
        "lines": regions.joined(*lines, trapped),
        "labels": regions.block_labels(blocks),
        "attractors": regions.attractor_marks(p),
    }
    return {"layers": layers, "palette": _PALETTE, "top": f"{top:.2f}"}
