"""The one place that says which figures, panes and controls cannot be had of a setting.

The page hides them, and a request to save one is refused with the reason.
"""

from functools import lru_cache
from typing import NamedTuple

from dashboard.figures.catalogue import FIGURES
from dashboard.views.live.panes import PANES
from engine.backends import Offer, backend_for
from engine.chain.setting import Setting

_CONTROLS: dict[str, tuple[Offer, ...]] = {"skip": (Offer.SKIP,)}


class Unavailable(NamedTuple):
    """Each has the reason by the name."""

    figures: dict[str, str]
    panes: dict[str, str]
    controls: dict[str, str]


@lru_cache(maxsize=256)  # asked for in every update
def unavailable(setting: Setting) -> Unavailable:
    def reasons(needs: dict[str, tuple[Offer, ...]]) -> dict[str, str]:
        return {name: why for name, own in needs.items() if (why := backend_for(setting).why_not(*own))}

    return Unavailable(
        reasons({name: figure.needs for name, figure in FIGURES.items()}),
        reasons({name: pane.needs for name, pane in PANES.items()}),
        reasons(_CONTROLS),
    )
