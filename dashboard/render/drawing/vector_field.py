"""The smooth flow of η < N as columns to draw."""

import numpy as np

from dashboard.palette import BLOCK_FILL, INK, PAPER
from dashboard.render.drawing import regions
from dashboard.render.drawing.regions import Columns
from dashboard.render.drawing.ternary import paths, to_xy
from engine.triangle.smooth import Basin, SmoothFlow
from engine.util.arrays import Floats

STAND_OFF = "#d9d0f2"


def arrows(flow: SmoothFlow, divisions: int, length: float) -> list[Floats]:
    starts = regions.arrow_starts(divisions)
    return regions.flow_arrows(starts, flow.heading(starts), length)


def fixed_points(flow: SmoothFlow) -> Columns:
    """As the paper's attractors are marked, and hollow where they do not attract."""
    points = flow.fixed_points()
    x, y = to_xy(np.array([point.shares for point in points]).reshape(-1, 3)).round(4).T.tolist()
    return {
        "x": x,
        "y": y,
        "marker": ["square" if stable and shares.max() < 1 else "circle" for shares, stable in points],
        "colour": [PAPER if stable else INK for _, stable in points],
        "fill": [INK if stable else PAPER for _, stable in points],
    }


def basin_areas(basins: list[Basin]) -> Columns:
    """As `regions.block_areas`."""
    corners = [int(basin.goal.argmax()) if basin.goal.max() == 1 else -1 for basin in basins]
    forms = [
        f"From here {{{corner}}} wins"
        if corner >= 0
        else "From here {{{}}} and {{{}}} lock in a stand-off".format(*np.flatnonzero(basin.goal))
        for corner, basin in zip(corners, basins, strict=True)
    ]
    return paths(basin.corners for basin in basins) | {
        "colour": [BLOCK_FILL["consensus"][corner] if corner >= 0 else STAND_OFF for corner in corners],
        "corner": corners,
        "form": forms,
        "text": [form.format(1, 2, 3) for form in forms],
    }
