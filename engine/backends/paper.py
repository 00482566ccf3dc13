"""The paper's model, at any η. Only the counts of the opinions matter, so everything can be had of it."""

from collections.abc import Sequence

from engine.backends.backend import Backend, Offer
from engine.chain.traps import Trap, trap
from engine.exact import cdf, moments
from engine.means.best import Mean, best_mean
from engine.sampling.population import Population
from engine.sampling.sampler import Sampler
from engine.util.tasks import Task


class PaperBackend(Backend):
    subject = "the paper's model"
    options = frozenset({"eta"})
    offers = frozenset(Offer) - {Offer.LINKS}

    @property
    def stages(self) -> tuple[str, ...]:
        return ("thinning",) if self.setting.listening.sparse else ()

    def sampler(self, seed: int, purpose: object = "runs") -> Sampler:
        return Sampler(self.setting.listening, self.setting.start, seed, purpose)

    def watched_run(self, seed: int, index: int) -> Population:
        return Population(self.setting, seed, index)

    def mean(self, seed: int, method: str, accuracy: float | None, workers: int) -> Task[Mean]:
        self.require(Offer.EXACT)
        return best_mean(self.setting, seed, method, accuracy, workers)

    def solve(self) -> Task[moments.Exact]:
        self.require(Offer.TIMES)
        return moments.exact(self.setting)

    def cdf_solver(self) -> cdf.Solver:
        self.require(Offer.TIMES)
        return cdf.Solver(self.setting)

    def trap(self, counts: Sequence[int]) -> Trap | None:
        return trap(counts, self.setting.listening)
