"""Each opinion's chance of winning, to 10⁻⁹ absolute.

With two opinions it is the gambler's ruin. With three, u(N₁, N₂, N₃) is the chance that the first wins. It
is the mean of its values after the next change, and on an edge is the two-opinion chance. One sparse solve
over the states with N₂ ≥ N₃ gives it everywhere, and the other opinions' chances by symmetry.
"""

import numpy as np
from scipy.sparse import csc_array, eye_array
from scipy.sparse.linalg import splu
from scipy.special import softmax

from engine.chain.birth_death import birth_death
from engine.chain.lattice import MOVES, lattice
from engine.chain.listening import Listening
from engine.chain.rates import hearing, log_rate_at
from engine.chain.setting import Setting
from engine.util.arrays import Floats
from engine.util.tasks import Task, part

MAX_N = 600


def winner_chances(setting: Setting) -> Task[Floats | None]:
    """One for each opinion. None where nobody wins, and past three opinions or `MAX_N` agents of three."""
    counts, N = np.array(setting.start), setting.N
    alive, chances = np.flatnonzero(counts), np.zeros(setting.c)
    if setting.why_never or len(alive) > 3 or (len(alive) == 3 and N > MAX_N):
        return None
    if len(alive) == 3:
        first_wins = yield from of_three(N, setting.listening)
        chances[alive] = first_wins[counts[alive], np.roll(counts[alive], 1)]
    else:
        chances[alive] = of_two(N, setting.listening)[counts[alive]] if len(alive) == 2 else 1.0
    return chances


def of_two(N: int, listening: Listening) -> Floats:
    """By the size of the camp, from 0 to N."""
    chain = birth_death(N, listening)
    lower = (chain.log_down[1:] - chain.log_up[1:])[: (N - 1) // 2]
    odds = np.concatenate([[0.0], lower, [0.0] * (1 - N % 2), -lower[::-1]])
    return np.append(0.0, np.cumsum(softmax(np.cumsum(odds)))).clip(0, 1)


def of_three(N: int, listening: Listening) -> Task[Floats]:
    """The first opinion's chance, indexed [N₁, N₂]. It is NaN where nothing ever changes."""
    states = lattice(N)
    inner = states[(states.min(axis=1) > 0) & (states[:, 1] >= states[:, 2])]
    heard, logs = (yield from part(hearing(np.arange(N), listening), 0.0, 0.1)), []
    for i, (a, b) in enumerate(MOVES):
        logs.append(
            (yield from part(log_rate_at(inner, a - 1, b - 1, heard), 0.1 + i / 12, 0.1 + (i + 1) / 12))
        )
    stuck = np.max(logs, axis=0) == -np.inf  # no move leads into these
    jumps = softmax(np.where(stuck, 0.0, logs), axis=0) * ~stuck

    value, index = np.zeros((N + 1, N + 1)), np.full((N + 1, N + 1), -1)
    value[states[:, 0], states[:, 1]] = of_two(N, listening)[states[:, 0]] * (states[:, 1:].min(axis=1) == 0)
    index[inner[:, 0], inner[:, 1]] = index[inner[:, 0], inner[:, 2]] = np.arange(len(inner))
    after = np.array([inner + np.eye(3, dtype=int)[b - 1] - np.eye(3, dtype=int)[a - 1] for a, b in MOVES])
    targets, ends = index[after[..., 0], after[..., 1]], value[after[..., 0], after[..., 1]]
    moves, rows = np.nonzero((targets >= 0) & (jumps > 1e-18))
    inside = csc_array((jumps[moves, rows], (rows, targets[moves, rows])), shape=(len(inner),) * 2)
    yield 0.7
    solved = splu(csc_array(eye_array(len(inner)) - inside)).solve((jumps * ends).sum(axis=0)).clip(0, 1)
    value[inner[:, 0], inner[:, 1]] = value[inner[:, 0], inner[:, 2]] = np.where(stuck, np.nan, solved)
    return value
