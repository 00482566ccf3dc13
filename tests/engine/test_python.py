"""The library as a numpy user calls it."""

import doctest
import io
import math
import pickle
import re
import sys
import types
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import engine
from engine import InputError, LimitError, Model, Sweep, Time, progress
from engine.sampling.population import Population

MODEL = Model(0.3, 3, 12)


def test_a_time_is_a_number_of_sweeps():
    time = Time.of(12.5)
    assert f"{time:.2f} {time:.1e} {time} {time:>6} {time!r}" == "12.50 1.2e+01 12.5   12.5 Time(12.5 sweeps)"
    assert 10 < time <= np.float32(12.5) < np.int64(13) > time >= Decimal(12) > Fraction(1, 2)
    assert (time == 12.5, time != math.nan, time < math.nan, time == "12.5") == (True, True, False, False)
    assert len({time, 12.5, Time.of(12.5), pickle.loads(pickle.dumps(time))}) == 1
    assert (time + 1, 2 * time, time / Time.of(5), 25 / time, time - time, time**2) == (
        13.5,
        25,
        2.5,
        2,
        0,
        156.25,
    )
    assert (round(time), int(time), sum([time, time]), math.log10(time)) == (12, 12, 25, math.log10(12.5))
    assert np.array([time, time]).tolist() == (np.ones(2) * time).tolist() == [12.5, 12.5]
    assert (np.mean([time, time]), np.log10(time)) == (12.5, np.log10(12.5))
    assert (time > np.array([1, 20])).tolist() == (pd.Series([1, 20]) < time).tolist() == [True, False]
    assert Time.of(0)


def test_a_time_past_a_double_is_not_never():
    long, never = Time(2000.0), Time(math.inf)
    assert 1e308 < long < Time(2001.0) < 10**2002 < never == math.inf != long
    assert (f"{long:.2e}", long / Time(1998.0), f"{never:.2f}", repr(never)) == (
        "1.00e+2000",
        100,
        "inf",
        "Time(never)",
    )


def test_a_mean_is_a_number_too():
    samples = MODEL.sample(100)
    mean = samples.summary.mean
    assert mean.sweeps == float(mean) == pytest.approx(samples.sweeps.mean())
    assert f"{mean:.6f}" == f"{samples.sweeps.mean():.6f}"
    assert mean.low < mean < mean.high
    assert len({mean, mean.value, mean.sweeps}) == 1


def test_results_print_as_one_line_in_sweeps():
    samples, exact = MODEL.sample(100), MODEL.exact()
    for result, time in ((samples, samples.summary.median), (samples.summary, samples.summary.median)):
        assert f"100 runs, mean {samples.summary.mean}, median {time} sweeps" in repr(result)
    assert repr(samples.summary.mean).startswith(f"Estimate({samples.summary.mean.value} sweeps, 95 %")
    assert repr(exact).startswith(f"Exact(mean {exact.mean} sweeps")
    assert all("never" in repr(result) for result in (Model(1, 2, 4).exact(), Model(1, 2, 4).sample(2)))


@pytest.mark.parametrize("method", [MODEL.cdf, MODEL.flow, MODEL.distribution])
def test_results_take_the_shape_of_the_times(method):
    both = method([2, 3])
    for one in (2, 2.0, np.float32(2), np.array(2), Time.of(2), "2"):
        np.testing.assert_array_equal(method(one), both[0], strict=True)
    for many in (np.array([2, 3]), pd.Series([2, 3], index=[7, 8]), range(2, 4), iter([2, 3]), "2,3"):
        np.testing.assert_array_equal(method(many), both, strict=True)
    np.testing.assert_array_equal(method(np.array([[2], [3]])), both[:, None], strict=True)
    with pytest.raises(InputError, match="from 0 up, not None"):
        method(None)


def test_every_kind_of_seed_is_recorded_so_that_it_repeats():
    def seeds():
        generators = np.random.default_rng(5), np.random.RandomState(5), np.random.PCG64(6)
        return [*generators, np.random.SeedSequence(5), 2**127, 2**127 + 1, np.uint64(2**63), [1, 2], None]

    drawn = [MODEL.sample(5, seed) for seed in seeds()]
    for samples in drawn:
        assert samples.records.tobytes() == MODEL.sample(5, samples.seed).records.tobytes()
    assert len({samples.seed for samples in drawn}) == len(drawn)
    again = [MODEL.sample(1, seed).seed == samples.seed for seed, samples in zip(seeds(), drawn, strict=True)]
    assert again == [True] * 8 + [False]
    assert [MODEL.sample(1, seed).seed for seed in (10**15 - 1, np.array(7), 7.0)] == [10**15 - 1, 7, 7]
    for bad in (-1, 1.5, True, [], [-1]):
        with pytest.raises(InputError, match="seed must be"):
            MODEL.sample(1, bad)


def test_rounding_error_in_p_is_dropped_and_nothing_else():
    assert Model(0.1 + 0.2, 3, 12).sample(5).records.tobytes() == MODEL.sample(5).records.tobytes()
    for chances in (np.arange(0.3, 1.005, 0.01), np.arange(1, -0.05, -0.1), 1 - np.linspace(0, 1, 1001)):
        assert [Model(p, 2, 4).p for p in chances] == [round(p, 3) for p in chances.tolist()]
    meant = [1 / 3, 1e-300, 1e-17, 1 - 1e-15, 1 - 1e-12, 0.123456789012, 1.00001e-10]
    assert [Model(p, 2, 4).p for p in meant] == meant


def test_settings_from_numpy_and_pandas():
    row = pd.Series({"p": 0.3, "c": 3, "N": 12})
    assert Model(**row) == Model(np.float32(0.3), np.array(3), np.float32(12)) == MODEL
    assert Model(np.array(0.3), start=pd.Series([4, 4, 4])) == Model(Fraction(3, 10), 3, 12) == MODEL
    for shares in ((0.5, 0.3, 0.2), "50%,30%,20%", np.array([5, 3, 2]) / 10):
        assert repr(Model(0.3, N=150, start=shares)) == "Model(p=0.3, c=3, N=150, start=(75, 45, 30))"


def test_write_csv_takes_a_path_and_leaves_no_half_file(tmp_path, monkeypatch):
    samples, text = MODEL.sample(5), io.StringIO()
    samples.write_csv(text)
    samples.write_csv(tmp_path / "a.csv")
    samples.write_csv(str(tmp_path / "b.csv"))
    with pytest.raises(InputError, match="writes CSV"):
        samples.write_csv(tmp_path / "c.xlsx")
    monkeypatch.setattr("engine.results.samples._log_cell", lambda log10: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        samples.write_csv(tmp_path / "a.csv")
    assert [file.read_text() for file in tmp_path.iterdir()] == [text.getvalue()] * 2


@pytest.mark.parametrize("name", [name for name in engine.__all__ if name != "__version__"])
def test_each_public_name_has_examples_that_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
    for found in doctest.DocTestFinder().find(
        getattr(engine, name), globs={key: getattr(engine, key) for key in engine.__all__}
    ):
        runner.run(found)
    assert runner.tries > 0 == runner.failures
    methods = [own for key, own in vars(getattr(engine, name)).items() if callable(own) and key[0] != "_"]
    assert name not in ("Model", "Samples", "Sweep") or all(">>>" in method.__doc__ for method in methods)


def test_the_packages_example_runs():
    assert doctest.testmod(engine) == (0, 4)


@pytest.mark.parametrize(
    "model", [MODEL, Model(1, 3, 9), Model(0.99, 2, 3000), Model(0.3, 4, 30, eta=9)], ids=str
)
def test_a_frame_of_runs_is_its_csv(model):
    samples = model.sample(40)
    samples.write_csv(text := io.StringIO())
    expected = pd.read_csv(io.StringIO(text.getvalue()))
    pd.testing.assert_frame_equal(samples.to_frame(), expected, rtol=1e-12)


@pytest.mark.parametrize(
    ("model", "sweeps"), [(Model(0.5, 4, 40, eta=9), 60), (Model(0.1, 2, 5000), 200)], ids=str
)
def test_a_trajectory_is_the_watched_run_at_any_spacing(model, sweeps):
    for run, points in ((1, 2), (1, 777), (3, 1001)):
        table = model.trajectory(sweeps, seed=7, points=points, run=run)
        assert (list(table), len(table), table.sweep.iloc[-1]) == (
            ["sweep", *(f"n{d + 1}" for d in range(model.c))],
            points,
            sweeps,
        )
        population = Population(model, 7, 2 * (run - 1))
        for row in table.to_numpy():
            assert (population.advance([round(row[0] * model.N)]).counts == row[1:]).all()


def test_a_trajectory_has_at_most_a_row_a_step_and_states_its_limits():
    assert len(MODEL.trajectory(2)) == len(MODEL.trajectory(2, points=None)) == 25
    assert MODEL.trajectory(0).to_numpy().tolist() == [[0, 4, 4, 4]]
    with pytest.raises(LimitError, match="takes every step"):
        MODEL.trajectory(math.inf)
    with pytest.raises(InputError, match="points must be a whole number from 2"):
        MODEL.trajectory(5, points=1)


def test_results_are_tables_in_a_notebook():
    samples, exact = MODEL.sample(10), MODEL.exact()
    assert f"{samples.summary.median} sweeps" in samples._repr_html_()
    assert "fewer than 30 runs" in samples.summary._repr_html_()
    assert f"{exact.mean} sweeps" in exact._repr_html_()
    assert "0.3, 0.4" in Sweep(p=[0.3, 0.4])._repr_html_()
    assert all(
        "never" in result._repr_html_() for result in (Model(1, 2, 4).exact(), Model(1, 2, 4).sample(2))
    )


LONG_WORK = {
    "Sampling": MODEL.sample,
    "Solving": MODEL.exact,
    "Stepping": lambda **options: MODEL.trajectory(3, **options),
    "runs saved": Sweep(N=12, runs=10).run,
}


@pytest.mark.parametrize(("label", "work"), LONG_WORK.items(), ids=LONG_WORK)
def test_long_work_shows_a_bar_only_where_it_is_seen(monkeypatch, capsys, label, work):
    monkeypatch.setattr(progress, "_PATIENCE", -1)
    work()
    assert capsys.readouterr() == ("", "")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    work(progress=False)
    assert capsys.readouterr() == ("", "")
    work()
    assert re.search(f"{label}.*100%", capsys.readouterr().err)

    shown = []
    handle = types.SimpleNamespace(update=lambda bundle, raw: shown.append(bundle["text/html"]))
    shell = types.SimpleNamespace(get_ipython=lambda: types.SimpleNamespace(kernel=None))
    monkeypatch.setitem(sys.modules, "IPython", shell)
    monkeypatch.setitem(sys.modules, "IPython.display", types.SimpleNamespace(display=lambda *a, **k: handle))
    work()
    assert (shown[0].startswith("<progress"), label in shown[0], shown[-1]) == (True, True, "")
