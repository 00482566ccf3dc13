"""Exact order statistics of more numbers than fit in memory."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from engine.util.arrays import Floats

Source = Callable[[], Iterable[Floats]]


def select(source: Source, ranks: Iterable[int], room: int = 2**19) -> dict[int, float]:
    """The values at these ranks, from 0. `source()` yields all the numbers, afresh on each call.

    If they do not fit in `room`, the first ones serve as pivots, one pass counts what lies between
    pivots, and the search goes on in the intervals that hold a wanted rank.
    """
    parts, size = [], 0
    for block in source():
        parts.append(np.array(block))
        if (size := size + len(block)) > room:
            break
    held = np.concatenate(parts)
    del parts
    held.sort()
    if size <= room:
        return {rank: float(held[rank]) for rank in ranks}
    pivots = np.unique(np.append(held[:: max(1, size // 2048)], [-np.inf, np.inf]))
    del held
    below, through = np.zeros((2, len(pivots)), np.int64)
    for block in map(np.sort, source()):
        below += np.searchsorted(block, pivots, "left")
        through += np.searchsorted(block, pivots, "right")
    found, gaps = {}, defaultdict(list)
    for rank in ranks:
        i = int(np.searchsorted(through, rank, "right"))
        if below[i] <= rank:
            found[rank] = float(pivots[i])
        else:
            gaps[i].append(rank)
    for i, wanted in gaps.items():
        passed = int(through[i - 1])
        inner = select(_between(source, pivots[i - 1], pivots[i]), [rank - passed for rank in wanted], room)
        found |= {rank + passed: value for rank, value in inner.items()}
    return found


def _between(source: Source, low: float, high: float) -> Source:
    def inside() -> Iterator[Floats]:
        return (block[(block > low) & (block < high)] for block in source())

    return inside
