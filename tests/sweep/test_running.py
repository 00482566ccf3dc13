import itertools
import json
import os
import resource
import shutil
import signal
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from distributed import Client

from engine import Model, read_runs, read_summary
from engine.chain.listening import Listening
from engine.cli import main
from engine.sampling.run import RUN
from engine.sampling.sampler import Sampler
from engine.sweep.folder import Folder
from engine.sweep.point import Point
from engine.sweep.reader import read_paths
from tests.cluster import dask, dask_cluster, dask_worker
from tests.support import BIN, DATA, ENV, command, free_port, plurality, wait_until

SWEEP = ["sweep", "--p", "0.35,0.65", "--c", "2,3,5", "--N", "60,150", "--runs", "40000", "--seed", "3"]


def results(folder):
    """The summary, and each point's runs in order."""
    runs = {
        point.name: b"".join(np.load(file).tobytes() for file in sorted(point.glob("*.npy")))
        for point in (folder / "runs").iterdir()
    }
    return (folder / "summary.csv").read_text(), runs


def snapshot(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def chunks(folder):
    return len(list(folder.glob("runs/*/*.npy")))


def sweep_into(folder, *more):
    with pytest.raises(SystemExit) as stop:
        main([*SWEEP, "--out", str(folder), *map(str, more)])
    assert stop.value.code == 0


def start(folder, *more):
    return subprocess.Popen(
        [BIN / "plurality", *SWEEP, "--out", folder, *more], stderr=subprocess.PIPE, text=True
    )


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unbroken")
    sweep_into(folder, "--workers", 1)
    return folder


def test_the_folder_holds_the_librarys_runs_and_their_summary(unbroken):
    model = Model(0.35, 3, 150)
    samples = model.sample(40_000, seed=3)
    assert results(unbroken)[1]["p0.35_c3_N150"] == samples.records.tobytes()
    table = pd.read_csv(unbroken / "summary.csv")
    row = table.set_index(["p", "c", "N"]).loc[0.35, 3, 150]
    assert list(table.columns[:6]) == ["p", "c", "N", "runs", "mean_sweeps", "log10_mean_sweeps"]
    assert (row.mean_sweeps, row.exact_mean_sweeps) == pytest.approx(
        (samples.sweeps.mean(), model.exact().mean.sweeps)
    )
    assert row.q95_sweeps == pytest.approx(np.quantile(samples.sweeps, 0.95, method="inverted_cdf"))
    manifest = json.loads((unbroken / "manifest.json").read_text())
    assert (manifest["format"], manifest["seed"], manifest["versions"][0]["numpy"]) == (1, 3, np.__version__)


def test_two_workers_give_the_same(unbroken, tmp_path):
    sweep_into(tmp_path, "--workers", 2)
    assert results(tmp_path) == results(unbroken)


# A sweep that halts in the middle of saving a file, so that the moment does not depend on who runs faster.
HALTING = """
import os, signal, sys, time
from engine.cli import main

def replace(partial, path, replace=os.replace):
    if path.suffix == ".npy" and len(list(path.parents[1].glob("*/*.npy"))) >= int(sys.argv[1]):
        print("halted", flush=True)
        for _ in range(6000):
            time.sleep(0.05)
    replace(partial, path)

os.replace = replace
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits it ignored
main(sys.argv[2:])
"""


def test_killed_at_several_moments(unbroken, tmp_path, call):
    sweep_into(tmp_path, "--runs", 100)
    for how, saved in (
        (signal.SIGKILL, 12),
        (signal.SIGINT, 14),
        (signal.SIGTERM, 17),
    ):
        line = [sys.executable, "-c", HALTING, str(saved), *SWEEP, "--out", tmp_path, "--workers", "1"]
        with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as sweep:
            assert sweep.stdout.readline() == "halted\n"
            sweep.send_signal(how)
            assert (sweep.wait(), "same command" in sweep.stderr.read()) == (
                (-9, False) if how == signal.SIGKILL else (130, True)
            )
        on_disk = sorted(len(runs) // RUN.itemsize for runs in results(tmp_path)[1].values())
        with pytest.warns(UserWarning, match="unfinished.* of 40,000 runs"):
            summary, runs = read_summary(tmp_path), read_runs(tmp_path)
        assert (sorted(summary.runs), len(runs)) == (on_disk, sum(on_disk))
        assert summary.warning.str.contains("Unfinished").tolist() == (summary.runs < 40_000).tolist()
        assert "unfinished" in call(f"show {tmp_path}")[2]
        assert "unfinished" in call(f"show {tmp_path}/summary.csv")[2]
        written = pd.read_csv(tmp_path / "summary.csv").fillna({"warning": ""})
        assert written.warning[written.runs < 40_000].str.contains("Unfinished").all()
        assert how == signal.SIGKILL or written.runs.tolist() == summary.runs.tolist()
    kept = {file: file.stat().st_mtime_ns for file in tmp_path.glob("runs/*/*.npy")}
    sweep_into(tmp_path)
    assert results(tmp_path) == results(unbroken)
    assert kept == {file: file.stat().st_mtime_ns for file in kept}


def test_a_write_that_runs_out_of_room(unbroken, tmp_path):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1_000_000, 1_000_000))

    failed = plurality(*SWEEP, "--out", tmp_path, preexec_fn=limit)
    assert failed.returncode == 1
    assert "File too large" in failed.stderr
    assert "Traceback" not in failed.stderr
    sweep_into(tmp_path)
    assert results(tmp_path) == results(unbroken)


def test_more_runs_and_more_points_extend_and_fewer_lose_nothing(unbroken, tmp_path):
    for more in (["--runs", 1234, "--c", 3], ["--p", 0.65], [], ["--runs", 10, "--N", 60]):
        sweep_into(tmp_path, *more)
    assert results(tmp_path) == results(unbroken)


def test_dask_gives_the_same_though_a_worker_is_killed(unbroken, tmp_path):
    with dask_cluster() as (address, workers), start(tmp_path, "--scheduler", address) as sweep:
        wait_until(lambda: chunks(tmp_path) >= 3, every=0.002)
        workers[0].kill()
        assert chunks(tmp_path) < chunks(unbroken)
        assert sweep.wait(120) == 0
        assert results(tmp_path) == results(unbroken)
        point = ["--p", "0.65", "--c", "3", "--N", "60"]
        assert (
            plurality(*SWEEP, *point, "--out", tmp_path, "--scheduler", address, "--true-means").returncode
            == 0
        )
    found = pd.read_csv(tmp_path / "summary.csv").dropna(subset="true_mean_method")
    assert list(found.true_mean_sweeps) == [pytest.approx(Model(0.65, 3, 60).mean().sweeps)]


def test_a_cluster_that_is_empty_then_unfit_then_lost(tmp_path, capsys):
    for name, text in (
        ("without/engine.py", "raise ModuleNotFoundError('No module named engine')"),
        ("other/scipy-99.0.dist-info/METADATA", "Name: scipy\nVersion: 99.0"),
    ):
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).write_text(text)
    port, out = free_port(), tmp_path / "out"
    address = f"tcp://127.0.0.1:{port}"
    more = ("--scheduler", address, "--runs", "3000000")
    with dask("scheduler", "--port", port) as scheduler, Client(address, timeout=60) as client:
        with start(out, *more) as sweep:
            assert "no workers; waiting" in sweep.stderr.readline()
            with dask_worker(address, ENV | {"PYTHONPATH": str(tmp_path / "without")}):
                assert (sweep.wait(120), chunks(out)) == (1, 0)
                code, _, refusal = command(capsys, f"sweep --out {tmp_path}/new --scheduler {address}")
                (worker,) = client.nthreads()
            for said in (sweep.stderr.read(), refusal):
                assert f"the worker at {worker} needs Plurality" in said
        assert (code, (tmp_path / "new").exists()) == (2, False)
        client.close()
        with dask_worker(address, ENV | {"PYTHONPATH": str(tmp_path / "other")}), start(out, *more) as sweep:
            wait_until(lambda: chunks(out), seconds=120)
            scheduler.kill()
            said = [line for line in sweep.stderr if not line.endswith((" left\n", "waiting for some.\n"))]
    assert (sweep.returncode, [line[:60] for line in said]) == (
        1,
        ["The sweep failed: the connection to the scheduler was lost. "],
    )
    versions = json.loads((out / "manifest.json").read_text())["versions"]
    assert [entry["scipy"] == "99.0" for entry in versions] == [False, True]


@pytest.mark.parametrize(("refusals", "code"), [(2, 0), (1000, 1)])
def test_a_summary_that_excel_holds_open(tmp_path, capsys, monkeypatch, refusals, code):
    left, clock = iter(range(refusals)), itertools.count(step=100)

    def replace(partial, path, replace=os.replace):
        if path.name == "summary.csv" and next(left, None) is not None:
            raise PermissionError(13, "Access is denied")
        replace(partial, path)

    line = f"sweep --c 2,3 --N 20 --runs 10 --out {tmp_path}"
    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", replace)
        # Minutes pass at every step, so that the summary is also written on the way.
        patch.setattr("engine.sweep.runner.time", SimpleNamespace(monotonic=lambda: next(clock)))
        result, _, said = command(capsys, line)
    assert (result, chunks(tmp_path)) == (code, 2)
    assert ("summary.csv: close the program that has it open" in said) == bool(code)
    assert "(0 newly drawn)" in command(capsys, line)[1]
    assert len(read_paths([tmp_path]).rows) == 2


def test_rounding_error_in_p_names_no_new_point(tmp_path, capsys):
    """Never regenerate this folder: 0.1.0 kept runs under an unrounded p, with streams of their own."""
    old = shutil.copytree(DATA / "sweep-noisy-p", tmp_path / "old")
    for folder, p in ((old, 0.1 + 0.2), (tmp_path / "new", 0.3)):
        for typed, runs in ((0.1 + 0.2, 30), (0.3, 40)):
            assert command(capsys, f"sweep --p {typed} --c 2 --N 30 --runs {runs} --out {folder}")[0] == 0
        point = Point.of(p, 2, 30, {}, (15, 15))
        assert [(row.point, row.runs) for row in read_paths([folder]).rows] == [(point, 40)]
        (records,) = Folder(folder).stored(point, 1).blocks()
        assert (
            records[20:].tobytes() == Sampler(Listening(p), (15, 15), 1).draw_parallel(40, 1)[20:].tobytes()
        )


def test_refusals_change_nothing(unbroken, tmp_path, call):
    (tmp_path / "thesis.tex").write_text("precious")
    for folder, more, cause in (
        (unbroken, ["--seed", 4], "seed 3, not 4"),
        (tmp_path, [], "holds thesis.tex"),
        (tmp_path / "thesis.tex", [], "is a file"),
        (unbroken, ["--workers", 2, "--scheduler", "127.0.0.1:1"], "not both"),
    ):
        before = snapshot(unbroken), snapshot(tmp_path)
        code, printed, said = call(" ".join(map(str, [*SWEEP, "--out", folder, *more])))
        assert (code, printed, cause in said) == (2, "", True)
        assert (snapshot(unbroken), snapshot(tmp_path)) == before


def test_a_second_sweep_on_the_folder_is_refused(tmp_path):
    with start(tmp_path, "--runs", "3000000", "--workers", "1") as first:
        wait_until(lambda: chunks(tmp_path))
        second = plurality(*SWEEP, "--out", tmp_path)
        first.kill()
    assert second.returncode == 2
    assert "Another sweep" in second.stderr


def test_without_dask_it_says_what_to_install(tmp_path):
    code = "import sys; sys.modules['distributed'] = None; from engine.cli import main; main()"
    line = [sys.executable, "-c", code, *SWEEP, "--out", tmp_path / "new", "--scheduler", "127.0.0.1:1"]
    refused = subprocess.run(line, capture_output=True, text=True)
    assert (refused.returncode, list(tmp_path.iterdir())) == (2, [])
    assert ".[cluster]" in refused.stderr


def test_a_dry_run_lists_the_points_and_writes_nothing(tmp_path, call):
    lines = call(f"sweep --p 0.4:0.6:0.05 --out {tmp_path}/new --dry-run")[1].splitlines()
    assert [line.split()[0] for line in lines[1:-1]] == ["0.4", "0.45", "0.5", "0.55", "0.6"]
    assert "MB of disk" in lines[-1]
    assert list(tmp_path.iterdir()) == []


def test_a_format_1_folder_opens_and_extends(tmp_path, call):
    """Never regenerate this folder: it stands for those that users keep."""
    folder = shutil.copytree(DATA / "sweep-format-1", tmp_path / "old")
    rows, stored = read_paths([folder]).rows, Folder(folder)
    assert [row.point for row in rows] == list(stored.asked())
    assert len(rows) == 8
    before = results(folder)[1]
    for row in rows:
        (records,) = stored.stored(row.point, 1).blocks()
        assert (len(records), row.times["median_sweeps"].log10) == (
            40,
            pytest.approx(np.sort(records["log10_sweeps"])[19]),
        )
    grid = ["--p", "0.35,0.65,0.99,1", "--c", "2,3", "--N", 900]
    written = pd.read_csv(folder / "summary.csv")
    assert call(f"sweep --p 0.35 --c 2 --N 900 --runs 40 --out {folder}")[0] == 0
    rewritten = pd.read_csv(folder / "summary.csv")[written.columns]
    pd.testing.assert_frame_equal(rewritten, written, check_dtype=False, check_exact=True)
    assert (
        call(" ".join(map(str, ["sweep", *grid, "--runs", 50, "--seed", 1, "--no-solve", "--out", folder])))[
            0
        ]
        == 0
    )
    assert all(results(folder)[1][name].startswith(runs) for name, runs in before.items())
    assert {row.runs for row in read_paths([folder]).rows} == {50}
    assert json.loads((folder / "manifest.json").read_text())["format"] == 1

    before = results(folder)[1]
    more = ["--p", 0.35, "--N", 900, "--eta", "10,N", "--start", "even", "--start", "50%,30%,20%"]
    assert call(" ".join(map(str, ["sweep", *more, "--runs", 50, "--no-solve", "--out", folder])))[0] == 0
    assert before.items() < results(folder)[1].items()
    assert (json.loads((folder / "manifest.json").read_text())["format"], len(read_paths([folder]).rows)) == (
        2,
        11,
    )
    released = list(pd.read_csv(DATA / "sweep-format-1" / "summary.csv"))
    assert list(pd.read_csv(folder / "summary.csv")) == [*released, "eta", "start"]
