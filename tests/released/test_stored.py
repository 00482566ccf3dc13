"""The runs, the sweep and the links that 0.5.0 wrote still open whole."""

import json
import re
import shutil
import urllib.request

import pandas as pd
import pytest

from plurality import Model, Sweep, plots, read_runs, read_summary
from tests.released.frozen import RELEASE, fixture
from tests.server import own_server

AXES = {"p": 0.35, "N": 30, "start": ["even", "50%,30%,20%"], "eta": [10, "N"], "seed": 7, "true_means": True}


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(RELEASE / "sweep", tmp_path / "sweep")


def assert_holds(frame, path):
    """The frame has every number that the CSV has."""
    written = pd.read_csv(path).select_dtypes("number").dropna(axis=1, how="all")
    pd.testing.assert_frame_equal(frame[written.columns], written, check_dtype=False, rtol=1e-12)


def stored_runs(folder):
    return {file: (file.read_bytes(), file.stat().st_mtime_ns) for file in folder.glob("runs/*/*.npy")}


def test_a_csv_of_runs_reads_whole(call):
    path = RELEASE / "runs.csv"
    assert_holds(read_runs(path), path)
    (row,) = read_summary(path).itertuples()
    assert (row.p, row.c, row.N, row.eta, row.start, row.runs) == (0.35, 3, 30, 10, "15 10 5", 20)
    assert row.mean_sweeps == pytest.approx(pd.read_csv(path).sweeps.mean())
    assert plots.runs(path).dframe().sweeps.tolist() == pytest.approx(sorted(set(pd.read_csv(path).sweeps)))
    assert not call(f"show '{path}'")[0]


def test_a_new_csv_of_runs_has_the_old_columns():
    old = list(pd.read_csv(RELEASE / "runs.csv").columns)
    assert list(Model(0.35, 3, 30).sample(2).to_frame().columns[: len(old)]) == old


def test_a_sweep_reads_whole(folder, call):
    for path in (folder, folder / "summary.csv"):
        assert_holds(read_summary(path), RELEASE / "sweep" / "summary.csv")
    assert_holds(read_runs(folder), RELEASE / "sweep-runs.csv")
    assert not call(f"show '{folder}'")[0]


def test_a_sweep_extends_without_drawing_again_what_it_holds(folder, call):
    before, runs = stored_runs(folder), read_runs(folder)
    assert_holds(Sweep(runs=20, **AXES).run(folder), RELEASE / "sweep" / "summary.csv")
    assert stored_runs(folder) == before

    axes = "--p 0.35,0.4 --N 30 --start even --start 50%,30%,20% --eta 10,N --seed 7 --true-means"
    _, out, _ = call(f"sweep {axes} --runs 30 --out '{folder}'")
    assert "8 points of 30 runs (160 newly drawn)" in out
    kept = read_runs(folder).query("p == 0.35 and run < 20").reset_index(drop=True)
    assert set(kept.pop("version")) == {""}  # two versions have added to it, and a run does not say which
    pd.testing.assert_frame_equal(kept, runs.drop(columns="version"), check_dtype=False)


def test_links_open_with_their_settings():
    with own_server() as server:
        for query, values in fixture("links").items():
            page = urllib.request.urlopen(f"{server.url}?{query}", timeout=120).read().decode()
            opening = json.loads(re.search(r'id="opening">(.*?)</script>', page, re.DOTALL)[1])
            assert {name: opening["message"]["values"][name] for name in values} == values, query
