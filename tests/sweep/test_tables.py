"""Sweeps from Python, and folders and files as tables."""

import io
import zipfile

import numpy as np
import pandas as pd
import pytest

from dashboard.views.sweep import sources
from engine import InputError, LimitError, Model, Sweep, read_runs, read_summary
from engine.sweep.archive import zipped
from engine.sweep.recipes import Recipe
from engine.util.tasks import finish
from tests.support import DATA

AXES = {"p": np.arange(0.3, 0.45, 0.1), "N": [20, 30], "start": ["even", (0.5, 0.3, 0.2)], "eta": [8, None]}
FLAGS = "sweep --p 0.3,0.4 --N 20,30 --start even --start 50%,30%,20% --eta 8, N --seed 4"


def same(a, b, **options):
    pd.testing.assert_frame_equal(a, b, **{"rtol": 1e-9} | options)


def files(folder):
    return {file.relative_to(folder): file.read_bytes() for file in folder.rglob("*.npy")}


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    folder = tmp_path_factory.mktemp("swept")
    return folder, Sweep(**AXES, runs=60, seed=4).run(folder)


def test_the_summary_is_the_csv_with_or_without_a_folder(swept):
    folder, summary = swept
    assert len(summary) == 16
    same(
        summary,
        pd.read_csv(folder / "summary.csv", dtype={"warning": str}).fillna({"warning": ""}),
        check_dtype=False,
    )
    same(summary, Sweep(**AXES, runs=60, seed=4).run(workers=1))
    same(summary, read_summary(str(folder / "summary.csv")))


def test_the_command_and_python_extend_each_other(swept, tmp_path, call):
    Sweep(**AXES, runs=20, seed=4).run(tmp_path)
    assert "(320 newly drawn)" in call(f"{FLAGS} --runs 40 --out {tmp_path}")[1]
    kept = files(tmp_path)
    same(Sweep(**AXES, runs=60, seed=4).run(tmp_path), swept[1])
    same(read_runs(tmp_path), read_runs(swept[0]))
    assert kept.items() < files(tmp_path).items()
    assert "15,9,6" in call(f"show {tmp_path}")[1]


def test_a_points_runs_are_those_of_its_model(swept, tmp_path):
    samples = Model(0.4, start=(15, 9, 6), eta=8).sample(60, seed=4)
    same(
        read_runs(swept[0], p=0.3 + 0.1, N=30, eta=8, start="50%,30%,20%"),
        samples.to_frame(),
        check_exact=True,
    )
    samples.write_csv(tmp_path / "runs.csv")
    same(read_runs(tmp_path / "runs.csv"), samples.to_frame(), check_exact=True)
    row = swept[1].query("p == 0.4 and eta == 8 and start == '15 9 6'").reset_index(drop=True)
    same(
        *(
            table.drop(columns=["exact_mean_sweeps", "log10_exact_mean_sweeps"])
            for table in (read_summary(tmp_path / "runs.csv"), row)
        )
    )


def test_tables_that_a_spreadsheet_has_saved(swept, tmp_path):
    for table, read in ((swept[1], read_summary), (read_runs(swept[0]), read_runs)):
        shuffled = table.sample(frac=1, random_state=1).iloc[:, ::-1].rename(columns={"eta": "η", "N": "n"})
        shuffled.to_csv(tmp_path / "saved.csv", sep=";", decimal=",", encoding="utf-16", index=False)
        same(read(tmp_path / "saved.csv"), table)


def test_files_of_the_first_release_open_as_tables():
    for path, read in (
        (DATA / "sweep-format-1" / "summary.csv", read_summary),
        (DATA / "runs-0.1.0.csv", read_runs),
    ):
        table, stored = read(path), pd.read_csv(path)
        same(table[list(stored)], stored.fillna({"warning": ""}), check_dtype=False)
        assert (table.eta == table.N).all()
    runs = read_runs(DATA / "sweep-format-1")
    assert (len(runs), set(runs.version), set(runs.start)) == (320, {"0.1.0"}, {"450 450", "300 300 300"})


def test_a_long_start_still_names_a_folder(tmp_path):
    assert len(Sweep(start=[range(100, 150), range(149, 99, -1)], runs=1).run(tmp_path)) == 2


def test_refusals_name_their_cause(swept, tmp_path, monkeypatch):
    for ask, cause in (
        (lambda: read_runs(swept[0] / "summary.csv"), "use read_summary"),
        (lambda: read_runs(swept[0], p=0.9), "no runs at such a point"),
        (lambda: read_summary(tmp_path / "missing"), "Cannot read"),
        (lambda: read_summary(tmp_path / "a.zip"), "unpack it"),
        (lambda: read_summary(swept[0].parent), "Did you mean"),
        (lambda: Sweep(seed=5).run(swept[0]), "seed 4, not 5"),
        (lambda: Sweep().run(""), "must name the folder"),
        (lambda: Sweep().run(workers=0), "workers must be"),
    ):
        with pytest.raises(InputError, match=cause):
            ask()
    monkeypatch.setattr("engine.sweep.tables.MAX_RUNS", 100)
    with pytest.raises(LimitError, match="pick points"):
        read_runs(swept[0])


@pytest.mark.parametrize("p", ["0.3,0.4", "0.30000000000000004,0.4"])
def test_the_pages_zip_is_the_commands_folder(tmp_path, call, p):
    recipe = Recipe(
        (("p", p), ("c", ""), ("N", "20,30"), ("eta", "8,N"), ("start", "even; 50%,30%,20%")), 60, 4, True
    )
    drawn = finish(sources.whole(recipe, 20, None)).drawn
    data = b"".join(piece for piece in zipped("mine", *drawn) if isinstance(piece, bytes))
    zipfile.ZipFile(io.BytesIO(data)).extractall(tmp_path)
    call(f"{FLAGS} --runs 60 --true-means --out {tmp_path}/own")
    mine, own = (
        {file.relative_to(folder): file.read_bytes() for file in folder.rglob("[!.]*") if file.is_file()}
        for folder in (tmp_path / "mine", tmp_path / "own")
    )
    assert mine == own
    assert "(160 newly drawn)" in call(f"{FLAGS} --runs 70 --out {tmp_path}/mine")[1]
