"""The path of any number of opinions as N → ∞ at η = N, in closed form. Time is in sweeps, and u = e^(−t).

A camp loses its agents at rate 1 to its largest rival, while it hears more of that rival than of itself.
So all who move join the leader, except that the leader's own agents join the runner-up. The camps therefore
keep their order. A tie goes to the lower-numbered opinion, as if it led by one agent.

For p < ½, name the leader's share L, the runner-up's M, and the sum of the others S. Then S = S₀·u. While
q·M > p·L the leader loses agents, and L = ½ + (L₀ − ½)·u². Once that has ended it never begins again, and M
shrinks as u does.

For p ≥ ½ the leader loses nobody. A camp of share x stays as it is until q·L > p·x, and then shrinks as u
does. So the camps give way one after another, smallest first, and the larger ones may never do so.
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
    top, *others = np.take_along_axis(shares, order, axis=1).T
    u = np.exp(-np.asarray(sweeps, float))
    with np.errstate(divide="ignore", invalid="ignore"):
        others = (_under_heterophily if p < 0.5 else _under_homophily)(top, others, p, u)
    result = np.empty(shares.shape)
    np.put_along_axis(result, order, np.column_stack([1 - others[0] - sum(others[1:]), *others]), axis=1)
    return result


def _under_heterophily(top: Floats, others: list[Floats], p: float, u: Floats) -> list[Floats]:
    """The later shares of all camps but the leader, largest first."""
    q, second, rest = 1 - p, others[0], sum(others[1:])
    # q·M − p·L is a quadratic in u. The leader stops losing agents at its largest root below 1.
    a, b, c = 0.5 - top, -q * rest, q - 0.5
    root = 2 * c / (-b + np.sqrt(b * b - 4 * a * c))
    other = c / (a * root)
    root = np.where((other > 0) & (other < 1), other, root)
    clear = (q * second < p * top) | (second == 0)  # even at p = 0, nobody joins an empty camp
    onset = np.where(clear, 1.0, np.where((root > 0) & (root < 1), root, 0.0))
    until = np.maximum(u, onset)
    second = 0.5 - (top - 0.5) * until**2 - rest * until
    return [second * _left(u, onset), *(share * u for share in others[1:])]


def _under_homophily(top: Floats, others: list[Floats], p: float, u: Floats) -> list[Floats]:
    """The same for p ≥ ½. A camp's onset is the u at which it begins to shrink, or 0 if it never does."""
    q, later = 1 - p, list(others)
    onset = np.zeros_like(top)
    shrinking = np.zeros_like(top)  # times u, this is what the camps that have given way still hold
    for rank, share in reversed(list(enumerate(others))):
        room = 1 - share / q - sum(others[:rank])  # q·L > p·share once they hold less than this
        onset = np.where(room > 0, np.minimum(onset, room / shrinking), 0.0)
        onset = np.where((p == 0.5) | (q * top > p * share), 1.0, onset)
        shrinking = shrinking + np.where(onset > 0, share / onset, 0.0)
        later[rank] = share * _left(u, onset)
    return later


def _left(u: Floats, onset: Floats) -> Floats:
    """The part that is left of a camp which has been shrinking since `onset`."""
    return np.where(u < onset, u / onset, 1.0)


def heading(shares: Floats, p: float) -> Floats:
    """The direction in which each row of shares starts to move, as a change of unit length, or zero."""
    change = advance(shares, p, 1e-6) - shares
    length = np.linalg.norm(change, axis=1, keepdims=True)
    return np.asarray(change / np.where(length > 1e-12, length, np.inf))


def basin(shares: Floats, p: float) -> Ints:
    """For each row of three shares, the index in `BASINS` of where it ends."""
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
