"""Agents on a network. Who holds which opinion matters, so nothing that rests on the counts alone holds."""

from engine.backends.backend import Backend, Offer
from engine.chain.fields import VARIANTS
from engine.means.best import Mean
from engine.means.capped import capped_mean
from engine.sampling.base_sampler import BaseSampler
from engine.sampling.network_population import NetworkPopulation
from engine.sampling.network_sampler import NetworkSampler
from engine.sampling.variant_sampler import VariantSampler
from engine.util.errors import LimitError
from engine.util.tasks import Task


class NetworkBackend(Backend):
    subject = "a network, since they hold only where everyone can hear everyone"
    options = frozenset({"network", "max_sweeps", "placement", *(option.name for option in VARIANTS)})
    offers = frozenset({Offer.SAMPLES, Offer.WATCHING, Offer.SKIP, Offer.LINKS})

    @property
    def stages(self) -> tuple[str, ...]:
        return ("networks", "variants") if self.setting.is_variant else ("networks",)

    def sampler(self, seed: int, purpose: object = "runs") -> BaseSampler:
        return (VariantSampler if self.setting.is_variant else NetworkSampler)(self.setting, seed, purpose)

    def watched_run(self, seed: int, index: int) -> NetworkPopulation:
        return NetworkPopulation(self.setting, seed, index)

    def mean(self, seed: int, method: str, accuracy: float | None, workers: int) -> Task[Mean]:
        if method not in ("auto", "sampled"):
            raise LimitError(
                f"{self.why_not(Offer.EXACT)} Splitting needs them too, so only sampling is left."
            )
        return capped_mean(self.setting, self.sampler(seed), seed, accuracy, workers)
