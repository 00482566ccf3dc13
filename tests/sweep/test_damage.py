"""Damage is drawn again or named, and never read. A stopped sweep leaves nothing in another's way."""

import errno
import json
import logging
import os
import shutil
import threading
import warnings

import numpy as np
import pandas as pd
import pytest
from distributed import Client

from engine import InputError, Model, Sweep, read_runs, read_summary
from engine.sweep import run_files
from engine.sweep.folder import Folder
from engine.sweep.point import Point
from engine.sweep.reader import read_rows
from engine.sweep.sweep import fill
from tests.cluster import ON_LOOPBACK
from tests.support import DATA, wait_until

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
AXES = {"p": [0.35, 0.4], "c": 3, "N": [30, 33]}
VICTIM = "runs/p0.35_c3_N30"
FIRST, SECOND = (run_files.file_name(span) for span in (range(100), range(100, 200)))


def sweep_into(folder, seed=1):
    """Each point gets two files."""
    Sweep(**AXES, runs=100, seed=seed).run(folder, workers=1)
    return Sweep(**AXES, runs=200, seed=seed).run(folder, workers=1)


@pytest.fixture(scope="module", params=["with checksums", "without checksums"])
def sound(request, tmp_path_factory):
    root = tmp_path_factory.mktemp("sound")
    summary, _ = sweep_into(root / "own"), sweep_into(root / "other-seed", seed=2)
    for file in root.rglob("*.npy") if request.param == "without checksums" else ():
        np.save(file, np.load(file))
    return root, summary, read_runs(root / "own")


def overwritten(data, start, stop, filler=bytes):
    return data[:start] + filler(stop - start) + data[stop:]


NOISE = np.random.default_rng(1).bytes
DAMAGE = {
    "second half zeroed": lambda data, root: overwritten(data, len(data) // 2, len(data)),
    "head zeroed": lambda data, root: overwritten(data, 0, 512),
    "one run zeroed": lambda data, root: overwritten(data, 1000, 1040),
    "all zeroed": lambda data, root: bytes(len(data)),
    "garbage": lambda data, root: NOISE(len(data)),
    "garbage in the header": lambda data, root: overwritten(data, 20, 60, NOISE),
    "garbage in the middle": lambda data, root: overwritten(data, 2000, 2016, NOISE),
    "cut short": lambda data, root: data[:-8],
    "empty": lambda data, root: b"",
    "of another p": lambda data, root: (root / "own/runs/p0.4_c3_N30" / SECOND).read_bytes(),
    "of another N": lambda data, root: (root / "own/runs/p0.35_c3_N33" / SECOND).read_bytes(),
    "of another seed": lambda data, root: (root / "other-seed" / VICTIM / SECOND).read_bytes(),
    "of other runs": lambda data, root: (root / "own" / VICTIM / FIRST).read_bytes(),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_file_is_named_by_every_reader_and_drawn_again(sound, tmp_path, call, damage):
    root, summary, runs = sound
    folder = shutil.copytree(root / "own", tmp_path / "copy")
    file = folder / VICTIM / SECOND
    file.write_bytes(DAMAGE[damage](file.read_bytes(), root))
    with pytest.warns(UserWarning, match="Damaged|unfinished") as caught:
        found, rest = read_summary(folder), read_runs(folder)
    assert sum(str(file) in str(warning.message) for warning in caught) == 2
    kept = runs.query("not (p == 0.35 and N == 30 and run >= 100)").reset_index(drop=True)
    pd.testing.assert_frame_equal(rest, kept)
    assert (found.runs[0], found.mean_sweeps[0]) == (100, pytest.approx(kept.sweeps[:100].mean()))
    assert all(str(file) in call(f"show {path}")[2] for path in (folder, folder / "summary.csv"))
    with pytest.warns(UserWarning, match="drawn again"):
        pd.testing.assert_frame_equal(Sweep(**AXES, runs=200).run(folder, workers=1), summary)
    pd.testing.assert_frame_equal(read_runs(folder), runs)


def test_a_row_that_is_not_of_these_runs_is_computed_again(sound, tmp_path):
    root, summary, _ = sound
    folder = shutil.copytree(root / "own", tmp_path / "copy")
    own = (folder / VICTIM / "row.json").read_text()
    of_zeroed_runs = json.loads(own) | {"mean_sweeps": "10", "log10_mean_sweeps": "1"}
    others = (root / "other-seed" / VICTIM / "row.json", root / "own/runs/p0.4_c3_N30/row.json")
    for text in (json.dumps(of_zeroed_runs), *(file.read_text() for file in others), "\0" * 99, "[]", ""):
        (folder / VICTIM / "row.json").write_text(text)
        pd.testing.assert_frame_equal(read_summary(folder), summary)
        Sweep(**AXES, runs=200).run(folder, workers=1)
        assert (folder / VICTIM / "row.json").read_text() == own


def test_a_true_mean_of_another_point_is_found_again(tmp_path):
    sweep = Sweep([0.3, 0.4], c=2, N=20, runs=5, true_means=True)
    summary = sweep.run(tmp_path)
    shutil.copy(tmp_path / "runs/p0.4_c2_N20/mean.json", tmp_path / "runs/p0.3_c2_N20")
    with pytest.warns(UserWarning, match="no true mean yet at p = 0.3"):
        read_summary(tmp_path)
    pd.testing.assert_frame_equal(sweep.run(tmp_path), summary)


@pytest.mark.parametrize("name", ["sweep-format-1", "sweep-format-2", "sweep-noisy-p", "0.5.0/sweep"])
def test_the_runs_of_every_release_pass_with_no_row_to_vouch_for_them(tmp_path, name):
    folder = shutil.copytree(DATA / name, tmp_path / "old", ignore=shutil.ignore_patterns("row.json"))
    pd.testing.assert_frame_equal(read_runs(folder), read_runs(DATA / name))


def test_whatever_the_sampler_draws_is_possible():
    rng = np.random.default_rng(3)
    for _ in range(60):
        start = tuple(rng.multinomial(rng.choice([9, 40, 400]), rng.dirichlet([0.6] * rng.integers(2, 6))))
        p, eta = rng.choice([0, 0.01, 0.35, 0.5, 0.7, 0.999, 1]), rng.choice([None, 8])
        model = Model(p, start=start, eta=eta)
        point = Point.of(model.p, model.c, model.N, {"eta": eta}, model.start)
        assert run_files.are_possible(point, model.sample(50, workers=1).records), model


def test_a_damaged_csv_is_refused_with_its_line(tmp_path):
    for table in (Sweep("0.1:0.9:0.1", c=2, N=20, runs=5).run(), Model(0.3, 3, 20).sample(9).to_frame()):
        data = table.to_csv(index=False).encode()
        sixth = len(b"".join(data.splitlines(keepends=True)[:5]))
        for start, stop, line in ((sixth, len(data), 6), (sixth + 9, sixth + 300, 6), (0, 512, 1)):
            with pytest.raises(InputError, match=f"Line {line} has zero bytes"):
                read_rows(overwritten(data, start, stop))
    for logarithm, cause in ((0.0, "disagree"), (np.nan, "sweeps is 0")):
        table.loc[4, ["sweeps", "log10_sweeps"]] = 0.0, logarithm
        with pytest.raises(InputError, match=f"Line 6: .*{cause}"):
            read_rows(table.to_csv(index=False).encode())


@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK])
def test_without_flock_a_lock_that_was_left_behind_is_named(tmp_path, monkeypatch, code):
    def flock(*arguments):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr("fcntl.flock", flock)
    warnings.filterwarnings("ignore", "flock not supported")
    sweep, running, left = Sweep(c=2, N=20, runs=5), tmp_path / "running", tmp_path / "left"
    with Folder(running).claim(sweep.grid, 1, False):
        shutil.copytree(running, left)
    with pytest.raises(InputError, match="left its lock behind: delete ") as refusal:
        sweep.run(left)
    os.unlink(str(refusal.value).partition("delete ")[2].removesuffix("."))
    assert len(sweep.run(left)) == 1


RELEASED = threading.Event()


def keep_the_worker_busy():
    return RELEASED.wait(120)


def test_ctrl_c_withdraws_our_tasks_from_a_users_client_and_gives_its_loggers_back(tmp_path):
    def tasks():
        return {key.partition("-")[0] for key in client.cluster.scheduler.tasks.copy()}

    def interrupt(done, words):
        wait_until(lambda: len(tasks()) > 1)
        raise KeyboardInterrupt

    private = {"processes": False, "protocol": "tcp://", **ON_LOOPBACK}
    with Client(n_workers=1, threads_per_worker=1, set_as_default=False, **private) as client:
        logger, own = logging.getLogger("distributed"), client.submit(keep_the_worker_busy)
        before = list(logger.handlers), logger.propagate
        wait_until(lambda: any(client.processing().values()))
        try:
            with pytest.raises(KeyboardInterrupt):
                fill(Sweep("0.1:0.9:0.1", c=2, N=20, runs=5), Folder(tmp_path), None, client, interrupt)
            assert (logger.handlers, logger.propagate) == before
            wait_until(lambda: tasks() == {"keep_the_worker_busy"})
        finally:
            RELEASED.set()
        assert own.result()
