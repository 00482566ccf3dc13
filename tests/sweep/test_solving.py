"""A sweep solves a point unasked where the mean of its runs cannot be trusted."""

import io
import zipfile

import pandas as pd
import pytest

from dashboard.views.sweep import sources
from engine import Model, Sweep, read_runs, read_summary
from engine.sweep.archive import zipped
from engine.sweep.estimate import estimate
from engine.sweep.grid import Grid
from engine.sweep.recipes import Recipe
from engine.util.tasks import finish

AXES = {"p": [0.5, 0.95], "c": 3, "N": 330}  # just too large for the solve that goes with every summary
EXACT = ["exact_mean_sweeps", "log10_exact_mean_sweeps"]


def test_only_the_distrusted_point_is_solved_and_only_once(tmp_path, call, monkeypatch):
    call(f"sweep --p 0.5,0.95 --c 3 --N 330 --runs 100 --no-solve --out {tmp_path}")
    plain, runs = read_summary(tmp_path), read_runs(tmp_path)
    assert (plain.heavy_tail.tolist(), plain.exact_mean_sweeps.isna().all()) == ([0, 1], True)
    pd.testing.assert_frame_equal(Sweep(**AXES, runs=100, solve=False).run(), plain)

    fractions = []
    solved = Sweep(**AXES, runs=100).run(tmp_path, progress=fractions.append)
    assert solved.exact_mean_sweeps.isna().tolist() == [True, False]
    assert solved.exact_mean_sweeps[1] == pytest.approx(Model(0.95, 3, 330).exact().mean)
    assert fractions == sorted(fractions)
    pd.testing.assert_frame_equal(solved.drop(columns=EXACT), plain.drop(columns=EXACT))
    pd.testing.assert_frame_equal(read_summary(tmp_path), solved)
    pd.testing.assert_frame_equal(read_runs(tmp_path), runs)

    at_once = Sweep(**AXES, runs=150).run()
    monkeypatch.setattr("engine.sweep.workers.exact_mean", lambda point: pytest.fail("It is solved again."))
    pd.testing.assert_frame_equal(Sweep(**AXES, runs=150).run(tmp_path), at_once)


def test_the_estimate_counts_the_solves():
    trusted, distrusted = (Grid.parse(p, 3, 330, 100) for p in AXES["p"])
    assert (finish(estimate(trusted)).solving, finish(estimate(distrusted, solve=False)).solving) == (0, 0)
    cost = finish(estimate(distrusted))
    assert (cost.solving > 0, "exact means" in cost.describe(1)) == (True, True)


def test_the_page_solves_the_same_and_its_zip_keeps_it(tmp_path):
    recipe = Recipe((("p", "0.5,0.95"), ("c", "3"), ("N", "330"), ("eta", ""), ("start", "")), 100, 1)
    drawn = finish(sources.whole(recipe, 330, None)).drawn
    data = b"".join(piece for piece in zipped("results/a b", *drawn) if isinstance(piece, bytes))
    zipfile.ZipFile(io.BytesIO(data)).extractall(tmp_path)
    pd.testing.assert_frame_equal(read_summary(tmp_path / "results/a b"), Sweep(**AXES, runs=100).run())
