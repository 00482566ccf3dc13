"""The parameters of the model, checked once."""

from collections.abc import Iterable
from dataclasses import dataclass

from engine.chain.listening import Listening
from engine.chain.rates import why_stuck
from engine.parsing import Quantity
from engine.parsing.start import MAX_COUNT, read_start
from engine.parsing.text import bare
from engine.util.errors import InputError, probability, real, whole_number

MAX_C = 50
MAX_N = MAX_COUNT
MIN_ETA = 8  # with fewer, three camps can hold each other level, which no exact sampler leaves in time
CHANCE = Quantity("p", 0, 1, percent=True)
OPINIONS = Quantity("c", 2, MAX_C, whole=True)


@dataclass(frozen=True, init=False, repr=False)
class Setting:
    """N agents, c opinions, and the chance p of hearing an ally. A rival is heard with chance 1 − p.

    `start` gives each opinion's count, and implies c and N; or each one's share of a given N. Without it the
    split is as even as it can be. `eta` thins both chances by η/N, and is N unless it is given.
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
        p = rounded_p(p)
        if start is None:
            c = whole_number("c", c, 2, MAX_C)
            N = whole_number("N", N, c, MAX_N)
            counts = even_split(c, N)
        else:
            counts = _checked_start(start, c, N)
        N = sum(counts)
        vars(self).update(p=p, c=len(counts), N=N, start=counts, eta=read_eta(eta, N) or N)

    def __repr__(self) -> str:
        eta = f", eta={self.eta}" if self.listening.sparse else ""
        return f"{type(self).__name__}(p={self.p}, c={self.c}, N={self.N}, start={self.start}{eta})"

    @property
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

    def eta_in_words(self) -> str:
        """The end of a line of settings: nothing at η = N."""
        return f", η = {self.eta}" if self.listening.sparse else ""

    def never_in_words(self, where: str = "") -> str:
        """The same as a sentence, or ''."""
        return f"Consensus never comes{where}: {reason}." if (reason := self.why_never) else ""


def even_split(c: int, N: int) -> tuple[int, ...]:
    return tuple(N // c + (i < N % c) for i in range(c))


def means_everyone(eta: object) -> bool:
    """Whether this stands for η = N, whatever N is."""
    return eta is None or (isinstance(eta, str) and bare(eta).lower() in ("", "n", "all"))


def read_eta(eta: object, N: int, point_is_decimal: bool = True) -> int | None:
    """None where everyone is within reach."""
    if means_everyone(eta):
        return None
    value = int(Quantity("eta", min(MIN_ETA, N), N, whole=True).read(eta, point_is_decimal))
    return value if value < N else None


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


def _checked_start(start: object, c: int | None, N: int | None) -> tuple[int, ...]:
    c = None if c is None else whole_number("c", c, 2, MAX_C)
    N = None if N is None else whole_number("N", N, 2, MAX_N)
    counts = read_start(start, N).counts
    whole_number("the number of counts in start", len(counts), 2, MAX_C)
    whole_number("the sum of start", sum(counts), len(counts), MAX_N)
    for name, given, implied in (("c", c, len(counts)), ("N", N, sum(counts))):
        if given is not None and given != implied:
            raise InputError(f"{name} = {given} disagrees with start, which implies {name} = {implied}.")
    return counts
