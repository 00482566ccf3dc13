"""The figures of the Theory and Scaling tabs. Each has the limits that it has on the page."""

import math
from typing import Any

from dashboard.fields import as_parameters
from dashboard.figures import nudges, triangles
from dashboard.figures.catalogue import FIGURES
from dashboard.figures.figure import Figure
from dashboard.state import State, refuse
from engine.chain.setting import Setting
from engine.model import Model
from engine.parsing import Quantity
from engine.progress import Watcher
from engine.times import as_time
from plurality.plots._common import computed, figure, require_model


def cloud(model: Model, sweeps: float = 1.5, *, seed: int = 1, progress: Watcher = None) -> Any:
    """P(x, y, t): where a population of three opinions may be at this time."""
    setting, checked_seed = triangles.CLOUD.inputs(*_checked(triangles.CLOUD, model, seed=seed))
    time = Quantity("sweeps", 0, 1000).read(as_time(sweeps).sweeps)
    points, (chances,) = computed("Solving", triangles.cloud(setting, checked_seed, (time,)), progress)
    return figure(triangles.draw_cloud(points, chances, setting, time), "triangle", triangles.CLOUD.title)


def rate(model: Model, move: str = "12", *, threshold: float = 10**-1.5, progress: Watcher = None) -> Any:
    """W(a→b) for three opinions, and the line where it passes the threshold Δ. "12" is W(1→2)."""
    return _draw("rate", model, progress, move=str(move).replace("→", ""), threshold=_log10(threshold))


def blocks(model: Model, *, threshold: float = 10**-1.5, progress: Watcher = None) -> Any:
    """The paper's blocks at this N, or at η < N the opinions that grow."""
    return _draw("blocks", model, progress, threshold=_log10(threshold))


def flow(model: Model, *, progress: Watcher = None) -> Any:
    """The flow of three opinions as N → ∞, and its basins."""
    return _draw("flow", model, progress)


def times(model: Model, *, progress: Watcher = None) -> Any:
    """The exact mean time from every start of three opinions."""
    return _draw("times", model, progress)


def winners(model: Model, *, progress: Watcher = None) -> Any:
    """The likeliest winner from every start of three opinions."""
    return _draw("winners", model, progress)


def law(model: Model, *, seed: int = 1, progress: Watcher = None) -> Any:
    """The law of the smaller of the last two camps, and the shortcut window."""
    return _draw("law", model, progress, seed=seed)


def split(model: Model, *, seed: int = 1, progress: Watcher = None) -> Any:
    """The mean times of processes I and II."""
    return _draw("split", model, progress, seed=seed)


def trap_chance(model: Model, *, seed: int = 1, progress: Watcher = None) -> Any:
    """The chance of the two-camp trap over p < ½ and c, at the model's N and η, under the threshold c*."""
    return _draw("trap_chance", model, progress, seed=seed)


def camp_size(model: Model, *, seed: int = 1, progress: Watcher = None) -> Any:
    """The median against N/c for four values of c, at the model's p and η. For p ≤ ½ it shows p = 0.65."""
    return _draw("camp_size", model, progress, seed=seed)


def homophily(model: Model, *, seed: int = 1, progress: Watcher = None) -> Any:
    """The median time against p, for two opinions and for the model's c, at its N and η."""
    return _draw("homophily", model, progress, seed=seed)


def dots(model: Model, *, seed: int = 1, progress: Watcher = None) -> Any:
    """The times of twenty runs, one dot each, for two opinions and for the model's c."""
    return _draw("dots", model, progress, seed=seed)


def opinions(model: Model, *, seed: int = 1, progress: Watcher = None) -> Any:
    """The median and the true mean against c, at the model's p, N and η."""
    return _draw("opinions", model, progress, seed=seed)


def ecdfs(model: Model, *, seed: int = 1, progress: Watcher = None) -> Any:
    """The distribution of times for five values of c."""
    return _draw("ecdfs", model, progress, seed=seed)


def growth(model: Model, *, progress: Watcher = None) -> Any:
    """Exact mean times against N, for two and three opinions."""
    return _draw("growth", model, progress)


def shortcut(model: Model, *, progress: Watcher = None) -> Any:
    """The exact chance of the shortcut against N, at the model's p and at five others."""
    return _draw("shortcut", model, progress)


def reach(model: Model, *, seed: int = 1, progress: Watcher = None) -> Any:
    """Median times against η."""
    return _draw("reach", model, progress, seed=seed)


def friends(model: Model, *, seed: int = 1, progress: Watcher = None) -> Any:
    """The median time with ten opinions over that with two, against the number of friends."""
    return _draw("friends", model, progress, seed=seed)


def nudge(model: Model, within: float = nudges.WITHIN, *, progress: Watcher = None) -> Any:
    """The least share to convert against p, at the model's N and η, for a mean of `within` sweeps."""
    (subject,), title = nudges.NUDGE.inputs(*_checked(nudges.NUDGE, model)), nudges.NUDGE.title
    sweeps = Quantity("within", 0, 1e300).read(as_time(within).sweeps)
    found = computed(title, nudges.nudges(subject, sweeps), progress)
    return figure(nudges.draw(found, subject, model.p), "chart", title)


def speedup(model: Model, *, progress: Watcher = None) -> Any:
    """How many times faster the model's c opinions are than two, over p and up to the model's N."""
    return _draw("speedup", model, progress)


def _log10(threshold: float) -> float:
    low, high = State.param.threshold.bounds
    return max(low, min(high, round(math.log10(Quantity("threshold", 10**low, 0.317).read(threshold)), 12)))


def _checked(definition: Figure, model: Model, **options: object) -> tuple[Setting, dict[str, Any]]:
    """The setting and the options, read and limited as on the page. Those not given have their defaults."""
    require_model(model, *definition.needs)
    state = State()
    refuse(state.change(as_parameters(model.as_dict()) | options, point_is_decimal=True))
    return state.setting, state.values()


def _draw(name: str, model: Model, progress: Watcher, **given: object) -> Any:
    definition = FIGURES[name]
    assert isinstance(definition, Figure)
    setting, options = _checked(definition, model, **given)
    inputs = definition.inputs(setting, options)
    data = computed(definition.title, definition.compute(*inputs), progress)
    drawing = definition.draw(data, *inputs, *definition.option_values(options))
    return figure(drawing, definition.kind, definition.title_at(setting))
