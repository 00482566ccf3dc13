"""engine/rule.py, compiled: agents, one coin for each link, and a tally.

It is the oracle of the statistical tests and the baseline of the benchmarks. It shares nothing with
the engine but the random generator, and its loop over links has no branch. numba's own cache
keeps it, which misses an edit to that generator: any sound generator will do here.
"""

import itertools
import math

import numba
import numpy as np

from engine import rule
from engine.sampling.streams import seed_stream, stream_key, uniform

TIES_KEEP, TIES_TO_FIRST = 0, 1


@numba.njit(nogil=True, cache=True)
def _simulate(start, p, reach, key, out, tie_rule, hears_itself):
    c, N = len(start), start.sum()
    stream, heard = np.zeros(4, np.uint64), np.zeros(c, np.int64)
    chance = reach * np.array([1 - p, p])
    for run in range(len(out)):
        seed_stream(stream, key, run)
        opinions, counts = np.repeat(np.arange(c).astype(np.uint8), start), start.copy()
        alive, steps, to_two, minority = np.count_nonzero(counts), 0, 0, N - counts.max()
        while alive > 1:
            i = int(uniform(stream) * N)
            own = opinions[i]
            heard[:] = 0
            for j in range(N):
                linked = uniform(stream) < chance[np.uint8(opinions[j] == own)]
                heard[opinions[j]] += linked & ((j != i) | hears_itself)
            steps += 1
            best, ties = heard.argmax(), 0
            for d in range(c):
                ties += heard[d] == heard[best]
            if ties == 1 or tie_rule == TIES_TO_FIRST:
                opinions[i] = best
                counts[own] -= 1
                counts[best] += 1
                if counts[own] == 0:
                    alive -= 1
                    if alive == 2:
                        to_two, minority = steps, N - counts.max()
        out[run] = steps / N, to_two / N, float(minority), counts.argmax() + 1.0


def simulate(start, p, runs, seed, tie_rule=TIES_KEEP, hears_itself=False, eta=None):
    """Runs as columns. `tie_rule` and `hears_itself` break the rule, to show that a test would notice."""
    out = np.empty((runs, 4))
    reach = eta / sum(start) if eta else 1.0
    _simulate(np.array(start), float(p), reach, stream_key(seed, "literal"), out, tie_rule, hears_itself)
    return dict(zip(("sweeps", "sweeps_to_two", "minority_at_two", "winner"), out.T, strict=True))


@numba.njit(nogil=True, cache=True)
def _simulate_by_skips(start, p, reach, key, out):
    c, N = len(start), start.sum()
    stream, heard = np.zeros(4, np.uint64), np.zeros(c, np.int64)
    most = reach * max(p, 1 - p)
    kept, gap = reach * np.array([1 - p, p]) / most, 1 / math.log1p(-most)
    for run in range(len(out)):
        seed_stream(stream, key, run)
        opinions, counts, steps = np.repeat(np.arange(c).astype(np.uint8), start), start.copy(), 0
        while counts[opinions[0]] < N:
            i, j = int(uniform(stream) * N), int(math.log(1 - uniform(stream)) * gap)
            own = opinions[i]
            heard[:] = 0
            while j < N:
                heard[opinions[j]] += (uniform(stream) < kept[np.uint8(opinions[j] == own)]) & (j != i)
                j += 1 + int(math.log(1 - uniform(stream)) * gap)
            best, ties, steps = heard.argmax(), 0, steps + 1
            for d in range(c):
                ties += heard[d] == heard[best]
            if ties == 1:
                opinions[i] = best
                counts[own] -= 1
                counts[best] += 1
        out[run] = steps / N


def simulate_by_skips(start, p, runs, seed, eta):
    """The sweeps of each run. It jumps from one link that may be on to the next, which suits a small η."""
    out = np.empty(runs)
    _simulate_by_skips(np.array(start), float(p), eta / sum(start), stream_key(seed, "skips"), out)
    return {"sweeps": out}


def enumerate_rates(counts, p, reach=1.0):
    """W(a→b) by going through every pattern of links."""
    c, N = len(counts), sum(counts)
    rates = np.zeros((c, c))
    for own in np.flatnonzero(counts):
        others = [d for d in range(c) for _ in range(counts[d] - (d == own))]
        chances = [rule.chance_of_hearing(own, other, p, reach) for other in others]
        for links in itertools.product((False, True), repeat=N - 1):
            if (new := rule.decide(own, list(itertools.compress(others, links)))) != own:
                weight = math.prod(x if on else 1 - x for on, x in zip(links, chances, strict=True))
                rates[own, new] += counts[own] / N * weight
    return rates
