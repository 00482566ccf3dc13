"""Two opinions in a variant of the paper's model: a birth-and-death chain on the holders of one opinion.

Zealots make the two opinions unlike, so the chain is not folded as in `birth_death`. It has two endings, one
for each winner. Given its ending, a run is again a birth-and-death chain, on the number of agents m that the
winner still lacks (Doob's h-transform). If φ(m) is the chance of that ending, a move from m to m′ has its
chance multiplied by φ(m′)/φ(m). With r and g the chances to go down and up, and inner levels 1 … M,

    φ(m) ∝ Σ_{j = m}^{M} Π_{k = 1}^{j} r_k / g_k.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.chain.birth_death import BirthDeath, log_switch_chances, with_moments
from engine.chain.fields import RULE
from engine.chain.listening import Listening, Logs
from engine.chain.logs import log_binomial_pmf, log_factorials
from engine.chain.rules import PLURALITY, switch_chance
from engine.chain.setting import Setting
from engine.util.arrays import Floats
from engine.util.cache import TABLES
from engine.util.jit import inline, kernel


class Ending(NamedTuple):
    """`winner` counts from 0, and the run starts at this `level` of the chain."""

    winner: int
    log_chance: float
    chain: BirthDeath
    level: int


def endings(setting: Setting) -> list[Ending]:
    """Those that can happen, for a setting that has not agreed yet and is certain to."""
    found = []
    for winner in (0, 1):
        own, others = setting.zealot_counts[winner], setting.zealot_counts[1 - winner]
        if setting.N - others >= setting.needed:
            rule = RULE.choices.index(setting.rule)
            log_phi, chain = _towards(
                setting.N, setting.listening, rule, setting.noise, own, others, setting.needed
            )
            level = setting.needed - setting.start[winner]
            found.append(Ending(winner, float(log_phi[level]), chain, level))
    return found


@TABLES.memoize
def _towards(
    N: int, listening: Listening, rule: int, noise: float, own: int, others: int, needed: int
) -> tuple[Floats, BirthDeath]:
    """log φ and the chain, for the winner who has `own` zealots against the `others`."""
    holders = np.arange(needed, max(own, N - needed + 1) - 1, -1)
    switches, stays = _log_chances(N, listening, rule)
    with np.errstate(divide="ignore", invalid="ignore"):
        listens, at_random = np.log1p(-noise), np.log(noise / 2)
        switches, stays = (np.logaddexp(listens + each, at_random) for each in (switches, stays))
        rivals, allies = np.log((N - holders - others) / N), np.log((holders - own) / N)
        down, up = rivals + switches[N - holders], allies + switches[holders]
        stay = np.logaddexp(rivals + stays[N - holders], allies + stays[holders])
        stay = np.logaddexp(stay, np.log((own + others) / N))
    log_phi = np.zeros(len(holders))
    if own <= N - needed:  # the other opinion can win too
        products = np.append(0.0, np.cumsum(down[1:] - up[1:]))
        log_phi = np.logaddexp.accumulate(products[::-1])[::-1]
        log_phi -= log_phi[0]
    down[1:] += log_phi[:-1] - log_phi[1:]
    up += np.append(log_phi[1:], -np.inf) - log_phi
    down[0] = up[0] = stay[0] = -np.inf
    return log_phi, with_moments(down, up, stay)


@TABLES.memoize
def _log_chances(N: int, listening: Listening, rule: int) -> tuple[Floats, Floats]:
    """By the size of its camp: that an agent who listens switches, and that it stays."""
    if rule == PLURALITY and listening.p < 1:
        return log_switch_chances(N, listening)
    chances = np.zeros(N + 1)
    if listening.p < 1:
        _fill_switches(chances, rule, listening.ally, listening.rival, log_factorials(N), np.empty(1000))
    with np.errstate(divide="ignore"):
        return np.log(chances.clip(max=1)), np.log1p(-chances.clip(max=1))


@kernel
def _fill_switches(
    out: Floats, rule: int, ally: Logs, rival: Logs, factorials: Floats, weights: Floats
) -> None:
    """A sum over the allies and the rivals who are heard, divided by its weights to cancel their rounding."""
    N = len(out) - 1
    for size in range(1, N):
        first, last, stride = _terms(N - size, rival)
        count = (last - first) // stride + 1
        for i in range(count):
            weights[i] = math.exp(
                log_binomial_pmf(N - size, first + i * stride, rival.hit, rival.miss, factorials)
            )
        total = mass = 0.0
        low, high, gap = _terms(size - 1, ally)
        for allies in range(low, high + 1, gap):
            weight = math.exp(log_binomial_pmf(size - 1, allies, ally.hit, ally.miss, factorials))
            for i in range(count):
                total += weight * weights[i] * switch_chance(rule, allies, first + i * stride)
                mass += weight * weights[i]
        out[size] = total / mass


@inline
def _terms(n: int, chance: Logs) -> tuple[int, int, int]:
    """The first, the last and the stride of the terms of a binomial that a smooth sum needs.

    Taking every h-th term errs by about exp(−2π²σ²/h²), which at h ≤ σ/2 is far below a double's rounding.
    """
    mean = n * math.exp(chance.hit)
    spread = math.sqrt(mean * math.exp(chance.miss))
    reach = 10.0 * spread + 25.0
    return max(0, int(mean - reach)), min(n, int(mean + reach)), max(1, int(spread / 2.0))
