"""Times as cells of summary.csv, and the cells of a point's true mean, which a worker can make by itself."""

import math

from engine.means.best import best_mean
from engine.results.times import Time
from engine.sweep.grid import Point
from engine.util.errors import LimitError
from engine.util.tasks import Task

TRUE_TIMES = ("true_mean_sweeps", "true_mean_low_sweeps", "true_mean_high_sweeps")
TRUE_COLUMNS = (*(column for name in TRUE_TIMES for column in (name, f"log10_{name}")), "true_mean_method")

Cells = dict[str, str]


def time_cells(time: Time | None) -> tuple[str, str]:
    if time is None:
        return "", ""
    return f"{time.sweeps:.10g}", "" if time.log10 == -math.inf else f"{time.log10:.12g}"


def true_mean_cells(point: Point, seed: int) -> Task[Cells]:
    """A mean that cannot be trusted has no interval, and one that is out of reach is left empty."""
    try:
        mean = yield from best_mean(point.setting, seed)
    except LimitError:
        return dict.fromkeys(TRUE_COLUMNS, "")
    times = (mean.value, mean.low, mean.high) if mean.trusted else (mean.value, None, None)
    return dict(
        zip(TRUE_COLUMNS, [*(cell for time in times for cell in time_cells(time)), mean.method], strict=True)
    )
