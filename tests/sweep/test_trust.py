"""What a researcher on a cluster does: job arrays, read-only folders, schedulers, and numbers from numpy."""

import io
import json
import os
import pickle
import re
import shutil
import subprocess
import warnings

import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster

from engine import InputError, Model, Sweep, Time, read_runs, read_summary
from engine.util import cores
from tests.cluster import ON_LOOPBACK
from tests.support import DATA, ENV, ROOT

SMALL = {"c": 2, "N": 20, "runs": 50}


@pytest.fixture(autouse=True)
def no_warning_unless_expected():
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        yield


@pytest.mark.slow
def test_the_job_array_of_the_docs_as_separate_processes(tmp_path, call, monkeypatch):
    monkeypatch.chdir(tmp_path)
    script = re.search(
        r"```sh\n(#!/bin/bash\n#SBATCH.*?)```", (ROOT / "docs/sweeps.md").read_text("utf-8"), re.S
    )[1]
    environments = (ENV | {"SLURM_ARRAY_TASK_ID": str(i), "SLURM_CPUS_PER_TASK": "1"} for i in range(3))
    tasks = [subprocess.Popen(["bash", "-c", script], env=env) for env in environments]
    assert [task.wait() for task in tasks] == [0, 0, 0]
    whole = Sweep(p=[0.3, 0.35, 0.4], c=[2, 3], N=150, runs=2000).run("whole")
    for paths in (["task-*"], ["task-2", "task-0", "task-1", "task-0"], [["task-0", "task-1", "task-2"]]):
        pd.testing.assert_frame_equal(read_summary(*paths), whole, check_exact=True)
        pd.testing.assert_frame_equal(read_runs(*paths), read_runs("whole"), check_exact=True)
    assert call("show task-0 task-1 task-2") == call("show whole")


def test_folders_copied_into_one_show_every_point_or_name_it(tmp_path):
    for p, seed in ((0.1, 1), (0.2, 5), (0.3, 1), (0.4, 1)):
        Sweep(p, seed=seed, **SMALL).run(tmp_path / str(p))
        shutil.copytree(tmp_path / str(p), tmp_path / "all", dirs_exist_ok=True)
    (tmp_path / "all/runs/p0.3_c2_N20/row.json").unlink()
    with pytest.warns(UserWarning, match="3 points that its manifest|Left out.*p0.3_c2_N20") as caught:
        summary, runs = read_summary(tmp_path / "all"), read_runs(tmp_path / "all")
    assert (list(summary.p), list(summary.seed), len(caught)) == ([0.1, 0.2, 0.4], [1, 5, 1], 4)
    assert runs.groupby("p").seed.agg(set).to_dict() == {0.1: {1}, 0.2: {5}, 0.4: {1}}
    with pytest.raises(InputError, match="seed 5, not 1"):
        Sweep(0.2, **SMALL).run(tmp_path / "all")


def test_replicates_are_folders_of_their_own(tmp_path, call):
    for seeds in ([1, 2, 3], range(3), np.arange(2)):
        with pytest.raises(InputError, match="once for each seed"):
            Sweep(seed=seeds)
    for seed in (1, 2):
        Sweep(0.3, seed=seed, **SMALL).run(tmp_path / str(seed))
    assert read_summary(tmp_path / "*").seed.tolist() == [1, 2]
    assert "seed" in call(f"show {tmp_path}/1 {tmp_path}/2")[1]


def test_runs_or_true_means_that_are_missing_are_said_to_be(tmp_path):
    whole = Sweep([0.3, 0.4], true_means=True, **SMALL).run(tmp_path)
    (tmp_path / "runs/p0.3_c2_N20/mean.json").unlink()
    shutil.rmtree(tmp_path / "runs/p0.4_c2_N20")
    with pytest.warns(
        UserWarning, match="p = 0.4, c = 2, N = 20 has 0 of 50|no true mean yet at p = 0.3"
    ) as caught:
        assert len(read_summary(tmp_path)) == 1
    assert len(caught) == 2
    shutil.rmtree(tmp_path / "runs")  # as when only the small files are sent
    pd.testing.assert_frame_equal(read_summary(tmp_path), whole, check_exact=True)


def test_a_format_2_folder_opens_resumes_and_extends(tmp_path):
    """Never regenerate this folder: 0.3.0 wrote it."""
    folder = shutil.copytree(DATA / "sweep-format-2", tmp_path / "old")
    axes = {"p": [0.35, 0.9], "N": 60, "start": ["even", "50%,30%,20%"], "eta": [10, "N"], "true_means": True}
    before, written = read_summary(folder), pd.read_csv(folder / "summary.csv")
    pd.testing.assert_frame_equal(before, read_summary(folder / "summary.csv"), check_exact=True)
    max(folder.glob("runs/*/*.npy")).unlink()
    pd.testing.assert_frame_equal(Sweep(runs=40, **axes).run(folder), before, check_exact=True)
    pd.testing.assert_frame_equal(
        pd.read_csv(folder / "summary.csv"), written, check_dtype=False, check_exact=True
    )
    assert Sweep(runs=60, **axes).run(folder).runs.tolist() == [60] * 8


def test_an_adaptive_cluster_starts_from_no_workers_and_a_client_is_taken_and_left_open():
    sweep = Sweep([0.3, 0.4], **SMALL)
    with LocalCluster(n_workers=0, threads_per_worker=1, **ON_LOOPBACK) as cluster:
        cluster.adapt(minimum=0, maximum=2, interval="200ms", wait_count=25)
        found = [sweep.run(scheduler=cluster)]
        with Client(cluster) as client:
            found.append(sweep.run(scheduler=client))
            assert client.status == "running"
    for summary in found:
        pd.testing.assert_frame_equal(summary, sweep.run(workers=-1))
    with pytest.raises(InputError, match="scheduler must be"):
        sweep.run(scheduler=8786)


def test_a_dash_is_standard_output(tmp_path, call, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code, printed, said = call("run --N 20 --runs 7 --out - --workers -1")
    assert (code, len(pd.read_csv(io.StringIO(printed))), "7 runs" in said) == (0, 7, True)
    code, printed, _ = call("sweep --p 0.3,0.4 --N 20 --runs 7 --out -")
    assert (code, pd.read_csv(io.StringIO(printed)).runs.tolist(), os.listdir()) == (0, [7, 7], [])
    assert (call("run --N 20 --out ./-")[0], os.listdir()) == (0, ["-"])


@pytest.mark.parametrize("name", ["SLURM_CPUS_PER_TASK", "NSLOTS", "NCPUS", "quota"])
def test_only_the_cores_that_were_granted_are_used(name, monkeypatch, tmp_path):
    monkeypatch.setattr(os, "sched_getaffinity", lambda pid: range(8), raising=False)
    monkeypatch.setattr(cores, "_QUOTA", tmp_path / "quota")
    (tmp_path / "quota").write_text("max 100000")
    assert [cores.thread_count(asked) for asked in (None, -1, -2, 3)] == [8, 8, 7, 3]
    (tmp_path / name).write_text("50000 100000")
    monkeypatch.setenv(name, "1")
    assert [cores.thread_count(asked) for asked in (None, -1, -2, 3)] == [1, 1, 1, 3]


def test_a_time_is_a_number_with_all_its_digits_to_pandas_numpy_and_json():
    model = Model(0.3, 3, 150)
    for time in (model.exact().mean, model.mean(), model.sample(50).summary.mean):
        table = pd.read_csv(io.StringIO(pd.DataFrame({"m": [time]}).to_csv()))
        assert (table.m[0], json.loads(json.dumps(time))) == pytest.approx((time.sweeps,) * 2, rel=1e-15)
        assert (np.log(time), np.log10([time])[0]) == pytest.approx((np.log(time.sweeps), time.log10))
        assert repr(pickle.loads(pickle.dumps(time))) == repr(time)
    assert (str(model.exact().mean), Time(400.0) != Time(500.0), bool(Time.of(0))) == ("10,611", True, True)


def test_rounding_error_is_dropped_and_a_true_fraction_is_refused():
    assert Sweep(N=np.geomspace(30, 960, 6)).grid.N == (30, 60, 120, 240, 480, 960)
    assert Sweep(p=np.arange(0.4, 1.01, 0.2), **SMALL).run().p.tolist() == [0.4, 0.6, 0.8, 1]
    assert Model(0.3, N=150, start=(0.8, 0.2, 1 - 0.8 - 0.2)).start == (120, 30, 0)
    assert Model(0.3, 3, 0.55 * 100, eta=0.1 * 3 * 100) == Model(0.3, 3, 55, eta=30)
    assert Model(0.3, start=(0.55 * 100, 45)).start == (55, 45)
    for bad, blamed in (
        ({"N": 59.5}, "59.5"),
        ({"p": 1.0001}, "1.0001"),
        ({"start": (0.8, 0.3, -0.1)}, "-0.1"),
    ):
        with pytest.raises(InputError, match=blamed):
            Sweep(**bad)


def test_whatever_a_sweep_takes_for_an_axis_picks_points(tmp_path):
    Sweep([0.3, 0.4, 0.5], N=[20, 40], start=["even", "50%,30%,20%"], eta=[10, "N"], runs=1).run(tmp_path)
    for picks, count in (
        ({"eta": "N"}, 12),
        ({"eta": 20}, 6),
        ({"p": [0.3, 0.4]}, 16),
        ({"p": "0.3:0.5:0.2", "N": np.array([40]), "eta": [10, None]}, 8),
        ({"start": "even", "c": range(2, 9)}, 12),
        ({"start": ["even", (10, 6, 4)], "p": 0.1 + 0.2}, 6),
    ):
        assert len(read_runs(tmp_path, **picks)) == count, picks


def test_a_folder_that_only_looks_empty_is_taken(tmp_path):
    for name in (".DS_Store", "Thumbs.db", "._x"):
        (tmp_path / name).touch()
    assert len(Sweep(**SMALL).run(tmp_path)) == 1


def test_a_finished_sweep_on_a_read_only_folder_gives_its_summary(tmp_path, monkeypatch):
    """Root may write anywhere, so the folder is also watched for changes."""
    summary = Sweep(**SMALL).run(tmp_path)
    (tmp_path / ".lock").unlink(missing_ok=True)
    before = {file: file.stat().st_mtime_ns for file in tmp_path.rglob("*")}
    monkeypatch.setattr(os, "access", lambda path, mode: mode != os.W_OK)
    pd.testing.assert_frame_equal(Sweep(**SMALL).run(tmp_path), summary)
    with pytest.raises(InputError, match="read-only"):
        Sweep(0.4, **SMALL).run(tmp_path)
    assert before == {file: file.stat().st_mtime_ns for file in tmp_path.rglob("*")}


@pytest.mark.parametrize(("p", "saved_as"), [(0.001, "1"), (0.635, "635")])
def test_a_point_that_a_spreadsheet_took_for_grouping_is_refused(tmp_path, p, saved_as):
    for table in (Sweep(p, **SMALL).run(), Model(p, 2, 20).sample(5).to_frame()):
        table.assign(p=saved_as).to_csv(tmp_path / "saved.csv", sep=";", index=False)
        with pytest.raises(InputError, match="thousands mark"):
            read_summary(tmp_path / "saved.csv")
