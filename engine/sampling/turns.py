"""What the kernels that take plain steps share: how a run starts, and the parts of one agent's turn."""

from typing import NamedTuple

import numpy as np

from engine.chain.fields import RULE
from engine.chain.rules import DRAWS, decide
from engine.chain.setting import Setting
from engine.sampling.streams import uniform
from engine.util.arrays import Array, Ints, Words
from engine.util.jit import inline


class Variant(NamedTuple):
    """A run ends once an opinion has `needed` agents."""

    rule: int
    noise: float
    needed: int


class Start(NamedTuple):
    """Each agent's opinion and whether it is a zealot, before chance has its part.

    Chance then shuffles the opinions of those in `shuffled`, and picks `picked` zealots of each opinion.
    """

    opinions: Array
    zealots: Array
    shuffled: Array
    picked: Ints


def variant_of(setting: Setting) -> Variant:
    return Variant(RULE.choices.index(setting.rule), setting.noise, setting.needed)


def start_of(setting: Setting) -> Start:
    fixed, counts = setting.zealot_agents, np.array(setting.zealot_counts, np.int64)
    zealots = np.isin(np.arange(setting.N), list(fixed))
    picked = 0 * counts if fixed else counts
    if setting.placement:
        return Start(np.array(setting.placement.held(), np.uint8), zealots, np.empty(0, np.int64), picked)
    opinions, others = np.empty(setting.N, np.uint8), np.flatnonzero(~zealots)
    opinions[list(fixed)] = list(fixed.values())
    opinions[others] = np.repeat(np.arange(setting.c), setting.start - counts + picked)
    return Start(opinions, zealots, others, picked)


@inline
def is_random(variant: Variant, stream: Words) -> bool:
    """Whether this turn is a random choice. Without noise it draws nothing."""
    return variant.noise > 0.0 and uniform(stream) < variant.noise


@inline
def hears(stream: Words, p: float, is_ally: bool) -> bool:
    return (uniform(stream) < p) == is_ally


@inline
def apply_rule(rule: int, own: int, heard: Ints, stream: Words) -> int:
    first = uniform(stream) if DRAWS[rule] > 0 else 0.0
    second = uniform(stream) if DRAWS[rule] > 1 else 0.0
    third = uniform(stream) if DRAWS[rule] > 2 else 0.0
    return decide(rule, own, heard, (first, second, third))
