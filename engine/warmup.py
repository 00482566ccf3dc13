"""Compile the kernels, or load them from the cache, by using each once."""

import numpy as np

from engine.chain.listening import Listening
from engine.chain.traps import trap
from engine.means.splitting import split_mean
from engine.model import Model
from engine.networks.links import links_of
from engine.networks.network import Network
from engine.sampling.network_population import NetworkPopulation
from engine.sampling.population import Population
from engine.triangle.maps import log_rate_map
from engine.util.tasks import finish


def _watching() -> None:
    Population(Model(0.8, 3, 12), seed=1).advance([1])
    trap((4, 4, 4), Listening(0.8))


def _explaining() -> None:
    """How long two camps stay trapped, and the map. A run with more opinions can begin without them."""
    trap((6, 6), Listening(0.8))
    finish(log_rate_map(12, Listening(0.8), 4))


def _sampling() -> None:
    Model(1e-9, 4, 8).sample(1, workers=1, progress=False)


def _solving() -> None:
    small = Model(0.3, 3, 60)
    small.exact(progress=False)
    small.cdf([100], progress=False)
    small.distribution([0.1], progress=False)


def _splitting() -> None:
    finish(split_mean(Model(0.5, 3, 6), 1, 1.0, 1e6))


def _thinning() -> None:
    """All that η < N adds."""
    Model(0.5, 4, 12, eta=8).sample(1, workers=1, progress=False)


def _networks() -> None:
    """On links that need no networkx."""
    model = Model(0.5, 2, network=Network.own(links_of(range(3), np.array([[0, 1], [1, 2]]))))
    population = NetworkPopulation(model, seed=1)
    population.heard(population.advance([1]))
    model.sample(1, workers=1, progress=False)


def _variants() -> None:
    for rule, c in (("plurality", 2), ("voter", 2), ("voter", 3)):
        model = Model(0.5, c, 12, eta=8 if rule == "plurality" else None, rule=rule, agreement=0.9)
        model.sample(1, workers=1, progress=False)
    Population(model, seed=1).advance([1])


STAGES = {
    "watching": _watching,
    "explaining": _explaining,
    "sampling": _sampling,
    "solving": _solving,
    "thinning": _thinning,
    "splitting": _splitting,
    "networks": _networks,
    "variants": _variants,
}
"""In the order in which the page needs them."""


def use_all_kernels(beyond_the_paper: bool = True) -> None:
    for name, stage in STAGES.items():
        if beyond_the_paper or name not in ("networks", "variants"):
            stage()
