"""The flow of three opinions at a fixed η, as N → ∞. Time is in sweeps.

Tallies are then Poisson: a holder of a hears η·p·x_a allies and η·q·x_d of each rival d, on average. With
P(a→b) its chance of turning to b, dx_a/dt = Σ_b x_b·P(b→a) − x_a·P(a→b). Unlike the paper's, this flow
is smooth, and equal shares stay equal. So the edges and the medians are paths, the fixed points lie on
them, and one sixth of the triangle holds all that there is to know.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise, permutations
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln, xlogy

from engine.util.arrays import Floats
from engine.util.errors import LimitError
from engine.util.tasks import Task

MAX_SWEEPS = 1e9
_ORDERS = np.array(list(permutations(range(3))))
_CORNER, _MIDDLE, _CENTRE = np.array([[1, 0, 0], [1 / 2, 1 / 2, 0], [1 / 3, 1 / 3, 1 / 3]])
_NUDGE, _STRIDE = 1e-4, 0.008


class FixedPoint(NamedTuple):
    shares: Floats
    stable: bool


class Basin(NamedTuple):
    """The polygon of the starts that end at `goal`, within one order of the three shares."""

    corners: Floats
    goal: Floats


@dataclass(frozen=True)
class SmoothFlow:
    p: float
    eta: float

    def velocity(self, shares: Floats, slowed: bool = True) -> Floats:
        """At each row of shares. Unless `slowed`, in units of the likeliest move, which never underflow."""
        logs = self._log_chances(shares)
        unit = 0.0 if slowed else logs.max(axis=(1, 2), keepdims=True).clip(-1e300)
        flows = shares[:, :, None] * np.exp(logs - unit)
        return np.asarray((flows.transpose(0, 2, 1) - flows).sum(axis=2))

    def heading(self, shares: Floats) -> Floats:
        """The velocity at unit length, or zero."""
        change = self.velocity(shares, slowed=False)
        length = np.linalg.norm(change, axis=1, keepdims=True)
        return np.asarray(change / np.where(length > 1e-12, length, np.inf))

    def advance(self, start: Floats, sweeps: Floats) -> Floats:
        """A row of shares for each time. inf gives the fixed point at which the path ends."""
        finite = np.isfinite(sweeps)
        if (last := sweeps[finite].max(initial=1.0)) > MAX_SWEEPS:
            raise LimitError(
                f"At η < N the flow is followed for {MAX_SWEEPS:g} sweeps, or to its end at inf."
            )
        result = np.empty((len(sweeps), 3))
        if finite.any():
            result[finite] = self._follow(start, last, slowed=True)(sweeps[finite])
        for _ in range(0 if finite.all() else 200):
            before, (start,) = start, self._follow(start, 50, slowed=False)(np.array([50.0]))
            start[start < 1e-11] = 0  # a camp that is all but gone would still set the pace
            if np.abs(start - before).max() < 1e-10 and (start > 0).sum() == (before > 0).sum():
                break
        result[~finite] = start / start.sum()
        return result

    def fixed_points(self) -> list[FixedPoint]:
        """At p = 1 every point is fixed, and none is listed."""
        if self.p == 1:
            return []
        inside = [*self._roots(_CORNER, _CENTRE), _CENTRE, *self._roots(_CENTRE, _MIDDLE)]
        return [
            FixedPoint(shares, self._is_stable(point))
            for point in (*self._on_edge(), *inside)
            for shares in np.unique(point[_ORDERS], axis=0)
        ]

    def basins(self) -> Task[list[Basin]]:
        """The path into each saddle of an edge, followed backwards, parts two basins."""
        if self.p == 1:
            return []
        edge, borders = self._on_edge(), [np.array([_MIDDLE, _CENTRE])]
        for point in edge[1:-1]:
            if not self._is_stable(point):
                borders.append((yield from self._backwards_from(point)))
        borders.append(np.array([_CORNER, _CENTRE]))
        return [
            Basin(np.concatenate([near, far[::-1]])[:, order], goal[order])
            for (near, far), goal in zip(pairwise(borders), filter(self._is_stable, edge), strict=False)
            for order in _ORDERS
        ]

    def _log_chances(self, shares: Floats) -> Floats:
        """log P(a→b), indexed [row, a, b]. It is -inf for a camp that is empty."""
        p, q, eta = self.p, 1 - self.p, self.eta
        k = np.arange(math.ceil(eta * math.sqrt(q * max(p, q)) + 8 * math.sqrt(eta) + 10))
        means = eta * np.multiply.outer([p, q], shares.clip(0))[..., None]
        exactly = xlogy(k, means) - means - gammaln(k + 1)
        allies, rivals = np.logaddexp.accumulate(exactly[..., :-1], axis=-1)
        a, b, other = _ORDERS.T
        terms = exactly[1][:, b, 1:] + allies[:, a] + rivals[:, other]
        logs = np.full((len(shares), 3, 3), -np.inf)
        logs[:, a, b] = np.where(shares[:, a] > 0, np.logaddexp.reduce(terms, axis=-1), -np.inf)
        return logs

    def _follow(self, start: Floats, span: float, slowed: bool) -> Callable[[Floats], Floats]:
        from scipy.integrate import solve_ivp  # here, since it is slow to import and seldom needed

        ties = np.equal.outer(start, start) / np.equal.outer(start, start).sum(axis=0)

        def kept(shares: Floats) -> Floats:
            """Rounding must not break a tie, nor revive a camp."""
            shares = shares.clip(0) @ ties * (start > 0)
            return np.asarray(shares / shares.sum(axis=-1, keepdims=True))

        def slope(time: float, shares: Floats) -> Floats:
            return np.asarray(self.velocity(kept(shares)[None], slowed)[0] @ ties)

        found = solve_ivp(slope, (0, span), start, "LSODA", dense_output=True, rtol=1e-9, atol=1e-13)
        return lambda times: kept(found.sol(times).T)

    def _on_edge(self) -> list[Floats]:
        return [_MIDDLE, *self._roots(_MIDDLE, _CORNER), _CORNER]

    def _roots(self, begin: Floats, end: Floats) -> list[Floats]:
        """The fixed points strictly between two others on an edge or a median, by repeated scans."""

        def brackets(low: float, high: float, count: int) -> list[tuple[float, float]]:
            places = np.linspace(low, high, count)
            onwards = self.velocity(begin + np.outer(places, end - begin), slowed=False) @ (end - begin) > 0
            return [(places[i], places[i + 1]) for i in np.flatnonzero(np.diff(onwards))]

        found = brackets(2 * _NUDGE, 1 - 2 * _NUDGE, 32)
        for _ in range(6):
            found = [(brackets(*bracket, 7) or [bracket])[0] for bracket in found]
        return [begin + (low + high) / 2 * (end - begin) for low, high in found]

    def _is_stable(self, point: Floats) -> bool:
        """Whether it pulls back from a nudge along its edge or median, and from one across that."""
        if point[2] > 0:
            ways = np.array([[2, -1, -1], [0, 1, -1]] if point[1] == point[2] else [[1, 1, -2], [1, -1, 0]])
        else:
            ways = np.array([[-1, 1, 0], [-point[0], -point[1], 1]])
        pulls = self.velocity(point + _NUDGE * ways, slowed=False)
        across = pulls[1] @ ways[1] if point[2] > 0 else pulls[1, 2]
        return bool(pulls[0] @ ways[0] < 0 and across < 0)

    def _backwards_from(self, saddle: Floats) -> Task[Floats]:
        line = [saddle, saddle + _STRIDE / 2 * (_CENTRE - saddle)]
        while len(line) < 200 and np.linalg.norm(line[-1] - _CENTRE) > 2 * _STRIDE:
            halfway = line[-1] - _STRIDE / 2 * self.heading(line[-1][None])[0]
            line.append(-np.sort(_STRIDE * self.heading(halfway[None])[0] - line[-1]))
            yield min(0.99, len(line) / 80)
        return np.array([*line, _CENTRE])
