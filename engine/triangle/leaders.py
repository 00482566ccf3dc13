"""The two largest camps. A point is a row of two shares: the leader's, and then the runner-up's.

As N → ∞ at η = N, these two decide how a run ends, however many other camps there are: see `flow`.
"""

import math

import numpy as np

from engine.triangle import flow
from engine.util.arrays import Floats, Ints

CONSENSUS, LEVEL = np.array([1.0, 0.0]), np.array([0.5, 0.5])
ALL_POINTS = np.array([[0.0, 0.0], LEVEL, CONSENSUS])
"""The triangle that holds every point."""

_SWEEPS = np.concatenate([np.linspace(0, 2, 81), np.geomspace(2.05, 40, 59), [math.inf]])


def two_largest(counts: Ints | Floats) -> Floats:
    """The point of each row of counts, or of shares."""
    return np.asarray(np.sort(counts, axis=1)[:, :-3:-1] / counts.sum(axis=1, keepdims=True))


def trap_edge(p: float) -> Floats:
    """The most unequal two camps that are still trapped, once no other camp is left."""
    return np.array([max(p, 1 - p), min(p, 1 - p)])


def close_region(p: float) -> Floats:
    """The triangle in which the runner-up is close to the leader. The flow never comes back into it.

    There, for p < ½, the leader loses agents to the runner-up, and for p > ½ the runner-up loses none.
    """
    return np.array([[0.0, 0.0], LEVEL, trap_edge(p)])


def flow_path(start: tuple[int, ...], p: float) -> tuple[Floats, Floats]:
    """Times that are close enough to draw the flow from these counts, up to inf, and the point at each."""
    shares = np.tile(np.array(start) / sum(start), (len(_SWEEPS), 1))
    return _SWEEPS, two_largest(flow.advance(shares, p, _SWEEPS))
