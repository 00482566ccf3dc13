"""The states of three opinions, and the moves between them."""

import numpy as np

from engine.util.arrays import Ints

MOVES = tuple((a, b) for a in (1, 2, 3) for b in (1, 2, 3) if a != b)


def lattice(divisions: int) -> Ints:
    """Every three whole numbers that sum to `divisions`."""
    i, j = np.nonzero(np.add.outer(np.arange(divisions + 1), np.arange(divisions + 1)) <= divisions)
    return np.column_stack([i, j, divisions - i - j])
