import itertools
import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import InputError, LimitError, Model
from engine.triangle.flow import least_share


def dense_means(p, c, N, eta):
    """The mean sweeps from every unsorted state, by one dense solve."""
    states = [s for s in itertools.product(range(N + 1), repeat=c) if sum(s) == N]
    live = {state: i for i, state in enumerate(s for s in states if max(s) < N)}
    leaving = np.zeros((len(live), len(live)))
    for state, row in live.items():
        rates = Model(p, start=state, eta=eta).rates()
        leaving[row, row] = rates.sum()
        for a, b in np.argwhere(rates > 0):
            if (after := tuple(state[d] - (d == a) + (d == b) for d in range(c))) in live:
                leaving[row, live[after]] -= rates[a, b]
    means = np.linalg.solve(leaving, np.ones(len(live))) / N
    return {state: means[live[state]] if state in live else 0.0 for state in states}


@given(
    st.lists(st.integers(0, 7), min_size=2, max_size=3).filter(lambda counts: sum(counts) >= 3),
    st.floats(0.1, 0.85),
    st.floats(0, 12),
    st.booleans(),
)
def test_against_a_search_over_all_conversions(start, p, within, sparse):
    N = sum(start)
    eta = 8 if sparse and N > 8 else None
    means, found = dense_means(p, len(start), N, eta), Model(p, start=start, eta=eta).nudge(within)

    def cost(state):
        return sum(max(0, after - before) for before, after in zip(start, state, strict=True))

    fewest, least = min((cost(state), mean) for state, mean in means.items() if mean <= within)
    assert found.converted == fewest == cost(found.counts)
    assert [found.nudged_mean, means[found.counts], found.mean] == pytest.approx(
        [least, least, means[tuple(start)]], rel=1e-7
    )


@pytest.mark.parametrize(
    ("p", "c", "before", "converted", "after"),
    [
        (0.3, 2, 10_869, 39, 5.30694),
        (0.3, 3, 10_611, 42, 5.99532),
        (0.7, 2, 111_458, 17, 9.05972),
        (0.7, 3, 2_866, 11, 9.65167),
    ],
)
def test_values_from_a_separate_solver(p, c, before, converted, after):
    found = Model(p, c, 150).nudge()
    assert (round(found.mean), found.converted) == (before, converted)
    assert found.nudged_mean == pytest.approx(after, abs=5e-6)
    assert Model(p, start=found.counts).exact().mean == pytest.approx(after, abs=5e-6)


def test_where_nothing_moves_and_past_a_double():
    frozen = Model(1, start=(20, 50, 30)).nudge("1e400")
    assert (frozen.converted, frozen.counts, frozen.mean.never, frozen.nudged_mean) == (
        50,
        (0, 100, 0),
        True,
        0,
    )
    tied = Model(0, 3, 12).nudge(math.inf)
    assert (tied.mean.never, tied.converted, tied.nudged_mean.never) == (True, 1, False)
    large = Model(0.8, 2, 100_000).nudge(20)
    assert (large.converted / 100_000, large.mean.log10 > 400) == (pytest.approx(0.3, abs=0.005), True)


@pytest.mark.parametrize(
    ("model", "within", "error", "cause"),
    [
        (Model(0.7, 4, 20), 10, LimitError, "not c = 4"),
        (Model(0.7, 3, 100_000), 10, LimitError, "N = 100000"),
        (Model(0.7, 2, 20), -1, InputError, "-1"),
        (Model(0.7, 2, 20), "soon", InputError, "soon"),
    ],
)
def test_what_is_out_of_reach_is_refused(model, within, error, cause):
    with pytest.raises(error, match=cause):
        model.nudge(within)


def test_the_command(call):
    code, out, _ = call("nudge --p 70% --c 3 --within 12,5 --json")
    fields, expected = json.loads(out), Model(0.7, 3, 150).nudge(12.5)
    assert (code, fields["converted"], tuple(fields["counts"])) == (0, expected.converted, expected.counts)
    for name, time in (("within", 12.5), ("mean", expected.mean), ("nudged_mean", expected.nudged_mean)):
        assert [fields[f"{name}_sweeps"], 10 ** fields[f"log10_{name}_sweeps"]] == pytest.approx([time] * 2)
    assert "fewest conversions  11" in call("nudge --p 0.7")[1]
    assert call("nudge --c 5")[0] == 2


def test_the_large_n_share_follows_the_formulas_and_crosses_where_they_do():
    for p in np.linspace(0.51, 0.99, 25):
        formula = (2 * p - 1) / 3 if p <= 2 / 3 else p * p - 1 / 3
        assert formula - 1e-9 <= least_share(p, 3) <= formula + 0.002
    crossing = (3 + math.sqrt(3)) / 6
    assert [least_share(p, 3) < least_share(p, 2) for p in (crossing - 0.004, crossing + 0.004)] == [
        True,
        False,
    ]
    assert [least_share(p, 3) < least_share(p, 2) for p in (0.34, 0.36, 0.46)] == [False, True, True]
    for p, c in itertools.product((0.3, 0.8), (2, 3)):
        gaps = [abs(Model(p, c, N).nudge(20).converted / N - least_share(p, c)) for N in (300, 600)]
        assert gaps[1] < min(gaps[0], 2 / math.sqrt(600))  # chance blurs the edge of a trap by about 1/√N
