import json
import types

import numba
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import InputError, LimitError, Model
from engine.chain.listening import Listening
from engine.chain.logs import quick_exp
from engine.chain.rates import hearing, log_rates
from engine.means import moves, rounds
from engine.means.splitting import Splitter
from engine.util.tasks import finish
from tests.audit import audit, holds, settings
from tests.support import compiled


@pytest.mark.slow
@given(
    st.sampled_from([0, 1e-6, 0.05, 0.3, 0.5, 0.7, 0.99]),
    st.lists(st.integers(1, 900), min_size=3, max_size=10),
    st.booleans(),
    st.sampled_from([1.0, 0.5, 0.02]),
)
def test_one_pass_gives_every_rate(p, counts, close, reach):
    counts = np.sort([200 + n // 40 if close else n for n in counts])[::-1].copy()
    out, slow = moves.new_rates(len(counts)), log_rates(counts, Listening(p, reach))
    if slow.max() > -np.inf:
        unit, _ = compiled(moves.all_rates)(
            finish(hearing(counts, Listening(p, reach))), counts, counts.sum(), out
        )
        expected = np.exp(slow - unit)
        np.testing.assert_allclose(out.matrix, expected, rtol=1e-9, atol=1e-8 * expected.sum())
        np.testing.assert_allclose(out.matrix[[0, -1], 1], expected[[0, -1], 1], rtol=1e-3)


def test_the_quick_exponential():
    x = np.concatenate([np.linspace(-41, 1, 5001), [-40, 0, -np.inf, -800]])
    np.testing.assert_allclose(list(map(compiled(quick_exp), x)), np.exp(x), rtol=1e-11)


def errors_from_the_exact_mean(model):
    """In standard errors, for replicates so small that nearly every round is thinned."""
    splitter = Splitter(model, 1)
    finish(splitter.prepare())
    steps = np.exp([finish(splitter.replicate(number, 1))[0] for number in range(4000)])
    assert steps.std() > 0.05 * steps.mean()
    return abs(steps.mean() - model.exact().mean.sweeps * model.N) / (steps.std() / len(steps) ** 0.5)


SMALL = [Model(0.8, start=(6, 5, 4, 4)), Model(0.3, start=(6, 5, 3, 2, 2))]


@pytest.mark.slow
@pytest.mark.parametrize("model", [*SMALL, Model(0.85, start=(6, 6, 5, 4, 4), eta=14)], ids=str)
def test_splitting_is_unbiased(model):
    assert errors_from_the_exact_mean(model) < 3.5


@pytest.mark.slow
def test_that_test_fails_if_a_survivors_weight_is_not_corrected(monkeypatch):
    """The kernel is compiled again with log(chance) = 0, which is its only use of the logarithm."""

    def with_globals(function, **changes):
        return compiled(types.FunctionType(function.__code__, function.__globals__ | changes))

    careless = types.ModuleType("careless")
    vars(careless).update(exp=np.exp, log=numba.njit(lambda chance: 0.0))
    thin = with_globals(rounds._thin, math=careless)
    monkeypatch.setattr(rounds, "advance", with_globals(rounds.advance.__wrapped__, _thin=thin))
    assert min(map(errors_from_the_exact_mean, SMALL)) > 10


@pytest.mark.slow
@pytest.mark.parametrize("sparse", [False, True])
def test_a_small_audit(sparse):
    held, off, plain = audit(settings(30, 2, {3: 200, 4: 80, 5: 50}, sparse), accuracy=0.2)
    assert (held.mean() >= 0.9, off.max() < 3, np.nanmean(plain) >= 0.8) == (True, True, True)


@pytest.mark.slow
def test_splitting_finds_the_mean_that_plain_runs_miss():
    model = Model(0.9, 4, 300)
    exact, split, plain = (
        model.exact().mean,
        model.mean(method="splitting", accuracy=0.3),
        model.sample(2000).summary,
    )
    assert holds(split, exact)
    assert (plain.mean.log10 < exact.log10 - 15, plain.trusts_mean) == (True, False)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("point", "method"),
    [
        ((0.65, 3, 60), "exact"),
        ((1, 9, 90), "exact"),
        ((0.5, 10, 150), "sampled"),
        ((0.9, 10, 100), "splitting"),
    ],
)
def test_the_method_is_chosen_and_a_seed_repeats_it_on_any_number_of_cores(point, method):
    first, again = (Model(*point).mean(seed=3, accuracy=0.5, workers=workers) for workers in (1, 3))
    assert (first.method, first.trusted, first == again) == (method, True, True)
    assert first.value.never or first.high / first.value <= 1.5
    assert method == "exact" or Model(*point).mean(seed=4, accuracy=0.5).log10 != first.log10


def test_progress_rises_and_can_cancel():
    seen = []
    Model(0.8, 4, 200).mean(method="splitting", accuracy=0.1, progress=seen.append)
    assert (seen == sorted(seen), seen[0] < 0.2, seen[-1]) == (True, True, 1)
    with pytest.raises(ZeroDivisionError):
        Model(0.7, 20, 900).mean(method="splitting", progress=lambda done: 1 / (done < 0.001))


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"method": "guess"}, InputError),
        ({"accuracy": 0}, InputError),
        ({"method": "exact"}, LimitError),
        ({"method": "splitting"}, LimitError),
    ],
)
def test_refusals(options, error):
    with pytest.raises(error):
        Model(0.7, 4, 3001).mean(**options)


@pytest.mark.slow
def test_the_commands_print_no_interval_that_they_distrust(call):
    setting = "--p 0.9 --c 4 --N 100"
    assert "interval" not in "".join(
        line for line in call(f"run {setting}")[1].splitlines() if "mean" in line
    )
    assert json.loads(call(f"run {setting} --json")[1])["mean_low_sweeps"] is not None
    found = json.loads(call(f"mean {setting} --method Splitting --accuracy 10% --json")[1])
    exact = json.loads(call(f"mean {setting} --json")[1])
    assert (found["method"], exact["method"]) == ("splitting", "exact")
    assert found["mean_low_sweeps"] < exact["mean_sweeps"] < found["mean_high_sweeps"]
    assert found["log10_mean_high_sweeps"] == pytest.approx(np.log10(found["mean_high_sweeps"]))
    _, out, err = call("mean --p 0.9 --c 3 --N 600 --method sampled --json")
    assert (json.loads(out)["log10_mean_low_sweeps"], "far too low" in err) == (None, True)


@pytest.mark.parametrize("start", [(7, 4), (5, 3), (6, 0, 4, 3), (2, 5, 5), (4, 4, 4)], ids=str)
@pytest.mark.parametrize("p", [0, 0.2, 0.5, 0.85])
def test_exact_winners_against_a_dense_solve_and_the_sampler(p, start):
    model = Model(p, start=start)
    if model.why_never:
        assert model.exact().winner_probabilities is None
        return
    states, todo = {start: 0}, [start]
    moves_from = {}
    while todo:
        rates = Model(p, start=(state := todo.pop())).rates()
        for a, b in zip(*np.nonzero(rates), strict=True):
            after = tuple(n - (d == a) + (d == b) for d, n in enumerate(state))
            todo += [after] * (after not in states)
            moves_from[states[state], states.setdefault(after, len(states))] = rates[a, b] / rates.sum()
    jumps = np.zeros((len(states),) * 2)
    jumps[tuple(zip(*moves_from, strict=True))] = list(moves_from.values())
    dense = np.linalg.solve(np.eye(len(states)) - jumps, np.array(list(states)) == model.N)[0]
    np.testing.assert_allclose(model.exact().winner_probabilities, dense, atol=1e-9)
    sampled = model.sample(20_000).summary.winner_probabilities
    assert (np.abs(sampled - dense) <= 4 * np.sqrt(dense * (1 - dense) / 20_000) + 1e-4).all()


@pytest.mark.slow
def test_winners_at_the_limits_and_their_intervals(call):
    chances = json.loads(call("exact --p 0.7 --start 201,200,199 --json")[1])["winner_probabilities"]
    assert (sum(chances), chances) == (pytest.approx(1), sorted(chances, reverse=True))
    sampled = json.loads(call("run --p 0.7 --start 201,200,199 --runs 4000 --json")[1])["winner_intervals"]
    assert all(low < chance < high < low + 0.04 for chance, (low, high) in zip(chances, sampled, strict=True))
    assert Model(0.35, 2, 100_000).exact().winner_probabilities == pytest.approx([0.5, 0.5])
    assert (
        Model(0.5, 3, 601).exact().winner_probabilities,
        Model(0.5, 4, 12).exact().winner_probabilities,
    ) == (None, None)


@pytest.mark.slow
def test_a_sweep_adds_true_means_resumes_them_and_shows_them(tmp_path, call):
    sweep = f"sweep --p 0.9 --c 2,4 --N 200 --runs 300 --out {tmp_path}"
    assert call(f"{sweep} --no-solve")[0] == 0
    plain = pd.read_csv(tmp_path / "summary.csv")
    assert "--true-means" in call(f"show {tmp_path}")[1]
    assert call(f"{sweep} --true-means")[0] == 0
    kept, lost = sorted(tmp_path.glob("runs/*/mean.json"))
    before = kept.stat().st_mtime_ns, (tmp_path / "summary.csv").read_text()
    lost.write_text("")
    assert call(f"{sweep} --true-means")[0] == 0
    assert before == (kept.stat().st_mtime_ns, (tmp_path / "summary.csv").read_text())
    table, exact = pd.read_csv(tmp_path / "summary.csv"), Model(0.9, 4, 200).exact().mean
    pd.testing.assert_frame_equal(table.iloc[:, : plain.shape[1]], plain)
    assert table.log10_true_mean_sweeps[1] == pytest.approx(exact.log10)
    line = call(f"show {tmp_path}")[1].splitlines()[2].split()
    assert (line[4:6], line[-1]) == ([str(exact), "exact"], "*")
