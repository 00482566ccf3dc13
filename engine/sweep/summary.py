"""What is computed for one point, beside its runs."""

from collections.abc import Callable, Iterable

from engine.backends import Offer, backend_for
from engine.exact.moments import is_quick, size_of
from engine.means.best import Mean, best_mean
from engine.results.capped import tally_for
from engine.results.statistics import quantile_rank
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
    tally = tally_for(setting)
    for block in blocks():
        tally.add(block)
    ranks = [quantile_rank(tally.runs, level) for level in QUANTILES.values()]
    found = select(lambda: (block["log10_sweeps"] for block in blocks()), ranks)
    quantiles = [
        tally.quantile(Time(found[rank]), level)
        for rank, level in zip(ranks, QUANTILES.values(), strict=True)
    ]
    solved = (
        (yield from exact_mean(point))
        if _has_exact_results(point) and size_of(setting) <= CHEAP_STATES
        else None
    )
    return Row.of(point, seed, tally.summary(quantiles[0]), quantiles, solved)


def _has_exact_results(point: Point) -> bool:
    return Offer.TIMES in backend_for(point.setting).offers


def solves_in_seconds(point: Point) -> bool:
    """Whether its exact mean is too dear to go with every summary, yet within reach if it is needed."""
    setting = point.setting
    return _has_exact_results(point) and size_of(setting) > CHEAP_STATES and is_quick(setting)


def needs_solving(row: Row) -> bool:
    """Whether a sweep solves this point unasked."""
    return row.heavy_tail and not row.has_exact_mean and solves_in_seconds(row.point)


def exact_mean(point: Point) -> Task[Time | None]:
    """None where the solver cannot keep its accuracy."""
    try:
        return (yield from backend_for(point.setting).solve()).mean
    except LimitError:
        return None


def true_mean(point: Point, seed: int) -> Task[Mean | None]:
    """On one core, since a sweep gives the others to other points. None where it is out of reach."""
    try:
        return (yield from best_mean(point.setting, seed))
    except LimitError:
        return None
