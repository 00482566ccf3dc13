"""Runs of a variant of the paper's model, step by step up to their cap, on a network or with none.

With no network, a step draws how many of each opinion were heard, so its cost does not grow with N.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.chain.rules import VOTER
from engine.results.capped import UNFINISHED
from engine.sampling.binomial import SLOT_BITS, Binomials, binomial
from engine.sampling.streams import bits, next_bits, seed_stream, uniform
from engine.sampling.turns import Start, Variant, apply_rule, hears, is_random
from engine.util.arrays import Array, Ints, Words
from engine.util.jit import helper, inline, kernel

STEPS, GOING, ALIVE, LARGEST, TO_TWO, MINORITY = range(6)
_U = np.uint64


class Hearing(NamedTuple):
    """A network has its `first` and `neighbours`. With none those are empty, and the binomials serve."""

    p: float
    first: Array
    neighbours: Array
    allies: Binomials
    rivals: Binomials


class Run(NamedTuple):
    """`living` lists the opinions that somebody holds, and `places` has the place of each in that list."""

    opinions: Array
    zealots: Array
    counts: Ints
    heard: Ints
    living: Ints
    places: Ints
    status: Ints
    stream: Words


@kernel
def variant_slice(
    hearing: Hearing,
    variant: Variant,
    start: Start,
    cap: int,
    run: Run,
    key: Words,
    first: int,
    out: Array,
    budget: int,
) -> int:
    """Fill `out` with runs `first`, `first` + 1, … until about `budget` draws are spent. Returns how many."""
    status, done, N = run.status, 0, len(run.opinions)
    cost = 2 + len(run.counts) + len(hearing.neighbours) // N  # of a step
    while done < len(out) and budget > 0:
        if not status[GOING]:
            seed_stream(run.stream, key, first + done)
            _begin(start, run)
            budget -= 3 * N
        began = status[STEPS]
        if status[LARGEST] < variant.needed:
            last = min(cap, began + max(1, budget // cost))
            if len(hearing.first) == 0:
                _among_everyone(hearing, variant, run, last)
            elif variant.rule == VOTER and hearing.p == 0.5 and variant.noise == 0.0:
                _as_classic_voters(hearing, variant, run, last)
            else:
                _among_neighbours(hearing, variant, run, last)
            _take_stock(run)
        budget -= cost * (status[STEPS] - began)
        if status[LARGEST] >= variant.needed or status[STEPS] >= cap:
            _record(variant, run, out[done:])
            status[GOING], done = 0, done + 1
    return done


@helper
def _begin(start: Start, run: Run) -> None:
    opinions, counts, unseen = run.opinions, run.counts, run.heard
    for d in range(len(counts)):
        counts[d] = 0
    for agent in range(len(opinions)):
        opinions[agent], run.zealots[agent] = start.opinions[agent], start.zealots[agent]
        counts[opinions[agent]] += 1
    for place in range(len(start.shuffled)):
        one, other = start.shuffled[place], start.shuffled[int(uniform(run.stream) * (place + 1))]
        opinions[one], opinions[other] = opinions[other], opinions[one]
    for d in range(len(counts)):
        unseen[d], wanted = counts[d], start.picked[d]
        for agent in range(len(opinions) if wanted else 0):
            if opinions[agent] == d:
                run.zealots[agent] = uniform(run.stream) * unseen[d] < wanted
                unseen[d], wanted = unseen[d] - 1, wanted - run.zealots[agent]
    run.status[STEPS], run.status[GOING], run.status[TO_TWO] = 0, 1, -1
    _take_stock(run)


@helper
def _take_stock(run: Run) -> None:
    """Until at most two opinions have been left, `MINORITY` follows the second largest camp."""
    status, alive, largest, second = run.status, 0, 0, 0
    for d in range(len(run.counts)):
        count, run.living[_U(alive)], run.places[d] = run.counts[d], d, alive
        alive, second, largest = alive + (count > 0), max(second, min(largest, count)), max(largest, count)
    status[ALIVE], status[LARGEST] = alive, largest
    if status[TO_TWO] < 0:
        status[TO_TWO], status[MINORITY] = status[STEPS] if alive <= 2 else -1, second


@inline
def _change(variant: Variant, run: Run, agent: np.uint64, own: int, new: int) -> bool:
    """Returns whether it is time to take stock: the run has ended, or an opinion has died."""
    run.opinions[agent] = new
    run.counts[_U(own)] -= 1
    run.counts[_U(new)] += 1
    return bool((run.counts[_U(new)] >= variant.needed) | (run.counts[_U(own)] == 0))


@helper
def _among_everyone(hearing: Hearing, variant: Variant, run: Run, last: int) -> None:
    """Only the living opinions are heard, so it also stops when noise brings one back."""
    counts, stream, steps = run.counts, run.stream, run.status[STEPS]
    N, c, heard, is_due = len(run.opinions), len(counts), run.heard[: run.status[ALIVE]], False
    while steps < last and not is_due:
        steps += 1
        agent = _U(int(uniform(stream) * N))
        if run.zealots[agent]:
            continue
        own = int(np.int64(run.opinions[agent]))
        if is_random(variant, stream):
            new = int(uniform(stream) * c)
            is_due = counts[_U(new)] == 0
        else:
            place = run.places[_U(own)]
            _hear_each_camp(hearing, run, own, heard)
            new = run.living[_U(apply_rule(variant.rule, place, heard, stream))]
        is_due |= _change(variant, run, agent, own, new)
    run.status[STEPS] = steps


@inline
def _hear_each_camp(hearing: Hearing, run: Run, own: int, heard: Ints) -> None:
    """One random word serves six camps."""
    word = bits(run.stream)
    allies = run.counts[_U(own)] - 1
    allies -= binomial(hearing.allies, allies, word, run.stream)
    left = 5
    for place in range(len(heard)):
        word, left = (word >> _U(SLOT_BITS), left - 1) if left else (bits(run.stream), 5)
        heard[place] = binomial(hearing.rivals, run.counts[_U(run.living[place])], word, run.stream)
    heard[_U(run.places[_U(own)])] = allies


@helper
def _among_neighbours(hearing: Hearing, variant: Variant, run: Run, last: int) -> None:
    opinions, heard, stream, steps = run.opinions, run.heard, run.stream, run.status[STEPS]
    N, c, is_due = len(opinions), len(heard), False
    while steps < last and not is_due:
        steps += 1
        agent = _U(int(uniform(stream) * N))
        if run.zealots[agent]:
            continue
        own = int(np.int64(opinions[agent]))
        if is_random(variant, stream):
            new = int(uniform(stream) * c)
        else:
            for d in range(c):
                heard[d] = 0
            for link in range(hearing.first[agent], hearing.first[agent + _U(1)]):
                other = opinions[hearing.neighbours[_U(link)]]
                heard[other] += hears(stream, hearing.p, other == own)
            new = apply_rule(variant.rule, own, heard, stream)
        is_due = _change(variant, run, agent, own, new)
    run.status[STEPS] = steps


@helper
def _as_classic_voters(hearing: Hearing, variant: Variant, run: Run, last: int) -> None:
    """At p = ½ a voter copies any one of its k neighbours, unless with chance 2⁻ᵏ it hears none."""
    opinions, stream, steps = run.opinions, run.stream, run.status[STEPS]
    N, state, is_due = _U(len(opinions)), (stream[0], stream[1], stream[2], stream[3]), False
    while steps < last and not is_due:
        steps += 1
        word, state = next_bits(state)
        agent = ((word >> _U(17)) * N) >> _U(47)
        first = _U(hearing.first[agent])
        degree = _U(hearing.first[agent + _U(1)]) - first
        word, state = next_bits(state)
        other = _U(hearing.neighbours[first + (((word >> _U(17)) * degree) >> _U(47))])
        word, state = next_bits(state)
        stays = (word >> (_U(64) - min(degree, _U(64))) == 0) | run.zealots[agent]
        own, new = int(np.int64(opinions[agent])), int(np.int64(opinions[agent if stays else other]))
        is_due = _change(variant, run, agent, own, new)
    stream[0], stream[1], stream[2], stream[3] = state
    run.status[STEPS] = steps


@helper
def _record(variant: Variant, run: Run, out: Array) -> None:
    """A run that agrees with more than two opinions left has that time as its time to two."""
    record, status, N = out[0], run.status, len(run.opinions)
    agreed = status[LARGEST] >= variant.needed
    record.sweeps = status[STEPS] / N if agreed else math.inf
    record.sweeps_to_two = status[TO_TWO] / N if status[TO_TWO] >= 0 else record.sweeps
    record.log10_sweeps, record.log10_sweeps_to_two = np.log10(record.sweeps), np.log10(record.sweeps_to_two)
    record.minority_at_two = status[MINORITY] if record.sweeps_to_two < math.inf else -1
    record.winner = UNFINISHED
    for d in range(len(run.counts)):
        if run.counts[d] >= variant.needed:
            record.winner = d + 1
