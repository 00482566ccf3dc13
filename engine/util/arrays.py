"""Array type aliases, and a small helper."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Words = NDArray[np.uint64]
Array = NDArray[Any]


def evenly(count: int, most: int) -> list[int]:
    """At most `most` of the indices below `count`, evenly spaced, with the first and the last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(int).tolist()


def padded(length: int, kind: type) -> Array:
    """Zeros with spare room at both ends, so that no other thread writes to their cache lines."""
    return np.zeros(length + 256, kind)[128:-128]
