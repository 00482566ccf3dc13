"""η < N: the samplers against the rule and the exact solver, the flow, and the first author's figures."""

import json
import math
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.sparse import csc_array, eye_array
from scipy.sparse.linalg import spsolve

from engine import LimitError, Model
from engine.chain.birth_death import birth_death
from engine.chain.listening import Listening
from engine.results.statistics import ecdf_band
from engine.sampling import sampler, sparse_leaps
from engine.sampling.leaps import Bounds
from engine.sampling.streams import new_stream, stream_key
from engine.sampling.triples import NO_TABLE
from engine.triangle import geometry, maps
from engine.triangle.smooth import SmoothFlow
from engine.util.tasks import finish
from tests.literal import TIES_TO_FIRST, simulate, simulate_by_skips
from tests.support import ALPHA, agreement, compiled, same_law

METHODS = {
    "crossings": ((10, 11), 0.3, 8),
    "crossings, frozen": ((12, 10), 0.8, 15),
    "table": ((8, 8, 8), 0.3, 10),
    "table, p = 0": ((3, 3, 3), 0.0, 8),
    "steps": ((5, 3, 6, 2, 4, 4), 0.35, 12),
    "sparse steps": ((5, 6, 4, 5), 0.85, 9),
    "leaps": ((5, 6, 4, 5), 0.82, 19),
}


@cache
def sampled(start, p, eta):
    return Model(p, start=start, eta=eta).sample(100_000).records


@pytest.mark.parametrize(("start", "p", "eta"), METHODS.values(), ids=METHODS)
def test_each_method_against_the_literal_simulator(start, p, eta):
    assert agreement(sampled(start, p, eta), simulate(start, p, 20_000, 1, eta=eta)) > ALPHA


@pytest.mark.slow
@pytest.mark.parametrize(
    "fault", [{"tie_rule": TIES_TO_FIRST}, {"hears_itself": True}, {"eta": None}], ids=str
)
@pytest.mark.parametrize("method", ["crossings", "steps", "sparse steps", "leaps"])
def test_the_comparison_notices_a_wrong_rule(method, fault):
    start, p, eta = METHODS[method]
    runs = 5000 if p > 0.5 else 20_000  # those runs are long, and what a few show, more would
    broken = simulate(start, p, runs, 1, **{"eta": eta} | fault)
    assert agreement(sampled(start, p, eta), broken) < 1e-12


@pytest.mark.slow
@pytest.mark.parametrize(
    ("counts", "p", "eta"),
    [((700, 690, 705, 698), 0.9, 200), ((3, 300, 302, 150), 0.8, 400), ((40, 41, 41, 39, 44), 0.95, 30)],
)
def test_leaps_accept_each_move_at_its_exact_rate(counts, p, eta):
    model, c, state, tries = Model(p, start=counts, eta=eta), len(counts), np.array(counts), 40_000
    sparse, stream = sampler.Sampler(model.listening, counts, 1)._sparse(), new_stream(stream_key(1))
    bounds, seen = Bounds(np.zeros((c, c)), np.zeros(c), np.zeros(c, np.int64)), np.zeros((c, c), int)
    log_chance, tilt = compiled(sparse_leaps.bound_changes)(sparse, state, c, model.N, bounds)
    for _ in range(tries):
        seen[compiled(sparse_leaps.try_change)(sparse, state, c, bounds, tilt, stream)] += 1
    assert seen.sum() - seen.trace() > 1000
    expected = model.rates() / math.exp(log_chance)
    for a, b in np.argwhere(~np.eye(c, dtype=bool)):
        assert stats.binomtest(seen[a, b], tries, expected[a, b]).pvalue > ALPHA


@pytest.mark.slow
@pytest.mark.parametrize(
    ("start", "p", "eta"),
    [
        ((40, 40, 40), 0.28, 10),
        ((30, 35, 33), 0.9, 40),
        ((30, 30, 30), 0.0, 8),
        ((9, 8, 9, 10), 0.97, 12),
        ((1500, 1500), 0.31, 10),
        ((400, 500), 0.8, 300),
    ],
)
def test_the_sampler_against_the_exact_solver(monkeypatch, start, p, eta):
    monkeypatch.setattr(sampler, "triples", lambda N, listening: NO_TABLE)
    model = Model(p, start=start, eta=eta)
    exact, samples = model.exact(), model.sample(20_000, seed=2)
    for values, expected in (
        (samples.sweeps, exact.mean.sweeps),
        (samples.sweeps_to_two, exact.mean_to_two.sweeps),
        (samples.minority_at_two, exact.minority_law @ np.arange(len(exact.minority_law))),
    ):
        assert abs(values.mean() - expected) <= 4 * stats.sem(values)
    levels = [0.1, 0.5, 0.9]
    assert model.cdf(np.quantile(samples.sweeps, levels)) == pytest.approx(
        levels, abs=1.7 * ecdf_band(20_000)
    )
    if exact.winner_probabilities is not None:
        assert samples.summary.winner_probabilities == pytest.approx(exact.winner_probabilities, abs=0.015)


def test_a_solve_that_passes_are_slow_to_settle_against_a_direct_one():
    N, listening = 240, Model(0.3, 3, 240, eta=8).listening
    states, one_to_two = geometry.lattice(N), finish(maps.log_rate_map(N, listening, N))
    states = states[states.max(axis=1) < N]
    index, flows = np.full((N + 2, N + 2), -1), 0
    index[states[:, 0], states[:, 1]] = np.arange(len(states))
    for a, b in geometry.MOVES:
        rates = np.exp(maps.as_move(one_to_two, a, b)[states[:, 0], states[:, 1]])
        after = states + np.eye(3, dtype=int)[b - 1] - np.eye(3, dtype=int)[a - 1]
        (rows,) = np.nonzero((targets := index[after[:, 0], after[:, 1]]) >= 0)
        flows += eye_array(len(states)) * rates - csc_array(
            (rates[rows], (rows, targets[rows])), (len(states),) * 2
        )
    steps = spsolve(csc_array(flows), np.ones(len(states)))
    assert Model(0.3, 3, N, eta=8).exact().mean.sweeps * N == pytest.approx(steps[index[80, 80]], rel=1e-8)


def test_four_opinions_with_extrapolated_passes_against_the_sampler():
    model = Model(0.25, 4, 100, eta=8)
    times = model.sample(20_000).sweeps_to_two
    assert abs(times.mean() - model.exact().mean_to_two.sweeps) < 4 * stats.sem(times)


@given(st.integers(9, 3000), st.floats(0, 0.999), st.floats(0, 1))
def test_a_deep_trap_of_two_camps_is_always_at_the_level_split(N, p, where):
    """Where crossings outgrow a double, the sampler takes it that they go on growing to the top."""
    chain = birth_death(N, Listening(p, round(8 * (N / 8) ** where) / N))
    growth = np.cumsum(chain.log_up[1:-1] - chain.log_down[1:-1])
    rise = growth - np.minimum.accumulate(growth)
    assert rise.max() < 5 or rise.argmax() == len(rise) - 1


@pytest.mark.slow
def test_the_benchmarks_second_baseline_follows_the_rule_too():
    a, b = (run((8, 7, 9), 0.3, 10_000, 1, eta=9)["sweeps"] for run in (simulate, simulate_by_skips))
    assert same_law(a, b) > ALPHA


def test_eta_equal_to_n_is_the_papers_model():
    paper = Model(0.35, 3, 60)
    assert {Model(0.35, 3, 60, eta=eta) for eta in (60, 60.0, "60", "N", None)} == {paper}
    assert Model(0.35, 3, 60, eta=59).exact().mean == pytest.approx(paper.exact().mean.sweeps, rel=0.05)


@pytest.mark.slow
def test_the_first_authors_figures(call):
    code, out, _ = call("reproduce --eta 10 --runs 10000")
    published, sampled = np.array([line.split()[3:5] for line in out.splitlines()[-4:]], float).T
    assert (code, published.tolist()) == (0, [0.271, 0.201, 0.050, 0.027])
    assert sampled == pytest.approx(published, abs=0.02)


@pytest.mark.parametrize("line", ["run --runs 20000", "mean", "exact"])
def test_every_command_takes_it(call, line):
    found = json.loads(call(f"{line} --N 60 --eta 10 --json")[1])
    assert (found["eta"], found["mean_sweeps"]) == (
        10,
        pytest.approx(Model(0.35, 3, 60, eta=10).exact().mean.sweeps, rel=0.02),
    )


@pytest.mark.parametrize(("p", "eta"), [(0.1, 8), (0.3, 10), (0.7, 40)])
def test_the_flow_is_the_drift_of_a_large_population(p, eta):
    model = Model(p, start=(45_000, 35_000, 20_000), eta=eta)
    rates, shares = model.rates(), np.array(model.start) / model.N
    drift = rates.sum(axis=0) - rates.sum(axis=1)
    assert SmoothFlow(p, eta).velocity(shares[None])[0] == pytest.approx(drift, abs=1e-4)
    assert model.flow([0, 1, 2, 3]) == pytest.approx(
        model.trajectory(3, points=4).to_numpy()[:, 1:] / model.N, abs=0.015
    )


def contains(polygon, point):
    (x, y), (x2, y2) = polygon[:, :2].T, np.roll(polygon, 1, axis=0)[:, :2].T
    crossed = (y > point[1]) != (y2 > point[1])
    at = (x2 - x)[crossed] * (point[1] - y[crossed]) / (y2 - y)[crossed] + x[crossed]
    return (point[0] < at).sum() % 2 == 1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("p", "eta", "attractors"), [(0, 8, 3), (0.28, 10, 6), (0.4, 10, 3), (0.2, 100, 6), (0.95, 50, 3)]
)
def test_paths_end_where_their_basin_says(p, eta, attractors):
    flow = SmoothFlow(p, eta)
    points, basins = flow.fixed_points(), finish(flow.basins())
    assert sum(point.stable for point in points) == attractors
    assert np.abs(flow.velocity(np.array([point.shares for point in points]))).max() < 1e-5
    for start in np.random.default_rng(1).dirichlet([2, 2, 2], 6):
        (goal,) = (basin.goal for basin in basins if contains(basin.corners, start))
        assert flow.advance(start, np.array([np.inf]))[0] == pytest.approx(goal, abs=1e-4)


def test_the_smooth_flow_keeps_ties_and_states_its_limit():
    assert Model(0.3, 3, 90, eta=10).flow([50, math.inf]) == pytest.approx(np.full((2, 3), 1 / 3))
    assert Model(0.6, start=(40, 40, 10), eta=10).flow(math.inf) == pytest.approx([0.5, 0.5, 0])
    with pytest.raises(LimitError, match="or to its end"):
        Model(0.3, 3, 90, eta=10).flow(1e12)
