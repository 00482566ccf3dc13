"""The paper's large-N geometry as columns to draw."""

import numpy as np

from dashboard.palette import BLOCK_FILL, INK, PAPER
from dashboard.protocol.messages import Columns as Columns
from dashboard.render.drawing.ternary import paths, to_xy
from engine.triangle import flow, geometry
from engine.util.arrays import Floats


def block_fill(block: geometry.Block) -> str:
    if block.number in (1, 2, 3):
        return BLOCK_FILL["consensus"][block.moves[0][1] - 1]
    return str(BLOCK_FILL["close" if block.moves else "frozen"])


def block_labels(blocks: list[geometry.Block]) -> Columns:
    """What the blocks do. `form` has {0}, {1} and {2} for the opinions at the corners."""
    groups: dict[str, list[geometry.Block]] = {}
    for block in blocks:
        if block.number and _is_roomy(block):
            groups.setdefault(_purpose(block), []).append(block)  # two blocks lead to each stand-off
    places = [np.mean([_label_place(block) for block in group], axis=0) for group in groups.values()]
    x, y = to_xy(np.array(places).reshape(-1, 3)).round(4).T.tolist()
    return {"x": x, "y": y, "form": list(groups), "text": [form.format(1, 2, 3) for form in groups]}


def block_areas(blocks: list[geometry.Block]) -> Columns:
    """With the paper's number in each one's tip. `corner` is the one that a block leads to, or -1."""
    forms = []
    for block in blocks:
        moves = ", ".join(f"{{{a - 1}}}→{{{b - 1}}}" for a, b in block.moves) or "nobody changes"
        forms.append(
            f"{f'Block {block.number}' if block.number else 'A block with no number'} in the paper: {moves}"
        )
    return paths(block.corners for block in blocks) | {
        "colour": list(map(block_fill, blocks)),
        "corner": [block.moves[0][1] - 1 if block.number in (1, 2, 3) else -1 for block in blocks],
        "form": forms,
        "text": [form.format(1, 2, 3) for form in forms],
    }


def _purpose(block: geometry.Block) -> str:
    gainers = sorted({f"{{{b - 1}}}" for _, b in block.moves})
    return "frozen" if not gainers else f"{gainers[0]} wins" if len(gainers) == 1 else " v ".join(gainers)


def flow_arrows(starts: Floats, headings: Floats, length: float = 0.075) -> list[Floats]:
    """Arrows along the flow, each as one line of shares."""
    arrows = []
    for start, ahead in zip(starts, headings, strict=True):
        if ahead.any():
            aside, tip = np.cross(ahead, np.ones(3)) / np.sqrt(3), start + length * ahead
            barbs = (tip + length * (side * 0.25 * aside - 0.4 * ahead) for side in (1, -1))
            arrows.append(np.array([start, tip, next(barbs), tip, next(barbs)]))
    return arrows


def arrow_starts(divisions: int) -> Floats:
    """An even spread, just off the lines of ties."""
    return np.asarray((geometry.lattice(divisions) + 0.5 + np.array([0.02, 0, -0.02])) / (divisions + 1.5))


def block_arrows(blocks: list[geometry.Block], p: float) -> list[Floats]:
    """One in each block, between its label and the corner nearest to it."""
    centres = np.array([block.centre for block in blocks if block.moves and _is_roomy(block)]).reshape(-1, 3)
    starts = centres + 0.17 * (geometry.CORNERS[centres.argmax(axis=1)] - centres)
    return flow_arrows(starts, flow.heading(starts, p))


def attractor_marks(p: float) -> Columns:
    midpoints = geometry.attractors(p).midpoints
    x, y = to_xy(np.concatenate([geometry.CORNERS, midpoints])).round(4).T.tolist()
    return {
        "x": x,
        "y": y,
        "marker": ["circle"] * 3 + ["square"] * len(midpoints),
        "colour": [PAPER] * len(x),
        "fill": [INK] * len(x),
    }


def attractor_lines(p: float) -> list[Floats]:
    return list(geometry.attractors(p).stretches)


def styled(lines: list[Floats], colour: str, width: float, dash: str = "solid") -> Columns:
    count = len(lines)
    return paths(lines) | {"colour": [colour] * count, "width": [width] * count, "dash": [dash] * count}


def joined(*parts: Columns) -> Columns:
    return {name: [value for part in parts for value in part[name]] for name in parts[0]}


def _goal(block: geometry.Block) -> Floats:
    return np.asarray(geometry.CORNERS[list({b - 1 for _, b in block.moves})].mean(axis=0))


def _label_place(block: geometry.Block) -> Floats:
    """Behind the block's arrow. The frozen block's stands below the centre, where a run starts."""
    if block.moves:
        return np.asarray(block.centre - 0.12 * (_goal(block) - block.centre))
    return np.asarray(block.centre + 0.55 * (1 / 3 - block.corners.min()) * np.array([0.5, 0.5, -1]))


def _is_roomy(block: geometry.Block) -> bool:
    corners = to_xy(block.corners)
    (x, y), (dx, dy) = (corners - corners.mean(axis=0)).T, (np.roll(corners, -1, axis=0) - corners).T
    return bool(np.min(np.abs(x * dy - y * dx) / np.maximum(np.hypot(dx, dy), 1e-9)) > 0.022)
