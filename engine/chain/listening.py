"""Whom an agent hears: each ally with chance p·η/N, and each rival with chance (1 − p)·η/N."""

import math
from typing import NamedTuple


class Logs(NamedTuple):
    """The logarithms of a chance and of its complement, which are -inf at the ends."""

    hit: float
    miss: float


class Listening(NamedTuple):
    """`reach` is η/N. At 1, which is the paper's, hearing a rival is as likely as missing an ally."""

    p: float
    reach: float = 1.0

    @property
    def sparse(self) -> bool:
        return self.reach < 1

    @property
    def ally(self) -> Logs:
        return self._within_reach(self._whole())

    @property
    def rival(self) -> Logs:
        return self._within_reach(Logs(*reversed(self._whole())))

    def _whole(self) -> Logs:
        p = self.p
        return Logs(math.log(p) if p > 0 else -math.inf, math.log1p(-p) if p < 1 else -math.inf)

    def _within_reach(self, whole: Logs) -> Logs:
        hit = whole.hit + math.log(self.reach)
        return Logs(hit, math.log1p(-math.exp(hit))) if self.sparse else whole
