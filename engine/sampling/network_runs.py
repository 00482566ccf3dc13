"""Runs on a network, one after another, with no approximation.

Call a neighbour *flipped* if it is a rival who is heard, or an ally who is not. Each is flipped with chance
q = 1 − p. An agent with a allies can change only if it hears more rivals than allies, which is to say that
more than a of its neighbours are flipped. That chance, w, depends only on a and the agent's degree.

So a step first asks whether this happens, which takes one random number. Only then does it draw how many are
flipped, and which, and apply the rule. Each agent's neighbours are kept counted by opinion, so none of this
looks at them one by one. While few steps get that far, the idle ones are skipped: the wait is
geometric, and a tree of sums picks an agent in proportion to w.

On a small network with many links, keeping those counts costs more than it saves while changes are common.
There a run begins with `dense_steps`, and has its neighbours counted only once changes have become rare.

The choice between these methods depends only on the run's own past, and the kernel can stop between
any two changes. A run's numbers therefore do not depend on how the work is cut into slices.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.chain.rules import loudest
from engine.results.capped import UNFINISHED
from engine.sampling.dense_steps import Dense, dense_steps, list_holders
from engine.sampling.streams import next_bits, seed_stream, uniform
from engine.sampling.variates import exponential
from engine.util.arrays import Array, Floats, Ints, Words
from engine.util.jit import helper, inline, kernel

WEIGHT_BITS = 20
BRANCH_BITS = 4
BRANCHES = 2**BRANCH_BITS  # of each node of the tree
STEPS, ALIVE, METHOD, TOTAL, TO_TWO, MINORITY = range(6)
STEPPING, SKIPPING, DENSE = range(3)
DENSE_IDLE = 30  # steps for each change, from which dense steps are no longer the quickest
_U = np.uint64


class Graph(NamedTuple):
    """An agent with a allies has the slot `rows[agent] + a`, where agents of one degree share a row.

    `chances[slot]` is its w, and `weights[slot]` is that rounded up to a multiple of 2^−WEIGHT_BITS.
    `levels` has the place in the tree at which each level begins, from the leaves up.
    """

    ends: Array  # of each link in turn
    first: Array
    neighbours: Array
    rows: Array
    chances: Floats
    weights: Array
    levels: Array
    dense: Dense


class Plan(NamedTuple):
    """A run skips idle steps once fewer than one in `idle` may be a change. 0 is always, and inf never."""

    start: Array  # each agent's opinion
    counts: Ints
    shuffled: bool
    max_steps: int
    idle: float
    deaf_to_allies: bool  # p = 0, at which ties can last for ever


class Run(NamedTuple):
    """A run under way, or none if no opinion is alive.

    `around[agent · c + d]` is how many of the agent's neighbours hold opinion d.
    """

    opinions: Array
    around: Array
    holders: Words
    tree: Ints
    counts: Ints
    tally: Ints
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
        elif status[METHOD] == DENSE:
            budget -= _step_densely(graph, plan, run)
        elif status[METHOD] == SKIPPING:
            budget -= _skip(graph, plan, run, budget)
        else:
            budget -= _step(graph, plan, run)
        if status[ALIVE] == 1 or status[STEPS] >= plan.max_steps:
            _record(plan, run, out[done:])
            status[ALIVE], done = 0, done + 1
    return done


@helper
def _begin(graph: Graph, plan: Plan, run: Run) -> None:
    opinions, status = run.opinions, run.status
    for d in range(len(run.counts)):
        run.counts[d] = plan.counts[d]
    for agent in range(len(opinions)):
        other = _U(int(uniform(run.stream) * (agent + 1))) if plan.shuffled else _U(agent)
        opinions[agent] = opinions[other]
        opinions[other] = plan.start[agent]
    status[STEPS], status[METHOD], status[TO_TWO] = 0, DENSE, -1
    _count_alive(run)
    if len(graph.dense.neighbours):
        list_holders(opinions, run.holders)
    else:
        _count_neighbours(graph, plan, run)


@helper
def _count_neighbours(graph: Graph, plan: Plan, run: Run) -> None:
    opinions, around, c = run.opinions, run.around, _U(len(run.counts))
    for place in range(len(around)):
        around[place] = 0
    for link in range(len(graph.ends) // 2):
        one, other = graph.ends[_U(2 * link)], graph.ends[_U(2 * link + 1)]
        around[one * c + opinions[other]] += 1
        around[other * c + opinions[one]] += 1
    run.status[METHOD] = STEPPING
    if plan.idle == 0:
        _build_tree(graph, run)


@helper
def _step_densely(graph: Graph, plan: Plan, run: Run) -> int:
    """For about as long as counting the neighbours would take. Returns the work done."""
    most = min(plan.max_steps - run.status[STEPS], max(128, len(graph.ends) // 8))
    taken, changes = dense_steps(graph.dense, run.opinions, run.holders, run.counts, run.stream, most)
    run.status[STEPS] += taken
    _count_alive(run)
    if taken == most and changes * DENSE_IDLE < taken:
        _count_neighbours(graph, plan, run)
    return taken * (2 + len(run.counts))


@helper
def _count_alive(run: Run) -> None:
    alive, smallest = 0, len(run.opinions)
    for count in run.counts:
        if count > 0:
            alive, smallest = alive + 1, min(smallest, count)
    run.status[ALIVE] = alive
    if alive <= 2 and run.status[TO_TWO] < 0:
        run.status[TO_TWO], run.status[MINORITY] = run.status[STEPS], smallest if alive == 2 else 0


@inline
def _slot(graph: Graph, run: Run, agent: np.uint64) -> np.uint64:
    return _U(graph.rows[agent] + run.around[agent * _U(len(run.counts)) + run.opinions[agent]])


@helper
def _step(graph: Graph, plan: Plan, run: Run) -> int:
    """Plain steps, for a sweep or until an opinion dies. Returns the work done."""
    N, status, stream = len(run.opinions), run.status, run.stream
    steps, tried, has_died = status[STEPS], 0, False
    began, last = steps, min(plan.max_steps, steps + max(N, 128))
    while steps < last and not has_died:
        state, is_picked = (stream[0], stream[1], stream[2], stream[3]), False  # in registers, while idle
        while steps < last and not is_picked:
            steps += 1
            word, state = next_bits(state)
            agent = ((word >> _U(WEIGHT_BITS)) * _U(N)) >> _U(64 - WEIGHT_BITS)
            is_picked = word & _U(2**WEIGHT_BITS - 1) < graph.weights[_slot(graph, run, agent)]
        stream[0], stream[1], stream[2], stream[3] = state
        if is_picked:
            tried += 1
            has_died = _try_change(graph, run, agent, False)
    status[STEPS] = steps
    if has_died:
        _count_alive(run)
    elif tried * plan.idle < steps - began and plan.idle < math.inf:
        _build_tree(graph, run)
    return steps - began + tried * (8 + len(graph.neighbours) // N)


@helper
def _build_tree(graph: Graph, run: Run) -> None:
    tree, total = run.tree, np.int64(0)
    for node in range(len(tree)):
        tree[node] = 0
    for agent in range(len(run.opinions)):
        weight = np.int64(graph.weights[_slot(graph, run, _U(agent))])
        _add_to_tree(graph, tree, _U(agent), weight)
        total += weight
    run.status[TOTAL], run.status[METHOD] = total, SKIPPING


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
            status[METHOD] = STEPPING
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
    slot, own, c = _slot(graph, run, agent), run.opinions[agent], _U(len(run.counts))
    level = uniform(run.stream) * graph.weights[slot] * 2.0**-WEIGHT_BITS
    if level >= graph.chances[slot]:  # the part of the weight that was only rounding
        return False
    rival_camps, new = 0, np.uint8(0)
    for d in range(len(run.counts)):
        is_rival = (run.around[agent * c + _U(d)] > 0) & (d != own)
        rival_camps += is_rival
        new = np.uint8(max(new, d * is_rival))
    if rival_camps > 1:
        new = _most_heard(graph, run, agent, level)
    if new == own:
        return False
    run.opinions[agent] = new
    for link in range(graph.first[agent], graph.first[agent + _U(1)]):
        other = _U(graph.neighbours[_U(link)])
        run.around[other * c + own] -= 1
        run.around[other * c + new] += 1
    if in_tree:
        total = _reweigh(graph, run, agent)
        for link in range(graph.first[agent], graph.first[agent + _U(1)]):
            total += _reweigh(graph, run, _U(graph.neighbours[_U(link)]))
        run.status[TOTAL] += total
    run.counts[new] += 1
    run.counts[own] -= 1
    return bool(run.counts[own] == 0)


@inline
def _reweigh(graph: Graph, run: Run, agent: np.uint64) -> np.int64:
    change = np.int64(graph.weights[_slot(graph, run, agent)] - run.tree[agent])
    _add_to_tree(graph, run.tree, agent, change)
    return change


@inline
def _most_heard(graph: Graph, run: Run, agent: np.uint64, level: float) -> np.uint8:
    """The rule, for an agent with rivals of several opinions. `level` is uniform below its w."""
    own, row, tally, c = run.opinions[agent], np.int64(graph.rows[agent]), run.tally, len(run.tally)
    degree, counted = np.int64(graph.first[agent + _U(1)]) - np.int64(graph.first[agent]), agent * _U(c)
    flipped = np.int64(run.around[counted + own]) + 1
    while level < graph.chances[_U(row + flipped)]:
        flipped += 1
    for d in range(c):
        tally[d] = run.around[counted + _U(d)]
    # Take the flipped out of the tally at random, or the others if those are fewer.
    taken = min(flipped, degree - flipped)
    for left in range(degree, degree - taken, -1):
        place, total, camp = int(uniform(run.stream) * left), np.int64(0), _U(0)
        for d in range(c - 1):
            total += tally[d]
            camp += _U(total <= place)
        tally[camp] -= 1
    for d in range(c):
        is_heard_if_left = (taken == flipped) == (d == own)
        tally[d] = tally[d] if is_heard_if_left else run.around[counted + _U(d)] - tally[d]
    return np.uint8(loudest(int(np.int64(own)), tally))


@helper
def _record(plan: Plan, run: Run, out: Array) -> None:
    record, status, N = out[0], run.status, len(run.opinions)
    agreed = status[ALIVE] == 1
    record.sweeps = status[STEPS] / N if agreed else math.inf
    record.sweeps_to_two = status[TO_TWO] / N if status[TO_TWO] >= 0 else math.inf
    record.log10_sweeps, record.log10_sweeps_to_two = np.log10(record.sweeps), np.log10(record.sweeps_to_two)
    record.minority_at_two = status[MINORITY] if status[TO_TWO] >= 0 else -1
    if agreed:
        record.winner = run.opinions[0] + 1
    else:
        record.winner = 0 if plan.deaf_to_allies and _all_hear_ties(run) else UNFINISHED


@helper
def _all_hear_ties(run: Run) -> bool:
    """At p = 0 an agent hears every rival and no ally, so such a state lasts for ever."""
    for agent in range(len(run.opinions)):
        own = run.opinions[agent]
        for d in range(len(run.tally)):
            run.tally[d] = run.around[agent * len(run.tally) + d] * (d != own)
        if loudest(int(np.int64(own)), run.tally) != own:
            return False
    return True
