"""One replicate of splitting: a weighted crowd of sorted states, carried along the jump chain.

In each round every state adds its weight times its mean wait to the total, and is replaced by all of its
moves, each weighted by its chance. A child with two opinions left adds its exact mean and leaves, and
equal children merge. The rest are binned by the gaps between their three largest camps, and a few of each
bin survive, each with its weight divided by its chance of surviving. That keeps the total unbiased.

Weights are kept multiplied by the `guide`. A bin is thinned in proportion to them, to a whole number of
places, so it keeps its sum exactly, and varies only by what neither bins nor guide tell apart. The
hopeless are thinned once more, all together. Weights are natural logarithms, and times are in steps.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.chain.logs import log_add, quick_exp
from engine.chain.rates import Hearing
from engine.means.moves import Rates, all_rates
from engine.sampling.streams import uniform
from engine.util.arrays import Array, Floats, Ints, Words
from engine.util.jit import helper, inline, kernel

_HOPELESS = 6.0  # states that could add less than e⁻⁶ of the mean play Russian roulette
PARENT, MOVE, NEXT = range(3)


class Bins(NamedTuple):
    """A state's bin is `leads[N₁ − N₂] + seconds[N₂ − N₃] + rests[N − N₁ − N₂]`."""

    leads: Ints
    seconds: Ints
    rests: Ints
    shares: Floats


class Chain(NamedTuple):
    """`finish` is the log mean from each minority of two. A state's key adds up its counts' `codes`.

    By N₁, `slack` is how far a state's mean may lie above its `guide`.
    """

    N: int
    heard: Hearing
    finish: Floats
    guide: Floats
    slack: Floats
    codes: Words
    bins: Bins


class Crowd(NamedTuple):
    """Counts are largest first. `parents` is the round before, from which survivors are made."""

    states: Ints
    weights: Floats
    parents: Ints
    rates: Rates


class Brood(NamedTuple):
    """A round's children. `slots` is a hash table of them, and `heads` starts each bin's linked list.

    A child's weight is `scales` + log(`rates`). Most are thinned away, and never need that logarithm.
    """

    keys: Words
    scales: Floats
    rates: Floats
    links: Array
    sizes: Floats
    slots: Array
    heads: Array


@kernel
def advance(
    chain: Chain,
    crowd: Crowd,
    brood: Brood,
    size: int,
    total: float,
    places: int,
    guess: float,
    stream: Words,
) -> tuple[int, float, int]:
    """Some milliseconds of rounds. Returns the crowd's size, the total, and the work done in about 10 ns."""
    work = 0
    while size > 0 and work < 500_000:
        added, cost = _expand(chain, crowd, size, brood)
        total, work = log_add(total, added), work + cost + 200
        size = _thin(chain, crowd, brood, places, max(guess, total) - _HOPELESS, stream)
    return size, total, work


@helper
def _expand(chain: Chain, crowd: Crowd, size: int, brood: Brood) -> tuple[float, int]:
    c, total, born, work = crowd.states.shape[1], -math.inf, 0, 0
    bins, mask = chain.bins, 15
    while mask < 2 * size * c * (c - 1) and mask < len(brood.slots) - 1:
        mask = 2 * mask + 1
    for slot in range(mask + 1):
        brood.slots[slot] = -1
    for parent in range(size):
        alive, key = 0, np.uint64(0)
        for d in range(c):
            count = crowd.parents[parent, d] = crowd.states[parent, d]
            alive, key = alive + (count > 0), key + chain.codes[count]
        counts, rates = crowd.parents[parent, :alive], crowd.rates.matrix
        unit, tallies = all_rates(chain.heard, counts, chain.N, crowd.rates)
        leave = _lump(counts, rates)
        own = chain.guide[chain.N - counts[0] - counts[1], counts[1]]
        base, work = crowd.weights[parent] - own - math.log(leave), work + 60 + alive * (tallies + 2 * alive)
        total = log_add(total, base - unit)
        for a in range(alive):
            for b in range(alive):
                if rates[a, b] == 0.0:
                    continue
                second = counts[1] + (b == 1) - (a == 1)
                first, third = counts[0] + (b == 0) - (a == 0), counts[2] + (b == 2) - (a == 2)
                if third == 0:
                    total = log_add(total, base + math.log(rates[a, b]) + chain.finish[second])
                    continue
                rest = chain.N - first - second
                code = key - chain.codes[counts[a]] + chain.codes[counts[a] - 1]
                code += chain.codes[counts[b] + 1] - chain.codes[counts[b]]
                if _is_new(brood, code, mask, base + chain.guide[rest, second], rates[a, b], born):
                    where = bins.leads[first - second] + bins.seconds[second - third] + bins.rests[rest]
                    brood.links[born, PARENT], brood.links[born, MOVE] = parent, a * c + b
                    brood.links[born, NEXT], brood.heads[where] = brood.heads[where], born
                    born += 1
    return total, work


@inline
def _lump(counts: Ints, rates: Floats) -> float:
    """Of equal camps, let the last lose and the first gain, so children are sorted. Returns the total."""
    leave = 0.0
    for a in range(len(counts)):
        for b in range(len(counts)):
            if counts[a] == counts[b] + 1:  # the two only trade places
                rates[a, b] = 0.0
            leave += rates[a, b]
    for d in range(len(counts) - 1):
        for other in range(len(counts) * (counts[d] == counts[d + 1])):
            rates[d + 1, other] += rates[d, other]
            rates[d, other] = 0.0
    for d in range(len(counts) - 1, 0, -1):
        for other in range(len(counts) * (counts[d] == counts[d - 1])):
            rates[other, d - 1] += rates[other, d]
            rates[other, d] = 0.0
    return leave


@inline
def _is_new(brood: Brood, code: np.uint64, mask: int, scale: float, rate: float, born: int) -> bool:
    """Add the weight to the child with this key, which becomes number `born` if there is none yet."""
    slot = np.int64(code & np.uint64(mask))
    while brood.slots[slot] >= 0 and brood.keys[brood.slots[slot]] != code:
        slot = (slot + 1) & mask
    child = brood.slots[slot]
    if child < 0:
        brood.slots[slot], brood.keys[born] = born, code
        brood.scales[born], brood.rates[born] = scale, rate
    elif scale > brood.scales[child]:
        brood.rates[child] = rate + brood.rates[child] * quick_exp(brood.scales[child] - scale)
        brood.scales[child] = scale
    else:
        brood.rates[child] += rate * quick_exp(scale - brood.scales[child])
    return bool(child < 0)


@inline
def _weight(brood: Brood, child: int) -> float:
    return float(brood.scales[child]) + math.log(brood.rates[child])


@helper
def _thin(chain: Chain, crowd: Crowd, brood: Brood, places: int, floor: float, stream: Words) -> int:
    """Make the next crowd by systematic sampling."""
    c, size, bins = crowd.states.shape[1], 0, 1
    for head in brood.heads:
        bins += head >= 0
    room, due, luck = (len(crowd.weights) - 2) / bins, uniform(stream), uniform(stream)
    for where in range(len(brood.heads)):
        child, brood.heads[where] = brood.heads[where], -1
        if child < 0:
            continue
        level = _level(brood, child, min(room, max(1.0, np.floor(places * chain.bins.shares[where]))))
        while child >= 0:
            chance = 1.0 if brood.sizes[child] >= level else brood.sizes[child] / level
            due -= chance
            if due < 0.0:
                due, parent = due + 1.0, brood.links[child, PARENT]
                weight = _weight(brood, child) - math.log(chance)
                hope = min(0.0, weight + chain.slack[crowd.parents[parent, 0]] - floor)
                luck -= math.exp(hope) if hope < 0.0 else 0.0
                if hope == 0.0 or luck < 0.0:
                    luck += hope < 0.0
                    for d in range(c):
                        crowd.states[size, d] = crowd.parents[parent, d]
                    crowd.states[size, brood.links[child, MOVE] // c] -= 1
                    crowd.states[size, brood.links[child, MOVE] % c] += 1
                    crowd.weights[size], size = weight - hope, size + 1
            child = brood.links[child, NEXT]
    return size


@helper
def _level(brood: Brood, head: int, places: float) -> float:
    """Fill a bin's `sizes`. Those above the level survive, and the chances of all add up to `places`."""
    top, count, child = -math.inf, 0, head
    while child >= 0:
        top, count, child = max(top, brood.scales[child]), count + 1, brood.links[child, NEXT]
    child = head
    while child >= 0:
        brood.sizes[child] = max(1e-300, brood.rates[child] * quick_exp(brood.scales[child] - top))
        child = brood.links[child, NEXT]
    level, sure = (math.inf if count > places else 0.0), -1
    while level > 0.0:
        rest, above, child = 0.0, 0, head
        while child >= 0:
            above += brood.sizes[child] >= level
            rest += brood.sizes[child] * (brood.sizes[child] < level)
            child = brood.links[child, NEXT]
        if above <= sure or above >= places:
            break
        level, sure = rest / (places - above), above
    return level
