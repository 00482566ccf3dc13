"""The flow of any number of opinions, and the two laws that say why more opinions are faster."""

import math

import numpy as np
import pytest

from engine import InputError, Model
from engine.sampling.population import Population
from engine.triangle import flow, laws

TIMES = [0.5, 1, 2, 4]


def in_small_steps(shares, p, steps_in_a_sweep=2000):
    """Each row of shares at `TIMES`, by Euler's method and the rule for which moves are active."""
    x, rows, found = shares.copy(), np.arange(len(shares))[:, None], []
    itself = np.eye(shares.shape[1], dtype=bool)
    for step in range(1, TIMES[-1] * steps_in_a_sweep + 1):
        rival = np.where(itself, -1, x[:, None, :]).argmax(axis=2)
        moved = np.where((1 - p) * x[rows, rival] > p * x, x / steps_in_a_sweep, 0)
        x -= moved
        np.add.at(x, (rows, rival), moved)
        if step / steps_in_a_sweep in TIMES:
            found.append(x.copy())
    return found


@pytest.mark.parametrize("c", [2, 4, 6, 10])
def test_the_flow_agrees_with_small_steps(c):
    random = np.random.default_rng(c)
    starts = random.random((60, c)) ** random.uniform(0.2, 3, (60, 1))
    starts[:5, -1] = 0
    starts /= starts.sum(axis=1, keepdims=True)
    p = np.repeat([0, 0.2, 0.35, 0.45, 0.5, 0.55, 0.6, 0.7, 0.85, 1], 6)
    for sweeps, stepped in zip(TIMES, in_small_steps(starts, p[:, None]), strict=True):
        solved = [flow.advance(start[None], own, sweeps)[0] for start, own in zip(starts, p, strict=True)]
        np.testing.assert_allclose(solved, stepped, atol=0.002)


@pytest.mark.parametrize(
    ("p", "thousands", "left"),
    [
        (0.3, (22, 30, 26, 22), 2),
        (0.45, (22, 30, 26, 22), 1),
        (0.6, (30, 39, 10, 21), 1),
        (0.75, (34, 46, 8, 12), 2),
        (0.25, (14, 22, 19, 15, 15, 15), 2),
        (0.4, (14, 22, 19, 15, 15, 15), 1),
        (0.65, (4, 30, 24, 20, 12, 10), 1),
        (0.8, (3, 36, 30, 22, 5, 4), 3),
        (0.2, (8, 15, 12, 9, 9, 9, 9, 9, 10, 10), 2),
        (0.35, (8, 15, 12, 9, 9, 9, 9, 9, 10, 10), 1),
        (0.6, (2, 20, 17, 15, 11, 10, 9, 7, 5, 4), 1),
        (0.8, (1, 35, 30, 20, 4, 3, 3, 2, 1, 1), 3),
    ],
)
def test_a_run_of_100_000_agents_follows_the_flow(p, thousands, left):
    """No path here only just escapes the trap. Runs follow such a path this closely only at a larger N."""
    model = Model(p, start=[1000 * count for count in thousands])
    counts = Population(model, seed=1).advance([int(sweeps * 100_000) for sweeps in TIMES]).counts
    np.testing.assert_allclose(counts / 100_000, model.flow(TIMES), atol=0.015)
    assert np.count_nonzero(model.flow(math.inf) > 1e-9) == left


def test_a_tie_goes_to_the_lower_number():
    assert Model(0.2, start=(10, 30, 30, 30)).flow(math.inf).tolist() == [0, 0.5, 0.5, 0]
    assert Model(0.5, start=(10, 30, 30, 30)).flow(math.inf).tolist() == [0, 1, 0, 0]
    assert Model(0.7, 5, 100).flow(math.inf) == pytest.approx([0.2] * 5)
    assert Model(0.6, start=(40, 28, 28, 4)).flow(math.inf).tolist() == [1, 0, 0, 0]


def test_consensus_stays_at_p_0():
    assert Model(0, start=(0, 30, 0)).flow([1, math.inf]).tolist() == [[0, 1, 0]] * 2


def test_below_full_reach_the_flow_is_for_three_opinions():
    with pytest.raises(InputError, match="At η < N the large-N flow is for c = 3, not c = 4"):
        Model(0.3, 4, 100, eta=10).flow(1)


@pytest.mark.parametrize("c", [3, 4, 7, 20, 50])
def test_the_flow_misses_the_trap_above_the_critical_number(c):
    leader, second = Model(0, c, 10 * c).flow(np.linspace(0, 2, 2001)).T[:2]
    dip = (second / leader).min()
    assert dip == pytest.approx(math.sqrt(2 / c), abs=1e-6)
    p = dip / (1 + dip)
    assert laws.critical_opinions(p) == pytest.approx(c, rel=1e-5)
    assert [Model(p + shift, c, 10 * c).flow(math.inf)[0] for shift in (-1e-5, 1e-5)] == [0.5, 1]


@pytest.mark.parametrize(("p", "below"), [(0.4, 4), (0.35, 6)])
def test_runs_find_the_threshold(p, below):
    assert below < laws.critical_opinions(p) < below + 1
    trapped = [1 - Model(p, c, 42_000).sample(30).summary.shortcut_probability for c in (below, below + 1)]
    assert trapped[0] > 0.7
    assert trapped[1] < 0.1


@pytest.mark.parametrize("p", [0.65, 0.8])
@pytest.mark.parametrize("c", [2, 3, 5, 10])
def test_the_median_grows_with_the_size_of_a_camp_as_predicted(p, c):
    small, large = (Model(p, c, c * size).sample(100).summary.median.log10 for size in (150, 300))
    assert (large - small) * math.log(10) / 150 == pytest.approx(laws.camp_growth_rate(p), rel=0.1)
