"""What every back end has."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from enum import Enum
from typing import ClassVar

from engine.chain.setting import Setting
from engine.chain.traps import Trap
from engine.exact import cdf
from engine.exact.moments import Exact
from engine.means.best import Mean
from engine.sampling.base_sampler import BaseSampler
from engine.sampling.population import Population
from engine.util.errors import LimitError
from engine.util.tasks import Task


class Offer(Enum):
    """What can be had of a setting. Each value names it in a refusal."""

    SAMPLES = "sampled runs"
    WATCHING = "runs to watch"
    SKIP = "skips to consensus"
    TIMES = "exact times"  # their mean, spread and distribution, and the winner
    EXACT = "exact rates"  # and all that rests on them: splitting, nudges, and the depth of traps
    MAP = "maps of the triangle"
    LINKS = "links between agents"


class Backend(ABC):
    """One way to simulate, for one setting."""

    subject: ClassVar[str]  # what it simulates, in a sentence
    options: ClassVar[frozenset[str]]  # the names of those that it honours
    offers: ClassVar[frozenset[Offer]]

    def __init__(self, setting: Setting) -> None:
        self.setting = setting

    @property
    @abstractmethod
    def stages(self) -> tuple[str, ...]:
        """The stages of `engine.warmup` that compile the kernels which only such a setting needs."""

    @abstractmethod
    def sampler(self, seed: int, purpose: object = "runs") -> BaseSampler:
        """Draws the seed's runs by their index. Another `purpose` gives other, independent runs."""

    @abstractmethod
    def watched_run(self, seed: int, index: int) -> Population:
        """A run with individual agents, at its start."""

    @abstractmethod
    def mean(self, seed: int, method: str, accuracy: float | None, workers: int) -> Task[Mean]:
        """As `Model.mean` describes it."""

    def solve(self) -> Task[Exact]:
        raise LimitError(self.why_not(Offer.TIMES))

    def cdf_solver(self) -> cdf.Solver:
        raise LimitError(self.why_not(Offer.TIMES))

    @classmethod
    def suits(cls, setting: Setting) -> bool:
        return setting.options.keys() <= cls.options

    def trap(self, counts: Sequence[int]) -> Trap | None:
        """What holds up a run that stands at these counts, where that is known."""
        return None

    def why_not(self, *needs: Offer) -> str:
        """A sentence on the first of these that cannot be had, or an empty text if all can."""
        for need in needs:
            if need not in self.offers:
                return f"There are no {need.value} for {self.subject}."
        return ""

    def require(self, *needs: Offer) -> None:
        if reason := self.why_not(*needs):
            raise LimitError(reason)
