"""Three opinions as N → ∞: where each move is active, the blocks, and the attractors.

The move a→b is active where q·x_b > p·x_a and x_b is larger than the third share. Each of these is a
half-plane, so every region is the triangle cut by a few lines. Points are rows of three shares.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from engine.chain.lattice import MOVES as MOVES
from engine.chain.lattice import lattice as lattice
from engine.util.arrays import Floats, Ints

CORNERS = np.eye(3)

# The paper's numbers, by the leading opinion or by the two leading opinions.
_CONSENSUS_BLOCKS = {2: 1, 1: 2, 3: 3}
_POLARISING_BLOCKS = {(2, 3): 4, (2, 1): 5, (1, 2): 6, (1, 3): 7, (3, 1): 8, (3, 2): 9}


@dataclass(frozen=True)
class Block:
    """A convex region with one set of active moves. Six blocks at p > ½ have no number."""

    number: int | None
    moves: tuple[tuple[int, int], ...]
    corners: Floats

    @property
    def centre(self) -> Floats:
        return np.asarray(self.corners.mean(axis=0))


@dataclass(frozen=True)
class Attractors:
    """Besides the three corners, which always attract. Stretches are pairs of end points."""

    midpoints: Floats
    stretches: Floats
    frozen: Floats


def positive_region(a: int, b: int, p: float, N: int | None = None) -> Floats:
    """The polygon where W(a→b) stays positive. Given N, it allows for the agent not hearing itself."""
    allies = _share(a) - (0 if N is None else 1 / N)  # shares sum to 1, so a constant is a linear form too
    return _cut([(1 - p) * _share(b) - p * allies, _share(b) - _share(6 - a - b)])


def boundary(a: int, b: int, p: float, N: int | None = None) -> list[Floats]:
    """The sides of the positive region that lie inside the triangle, as pairs of points."""
    region = positive_region(a, b, p, N)
    sides = np.stack([region, np.roll(region, -1, axis=0)], axis=1)
    return [side for side in sides if side.sum(axis=0).min() > 1e-12]


def blocks(p: float) -> list[Block]:
    """The blocks that have any area at this p."""
    low, high = sorted((p, 1 - p))
    found = []
    for top, number in _CONSENSUS_BLOCKS.items():
        others = [d for d in (1, 2, 3) if d != top]
        corners = _cut(low * _share(top) - high * _share(d) for d in others)
        found.append(Block(number, tuple((d, top) for d in others), corners))
    for top, middle, last in permutations((1, 2, 3)):
        x, y, z = _share(top), _share(middle), _share(last)
        close = [x - y, y - z, high * y - low * x]
        if p < 0.5:
            moves = tuple(sorted([(last, top), (middle, top), (top, middle)]))
            found.append(Block(_POLARISING_BLOCKS[top, middle], moves, _cut(close)))
        else:
            found.append(Block(None, ((last, top),), _cut([*close, low * x - high * z])))
    found.append(Block(10, (), _frozen(p)))
    return [block for block in found if len(block.corners)]


def attractors(p: float) -> Attractors:
    ends = np.array([[CORNERS[i], CORNERS[(i + 1) % 3]] for i in range(3)])
    stretches = np.array([[p, 1 - p], [1 - p, p]]) @ ends
    return Attractors(ends.mean(axis=1)[: 3 * (p < 0.5)], stretches[: 3 * (p > 0.5)], _frozen(p))


def nearest_counts(shares: Floats, N: int) -> Ints:
    """The counts that sum to N and lie closest to each row of shares."""
    exact = np.maximum(shares, 0)
    exact = exact / exact.sum(axis=-1, keepdims=True) * N
    counts = np.floor(exact).astype(np.int64)
    rank = np.argsort(np.argsort(counts - exact, axis=-1, kind="stable"), axis=-1)
    return np.asarray(counts + (rank < N - counts.sum(axis=-1, keepdims=True)))


def _share(opinion: int) -> Floats:
    return np.asarray(CORNERS[opinion - 1])


def _frozen(p: float) -> Floats:
    return _cut(p * _share(a) - (1 - p) * _share(b) for a, b in MOVES)


def _cut(forms: Iterable[Floats]) -> Floats:
    """The part of the triangle where every linear form is non-negative: empty if it has no area."""
    polygon = list(CORNERS)
    for form in forms:
        kept = []
        values = [float(form @ point) for point in polygon]
        for i, (point, here) in enumerate(zip(polygon, values, strict=True)):
            before = values[i - 1]
            if min(here, before) < -1e-14 and max(here, before) > 1e-14:
                kept.append(point + (polygon[i - 1] - point) * here / (here - before))
            if here >= -1e-14:
                kept.append(point)
        polygon = kept
    return np.array(polygon) if len(polygon) > 2 else np.empty((0, 3))
