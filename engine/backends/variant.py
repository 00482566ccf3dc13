"""Variants of the paper's model with no network, in which only the counts of the opinions matter."""

from engine.backends.backend import Backend, Offer
from engine.chain.fields import VARIANTS
from engine.chain.setting import Setting
from engine.exact import variant
from engine.exact.moments import Exact
from engine.means.best import Mean, solved_mean
from engine.means.capped import capped_mean
from engine.sampling.base_sampler import BaseSampler
from engine.sampling.ending_sampler import EndingSampler
from engine.sampling.population import Population
from engine.sampling.variant_sampler import VariantSampler
from engine.util.errors import LimitError
from engine.util.tasks import Task


class VariantBackend(Backend):
    """Its runs take plain steps, up to a cap."""

    subject = "a variant of the paper's model with more than two opinions"
    options = frozenset({"eta", "max_sweeps", *(option.name for option in VARIANTS)})
    offers = frozenset({Offer.SAMPLES, Offer.WATCHING, Offer.SKIP})
    stages = ("variants",)

    @classmethod
    def suits(cls, setting: Setting) -> bool:
        return setting.is_variant and super().suits(setting)

    def sampler(self, seed: int, purpose: object = "runs") -> BaseSampler:
        return VariantSampler(self.setting, seed, purpose)

    def watched_run(self, seed: int, index: int) -> Population:
        return Population(self.setting, seed, index)

    def mean(self, seed: int, method: str, accuracy: float | None, workers: int) -> Task[Mean]:
        if method == "splitting":
            raise LimitError("Splitting is for the paper's model only.")
        if method == "exact" or (method == "auto" and Offer.TIMES in self.offers):
            return solved_mean((yield from self.solve()).mean, seed)
        return (yield from capped_mean(self.setting, self.sampler(seed), seed, accuracy, workers))


class TwoOpinionBackend(VariantBackend):
    """Two opinions are a birth-and-death chain, which is solved exactly and needs no cap."""

    subject = "a variant of the paper's model"
    offers = VariantBackend.offers | {Offer.TIMES}

    @classmethod
    def suits(cls, setting: Setting) -> bool:
        return setting.c == 2 and super().suits(setting)

    def sampler(self, seed: int, purpose: object = "runs") -> BaseSampler:
        return EndingSampler(self.setting, seed, purpose)

    def solve(self) -> Task[Exact]:
        return variant.exact(self.setting)

    def cdf_solver(self) -> variant.Solver:
        return variant.Solver(self.setting)
