"""Runs on a network, one after another, with no approximation.

Call a neighbour *flipped* if it is a rival who is heard, or an ally who is not. Each is flipped with chance
q = 1 − p. An agent with a allies can change only if it hears more rivals than allies, which is to say that
more than a of its neighbours are flipped. That chance, w, depends only on a and the agent's degree.

So a step first asks whether this happens, which takes one random number. Only then does it draw how many are
flipped, and which, and apply the rule. While few steps get that far, the idle ones are skipped: the wait is
geometric, and a tree of sums picks an agent in proportion to w.

The choice between stepping and skipping depends only on the run's own past, and the kernel can stop between
any two changes. A run's numbers therefore do not depend on how the work is cut into slices.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.results.capped import UNFINISHED
from engine.sampling.streams import bits, seed_stream, uniform
from engine.sampling.variates import exponential
from engine.util.arrays import Array, Floats, Ints, Words
from engine.util.jit import helper, inline, kernel

WEIGHT_BITS = 20
BRANCH_BITS = 4
BRANCHES = 2**BRANCH_BITS  # of each node of the tree
STEPS, ALIVE, SKIPPING, TOTAL, TO_TWO, MINORITY = range(6)
_U = np.uint64


class Graph(NamedTuple):
    """An agent with a allies has the *slot* `rows[agent] + a`, where agents of one degree share a row.

    `chances[slot]` is its w, and `weights[slot]` is that rounded up to a multiple of 2^−WEIGHT_BITS.
    `levels` has the place in the tree at which each level begins, from the leaves up.
    """

    first: Array
    neighbours: Array
    rows: Array
    chances: Floats
    weights: Array
    levels: Array


class Plan(NamedTuple):
    """A run skips idle steps once fewer than one in `idle` may be a change. 0 is always, and inf never."""

    start: Array  # each agent's opinion
    shuffled: bool
    max_steps: int
    idle: float
    deaf_to_allies: bool  # p = 0, at which ties can last for ever


class Run(NamedTuple):
    """A run under way. No opinion alive is no run."""

    opinions: Array
    slots: Array
    tree: Ints
    counts: Ints
    tally: Ints
    others: Array
    status: Ints
    stream: Words


@kernel
def network_slice(graph: Graph, plan: Plan, run: Run, key: Words, first: int, out: Array, budget: int) -> int:
    """Fill `out` with runs `first`, `first` + 1, … until about `budget` draws are spent. Returns how many."""
    status, done = run.status, 0
    while done < len(out) and budget > 0:
        if status[ALIVE] == 0:
            seed_stream(run.stream, key, first + done)
            _begin(graph, plan, run)
            budget -= len(graph.neighbours)
        elif status[SKIPPING]:
            budget -= _skip(graph, plan, run, budget)
        else:
            budget -= _step(graph, plan, run)
        if status[ALIVE] == 1 or status[STEPS] >= plan.max_steps:
            _record(graph, plan, run, out[done:])
            status[ALIVE], done = 0, done + 1
    return done


@helper
def _begin(graph: Graph, plan: Plan, run: Run) -> None:
    opinions, counts, status = run.opinions, run.counts, run.status
    for d in range(len(counts)):
        counts[d] = 0
    for agent in range(len(opinions)):
        other = _U(int(uniform(run.stream) * (agent + 1))) if plan.shuffled else _U(agent)
        opinions[agent] = opinions[other]
        opinions[other] = plan.start[agent]
        counts[plan.start[agent]] += 1
    for agent in range(len(opinions)):
        slot = np.int64(graph.rows[agent])
        for link in range(graph.first[agent], graph.first[agent + 1]):
            slot += opinions[graph.neighbours[_U(link)]] == opinions[agent]
        run.slots[agent] = slot
    status[STEPS], status[SKIPPING], status[TO_TWO] = 0, 0, -1
    _count_alive(run)
    if plan.idle == 0:
        _build_tree(graph, run)


@helper
def _count_alive(run: Run) -> None:
    alive, smallest = 0, len(run.opinions)
    for count in run.counts:
        if count > 0:
            alive, smallest = alive + 1, min(smallest, count)
    run.status[ALIVE] = alive
    if alive <= 2 and run.status[TO_TWO] < 0:
        run.status[TO_TWO], run.status[MINORITY] = run.status[STEPS], smallest if alive == 2 else 0


@helper
def _step(graph: Graph, plan: Plan, run: Run) -> int:
    """Plain steps, for a sweep or until an opinion dies. Returns the work done."""
    N, status = len(run.opinions), run.status
    steps, tried = status[STEPS], 0
    began, last = steps, min(plan.max_steps, steps + max(N, 128))
    while steps < last:
        steps += 1
        word = bits(run.stream)
        agent = ((word >> _U(WEIGHT_BITS)) * _U(N)) >> _U(64 - WEIGHT_BITS)
        if word & _U(2**WEIGHT_BITS - 1) < graph.weights[run.slots[agent]]:
            tried += 1
            if _try_change(graph, run, agent, False):
                break
    status[STEPS] = steps
    if steps < last or status[ALIVE] != _alive(run.counts):
        _count_alive(run)
    elif tried * plan.idle < steps - began and plan.idle < math.inf:
        _build_tree(graph, run)
    return steps - began + tried * (8 + len(graph.neighbours) // N)


@inline
def _alive(counts: Ints) -> int:
    alive = 0
    for count in counts:
        alive += count > 0
    return alive


@helper
def _build_tree(graph: Graph, run: Run) -> None:
    tree, total = run.tree, np.int64(0)
    for node in range(len(tree)):
        tree[node] = 0
    for agent in range(len(run.opinions)):
        weight = np.int64(graph.weights[run.slots[agent]])
        _add_to_tree(graph, tree, _U(agent), weight)
        total += weight
    run.status[TOTAL], run.status[SKIPPING] = total, 1


@inline
def _add_to_tree(graph: Graph, tree: Ints, agent: np.uint64, change: np.int64) -> None:
    for level in graph.levels:
        tree[level + agent] += change
        agent >>= _U(BRANCH_BITS)


@helper
def _skip(graph: Graph, plan: Plan, run: Run, budget: int) -> int:
    """From one possible change to the next, while those are rare. Returns the work done."""
    N, status, work = len(run.opinions), run.status, 0
    scale = 1.0 / (N * 2.0**WEIGHT_BITS)
    while work < budget:
        chance = status[TOTAL] * scale
        if chance * plan.idle > 2.0:
            status[SKIPPING] = 0
            break
        rate = -math.log(1.0 - chance) if chance > 1e-4 else chance * (1.0 + chance * (0.5 + chance / 3.0))
        wait = exponential(run.stream) / rate
        if not wait < plan.max_steps - status[STEPS]:
            status[STEPS] = plan.max_steps
            break
        status[STEPS] += int(wait) + 1
        work += 16 + 2 * len(graph.neighbours) // N
        if _try_change(graph, run, _pick(graph, run), True):
            _count_alive(run)
            break
    return work


@inline
def _pick(graph: Graph, run: Run) -> np.uint64:
    """An agent, in proportion to its weight."""
    left, node = min(np.int64(uniform(run.stream) * run.status[TOTAL]), run.status[TOTAL] - 1), _U(0)
    for level in range(len(graph.levels) - 1, -1, -1):
        node <<= _U(BRANCH_BITS)
        first, total, passed = graph.levels[level] + node, np.int64(0), np.int64(0)
        for branch in range(BRANCHES - 1):  # with no early exit, which could not be predicted
            total += run.tree[first + _U(branch)]
            node += _U(total <= left)
            passed = total if total <= left else passed
        left -= passed
    return node


@inline
def _try_change(graph: Graph, run: Run, agent: np.uint64, in_tree: bool) -> bool:
    """For an agent who was picked by its weight. Returns whether an opinion has died."""
    slot, own = run.slots[agent], run.opinions[agent]
    level = uniform(run.stream) * graph.weights[slot] * 2.0**-WEIGHT_BITS
    if level >= graph.chances[slot]:  # the part of the weight that was only rounding
        return False
    begin, end = graph.first[agent], graph.first[agent + _U(1)]
    lowest, highest = np.uint8(255), np.uint8(0)
    for link in range(begin, end):
        opinion = run.opinions[graph.neighbours[_U(link)]]
        lowest = min(lowest, opinion if opinion != own else np.uint8(255))
        highest = max(highest, opinion if opinion != own else np.uint8(0))
    new = lowest if lowest == highest else _loudest(graph, run, agent, level)
    if new == own:
        return False
    allies, total = np.int64(0), np.int64(0)
    for link in range(begin, end):
        other = _U(graph.neighbours[_U(link)])
        opinion, before = run.opinions[other], np.int64(run.slots[other])
        after = before + (opinion == new) - (opinion == own)
        run.slots[other] = after
        allies += opinion == new
        if in_tree:
            change = np.int64(graph.weights[_U(after)]) - np.int64(graph.weights[_U(before)])
            _add_to_tree(graph, run.tree, other, change)
            total += change
    run.opinions[agent], run.slots[agent] = new, graph.rows[agent] + allies
    if in_tree:
        change = np.int64(graph.weights[run.slots[agent]]) - np.int64(graph.weights[slot])
        _add_to_tree(graph, run.tree, agent, change)
        run.status[TOTAL] += total + change
    run.counts[new] += 1
    run.counts[own] -= 1
    return bool(run.counts[own] == 0)


@helper
def _loudest(graph: Graph, run: Run, agent: np.uint64, level: float) -> np.uint8:
    """The rule, for an agent with rivals of several opinions. `level` is uniform below its w."""
    begin, own, row = graph.first[agent], run.opinions[agent], np.int64(graph.rows[agent])
    degree = np.int64(graph.first[agent + _U(1)]) - np.int64(begin)
    others, tally = run.others, run.tally
    flipped = np.int64(run.slots[agent]) - row + 1
    while level < graph.chances[_U(row + flipped)]:
        flipped += 1
    for d in range(len(tally)):
        tally[d] = 0
    for place in range(degree):
        others[_U(place)] = run.opinions[graph.neighbours[_U(begin + place)]]
    # A shuffle that stops early chooses the flipped, or the others if those are fewer.
    chosen = min(flipped, degree - flipped)
    for place in range(chosen):
        swap = _U(place + int(uniform(run.stream) * (degree - place)))
        others[_U(place)], others[swap] = others[swap], others[_U(place)]
    for place in range(degree):
        is_flipped = (place < chosen) == (chosen == flipped)
        tally[others[_U(place)]] += is_flipped != (others[_U(place)] == own)
    return _winner(tally, own)


@inline
def _winner(tally: Ints, own: np.uint8) -> np.uint8:
    """The two loudest are held as tally · 64 + opinion."""
    first, second = np.int64(0), np.int64(0)
    for d in range(len(tally)):
        key = tally[d] * 64 + d
        second = max(second, min(first, key))
        first = max(first, key)
    return own if first >> 6 == second >> 6 else np.uint8(first & 63)


@helper
def _record(graph: Graph, plan: Plan, run: Run, out: Array) -> None:
    record, status, N = out[0], run.status, len(run.opinions)
    agreed = status[ALIVE] == 1
    record.sweeps = status[STEPS] / N if agreed else math.inf
    record.sweeps_to_two = status[TO_TWO] / N if status[TO_TWO] >= 0 else math.inf
    record.log10_sweeps, record.log10_sweeps_to_two = np.log10(record.sweeps), np.log10(record.sweeps_to_two)
    record.minority_at_two = status[MINORITY] if status[TO_TWO] >= 0 else -1
    if agreed:
        record.winner = run.opinions[0] + 1
    else:
        record.winner = 0 if plan.deaf_to_allies and _all_hear_ties(graph, run) else UNFINISHED


@helper
def _all_hear_ties(graph: Graph, run: Run) -> bool:
    """At p = 0 an agent hears every rival and no ally, so such a state lasts for ever."""
    for agent in range(len(run.opinions)):
        own = run.opinions[agent]
        for d in range(len(run.tally)):
            run.tally[d] = 0
        for link in range(graph.first[agent], graph.first[agent + 1]):
            opinion = run.opinions[graph.neighbours[_U(link)]]
            run.tally[opinion] += opinion != own
        if _winner(run.tally, own) != own:
            return False
    return True
