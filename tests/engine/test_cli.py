import io
import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import typer

from engine import InputError, Model
from tests.support import ENV, REFERENCE, plurality


def strict(text):
    return json.loads(text, parse_constant=lambda name: pytest.fail(f"{name} is not JSON"))


@pytest.mark.slow
def test_run_gives_the_same_runs_as_the_library(tmp_path):
    done = plurality(
        *f"run --p 0.35 --start 70,50,30 --runs 500 --seed 7 --json --out {tmp_path}/r.csv".split()
    )
    samples, table = (
        Model(0.35, start=(70, 50, 30)).sample(500, 7, workers=1),
        pd.read_csv(tmp_path / "r.csv"),
    )
    assert (done.returncode, strict(done.stdout)["runs"], strict(done.stdout)["warnings"]) == (0, 500, [])
    assert strict(done.stdout)["mean_sweeps"] == pytest.approx(samples.sweeps.mean())
    assert (
        " ".join(table.columns[:10])
        == "p c N seed run sweeps log10_sweeps winner sweeps_to_two minority_at_two"
    )
    for name in samples.records.dtype.names:
        np.testing.assert_allclose(table[name], samples.records[name])
    assert list(table.run) == list(range(500))


def test_times_past_a_double(call, tmp_path):
    result = strict(call(f"run --p 0.99 --c 2 --N 3000 --runs 200 --json --out {tmp_path}/r.csv")[1])
    assert (result["mean_sweeps"], result["never"]) == (None, False)
    assert result["log10_mean_sweeps"] == pytest.approx(2102.1, abs=0.2)
    assert pd.read_csv(tmp_path / "r.csv").log10_sweeps.between(2095, 2104).all()
    assert "age of the universe" in call("run --p 0.99 --c 2 --N 3000 --runs 50")[1]
    assert strict(call("exact --p 0.99 --c 2 --N 3000 --cdf-at 1e2000,1e2200 --json")[1])["cdf"] == [0, 1]


@pytest.mark.parametrize("command", ["run", "exact"])
@pytest.mark.parametrize(("setting", "reason"), [("--p 1", "own side"), ("--p 0 --c 3 --N 150", "tie")])
def test_never(call, command, setting, reason):
    result = strict(call(f"{command} {setting} --json")[1])
    assert (result["never"], result["mean_sweeps"], result["log10_mean_sweeps"]) == (True, None, None)
    assert reason in call(f"{command} {setting}")[1]


def test_a_heavy_tail_leads_with_the_median(call):
    _, out, err = call("run --p 0.65 --N 900 --runs 300")
    assert out.splitlines()[1].startswith("median")
    assert "Rare long runs" in err


def test_exact_json(call):
    result = strict(call("exact --p 0.35 --c 3 --N 150 --cdf-at 5,10,30 --json")[1])
    for name, value in REFERENCE["moments"][1].items():
        assert result[name] == pytest.approx(value)
    assert result["cdf"] == pytest.approx(REFERENCE["cdf"][1]["probability"][1:4], abs=1e-3)


@pytest.mark.slow
def test_reproduce_sets_three_values_side_by_side(call):
    code, out, _ = call("reproduce --runs 30000")
    rows = [line.split() for line in out.splitlines()]
    assert code == 0
    for case in REFERENCE["published"]:
        row = next(row for row in rows if row[:2] == [str(case["p"]), str(case["c"])])
        assert float(row[2]) == case["mean_sweeps"]
        assert abs(float(row[3]) - float(row[2])) < float(row[6]) - float(row[4]) + 0.05
        assert case["c"] > 5 or float(row[7]) == pytest.approx(float(row[2]), rel=0.01)
    assert [float(row[-1]) for row in rows[-4:]] == pytest.approx([0.025, 0.031, 0.041, 0.0465], abs=6e-4)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("run --p 1.5", "from 0 to 1, not 1.5"),
        ("run --p nan", "from 0 to 1, not nan"),
        ("run --p half", "from 0 to 1, not 'half'"),
        ("run --c 51", "from 2 to 50, not 51"),
        ("run --c 5 --N 4", "from 5 to 100,000, not 4"),
        ("run --N 100001", "to 100,000, not 100001"),
        ("run --N 15.5", "not 15.5"),
        ("run --runs 0", "from 1 to 10,000,000, not 0"),
        ("run --seed -1", "seed must be a whole number from 0"),
        ("run --workers 0", "workers must be a whole number from 1"),
        ("run --eta 7", "eta must be a whole number from 8 to 150, not 7"),
        ("exact --N 60 --eta 61", "from 8 to 60, not 61"),
        ("mean --eta 9.5", "not 9.5"),
        ("sweep --N 60,150 --eta 10,100 --dry-run", "eta = 100 exceeds N = 60"),
        ("sweep --c 2 --start 5,5,5 --dry-run", "implies c = 3"),
        ("reproduce --eta 20", "only for eta = N and eta = 10"),
        ("run --start 5,-1,3", "not -1"),
        ("run --start 5", "from 2 to 50, not 1"),
        ("run --start 5,5 --c 3", "implies c = 2"),
        ("run --out /no/such/folder/r.csv", "cannot write"),
        ("run --colour red", "--colour"),
        ("run --runs 2.000", "write 2000 or 2,"),
        ("run --start 50%,30%", "add up to 0.8"),
        ("sweep --N 5.000 --dry-run", "write 5000 or 5,"),
        ("reproduce --runs 2.000", "write 2000 or 2,"),
        ("exact --N 3000", "plurality run"),
        ("exact --cdf-at 5,-1", "not '-1'"),
    ],
)
def test_bad_input_is_one_sentence(call, line, words):
    code, out, err = call(line)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert words in err


@pytest.mark.parametrize("name", ["run --runs 1", "exact"])
@pytest.mark.parametrize(
    ("lines", "p", "start"),
    [
        (["--p 0,6 --c 2 --N 1.000", "-p 60% -c 2 -N 1,000", "--P=0.6 --C 2 --n 1 000"], 0.6, [500, 500]),
        (["–p 0,6 —c 2 -n '1\u00a0000'", "-p0.6 -c2 -N1e3", "--p 6e-1 --c 2.0 --N 1_000"], 0.6, [500, 500]),
        (["--start '7;5;3'", "--start '7 5 3'", "-start 7 5 3", "--start 7, 5, 3"], 0.35, [7, 5, 3]),
        (["--start 0.5,0.3,0.2", "--N 150 --start 50%,30%,20%"], 0.35, [75, 45, 30]),
    ],
)
def test_settings_as_people_type_them(call, name, lines, p, start):
    results = [strict(call(f"{name} {line} --json")[1]) for line in lines]
    assert [(result["p"], result["start"]) for result in results] == [(p, start)] * len(lines)


def test_shares_are_shown_as_counts(call):
    assert "N = 20, start 7,7,6:" in call("run --start 1/3 1/3 1/3 -N 20 --runs 1")[1]


def test_times_keep_their_meaning(call):
    for text, times in (("7,5", [7, 5]), ("1.234", [1.234]), ("'7,5;10'", [7.5, 10]), ("0,inf", [0, None])):
        result = strict(call(f"exact -c 2 -N 10 --cdf-at {text} --json")[1])
        assert [time["sweeps"] for time in result["cdf_at"]] == times


def test_a_long_seed_is_reported_as_one_that_repeats_it(call):
    first = strict(call(f"run --runs 5 --seed {2**127} --json")[1])
    assert strict(call(f"run --runs 5 --seed {first['seed']:,} --json")[1]) == first


def test_sweep_axes_as_people_type_them(call):
    rows = call("sweep -p 0,3:0,4:0,05 -c 2:3 -N 20 30 --runs 1 --dry-run")[1].splitlines()[1:-1]
    wanted = [[p, c, N] for p in ("0.3", "0.35", "0.4") for c in "23" for N in ("20", "30")]
    assert [row.split() for row in rows] == wanted


@pytest.mark.parametrize("line", ["run --out {}/r.xlsx", "run --out {}/r.ODS", "sweep --out {}/r.xls"])
def test_a_workbook_is_refused_before_any_work(call, tmp_path, monkeypatch, line):
    monkeypatch.delattr("engine.sampling.sampler.Sampler.fill")
    code, _, err = call(line.format(tmp_path))
    assert (code, list(tmp_path.iterdir())) == (2, [])
    assert "writes CSV" in err


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_output_in_a_narrow_encoding(call, monkeypatch, encoding):
    out, err = (io.TextIOWrapper(io.BytesIO(), encoding, write_through=True) for _ in range(2))
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", out)
        patch.setattr(sys, "stderr", err)
        patch.setattr("engine.paper.growth_rows", lambda *arguments: [])
        patch.setattr("engine.paper.mean_rows", lambda *arguments: {})
        patch.setattr("engine.paper.TABLES", {})
        codes = [call(line)[0] for line in ("reproduce --runs 2", "run --help", "show 表→")]
    assert codes == [0, 0, 2]
    assert b"a in <T> ~ exp(aN)" in out.buffer.getvalue()
    assert b"Cannot read ?->" in err.buffer.getvalue()


@pytest.mark.parametrize("kind", [EOFError, StopIteration, typer.Abort, ZeroDivisionError])
def test_an_unexpected_error_is_neither_ctrl_c_nor_silent(call, monkeypatch, kind):
    def fail(*arguments, **options):
        raise kind

    monkeypatch.setattr("rich.progress.Progress.update", fail)
    with pytest.raises(kind):
        call("exact -N 12")


def test_a_refused_run_leaves_the_old_file(call, tmp_path):
    (tmp_path / "r.csv").write_text("precious")
    assert call(f"run --runs 0 --out {tmp_path}/r.csv")[0] == 2
    assert [file.read_text() for file in tmp_path.iterdir()] == ["precious"]


@pytest.mark.parametrize("arguments", [{"p": True, "c": 3, "N": 9}, {"p": 0.3}, {"p": 0.3, "start": 55}])
def test_the_library_refuses_wrong_types(arguments):
    with pytest.raises(InputError):
        Model(**arguments)


@pytest.mark.slow
def test_the_engine_imports_no_ui_and_needs_no_cache_folder():
    code = (
        "import sys, engine.cli; from engine import Model; assert Model(0.3, 2, 6).exact().mean.sweeps > 1;"
        "assert not {'panel', 'bokeh', 'holoviews', 'param', 'dashboard'} & set(sys.modules)"
    )
    prelude = "import tempfile; tempfile.tempdir = '/dev/null';"
    nowhere = ENV | {"XDG_CACHE_HOME": "/dev/null", "NUMBA_CACHE_DIR": "/dev/null"}
    assert subprocess.run([sys.executable, "-c", prelude + code], env=nowhere).returncode == 0
