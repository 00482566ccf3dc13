"""Runs of a variant of the paper's model, step by step up to their cap, on a network or with none."""

import math

import numpy as np

from engine.chain.rules import PLURALITY, VOTER, draws_voices
from engine.results.capped import UNFINISHED
from engine.sampling.streams import next_bits, seed_stream, uniform
from engine.sampling.turns import Start, Variant, apply_rule, hears, is_random
from engine.sampling.variant_counts import hear_every_camp
from engine.sampling.variant_ranks import hear_the_largest
from engine.sampling.variant_state import (
    GOING,
    LARGEST,
    MINORITY,
    STEPS,
    TO_TWO,
    Hearing,
    Run,
    change,
    take_stock,
)
from engine.sampling.variant_voices import hear_three_voices
from engine.util.arrays import Array, Words
from engine.util.jit import helper, kernel

_U = np.uint64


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
            take_stock(run)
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
    take_stock(run)


@helper
def _among_everyone(hearing: Hearing, variant: Variant, run: Run, last: int) -> None:
    if draws_voices(variant.rule):
        hear_three_voices(hearing, variant, run, last)
    elif variant.rule == PLURALITY and len(run.counts) > 3:
        hear_the_largest(hearing, variant, run, last)
    else:
        hear_every_camp(hearing, variant, run, last)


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
        is_due = change(variant, run, agent, own, new)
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
        is_due = change(variant, run, agent, own, new)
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
