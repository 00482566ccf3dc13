"""The path of three opinions as N → ∞, in closed form. Time is in sweeps, and u = e^(−t).

Name the shares L ≥ M ≥ S. An active move drains its source at rate 1, so S = S₀·u unless all is frozen.
In a consensus block M = M₀·u too. In a polarising block L = ½ + (L₀ − ½)·u², and in an unnumbered
block M stays. Either of these last two can lead into a consensus block, which is never left. A tie goes
to the lower-numbered opinion, as if it led by one agent.
"""

import math

import numpy as np

from engine.exact.states import sorted_states
from engine.util.arrays import Floats, Ints

P_STAR = math.sqrt(6) - 2
"""Above this p, the path from the centre crosses into a consensus block instead of polarising."""

_DIVISIONS = 900  # of the lattice on which the least share is sought

BASINS = ("opinion 1 wins", "opinion 2 wins", "opinion 3 wins", "two camps", "frozen")


def advance(shares: Floats, p: float, sweeps: float | Floats) -> Floats:
    """Where each row of shares is after `sweeps`, which may be inf."""
    order = np.argsort(-shares, axis=1, kind="stable")
    top, middle, last = np.take_along_axis(shares, order, axis=1).T
    q, u = 1 - p, np.exp(-np.asarray(sweeps, float))
    with np.errstate(divide="ignore", invalid="ignore"):
        if p < 0.5:
            # q·M − p·L is a quadratic in u; the path leaves at its largest root below 1.
            a, b, c = 0.5 - top, -q * last, q - 0.5
            root = 2 * c / (-b + np.sqrt(b * b - 4 * a * c))
            other = c / (a * root)
            root = np.where((other > 0) & (other < 1), other, root)
            leave = np.where(q * middle < p * top, 1.0, np.where((root > 0) & (root < 1), root, 0.0))
            until = np.maximum(u, leave)
            middle = 0.5 - (top - 0.5) * until**2 - last * until
        else:
            u = np.where(q * top > p * last, u, 1.0) if p > 0.5 else u
            leave = np.where(middle < q, np.minimum(1.0, (1 - middle / q) / last), 0.0)
            leave = np.where((p == 0.5) | (q * top > p * middle), 1.0, leave)
            until = np.maximum(u, leave)
        middle = middle * np.where(until > 0, u / until, 1.0)
    result = np.empty(shares.shape)
    np.put_along_axis(result, order, np.column_stack([1 - middle - last * u, middle, last * u]), axis=1)
    return result


def heading(shares: Floats, p: float) -> Floats:
    """The direction in which each row of shares starts to move, as a change of unit length, or zero."""
    change = advance(shares, p, 1e-6) - shares
    length = np.linalg.norm(change, axis=1, keepdims=True)
    return np.asarray(change / np.where(length > 1e-12, length, np.inf))


def basin(shares: Floats, p: float) -> Ints:
    """For each row of shares, the index in `BASINS` of where it ends."""
    end = advance(shares, p, math.inf)
    alive = (end > 1e-12).sum(axis=1)
    return np.where(alive == 1, end.argmax(axis=1), alive + 1)


def least_share(p: float, c: int) -> float:
    """The least share to convert, from two or three even camps to a start whose path ends in a corner.

    For three it is the best of a lattice, and so may be too high by 0.002.
    """
    if c == 2:
        return abs(p - 0.5)
    shares = sorted_states(_DIVISIONS, 3)[:, ::-1] / _DIVISIONS
    winning = shares[(basin(shares, p) < 3) | (shares[:, 0] == 1)]  # at p = 1 only a corner will do
    return float(np.abs(winning - 1 / 3).sum(axis=1).min() / 2)
