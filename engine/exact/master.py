"""The master equation for three opinions: P(N₁, N₂, t), one step at a time."""

import math
from collections.abc import Callable, Sequence
from itertools import permutations

import numpy as np

from engine.chain.lattice import lattice
from engine.chain.listening import Listening
from engine.chain.rates import hearing, log_rate_at
from engine.chain.setting import Setting
from engine.util.arrays import Floats, Ints
from engine.util.errors import LimitError
from engine.util.jit import kernel
from engine.util.tasks import Task, part

MAX_N = 1500
MAX_WORK = 10**10  # states × steps
MAX_CELLS = 10**8  # numbers returned


def evolve(
    setting: Setting, sweeps: Sequence[float], keep: Callable[[Floats], Floats] = np.copy
) -> Task[list[Floats]]:
    """`keep(P)` at each time, where P is indexed [N₁, N₂]."""
    N, size = setting.N, setting.N + 1
    if setting.c != 3 or N > MAX_N:
        raise LimitError(
            f"The master equation is solved for c = 3 and N up to {MAX_N}, not c = {setting.c} and "
            f"N = {N}; use `plurality run` to sample instead."
        )
    longest, most = MAX_WORK / (N * size * size / 2), MAX_CELLS // size**2
    if max(sweeps, default=0) > longest or len(sweeps) > most:
        raise LimitError(
            f"At N = {N} the master equation gives up to {most:,} times, to {longest:.3g} sweeps."
        )
    rates, shifts = yield from part(_six_rates(N, setting.listening), 0.0, 0.1)
    grids = np.zeros((2, size * size))
    grids[0, setting.start[0] * size + setting.start[1]] = 1.0
    wanted = [math.floor(t * N * (1 + 1e-12)) for t in sweeps]
    kept, step = {}, 0
    for goal in sorted(set(wanted)):
        while step < goal:
            until = min(goal, step + 1 + 1_000_000 // size**2)
            _take_steps(rates, shifts, grids, N, step, until)
            step = until
            yield 0.1 + 0.9 * step / max(wanted)
        kept[goal] = keep(grids[step % 2].reshape(size, size))
    return [kept[goal] for goal in wanted]


def _six_rates(N: int, listening: Listening) -> Task[tuple[Floats, Ints]]:
    """By flat index, the six moves' chances (all from W(1→2), by symmetry), and how far each move goes."""
    states, place = lattice(N), np.array([N + 1, 1, 0])
    heard = yield from part(hearing(np.arange(N + 1), listening), 0.0, 0.1)
    logs = yield from part(log_rate_at(states, 0, 1, heard), 0.1, 1.0)
    one_to_two, rates = np.zeros((N + 1) ** 2), np.zeros(((N + 1) ** 2, 6))
    one_to_two[states @ place] = np.where(logs > -300, np.exp(logs), 0.0)
    for move, order in enumerate(permutations(range(3))):
        rates[states @ place, move] = one_to_two[states[:, order] @ place]
    return rates, np.array([place[b] - place[a] for a, b, _ in permutations(range(3))])


@kernel
def _take_steps(rates: Floats, shifts: Ints, grids: Floats, N: int, first: int, last: int) -> None:
    for step in range(first, last):
        now, after = grids[step % 2], grids[1 - step % 2]
        for i in range(len(now)):
            after[i] = now[i]
        for n1 in range(N + 1):
            for i in range(n1 * (N + 1), n1 * (N + 1) + N - n1 + 1):
                if now[i] > 1e-150:  # less would only breed slow subnormal numbers
                    lost = 0.0
                    for move in range(6):
                        if rates[i, move] > 0.0:
                            after[i + shifts[move]] += now[i] * rates[i, move]
                            lost += now[i] * rates[i, move]
                    after[i] = max(0.0, after[i] - lost)
