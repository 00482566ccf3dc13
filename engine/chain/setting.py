"""A setting: one frozen value that holds all the parameters of the model, checked once."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

from engine.chain.fields import FIELDS, MAX_C, MAX_N, OPTIONS, format_options, unusual_options
from engine.chain.listening import Listening
from engine.chain.rates import why_stuck
from engine.parsing.start import read_start
from engine.util.errors import InputError, probability, real, whole_number


@dataclass(frozen=True, init=False, repr=False)
class Setting:
    """N agents, c opinions, and the chance p of hearing an ally. A rival is heard with chance 1 − p.

    `start` gives each opinion's count, and implies c and N; or each one's share of a given N. Without it the
    split is as even as it can be. `eta` thins both chances by η/N, and is N unless it is given.

    The attributes are always numbers. `as_dict` and `replace` keep what they stand for: an even start stays
    even at another N, and η = N stays N.
    """

    p: float
    c: int
    N: int
    start: tuple[int, ...]
    eta: int

    def __init__(
        self,
        p: float,
        c: int | None = None,
        N: int | None = None,
        start: Iterable[float] | str | None = None,
        eta: int | str | None = None,
    ) -> None:
        p, options = rounded_p(p), {"eta": eta}
        if start is None:
            c = whole_number("c", c, 2, MAX_C)
            counts, shares = even_split(c, whole_number("N", N, c, MAX_N)), None
        else:
            counts, shares = _checked_start(start, c, N)
        c, N = len(counts), sum(counts)
        vars(self).update(p=p, c=c, N=N, start=counts, _shares=shares)
        for option in OPTIONS:
            value = option.read(options[option.name], c, N)
            vars(self)[option.name] = option.usual(c, N) if value is None else value

    def __repr__(self) -> str:
        options = "".join(f", {name}={value!r}" for name, value in self.options.items())
        return f"{type(self).__name__}(p={self.p}, c={self.c}, N={self.N}, start={self.start}{options})"

    def as_dict(self) -> dict[str, Any]:
        """Plain data, from which `Model(**data)` builds an equal setting. None stands for a default.

        >>> Model(p=0.3, start=(50, 50, 50)).as_dict()
        {'p': 0.3, 'c': 3, 'N': 150, 'eta': None, 'start': None}
        """
        population = {"p": self.p, "c": self.c, "N": self.N, "start": None if self.is_even else self.start}
        return dict.fromkeys(FIELDS) | population | self.options

    def replace(self, **changes: Any) -> Self:
        """A copy with these fields changed. It is refused if another field cannot be kept as it was given.

        >>> Model(p=0.3, N=100, start="50%,30%,20%").replace(N=200)
        Model(p=0.3, c=3, N=200, start=(100, 60, 40))
        """
        fields = self.as_dict()
        fields["start"] = vars(self).get("_shares") or fields["start"]
        if changes.get("start") is not None:  # it brings its own c, and its own N unless it is in shares
            start = read_start(changes["start"], changes.get("N", self.N))
            fields |= {"c": None, "N": sum(start.counts)}
            changes["start"] = start.shares or start.counts
        return type(self)(**fields | changes)

    __replace__ = replace  # for copy.replace

    @property
    def values(self) -> dict[str, Any]:
        """Each field's attribute, by its name."""
        return {name: getattr(self, name) for name in FIELDS}

    @cached_property
    def options(self) -> dict[str, Any]:
        """The options that are not the paper's, by name."""
        return unusual_options(self.values)

    @cached_property
    def listening(self) -> Listening:
        return Listening(self.p, self.eta / self.N)

    @property
    def is_even(self) -> bool:
        return self.start == even_split(self.c, self.N)

    @property
    def mean_heard(self) -> float:
        """How many others an agent hears at the start, on average."""
        allies = sum(n * (n - 1) for n in self.start) / self.N
        return self.listening.reach * (self.p * allies + (1 - self.p) * (self.N - 1 - allies))

    @property
    def living(self) -> tuple[int, ...]:
        """The counts of the opinions that somebody holds at the start, smallest first."""
        return tuple(sorted(n for n in self.start if n > 0))

    @property
    def why_never(self) -> str | None:
        """Why consensus never comes, or None if it is certain to."""
        return why_stuck(self.start, self.listening)

    def options_in_words(self) -> str:
        """The end of a line of settings, such as ", η = 10". It is empty for the paper's model."""
        return format_options(self.values)

    def never_in_words(self, where: str = "") -> str:
        """`why_never` as a sentence, or an empty text."""
        return f"Consensus never comes{where}: {reason}." if (reason := self.why_never) else ""


def even_split(c: int, N: int) -> tuple[int, ...]:
    return tuple(N // c + (i < N % c) for i in range(c))


def rounded_p(p: object) -> float:
    """p as it was meant: arithmetic such as 0.1 + 0.2 must not name other runs than 0.3 does."""
    if (exact := real(p)) is not None and abs(exact) < 2:
        value = float(exact)
        near = round(value, 10)
        # By 0 and 1 a small difference matters, so only what is left of adding tenths is dropped there.
        at_an_end = abs(value - near) < 9e-16 and (value * 2**60).is_integer()
        if at_an_end or abs(value - near) <= min(1e-14, 1e-10 * min(near, 1 - near)):
            p = near
    return probability("p", p)


def _checked_start(
    start: object, c: int | None, N: int | None
) -> tuple[tuple[int, ...], tuple[Fraction, ...] | None]:
    """The counts, and the shares if it was given as those."""
    c = None if c is None else whole_number("c", c, 2, MAX_C)
    N = None if N is None else whole_number("N", N, 2, MAX_N)
    counts, shares = read_start(start, N)
    whole_number("the number of counts in start", len(counts), 2, MAX_C)
    whole_number("the sum of start", sum(counts), len(counts), MAX_N)
    for name, given, implied in (("c", c, len(counts)), ("N", N, sum(counts))):
        if given is not None and given != implied:
            raise InputError(f"{name} = {given} disagrees with start, which implies {name} = {implied}.")
    return counts, shares
