"""What is computed for one point, beside its runs."""

from collections.abc import Callable, Iterable
from contextlib import suppress

from engine.exact.moments import exact, size_of
from engine.means.best import Mean, best_mean
from engine.results.statistics import Tally, quantile_rank
from engine.sweep.point import Point
from engine.sweep.rows import QUANTILES, Row
from engine.sweep.selection import select
from engine.times import Time
from engine.util.arrays import Array
from engine.util.errors import LimitError
from engine.util.tasks import Task

CHEAP_STATES = 8000  # a tenth of a second: c = 3 to N = 306


def summarise(point: Point, seed: int, blocks: Callable[[], Iterable[Array]]) -> Task[Row]:
    """`blocks()` yields the point's runs, afresh on each call."""
    setting = point.setting
    tally = Tally(setting)
    for block in blocks():
        tally.add(block)
    ranks = [quantile_rank(tally.runs, level) for level in QUANTILES.values()]
    found = select(lambda: (block["log10_sweeps"] for block in blocks()), ranks)
    quantiles, solved = [Time(found[rank]) for rank in ranks], None
    if size_of(setting) <= CHEAP_STATES:
        with suppress(LimitError):
            solved = (yield from exact(setting)).mean
    return Row.of(point, seed, tally.summary(quantiles[0]), quantiles, solved)


def true_mean(point: Point, seed: int) -> Task[Mean | None]:
    """On one core, since a sweep gives the others to other points. None where it is out of reach."""
    try:
        return (yield from best_mean(point.setting, seed))
    except LimitError:
        return None
