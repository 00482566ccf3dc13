"""The plurality-vote model of Wu and Szeto (arXiv:1606.03686), sampled and solved exactly.

>>> from engine import Model
>>> model = Model(p=0.35, c=3, N=150)
>>> runs = model.sample(runs=1000, seed=1)
>>> print(model.exact().mean)
38.4
"""

from importlib import import_module
from typing import TYPE_CHECKING

from engine.exact.moments import Exact
from engine.exact.nudge import Nudge
from engine.means.best import Mean
from engine.model import Model
from engine.networks.reading import read_network
from engine.results.samples import Samples
from engine.results.statistics import Estimate, Summary
from engine.simulation import Simulation
from engine.times import Time
from engine.util.errors import InputError, LimitError
from engine.version import __version__

if TYPE_CHECKING:
    from engine.sweep.sweep import Sweep
    from engine.sweep.tables import read_runs, read_summary

_ON_FIRST_USE = {"Sweep": "sweep", "read_runs": "tables", "read_summary": "tables"}

__all__ = [
    "Estimate",
    "Exact",
    "InputError",
    "LimitError",
    "Mean",
    "Model",
    "Nudge",
    "Samples",
    "Simulation",
    "Summary",
    "Sweep",
    "Time",
    "__version__",
    "read_network",
    "read_runs",
    "read_summary",
]


def __getattr__(name: str) -> object:
    """A program that never sweeps starts sooner without these."""
    if name not in _ON_FIRST_USE:
        raise AttributeError(f"module 'engine' has no attribute {name!r}")
    return getattr(import_module(f"engine.sweep.{_ON_FIRST_USE[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
