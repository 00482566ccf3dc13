"""The plurality-vote model of Wu and Szeto (arXiv:1606.03686), sampled and solved exactly.

>>> from engine import Model
>>> model = Model(p=0.35, c=3, N=150)
>>> runs = model.sample(runs=1000, seed=1)
>>> print(model.exact().mean)
38.4
"""

from engine.exact.moments import Exact
from engine.means.best import Mean
from engine.model import Model
from engine.results.samples import Samples
from engine.results.statistics import Estimate, Summary
from engine.results.times import Time
from engine.sweep.sweep import Sweep
from engine.sweep.tables import read_runs, read_summary
from engine.util.errors import InputError, LimitError
from engine.version import __version__

__all__ = [
    "Estimate",
    "Exact",
    "InputError",
    "LimitError",
    "Mean",
    "Model",
    "Samples",
    "Summary",
    "Sweep",
    "Time",
    "__version__",
    "read_runs",
    "read_summary",
]
