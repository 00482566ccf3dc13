"""The recorded path of a watched run, bounded in length."""

import math
from typing import Any

import numpy as np

from dashboard.plots.triangle import HEIGHT

MAX_POINTS = 1600
_OPENING = 300  # the first points, where most happens, are never thinned


class Trail:
    """Rows of (sweeps, x, y, each opinion's share).

    With more than three opinions the corners go to the three largest, and each keeps its corner until
    it is overtaken. The path breaks there, by a row whose x is NaN.
    """

    def __init__(self, counts: list[int]) -> None:
        self._N = sum(counts)
        largest = sorted(np.argsort(np.negative(counts), kind="stable")[:3].tolist())
        self._holders: list[int] = [*largest, -1][:3]
        self.rows: list[tuple[float, ...]] = []
        self._sent: int | None = None
        self.add(0, counts)

    @property
    def holders(self) -> tuple[int, int, int]:
        first, second, third = self._holders
        return first, second, third

    def add(self, step: int, counts: list[int]) -> None:
        shares = [round(n / self._N, 4) for n in counts]
        sweeps = round(step / self._N, 4)
        if self.hand_over(counts):
            self.rows.append((sweeps, math.nan, 0.0, *shares))
        self.rows.append((sweeps, *self.place(counts), *shares))
        if len(self.rows) > MAX_POINTS:
            self.rows[_OPENING:] = thinned(self.rows[_OPENING:], 2)
            self._sent = None

    def hand_over(self, counts: list[int]) -> bool:
        changed = False
        for opinion, count in enumerate(counts if len(counts) > 3 else ()):
            weakest = min(self._holders, key=counts.__getitem__)
            if count > counts[weakest] and opinion not in self._holders:
                self._holders[self._holders.index(weakest)], changed = opinion, True
        return changed

    def corner_shares(self, counts: list[int]) -> list[float]:
        held = [counts[holder] if holder >= 0 else 0 for holder in self._holders]
        return [count / sum(held) for count in held]

    def place(self, counts: list[int]) -> tuple[float, float]:
        _, second, third = self.corner_shares(counts)
        return round(second + third / 2, 4), round(third * HEIGHT, 4)

    def unsent(self) -> tuple[dict[str, list[Any]], bool]:
        """The columns to send, and whether they replace what was sent before."""
        sent, self._sent = self._sent, len(self.rows)
        names = ("t", "x", "y", *(f"s{d}" for d in range(len(self.rows[0]) - 3)))
        return dict(zip(names, map(list, zip(*self.rows[sent:], strict=True)), strict=False)), sent is None


def thinned(rows: list[tuple[float, ...]], stride: int) -> list[tuple[float, ...]]:
    """One row of each `stride`, and the last. A group that holds a break stays a break."""
    groups = (rows[i : i + stride] for i in range(0, len(rows) - 1, stride))
    return [next((row for row in group if math.isnan(row[1])), group[0]) for group in groups] + rows[-1:]
