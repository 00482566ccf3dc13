"""Every figure of the page as a HoloViews object, for Bokeh and Matplotlib alike.

They compose with `*` and `+`, take `.opts(…)`, and are in real units, so `hv.VLine(30)` stands at 30 sweeps.
A figure's `.dframe()` is the table of its CSV.

>>> from plurality import Model, plots
>>> model = Model(p=0.35, c=3, N=150)
>>> both = plots.triangle(model) * plots.path(model.trajectory(20)) + plots.ecdf(model.sample(1000))
>>> len(both)
2
"""

from plurality.shadowing import refuse_shadow

refuse_shadow("dashboard")

from plurality.plots._analysis import (  # noqa: E402
    blocks,
    camp_size,
    cloud,
    dots,
    ecdfs,
    flow,
    friends,
    growth,
    homophily,
    law,
    nudge,
    opinions,
    rate,
    reach,
    shortcut,
    speedup,
    split,
    times,
    trap_chance,
    winners,
)
from plurality.plots._live import agents, ecdf, leaders, network, path, rivals, shares, triangle  # noqa: E402
from plurality.plots._sweeps import runs, sweep  # noqa: E402

__all__ = [
    "agents",
    "blocks",
    "camp_size",
    "cloud",
    "dots",
    "ecdf",
    "ecdfs",
    "flow",
    "friends",
    "growth",
    "homophily",
    "law",
    "leaders",
    "network",
    "nudge",
    "opinions",
    "path",
    "rate",
    "reach",
    "rivals",
    "runs",
    "shares",
    "shortcut",
    "speedup",
    "split",
    "sweep",
    "times",
    "trap_chance",
    "triangle",
    "winners",
]
