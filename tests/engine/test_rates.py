import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.special import logsumexp

from engine import Model
from engine.chain.birth_death import birth_death, shortcut_edge
from engine.chain.listening import Listening
from engine.chain.rates import log_rates, why_stuck
from tests.literal import enumerate_rates
from tests.support import REFERENCE, case_id

chances = st.one_of(st.sampled_from([0.0, 0.5, 1.0]), st.floats(0.001, 0.999))
reaches = st.one_of(st.just(1.0), st.floats(0.003, 0.999))


@pytest.mark.parametrize("case", REFERENCE["rates"], ids=case_id)
def test_reference_rates(case):
    np.testing.assert_allclose(Model(case["p"], start=case["counts"]).rates(), case["W"], rtol=1e-9, atol=0)


@given(
    st.lists(st.integers(0, 4), min_size=2, max_size=5).filter(lambda c: 1 < sum(c) <= 9), chances, reaches
)
def test_every_link_pattern(counts, p, reach):
    expected, listening = enumerate_rates(counts, p, reach), Listening(p, reach)
    np.testing.assert_allclose(np.exp(log_rates(counts, listening)), expected, rtol=1e-11, atol=0)
    assert (why_stuck(counts, listening) is not None) == (
        expected.sum() == 0 and np.count_nonzero(counts) > 1
    )


@pytest.mark.parametrize(
    ("counts", "p"), [((1000, 900, 1100), 0.99), ((400, 30, 2000), 0.05), ((90, 80, 70), 0.8)]
)
def test_the_window_misses_nothing_far_in_the_tails(counts, p):
    def log_below(k, n, chance):
        return np.logaddexp.accumulate(stats.binom.logpmf(k - 1, n, chance))

    k = np.arange(1, counts[1] + 1)
    terms = (
        stats.binom.logpmf(k, counts[1], 1 - p)
        + log_below(k, counts[0] - 1, p)
        + log_below(k, counts[2], 1 - p)
    )
    assert log_rates(counts, Listening(p))[0, 1] == pytest.approx(
        logsumexp(terms) + math.log(counts[0] / sum(counts)), abs=1e-9
    )


@given(st.integers(2, 400), st.floats(0, 0.999), st.floats(0, 1), reaches)
def test_the_two_opinion_chain_agrees_with_the_general_rates(N, p, where, reach):
    m = 1 + int(where * (N // 2 - 1))
    rates, chain = log_rates((m, N - m), Listening(p, reach)), birth_death(N, Listening(p, reach))
    down, up = (rates[0, 1] + math.log(2), -math.inf) if 2 * m == N else (rates[0, 1], rates[1, 0])
    assert (chain.log_down[m], chain.log_up[m]) == pytest.approx((down, up), abs=1e-9)
    assert np.exp([chain.log_down[m], chain.log_up[m], chain.log_stay[m]]).sum() == pytest.approx(1)


def test_the_shortcut_edge_ignores_rounding_error():
    assert shortcut_edge(100, 0.7) == shortcut_edge(100, 0.3) == 30
    assert shortcut_edge(150, 0.35) == 53
