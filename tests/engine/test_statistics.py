import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from engine import Model, Time
from engine.results.statistics import ecdf
from engine.sweep.selection import select
from engine.times import as_time
from engine.util.cache import Cache


def test_summary_against_scipy():
    samples = Model(0.35, 3, 60).sample(999)
    summary, times = samples.summary, samples.sweeps
    interval = stats.t.interval(0.95, 998, times.mean(), stats.sem(times))
    assert (summary.mean.low.sweeps, summary.mean.high.sweeps) == pytest.approx(interval)
    assert (summary.mean.value.sweeps, summary.median.sweeps) == pytest.approx(
        (times.mean(), np.median(times))
    )
    assert summary.shortcut_probability == (samples.minority_at_two < 21).mean()
    assert summary.warnings == ()


def test_the_refined_mean_is_tighter_and_right():
    model = Model(0.35, 3, 150)
    summary = model.sample(20_000).summary
    plain, refined = (e.high.sweeps - e.low.sweeps for e in (summary.mean, summary.refined_mean))
    assert refined < 0.6 * plain
    assert abs(summary.refined_mean.value.sweeps - model.exact().mean.sweeps) < refined


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(5))
def test_a_mean_that_misleads_is_flagged(seed):
    summary = Model(0.65, 3, 900).sample(3000, seed).summary
    assert summary.heavy_tail
    assert "median" in summary.warnings[0]


def test_two_opinions_whose_rare_runs_are_all_missed_are_flagged():
    model = Model(0.35, start=(295, 605))  # just outside the trap, which rare runs climb into
    summary = model.sample(1000).summary
    assert summary.heavy_tail
    assert summary.refined_mean.value.log10 == pytest.approx(model.exact().mean.log10)


@pytest.mark.parametrize(
    ("p", "c", "N"), [(0.35, 3, 150), (0.65, 3, 150), (0.35, 10, 150), (0.5, 3, 900), (0.9, 2, 900)]
)
def test_a_sound_mean_is_not_flagged(p, c, N):
    assert Model(p, c, N).sample(3000).summary.warnings == ()


def test_ecdf_corners_lie_on_the_full_ecdf():
    values = Model(0.4, 2, 6).sample(5000).log10_sweeps
    for x, y in zip(*ecdf(values), strict=True):
        assert y == (values <= x).mean()


@given(st.lists(st.one_of(st.floats(-5, 5), st.sampled_from([1.0, np.inf])), min_size=1, max_size=300))
def test_selection_in_little_memory_equals_sorting(values):
    blocks, ranks = (
        np.array_split(np.array(values), 1 + len(values) // 4),
        [0, len(values) // 2, len(values) - 1],
    )
    assert select(lambda: blocks, ranks, room=6) == {rank: sorted(values)[rank] for rank in ranks}


@pytest.mark.parametrize(
    ("sweeps", "text", "words"),
    [
        ("5", "5.00", "5 seconds"),
        ("99.97", "100", "100 seconds"),
        ("12345", "12,345", "3.4 hours"),
        ("3.78e14", "3.78e14", "12 million years"),
        ("9.999e20", "1.00e21", "2,300 times the age of the universe"),
        ("1.31e2102", "1.31e2102", "3.0e2084 times the age of the universe"),
    ],
)
def test_times_in_words(sweeps, text, words):
    assert (str(as_time(sweeps)), as_time(sweeps).in_words()) == (text, f"at one sweep a second, {words}")


def test_time_fields_are_strict_json():
    assert Time(400).fields("t") == {"t": None, "log10_t": 400}
    assert Time.of(0).fields("t") == {"t": 0, "log10_t": None}


def test_the_cache_drops_its_oldest_entries_to_stay_in_bounds():
    cache = Cache(30_000)
    for key in (0, 1, 2, 0, 3):
        if cache.get(key) is None:
            cache.put(key, np.zeros(1000))
    assert [key for key in range(4) if cache.get(key) is not None] == [0, 2, 3]
    assert cache.size <= 30_000
