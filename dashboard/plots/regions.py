"""The large-N geometry as columns to draw."""

from typing import Any

import numpy as np

from dashboard.plots.palette import BLOCK_FILL
from dashboard.plots.triangle import paths, to_xy
from engine import flow, geometry
from engine.arrays import Floats

Columns = dict[str, list[Any]]


def block_fill(block: geometry.Block) -> str:
    if block.number in (1, 2, 3):
        return BLOCK_FILL["consensus"][block.moves[0][1] - 1]
    return str(BLOCK_FILL["close" if block.moves else "frozen"])


def block_labels(blocks: list[geometry.Block]) -> Columns:
    """Numbers for the blocks that are wide enough to hold one."""
    shown = [block for block in blocks if block.number and _is_roomy(block)]
    x, y = to_xy(np.array([_label_place(block) for block in shown]).reshape(-1, 3)).round(4).T.tolist()
    return {"x": x, "y": y, "text": [str(block.number) for block in shown]}


def flow_arrows(starts: Floats, p: float, length: float = 0.075) -> list[Floats]:
    """Arrows along the flow, each as one line of shares."""
    arrows = []
    for start, ahead in zip(starts, flow.heading(starts, p), strict=True):
        if ahead.any():
            aside, tip = np.cross(ahead, np.ones(3)) / np.sqrt(3), start + length * ahead
            barbs = (tip + length * (side * 0.25 * aside - 0.4 * ahead) for side in (1, -1))
            arrows.append(np.array([start, tip, next(barbs), tip, next(barbs)]))
    return arrows


def block_arrows(blocks: list[geometry.Block], p: float) -> list[Floats]:
    centres = np.array([block.centre for block in blocks if _is_roomy(block)]).reshape(-1, 3)
    return [arrow + 0.55 * (arrow[1] - arrow[0]) for arrow in flow_arrows(centres, p)]  # clear of the number


def attractor_marks(p: float) -> Columns:
    midpoints = geometry.attractors(p).midpoints
    x, y = to_xy(np.concatenate([geometry.CORNERS, midpoints])).round(4).T.tolist()
    return {"x": x, "y": y, "marker": ["circle"] * 3 + ["square"] * len(midpoints)}


def attractor_lines(p: float) -> list[Floats]:
    return list(geometry.attractors(p).stretches)


def styled(lines: list[Floats], colour: str, width: float, dash: str = "solid") -> Columns:
    count = len(lines)
    return paths(lines) | {"colour": [colour] * count, "width": [width] * count, "dash": [dash] * count}


def joined(*parts: Columns) -> Columns:
    return {name: [value for part in parts for value in part[name]] for name in parts[0]}


def _label_place(block: geometry.Block) -> Floats:
    """The frozen block's label stands below the centre, where a run starts."""
    drop = 0 if block.moves else 0.55 * (1 / 3 - block.corners.min())
    return np.asarray(block.centre + drop * np.array([0.5, 0.5, -1]))


def _is_roomy(block: geometry.Block) -> bool:
    corners = to_xy(block.corners)
    (x, y), (dx, dy) = (corners - corners.mean(axis=0)).T, (np.roll(corners, -1, axis=0) - corners).T
    return bool(np.min(np.abs(x * dy - y * dx) / np.maximum(np.hypot(dx, dy), 1e-9)) > 0.022)
