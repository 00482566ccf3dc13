import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from engine import LimitError, Model, Time
from engine.exact.cdf import Solver, cdf_curve
from engine.exact.states import index_of, sorted_states
from engine.results.statistics import ecdf_band
from engine.util.tasks import finish
from tests.support import REFERENCE, case_id


def whole_chain(c, N, p):
    """Every unsorted state, and the dense matrix of one step."""
    states = [s for s in itertools.product(range(N + 1), repeat=c) if sum(s) == N]
    where = {state: i for i, state in enumerate(states)}
    step = np.zeros((len(states), len(states)))
    for state in states:
        rates = Model(p, start=state).rates()
        for a, b in np.argwhere(rates > 0):
            step[where[state], where[tuple(state[d] - (d == a) + (d == b) for d in range(c))]] = rates[a, b]
    return np.array(states), step + np.diag(1 - step.sum(axis=1))


@pytest.mark.parametrize("case", REFERENCE["moments"], ids=case_id)
def test_reference_moments(case):
    exact = Model(case["p"], start=case["start"]).exact()
    found = {
        "mean_sweeps": exact.mean.sweeps,
        "sd_sweeps": exact.sd.sweeps,
        "mean_sweeps_to_two": exact.mean_to_two.sweeps,
        "shortcut_probability": exact.shortcut_probability,
    }
    for name in case.keys() - {"start", "p"}:
        assert found[name] == pytest.approx(case[name], rel=1e-6)
    assert exact.minority_law.sum() == pytest.approx(1, abs=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize("case", REFERENCE["long_times"], ids=case_id)
def test_reference_long_times(case):
    mean = Model(case["p"], start=case["start"]).exact().mean
    assert 10 ** (mean.log10 - case["log10_mean_sweeps"]) == pytest.approx(1, rel=1e-6)


@pytest.mark.parametrize("case", REFERENCE["cdf"], ids=case_id)
def test_reference_cdf(case):
    assert Model(case["p"], start=case["start"]).cdf(case["sweeps"]) == pytest.approx(
        case["probability"], abs=1e-3
    )


@given(
    st.lists(st.integers(0, 4), min_size=2, max_size=4).filter(
        lambda s: len(s) <= sum(s) <= 9 and max(s) < sum(s)
    ),
    st.floats(0.1, 0.85),
)
def test_against_dense_matrices(start, p):
    model, N = Model(p, start=start), sum(start)
    states, step = whole_chain(len(start), N, p)
    live = states.max(axis=1) < N
    here = (states[live] == start).all(axis=1)
    inner = step[np.ix_(live, live)]
    visits = np.linalg.inv(np.eye(live.sum()) - inner)
    mean = visits.sum(axis=1)
    exact = model.exact()
    assert exact.mean.sweeps * N == pytest.approx(mean[here][0], rel=1e-8)
    assert exact.sd.sweeps * N == pytest.approx(
        np.sqrt(2 * visits @ mean - mean - mean**2)[here][0], rel=1e-7
    )
    steps = [0, 3, 20, 4000, 4001, 9000]
    expected = [1 - np.linalg.matrix_power(inner, n).sum(axis=1)[here][0] for n in steps]
    assert model.cdf([n / N for n in steps]) == pytest.approx(expected, abs=3e-4)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("start", "p"),
    [
        ((101, 100, 100), 0.42),
        ((120, 90, 95), 0.6),
        ((20, 30, 25, 9), 0.7),
        ((3,) * 10, 0.2),
        ((31, 30, 30), 0.0),
    ],
)
def test_against_the_sampler(start, p):
    model = Model(p, start=start)
    exact, samples = model.exact(), model.sample(30_000, seed=2)
    for values, expected in (
        (samples.sweeps, exact.mean.sweeps),
        (samples.sweeps_to_two, exact.mean_to_two.sweeps),
        (samples.minority_at_two, exact.minority_law @ np.arange(len(exact.minority_law))),
    ):
        assert abs(values.mean() - expected) < 4 * stats.sem(values)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("start", "p"),
    [
        *(((1500, 1500), p) for p in (0, 0.46, 0.5, 0.52, 0.99)),
        *(
            ((310, 590), 0.35),
            ((1, 1), 0.3),
            ((60, 60, 60), 0.3),
            ((100, 100, 100), 0.9),
            ((9, 9, 9, 9), 0.8),
        ),
    ],
)
def test_the_whole_curve_against_the_sampler(start, p):
    model = Model(p, start=start)
    log10_sweeps, chance = finish(cdf_curve(Solver(model)))
    times = np.sort(model.sample(20_000, seed=1).log10_sweeps)
    sampled = np.searchsorted(times, log10_sweeps + 1e-12, side="right") / len(times)
    assert np.abs(sampled - chance).max() < 1.7 * ecdf_band(len(times))  # 99.99 %
    assert chance[-1] > 0.999
    assert model.cdf([Time(log10_sweeps[len(chance) // 2])]) == pytest.approx(
        chance[len(chance) // 2], abs=1e-3
    )


def test_the_cdf_of_a_deep_trap_is_exponential():
    model = Model(0.1, 2, 3000)
    multiples = np.array([0.01, 0.3, 1, 4])
    times = [Time(model.exact().mean.log10 + math.log10(x)) for x in multiples]
    assert model.cdf(times) == pytest.approx(1 - np.exp(-multiples), abs=3e-4)


@given(
    st.lists(st.integers(1, 25), min_size=3, max_size=4),
    st.sampled_from([0, 1e-200, 1e-6, 0.9999, 1 - 1e-15]),
)
def test_extreme_p_keeps_its_digits(start, p):
    model = Model(p, start=start)
    exact = model.exact()
    assert exact.mean.never == (model.why_never is not None)
    assert exact.mean >= Time(exact.mean_to_two.log10 - 1e-9)
    assert exact.mean.never or exact.minority_law.sum() == pytest.approx(1)


def test_the_prediction_behaves_as_the_paper_says():
    def ratio(p, N):
        exact = Model(p, 3, N).exact()
        return 10 ** (exact.prediction.log10 - exact.mean.log10)

    assert ratio(0.37, 300) == pytest.approx(1, abs=1e-3)
    assert ratio(0.65, 60) < 1 < ratio(0.65, 120)


def test_master_equation_against_the_dense_matrix():
    states, step = whole_chain(3, 8, 0.3)
    grids = Model(0.3, start=(4, 1, 3)).distribution([2, 0, 0.5])
    for grid, steps in zip(grids, (16, 0, 4), strict=True):
        expected = np.linalg.matrix_power(step, steps)[(states == (4, 1, 3)).all(axis=1)][0]
        np.testing.assert_allclose(grid[states[:, 0], states[:, 1]], expected, atol=1e-14)


def test_master_equation_conserves_probability_and_gives_the_cdf():
    model = Model(0.35, 3, 150)
    grids = model.distribution([1, 5, 10])
    assert grids.sum(axis=(1, 2)) == pytest.approx(1, abs=1e-11)
    assert grids[:, 0, 0] + grids[:, 150, 0] + grids[:, 0, 150] == pytest.approx(
        model.cdf([1, 5, 10]), abs=1e-9
    )


@pytest.mark.parametrize(("N", "c"), [(7, 2), (12, 3), (11, 5), (6, 6)])
def test_sorted_states(N, c):
    expected = [s for s in itertools.combinations_with_replacement(range(N + 1), c) if sum(s) == N]
    states = sorted_states(N, c)
    assert list(map(tuple, states)) == expected
    assert list(index_of(states[:, ::-1])) == list(range(len(expected)))


@pytest.mark.parametrize(
    "ask",
    [
        lambda: Model(0.35, 6, 150).exact(),
        lambda: Model(0.35, 50, 100_000).exact(),
        lambda: Model(0.35, 3, 900).cdf([5]),
        lambda: Model(0.35, 4, 20).distribution([1]),
    ],
)
def test_limits_point_to_sampling(ask):
    with pytest.raises(LimitError, match="plurality run"):
        ask()


def test_never_and_already_there():
    assert Model(1, 20, 3000).exact().mean.never
    assert Model(0, 3, 3000).cdf([1e9]) == [0]
    assert Model(0.3, start=(0, 9)).exact().mean.sweeps == 0
    assert Model(0.3, start=(0, 9)).cdf([0]) == [1]
