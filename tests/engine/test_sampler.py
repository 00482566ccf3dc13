import math
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from engine import Model
from engine.chain.listening import Listening
from engine.chain.logs import log_factorials
from engine.sampling import sampler
from engine.sampling.binomial import binomials
from engine.sampling.leaps import Bounds, Links, bound_changes, try_change
from engine.sampling.sampler import Sampler
from engine.sampling.streams import new_stream, stream_key
from engine.sampling.triples import NO_TABLE
from engine.util.cache import TABLES
from engine.util.tasks import finish
from tests.literal import TIES_TO_FIRST, simulate
from tests.support import ALPHA, REFERENCE, agreement, case_id, compiled

RUNS = 20_000
METHODS = {
    "crossings, even N": ((10, 10), 0.3),
    "crossings, odd N": ((10, 11), 0.3),
    "crossings, uneven": ((14, 7), 0.25),
    "crossings, frozen": ((9, 12), 0.75),
    "crossings, p = 0": ((2, 5), 0.0),
    "table, heterophily": ((8, 8, 8), 0.3),
    "table, uneven": ((5, 11, 7), 0.72),
    "table, an empty camp": ((6, 0, 7, 4), 0.4),
    "steps": ((5, 3, 6, 2, 4, 4), 0.35),
    "leaps": ((5, 6, 4, 5), 0.82),
    "leaps among singles": ((1,) * 9, 0.9),
    "ties, by exact rates": ((1,) * 7, 0.22),
}


@cache
def sampled(start, p):
    return Model(p, start=start).sample(5 * RUNS, seed=1).records


@pytest.mark.parametrize(("start", "p"), METHODS.values(), ids=METHODS)
def test_each_method_against_the_literal_simulator(start, p):
    assert agreement(sampled(start, p), simulate(start, p, RUNS, 1)) > ALPHA


@pytest.mark.slow
@pytest.mark.parametrize("p", [0.3, 0.75])
def test_three_opinions_without_the_table(monkeypatch, p):
    monkeypatch.setattr(sampler, "triples", lambda N, p: NO_TABLE)
    assert (
        agreement(Model(p, start=(9, 7, 8)).sample(5 * RUNS).records, simulate((9, 7, 8), p, RUNS, 1)) > ALPHA
    )


@pytest.mark.slow
@pytest.mark.parametrize("fault", [{"tie_rule": TIES_TO_FIRST}, {"hears_itself": True}], ids=str)
@pytest.mark.parametrize("method", ["crossings, even N", "table, heterophily", "steps", "leaps"])
def test_the_comparison_notices_a_wrong_rule(method, fault):
    start, p = METHODS[method]
    runs = RUNS // 4 if method == "leaps" else RUNS  # its runs are long, and what a few show, more would
    assert agreement(sampled(start, p), simulate(start, p, runs, 1, **fault)) < 1e-12


@pytest.mark.slow
@pytest.mark.parametrize(
    ("counts", "p"), [((700, 690, 705, 698), 0.9), ((3, 300, 302, 150), 0.7), ((40, 41, 41, 39, 44), 0.66)]
)
def test_leaps_accept_each_move_at_its_exact_rate(counts, p):
    c, N, tries = len(counts), sum(counts), 40_000
    links, state = Links(p, *Listening(p).ally, log_factorials(N)), np.array(counts)
    bounds, stream = Bounds(np.zeros((c, c)), np.zeros(c), np.zeros(c, np.int64)), new_stream(stream_key(1))
    chance, table = (
        math.exp(compiled(bound_changes)(links, state, c, N, bounds)),
        binomials(N, Listening(p).rival),
    )
    seen = np.zeros((c, c), int)
    for _ in range(tries):
        seen[compiled(try_change)(links, table, state, c, bounds, stream)] += 1
    expected = Model(p, start=counts).rates() / chance
    for a, b in np.argwhere(~np.eye(c, dtype=bool)):
        assert stats.binomtest(seen[a, b], tries, expected[a, b]).pvalue > ALPHA


@pytest.mark.slow
@pytest.mark.parametrize("case", REFERENCE["published"], ids=case_id)
def test_published_means(case):
    times = Model(case["p"], case["c"], case["N"]).sample(RUNS, seed=1).sweeps
    assert abs(times.mean() - case["mean_sweeps"]) < 4 * stats.sem(times) + 0.05


@pytest.mark.slow
@pytest.mark.parametrize("case", REFERENCE["moments"], ids=case_id)
def test_reference_moments(case):
    samples = Model(case["p"], start=case["start"]).sample(100_000, seed=1)
    checks = [
        (samples.sweeps, case["mean_sweeps"]),
        ((samples.sweeps - case["mean_sweeps"]) ** 2, case["sd_sweeps"] ** 2),
        (samples.sweeps_to_two, case.get("mean_sweeps_to_two", 0)),
    ]
    for values, expected in checks:
        assert abs(values.mean() - expected) <= 4 * stats.sem(values)
    if "shortcut_probability" in case:
        chance = case["shortcut_probability"]
        assert abs(samples.summary.shortcut_probability - chance) <= 4 * math.sqrt(
            chance * (1 - chance) / 1e5
        )


@pytest.mark.parametrize("case", REFERENCE["cdf"], ids=case_id)
def test_reference_cdf(case):
    times = Model(case["p"], start=case["start"]).sample(100_000, seed=1).sweeps
    for sweeps, chance in zip(case["sweeps"], case["probability"], strict=True):
        assert stats.binomtest(int((times <= sweeps).sum()), len(times), chance).pvalue > ALPHA


@pytest.mark.slow
@pytest.mark.parametrize("case", REFERENCE["long_times"], ids=case_id)
def test_reference_long_times(case):
    samples = Model(case["p"], start=case["start"]).sample(5000, seed=1)
    rare_runs_dominate = len(case["start"]) == 3 and case["p"] > 0.5
    assert samples.summary.heavy_tail == rare_runs_dominate
    if not rare_runs_dominate:
        relative = 10 ** (samples.log10_sweeps - case["log10_mean_sweeps"])
        assert abs(relative.mean() - 1) < 4 * stats.sem(relative)


def test_a_deep_trap_forgets_its_leader_and_its_age():
    samples = Model(0.1, start=(1400, 1601)).sample(5000, seed=1)
    assert stats.binomtest(int((samples.winner == 1).sum()), 5000).pvalue > ALPHA
    assert (
        stats.kstest(10 ** (samples.log10_sweeps - samples.model.exact().mean.log10), "expon").pvalue > ALPHA
    )


chances = st.one_of(st.sampled_from([0, 1e-300, 1e-9, 0.5, 1 - 1e-12, 1]), st.floats(0, 1))
starts = st.lists(st.integers(0, 90), min_size=2, max_size=9).filter(
    lambda counts: sum(counts) >= len(counts)
)


@given(starts, chances, st.integers(1, 3000), st.sampled_from([8, 12, 40, 1000]))
def test_runs_are_sound_and_do_not_depend_on_slices_workers_or_tables(start, p, budget, eta):
    samples = Model(p, start=start, eta=min(eta, sum(start))).sample(6, seed=3, workers=2)
    TABLES.clear()
    assert (
        finish(Sampler(samples.model.listening, start, 3).draw(2, 4, budget)).tobytes()
        == samples.records[2:].tobytes()
    )
    if samples.model.why_never:
        assert samples.summary.mean.value.never
        assert (samples.winner == 0).all()
    else:
        assert (samples.log10_sweeps < np.inf).all()
        assert (samples.log10_sweeps >= samples.records["log10_sweeps_to_two"]).all()
        assert (samples.sweeps * sum(start) >= sum(start) - max(start) - 1e-6).all()
        assert all(start[winner - 1] > 0 for winner in samples.winner)
        assert (2 * samples.minority_at_two <= sum(start)).all()


def test_seeds_and_settings_have_their_own_streams():
    a, b, c = (Model(p, 3, 60).sample(4000, seed).sweeps for p, seed in ((0.4, 1), (0.4, 2), (0.4 + 1e-9, 1)))
    for x, y in ((a, b), (a, c), (a[1:], a[:-1]), (a[1:], b[:-1])):
        assert stats.spearmanr(x, y).pvalue > ALPHA


@pytest.mark.parametrize("p", [0.35, 0.7])
def test_the_largest_setting_runs_in_many_slices(p):
    slices = []
    (run,) = finish(Sampler(Listening(p), Model(p, 50, 100_000).start, 1).draw(0, 1), slices.append)
    assert 0 < run["log10_sweeps"] < np.inf
    assert len(slices) > 10


def test_an_exception_from_progress_cancels():
    def stop(done):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        Model(0.35, 50, 100_000).sample(1_000_000, progress=stop)
