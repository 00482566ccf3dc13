"""The parameters of the model, checked once."""

from collections.abc import Iterable
from dataclasses import dataclass

from engine.errors import InputError, probability, whole_number
from engine.rates import why_stuck

MAX_C = 50
MAX_N = 100_000


@dataclass(frozen=True, init=False)
class Setting:
    """N agents, c opinions, and the chance p of hearing an ally. A rival is heard with chance 1 − p.

    `start` gives each opinion's count, and implies c and N. Without it the split is as even as it can be.
    """

    p: float
    c: int
    N: int
    start: tuple[int, ...]

    def __init__(
        self, p: float, c: int | None = None, N: int | None = None, start: Iterable[int] | None = None
    ) -> None:
        p = probability("p", p)
        if start is None:
            c = whole_number("c", c, 2, MAX_C)
            N = whole_number("N", N, c, MAX_N)
            counts = tuple(N // c + (i < N % c) for i in range(c))
        else:
            counts = _checked_start(start, c, N)
        for name, value in (("p", p), ("c", len(counts)), ("N", sum(counts)), ("start", counts)):
            object.__setattr__(self, name, value)

    @property
    def living(self) -> tuple[int, ...]:
        """The counts of the opinions that somebody holds at the start, smallest first."""
        return tuple(sorted(n for n in self.start if n > 0))

    @property
    def why_never(self) -> str | None:
        """Why consensus never comes, or None if it is certain to."""
        return why_stuck(self.start, self.p)


def _checked_start(start: Iterable[int], c: int | None, N: int | None) -> tuple[int, ...]:
    if isinstance(start, str) or not isinstance(start, Iterable):
        raise InputError(f"start must be a list of counts such as (70, 50, 30), not {start!r}.")
    counts = tuple(whole_number("each count in start", n, 0, MAX_N) for n in start)
    whole_number("the number of counts in start", len(counts), 2, MAX_C)
    whole_number("the sum of start", sum(counts), len(counts), MAX_N)
    for name, given, implied in (("c", c, len(counts)), ("N", N, sum(counts))):
        if given is not None and given != implied:
            raise InputError(f"{name} = {given} disagrees with start, which implies {name} = {implied}.")
    return counts
