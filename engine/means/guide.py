"""A rough mean time from every state under heterophily, which tells splitting where to spend effort.

Any guide leaves the estimate unbiased. This one solves the chain on (N₁, N₂) in which the other camps stay
equal and only shrink. It is indexed [R, N₂], where R = N − N₁ − N₂, holds logarithms, and is solved one line
of R at a time. It is nearly exact once the third camp is out of the race.
"""

import math

import numpy as np

from engine.chain.logs import log_add
from engine.chain.rates import Hearing
from engine.means.moves import Rates, all_rates, new_rates
from engine.util.arrays import Floats, Ints
from engine.util.jit import kernel
from engine.util.tasks import Task


def guide(N: int, c: int, heard: Hearing, finish: Floats) -> Task[Floats]:
    """`finish` is the log mean from each minority of two camps."""
    table, most = np.tile(finish, (N + 1, 1)), N * (c - 2) // c
    counts, rates, lean = np.zeros(c, np.int64), new_rates(c), np.zeros(N // 2 + 1)
    for rest in range(1, most + 1):
        _solve_line(heard, table, rest, counts, rates, lean)
        yield rest / most
    return table


@kernel
def _solve_line(heard: Hearing, table: Floats, rest: int, counts: Ints, rates: Rates, lean: Floats) -> None:
    """h(n) = own(n) + lean(n)·h(n + 1), upwards, and then the values downwards."""
    N, c = len(table) - 1, len(counts)
    for d in range(2, c):
        counts[d] = (rest + c - 1 - d) // (c - 2)
    alive, low, high, stride = 2 + min(rest, c - 2), counts[2], (N - rest) // 2, 1 + N // 300
    line, below = table[rest], table[rest - 1]
    unit = up = down = to_first = to_second = 0.0
    for n in range(low, high + 1):
        if (n - low) % stride == 0:  # the rates change slowly, so neighbours share them
            counts[1] = min(high, n + stride // 2)
            counts[0] = N - rest - counts[1]
            unit, _ = all_rates(heard, counts[:alive], N, rates)
            up, down, to_first, to_second = rates.matrix[0, 1], rates.matrix[1, 0], 1e-200, 1e-200
            for d in range(2, alive):
                to_first, to_second = to_first + rates.matrix[d, 0], to_second + rates.matrix[d, 1]
        gain = math.log(to_second) + below[min(n + 1, N - rest - n)]
        own, leave = log_add(-unit, log_add(math.log(to_first) + below[n], gain)), to_first + to_second
        if n > low:
            own, leave = log_add(own, math.log(down) + line[n - 1]), leave + down * (1 - lean[n - 1])
        leave += up * (n < high)
        line[n], lean[n] = own - math.log(leave), up * (n < high) / leave
    for n in range(high - 1, low - 1, -1):
        line[n] = log_add(line[n], math.log(lean[n]) + line[n + 1])
