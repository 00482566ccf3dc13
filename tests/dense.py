"""engine/rule.py as a matrix, from every state of a few agents and every pattern of who is heard."""

import math
from collections import Counter
from functools import cache
from itertools import compress, product
from types import SimpleNamespace

import numpy as np

from engine import rule


def lowest_wins_a_tie(own, heard, random):
    return min(heard, key=lambda opinion: (-heard.count(opinion), opinion), default=own)


@cache
def _decisions(decide, own, heard):
    """The chance of each new opinion, from every three voices that a rule may draw."""
    found = Counter()
    for drawn in (draws := list(product(heard or [own], repeat=3))):
        random = SimpleNamespace(choice=lambda _, it=drawn: it[0], choices=lambda _, k, it=drawn: it[:k])
        found[decide(own, list(heard), random)] += 1 / len(draws)
    return found


@cache
def _listening(decide, own, others, p, reach):
    chances, found = [rule.chance_of_hearing(own, other, p, reach) for other in others], Counter()
    for pattern in product((False, True), repeat=len(others)):
        chance = math.prod(each if heard else 1 - each for each, heard in zip(chances, pattern, strict=True))
        for new, share in _decisions(decide, own, tuple(compress(others, pattern))).items():
            found[new] += chance * share
    return found


class Chain:
    """`decide` and `hears_itself` break the rule, to show that a test would notice."""

    def __init__(self, graph, p, c, variant=rule.PAPER, reach=1.0, decide=None, hears_itself=False):
        self.N, decide = len(graph), decide or rule.RULES[variant.rule]
        self._zealots = variant.zealots
        self.places = {state: place for place, state in enumerate(product(range(c), repeat=self.N))}
        moves = np.zeros((len(self.places), len(self.places)))
        for (state, place), agent in product(self.places.items(), graph):
            others = tuple(sorted(state[other] for other in (*graph[agent], *[agent] * hears_itself)))
            heard = _listening(decide, state[agent], others, p, reach)
            for new in range(c):
                chance = variant.noise / c + (1 - variant.noise) * heard[new]
                after = state if agent in variant.zealots else (*state[:agent], new, *state[agent + 1 :])
                moves[place, self.places[after]] += chance / self.N
        shares = np.array([np.bincount(state, minlength=c) for state in self.places]) / self.N
        self._ended, self._first_has_won = (
            shares.max(axis=1) >= variant.agreement,
            shares[:, 0] >= variant.agreement,
        )
        self._moves = moves * ~self._ended[:, None]

    def solve(self, start):
        """The mean sweeps, their standard deviation, and the chance that opinion 0 wins."""
        kept = [place for state, place in self.places.items() if self._can_reach(start, state)]
        inverse = np.linalg.inv(np.eye(len(kept)) - self._moves[np.ix_(kept, kept)])
        steps = inverse @ ~self._ended[kept]
        squares, here = inverse @ (2 * steps - ~self._ended[kept]), kept.index(self.places[start])
        spread = math.sqrt(squares[here] - steps[here] ** 2)
        return steps[here] / self.N, spread / self.N, (inverse @ self._first_has_won[kept])[here]

    def _can_reach(self, start, state):
        return all(start[agent] == state[agent] for agent in self._zealots)

    def ended_by(self, start, steps):
        return 1 - (np.linalg.matrix_power(self._moves, steps) @ ~self._ended)[self.places[start]]


def errors_off(values, exact):
    """How many standard errors their mean is from the exact one."""
    return abs(values.mean() - exact) / (values.std() / math.sqrt(len(values)) or 1e-9)
