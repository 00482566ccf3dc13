"""The exact mean and variance of the consensus time, and its split at two opinions.

Let λ be a state's chance per step of being left. One solve gives h, the mean steps to consensus from
every state, with the two-opinion means as boundary values. A second gives v, the expected visits from
the start, which on the two-opinion states is the law P_m. Summing over states of process I,

    E[T₃→₂] = Σ v / λ,      E[T²] = Σ (v / λ)·(2h − 1) + Σ_m P_m·E[T² | m].

The mean comes out of both solves, and no answer is returned unless the two agree.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import logsumexp

from engine.chain.birth_death import birth_death, shortcut_edge
from engine.chain.listening import Listening
from engine.chain.setting import Setting
from engine.exact.chain import Chain, jump_chain
from engine.exact.linear import solve
from engine.exact.states import TOO_MANY, index_of, state_count
from engine.exact.winners import winner_chances
from engine.results.display import Rows, html_table, in_sweeps
from engine.times import LN10, NEVER, ZERO, Time
from engine.util.arrays import Floats
from engine.util.errors import LimitError
from engine.util.tasks import Task, finish, part

MAX_STATES = 250_000
_QUICK_JUMPS = 5_500_000  # some seconds, and about 250 MB while solving
_QUICK_SPARSE = 70_000  # states that take as much at η < N: c = 3 to N = 913


@dataclass(frozen=True, eq=False)
class Exact:
    """`minority_law[m]` is the chance that the smaller camp has m agents when two opinions are left.

    `prediction` is the paper's: the time to two opinions, plus that of an even split unless the shortcut
    is taken. Where consensus never comes, `shortcut_probability` is None. A variant has neither.

    >>> result = Model(p=0.35, c=3, N=150).exact()
    >>> print(result.mean, round(result.shortcut_probability, 2))
    38.4 0.4
    """

    mean: Time
    sd: Time
    mean_to_two: Time
    mean_from_two: Time
    prediction: Time | None
    shortcut_probability: float | None
    minority_law: Floats
    _setting: Setting | None = None
    _wins: Floats | None = None  # if they are known already

    @cached_property
    def winner_probabilities(self) -> Floats | None:
        """Each opinion's chance of winning: for two, and for three up to N = 600. Solved on first use."""
        return self._wins if self._setting is None else finish(winner_chances(self._setting))

    def __repr__(self) -> str:
        if self.mean.never:
            return "Exact(consensus never comes)"
        return f"Exact(mean {self.mean} sweeps, sd {self.sd}, mean time to two opinions {self.mean_to_two})"

    def _repr_html_(self) -> str:
        return html_table("Exact", [("mean", "never")] if self.mean.never else exact_rows(self))


def exact_rows(result: Exact) -> Rows:
    rows = [("mean", in_sweeps(result.mean)), ("standard deviation", f"{result.sd} sweeps")]
    if result.prediction is None:
        return rows
    return [
        *rows,
        ("mean time to two opinions", in_sweeps(result.mean_to_two)),
        ("shortcut probability", f"{result.shortcut_probability:.6g}"),
        ("the paper's prediction", f"{result.prediction} sweeps"),
    ]


def size_of(setting: Setting) -> int:
    """The number of sorted states that a solver must hold. Two opinions, or no change, need none."""
    alive = len(setting.living)
    return 0 if alive < 3 or setting.why_never else state_count(setting.N, alive)


def jumps_of(setting: Setting) -> int:
    """About how many jumps the chain has, which is what a solve's time and memory follow."""
    alive = len(setting.living)
    return size_of(setting) * min(alive * (alive - 1), 40)


def is_quick(setting: Setting) -> bool:
    """Whether it is solved without being asked for. With many opinions this stops before the limit."""
    most = _QUICK_SPARSE if setting.listening.sparse else MAX_STATES
    return size_of(setting) <= most and jumps_of(setting) <= _QUICK_JUMPS


def require_size(setting: Setting, limit: int, what: str) -> None:
    if (size := size_of(setting)) > limit:
        has = f"{size:,}" if size < TOO_MANY else "more than 1e15"
        raise LimitError(
            f"{what} is limited to {limit:,} sorted states, and c = {len(setting.living)} with "
            f"N = {setting.N} has {has}; use `plurality run` to sample it."
        )


def exact(setting: Setting) -> Task[Exact]:
    require_size(setting, MAX_STATES, "The exact solution")
    N, listening, counts = setting.N, setting.listening, setting.living
    law = np.zeros(N // 2 + 1)
    if len(counts) < 3:
        law[N - counts[-1]] = 1.0
    if setting.why_never:
        return Exact(NEVER, NEVER, ZERO if len(counts) < 3 else NEVER, NEVER, NEVER, None, law)
    edge = shortcut_edge(N, setting.p)
    if len(counts) == 1:
        return Exact(ZERO, ZERO, ZERO, ZERO, ZERO, float(edge > 0), law, setting)
    last = birth_death(N, listening)
    if len(counts) == 2:
        m = counts[0]
        mean, variance, to_two = last.log_mean[m], last.log_variance[m], -math.inf
        log_law = np.where(law > 0, 0.0, -np.inf)
    else:
        mean, variance, to_two, log_law = yield from _both_processes(setting)
    prediction = np.logaddexp(to_two, np.logaddexp.reduce(log_law[edge:]) + last.log_mean[-1])
    law = np.exp(log_law)
    return Exact(
        mean=Time.from_log_steps(mean, N),
        sd=Time.from_log_steps(variance / 2, N),
        mean_to_two=Time.from_log_steps(to_two, N),
        mean_from_two=Time.from_log_steps(logsumexp(log_law + last.log_mean), N),
        prediction=Time.from_log_steps(prediction, N),
        shortcut_probability=min(1.0, float(law[:edge].sum())),
        minority_law=law,
        _setting=setting,
    )


def log_mean_steps(chain: Chain, N: int, listening: Listening) -> Task[Floats]:
    """log h for every sorted state: inf where nothing ever moves."""
    last = birth_death(N, listening)
    log_b = -chain.log_leave
    log_b[: len(last.log_mean)] = last.log_mean
    stuck = log_b == np.inf  # no jump leads into these, so they can be left out
    log_h = yield from solve(chain, np.where(stuck, -np.inf, log_b))
    return np.where(stuck, np.inf, log_h)


def log10_means(N: int, c: int, listening: Listening) -> Task[Floats]:
    """log10 of the mean sweeps from every sorted state: -inf at consensus, and inf for never."""
    if listening.p == 1:
        return np.where(np.arange(state_count(N, c)), np.inf, -np.inf)
    if c == 2:
        log_steps = birth_death(N, listening).log_mean
    else:
        chain = yield from part(jump_chain(N, c, listening), 0.0, 0.5)
        log_steps = yield from part(log_mean_steps(chain, N, listening), 0.5, 1.0)
    return np.asarray((log_steps - math.log(N)) / LN10)


def _both_processes(setting: Setting) -> Task[tuple[float, float, float, Floats]]:
    N, listening, edge = setting.N, setting.listening, setting.N // 2 + 1
    chain = yield from part(jump_chain(N, len(setting.living), listening), 0.0, 0.4)
    log_h = yield from part(log_mean_steps(chain, N, listening), 0.4, 0.7)
    (start,) = index_of(np.array([setting.living]))
    log_b = np.where(np.arange(len(log_h)) == start, 0.0, -np.inf)
    log_v = yield from part(solve(chain, log_b, transpose=True), 0.7, 1.0)

    visited = edge + np.flatnonzero(log_v[edge:] > -np.inf)
    log_law, dwell, log_h_here = log_v[:edge], log_v[visited] - chain.log_leave[visited], log_h[visited]
    last, mean, to_two = birth_death(N, listening), float(log_h[start]), float(logsumexp(dwell))
    first_part = logsumexp(dwell + log_h_here + np.log(2 - np.exp(-log_h_here)))
    second = np.logaddexp(first_part, logsumexp(log_law + np.logaddexp(last.log_variance, 2 * last.log_mean)))
    relative_variance = float(second - 2 * mean)
    errors = np.abs([logsumexp(log_law), np.logaddexp(to_two, logsumexp(log_law + last.log_mean)) - mean])
    if not errors.max() < 1e-7 * min(1.0, 10 * relative_variance):
        raise LimitError("The exact solver lost its accuracy here; use `plurality run` to sample instead.")
    return mean, second + math.log(-math.expm1(-relative_variance)), to_two, log_law - logsumexp(log_law)
