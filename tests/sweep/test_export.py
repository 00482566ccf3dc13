import io
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import InputError, Model
from engine.chain.setting import Setting
from engine.results.statistics import ecdf
from engine.sweep.reader import read_rows
from tests.support import DATA, command

RELEASED = DATA / "runs-0.1.0.csv"  # never regenerated
TEXT = RELEASED.read_text()
TABLE = pd.read_csv(RELEASED)


def exported(samples):
    samples.write_csv(text := io.StringIO())
    return text.getvalue()


def read(text):
    return read_rows((text if isinstance(text, str) else text.to_csv(index=False)).encode())


@pytest.mark.parametrize(
    "model",
    [
        Model(0.35, start=(7, 0, 5, 3)),
        Model(0.99, 2, 3000),
        Model(1, 3, 9),
        Model(0.3, start=(0, 9)),
        Model(0.3, 3, 30, eta=9),
    ],
)
def test_an_export_opens_as_its_summary_and_ecdf(model):
    samples = model.sample(300, seed=4)
    (row,), summary = read(exported(samples)), samples.summary
    assert (row.point.setting, row.runs) == (Setting(model.p, start=model.start, eta=model.eta), 300)
    assert (row.shortcut_probability, row.warning) == (
        summary.shortcut_probability,
        " ".join(summary.warnings),
    )
    names = ("mean_sweeps", "mean_high_sweeps", "median_sweeps", "mean_sweeps_to_two")
    assert [row.times[n] for n in names] == [
        summary.mean,
        summary.mean.high,
        summary.median,
        summary.mean_to_two,
    ]
    np.testing.assert_array_equal(row.ecdf, ([], []) if model.why_never else ecdf(samples.log10_sweeps))


def test_show_gives_the_command_that_repeats_the_runs(capsys, tmp_path):
    Model(0.6, start=(9, 5, 3), eta=9).sample(50, seed=2**100).write_csv(tmp_path / "a.csv")
    code, out, _ = command(capsys, f"show {tmp_path}/a.csv")
    assert (code, "100.0%  " + "#" * 40 in out) == (0, True)
    command(capsys, f"{out.split('To repeat them: plurality ')[1]} --out {tmp_path}/b.csv")
    assert (tmp_path / "a.csv").read_text() == (tmp_path / "b.csv").read_text()


FORMS = {
    "as released": TEXT.encode(),
    "German Excel": TABLE.to_csv(index=False, sep=";", decimal=",", float_format="%.10g").encode("utf-8-sig"),
    "rounded": TABLE.round({"log10_sweeps": 2, "sweeps_to_two": 1}).to_csv(sep="\t").encode("utf-16"),
    "sorted": TABLE.sort_values("sweeps").iloc[:, ::-1].to_csv(index=False).encode(),
    "no logarithms": TABLE.drop(columns=["log10_sweeps", "log10_sweeps_to_two"]).to_csv().encode(),
    "version as a date": TABLE.assign(version="00.01.2000").to_csv().encode(),
    "joined to itself": (TEXT + "\ufeff" + TEXT).encode(),
}


@pytest.mark.parametrize("data", FORMS.values(), ids=FORMS)
def test_a_released_export_reads_the_same_however_it_was_saved(data):
    (row,) = read_rows(data)
    assert (row.runs, row.shortcut_probability, row.warning) == (40, 0.325, "")
    times = [row.times[name].sweeps for name in ("mean_sweeps", "median_sweeps", "mean_sweeps_to_two")]
    assert times == pytest.approx([33.83633333, 27.42, 4.273])
    assert row.commands[0].startswith(
        "plurality run --p 0.35 --start 70,50,30 --runs 40 --seed 123456789012345"
    )


@pytest.mark.parametrize(
    ("cells", "lost"), [({"seed": "1.23457E+14"}, "seed"), ({"start": "30/5/70"}, "start")]
)
def test_a_spoilt_cell_costs_only_the_command(cells, lost):
    (row,) = read(TABLE.assign(**cells))
    assert (row.times, row.commands) == (read(TEXT)[0].times, ())
    assert f"The {lost} cannot be read" in row.warning


@pytest.mark.parametrize("cell", ["50100", "50,100", "50\u00a0100", "50.100"])
def test_a_start_that_became_one_number(cell):
    assert read(TABLE.assign(c=2, start=cell))[0].point.start == (50, 100)


def test_filtered_rows_are_pointed_out():
    assert "Only 39 of 40 runs" in read(TABLE.drop(index=7))[0].warning


def test_joined_exports_pool_seeds_and_keep_starts_apart():
    even, uneven = Model(0.3, 2, 10), Model(0.3, start=(7, 3))
    parts = even.sample(30, 1), uneven.sample(20, 1), even.sample(50, 1), even.sample(10, 2)
    rows = read("".join(map(exported, parts)))
    assert [(row.point.start, row.runs, len(row.commands)) for row in rows] == [
        ((5, 5), 60, 2),
        ((7, 3), 20, 1),
    ]
    assert rows[0].times["mean_sweeps"].sweeps == pytest.approx(
        np.append(parts[2].sweeps, parts[3].sweeps).mean()
    )


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ({"sweeps": 1.5}, "Line 2: sweeps .* disagree"),
        ({"sweeps": "4. Mai"}, "Line 2: sweeps should be a number"),
        ({"sweeps": "", "log10_sweeps": ""}, "Line 2: sweeps is empty"),
        ({"minority_at_two": 99}, "minority_at_two must be a whole number from 0 to 75"),
        ({"run": 0}, "run 0 of seed 123456789012345 is there twice"),
        ({"p": 1}, "whether this run ends disagrees"),
    ],
)
def test_what_cannot_be_read_names_its_cause(cells, cause):
    with pytest.raises(InputError, match=cause):
        read(TABLE.assign(**cells))


@given(st.sampled_from(list(re.finditer("[^,\n]+", TEXT[:400]))), st.text("0159.,-einfa% \n", max_size=6))
def test_damage_gives_rows_or_a_message_and_never_a_crash(cell, damage):
    try:
        outcome = read(TEXT[: cell.start()] + damage + TEXT[cell.end() :])
    except InputError as error:
        outcome = str(error)
    assert len(outcome) > 0


@pytest.mark.parametrize("order", [1, -1])
def test_an_export_from_before_eta_joins_a_later_one(order):
    later = exported(Model(0.35, start=(70, 50, 30), eta=10).sample(7))
    assert [(row.point.setting.eta, row.runs) for row in read("".join([TEXT, later][::order]))] == [
        (10, 7),
        (150, 40),
    ]
