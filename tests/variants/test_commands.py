"""Zealots, noise and the other rules in the commands, in sweeps and in figures."""

import json

import holoviews as hv
import pandas as pd
import pytest

from dashboard.figures.catalogue import FIGURES, SWEEP
from dashboard.views.availability import unavailable
from engine import InputError, LimitError, Model, Sweep, read_runs, read_summary
from plurality import plots
from tests.support import DATA


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        (
            "--c 2 --zealots 10,0 --noise 0.01 --rule voter --agreement 80%",
            {"c": 2, "zealots": 10, "noise": "1%", "rule": "voter", "agreement": 0.8},
        ),
        (
            "--c 3 --zealots 3, 0, 1 --eta 10 --max-sweeps 8",
            {"c": 3, "zealots": (3, 0, 1), "eta": 10, "max_sweeps": 8},
        ),
        (
            "--c 3 --network hubs --zealots hubs:2 --rule Three",
            {"c": 3, "network": "hubs", "zealots": "hubs:2,0", "rule": "three"},
        ),
        ("--c 2 --network ring --zealots 0=1,7=2", {"c": 2, "network": "ring", "zealots": {0: 1, 7: 2}}),
    ],
)
def test_run_names_the_variant_and_its_csv_reads_back(call, flags, options):
    model = Model(0.45, N=60, **options)
    code, out, _ = call(f"run --p 0.45 --N 60 {flags} --runs 40 --json --out runs.csv")
    result, runs = json.loads(out), model.sample(40)
    assert (code, result["agreement"], result["unfinished"]) == (0, model.agreement, runs.summary.unfinished)
    assert Model(**{name: result.get(name) for name in model.values}) == model
    pd.testing.assert_frame_equal(read_runs("runs.csv"), runs.to_frame())
    assert read_summary("runs.csv").agreement.tolist() == [model.agreement]
    assert f"agreement = {model.agreement:g}" in call(f"run --p 0.45 --N 60 {flags} --runs 1")[1]
    assert "agreement" in call("show runs.csv")[1]


def test_two_opinions_are_exact_in_the_commands_and_more_are_refused(call):
    exact = Model(0.7, 2, 150, noise=1e-4).exact()
    for command in ("exact --cdf-at 100", "mean"):
        result = json.loads(call(f"{command} --p 0.7 --c 2 --noise 1e-4 --json")[1])
        assert (result["mean_sweeps"], result["agreement"]) == (exact.mean.sweeps, 0.9)
        assert str(exact.mean) in call(f"{command} --p 0.7 --c 2 --noise 1e-4")[1]
    for line in (
        "exact --c 3 --rule voter",
        "nudge --c 2 --noise 0.1",
        "mean --c 2 --noise 0.1 --method splitting",
    ):
        code, _, told = call(line)
        assert (code, "paper's model" in told) == (2, True)
    assert "at most 130 agents" in call("run --c 2 --zealots 20,20")[1]
    assert json.loads(call("run --runs 1 --json")[1])["agreement"] == 1


def test_a_sweep_holds_one_agreement_resumes_and_has_the_models_runs(call):
    line = "sweep --p 0.4 --c 2,3 --N 40 --zealots 'none; 4,0' --noise 0,0.01 --rule plurality,three --out s"
    assert call(f"{line} --runs 10")[0] == 0
    assert "(160 newly drawn)" in call(f"{line} --runs 20")[1]
    table = read_summary("s")
    assert (len(table), set(table.agreement)) == (16, {0.9})
    assert table.exact_mean_sweeps.notna().tolist() == (table.c == 2).tolist()
    pd.testing.assert_frame_equal(table, read_summary("s/summary.csv"))
    for c in (2, 3):
        own = {"c": c, "zealots": (4, 0), "noise": 0.01, "rule": "three"}
        assert read_runs("s", **own).sweeps.tolist() == Model(0.4, N=40, **own).sample(20).sweeps.tolist()
    shown = call("show s")[1]
    assert ("three" in shown, "agreement" in shown, "placement" in shown) == (True, True, False)
    curves = plots.sweep(table, "noise", "zealots", c=2, rule="three", quantity="median_sweeps")
    assert (len(curves.dframe()), bool(hv.render(curves, backend="bokeh"))) == (4, True)
    with pytest.raises(InputError, match=r"not '0\.8,0\.9'"):
        Sweep(agreement="0.8,0.9")


def test_a_stored_folder_of_format_4_opens_whole():
    folder = DATA / "sweep-format-4"
    assert json.loads((folder / "manifest.json").read_text())["format"] == 4
    pd.testing.assert_frame_equal(table := read_summary(folder), read_summary(folder / "summary.csv"))
    assert (len(table), len(read_runs(folder)), set(table.rule), set(table.noise)) == (
        4,
        20,
        {"voter"},
        {0.01},
    )


@pytest.mark.parametrize("c", [2, 3])
def test_a_figure_is_of_the_variant_or_is_refused(c):
    model = Model(0.45, c, 30, zealots=(1, 0), rule="three")
    for name in (name for name, figure in FIGURES.items() if figure not in SWEEP):
        if name in unavailable(model).figures:
            with pytest.raises(LimitError, match="variant"):
                getattr(plots, name)(model)
        else:
            assert set(getattr(plots, name)(model).dframe().rule) == {"three"}, name
    assert ("exact" in set(plots.ecdf(model.sample(50)).dframe().curve)) == (c == 2)
    assert plots.agents(model, 3).dframe().zealot.sum() == 1
