"""The exact time of a variant with two opinions and no network, as a mixture over its endings."""

import math

import numpy as np
from scipy.special import logsumexp

from engine.chain.endings import endings
from engine.chain.setting import Setting
from engine.exact import cdf
from engine.exact.moments import Exact
from engine.exact.transform import log_epsilon, one_chain
from engine.times import NEVER, ZERO, Time
from engine.util.tasks import Task


def exact(setting: Setting) -> Task[Exact]:
    yield 0.0
    N, law = setting.N, np.zeros(setting.N // 2 + 1)
    law[min(setting.start)] = 1.0
    if setting.why_never:
        return Exact(NEVER, NEVER, ZERO, NEVER, None, None, law)
    wins = np.array([float(count >= setting.needed) for count in setting.start])
    if wins.any():
        return Exact(ZERO, ZERO, ZERO, ZERO, None, None, law, _wins=wins)
    found = endings(setting)
    chances = np.array([ending.log_chance for ending in found])
    means, variances = np.array(
        [(it.chain.log_mean[it.level], it.chain.log_variance[it.level]) for it in found]
    ).T
    variance = float(logsumexp(chances + variances))
    if (gap := float(np.ptp(means))) > 0:  # what the difference between the two endings adds
        variance = float(
            np.logaddexp(variance, chances.sum() + 2 * (means.max() + math.log(-math.expm1(-gap))))
        )
    wins[[ending.winner for ending in found]] = np.exp(chances - logsumexp(chances))
    mean = Time.from_log_steps(logsumexp(chances + means), N)
    return Exact(mean, Time.from_log_steps(variance / 2, N), ZERO, mean, None, None, law, _wins=wins)


class Solver(cdf.Solver):
    def prepare(self) -> Task[None]:
        self._endings = endings(self.setting)
        log_mean = logsumexp([it.log_chance + it.chain.log_mean[it.level] for it in self._endings])
        self.log_end = float(log_mean) - math.log(1e-4)  # by Markov's inequality
        for _, log_chance, chain, level in self._endings:
            if level >= len(self.head):
                continue
            down, up, stay = (np.exp(rates[: level + len(self.head)]) for rates in chain[:3])
            chances = (np.arange(len(down)) == level) * math.exp(log_chance)
            stay[0] = 1.0
            for step in range(1, len(self.head)):
                falling, rising, chances = chances * down, chances * up, chances * stay
                chances[:-1] += falling[1:]
                chances[1:] += rising[:-1]
                self.head[step] += chances[0]
                if step % 200 == 0:
                    chances[chances < 1e-100] = 0.0  # which would be slow to multiply
                    yield step / len(self.head)

    def transform(self, log_s: complex) -> Task[complex]:
        yield 0.0
        total = 0j
        for _, log_chance, chain, level in self._endings:
            one_chain(chain, log_epsilon(log_s), values := np.empty(len(chain.log_down), complex))
            total += math.exp(log_chance) * values[level]
        return total
