"""How a setting is simulated. `backend_for` is the one place that chooses, and says what can be had."""

from engine.backends.backend import Backend, Offer
from engine.backends.network import NetworkBackend
from engine.backends.paper import PaperBackend
from engine.backends.variant import TwoOpinionBackend, VariantBackend
from engine.chain.setting import Setting
from engine.util.errors import LimitError

__all__ = ["Backend", "Offer", "backend_for"]

BACKENDS: tuple[type[Backend], ...] = (PaperBackend, TwoOpinionBackend, VariantBackend, NetworkBackend)
"""A setting gets the first of these that simulates all of its options."""


def backend_for(setting: Setting) -> Backend:
    for kind in BACKENDS:
        if kind.suits(setting):
            return kind(setting)
    raise LimitError(f"No back end simulates a setting with {' and '.join(setting.options)}.")
