"""A sweep's figures, from the tables that users really have, and the map of the speed-up."""

import io
import math
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dashboard import link
from dashboard.figures import speedup, sweeps
from dashboard.figures.sweep_table import Table
from dashboard.render.drawing.drawing import Drawing
from dashboard.render.drawing.heatmap import cell_text
from dashboard.render.drawing.legend import round_logs, round_numbers, round_swatches
from dashboard.state import State
from dashboard.views.sweep.download import path_in_zip
from engine.chain.setting import Setting
from engine.sweep.point import Point
from engine.sweep.reader import read_rows
from engine.util.tasks import finish
from plurality import InputError, Model, Sweep, plots


@pytest.fixture(scope="module")
def summary():
    return Sweep([0.35, 0.5, 0.9], [2, 3], [30, 60], runs=100).run()


@pytest.fixture
def drawn(monkeypatch):
    """`plots.sweep`, up to the drawing that HoloViews is given."""
    monkeypatch.setattr("plurality.plots._sweeps.figure", lambda drawing, *others, **named: drawing)
    return plots.sweep


def table_of(drawing):
    return pd.read_csv(io.StringIO(drawing.to_csv()))


def test_the_speed_up_is_the_ratio_of_the_exact_means_or_of_the_medians(summary, drawn):
    found = table_of(drawn(summary, quantity="speed_up"))
    assert len(found) == 6
    for row in found.itertuples():
        two, three = (Model(row.p, c, row.N).exact().mean for c in (2, 3))
        assert row.speed_up == pytest.approx(two / three)
    two, three = (summary.query(f"c == {c}").median_sweeps.to_numpy() for c in (2, 3))
    by_median = drawn(summary, quantity="median_speed_up", kind="heatmap")
    assert table_of(by_median).median_speed_up.tolist() == pytest.approx(two / three)
    assert re.search("The greatest is .* at p = 0.9, c = 3, N = 60", by_median.note)
    with pytest.raises(InputError, match="needs c = 2"):
        drawn(summary.query("c == 3"), quantity="speed_up")


def test_a_speed_up_of_a_distrusted_mean_is_withheld(summary, drawn):
    unsolved = summary.drop(columns=["exact_mean_sweeps", "log10_exact_mean_sweeps"])
    distrusted = unsolved.groupby(["p", "N"]).heavy_tail.max().astype(bool).tolist()
    assert any(distrusted)
    for kind in ("curves", "heatmap"):
        drawing = drawn(unsolved, quantity="speed_up", kind=kind)
        assert table_of(drawing).speed_up.isna().tolist() == distrusted
        assert f"withheld at {sum(distrusted)} of 6" in drawing.note


def test_the_title_says_how_the_means_were_found_and_what_a_mark_means(summary, drawn):
    for kind, mark in (("curves", "hollow"), ("heatmap", "starred")):
        title = drawn(summary, kind=kind, N=60).method
        assert (title.split()[0], f"At {mark} points" in title) == ("Exact", True)
    assert drawn(summary, quantity="median_sweeps", N=60).method.startswith("Sampled")


class Polars:
    """What `plots.sweep` uses of a polars frame, whose empty cells are None."""

    def __init__(self, frame):
        self._frame = frame.astype(object).where(frame.notna(), None)

    def to_dicts(self):
        return self._frame.to_dict("records")


@pytest.mark.parametrize(
    "convert",
    [
        pd.DataFrame.convert_dtypes,
        Polars,
        lambda frame: frame.set_index(["p", "c", "N"]),
        lambda frame: frame.astype({"c": float, "start": "category", "median_sweeps": "float32"}),
        lambda frame: frame.drop(columns=frame.filter(like="log10").columns),
    ],
)
def test_a_converted_table_draws_the_same(summary, drawn, convert):
    for quantity in ("mean_sweeps", "median_sweeps", "shortcut_probability"):
        own, converted = (drawn(frame, quantity=quantity, N=60) for frame in (summary, convert(summary)))
        pd.testing.assert_frame_equal(table_of(converted), table_of(own))


def test_an_edited_column_and_a_new_one_are_drawn_as_given(summary, drawn):
    for name in ("median_sweeps", "mean_sweeps", "q95_sweeps", "mine"):
        edited = summary.assign(**{name: np.arange(1.0, 13) * 1000})
        edited.loc[1, name] = np.nan
        heights = drawn(edited, "p", "c", quantity=name, N=60).layers["points"]["y"]
        expected = edited.query("N == 60").sort_values(["c", "p"])[name].dropna()
        assert heights == pytest.approx(expected.tolist() if name == "mine" else np.log10(expected).tolist())
    for frame, quantity, cause in (
        (summary, "start", "must hold numbers"),
        (summary, "nothing", "may also be a column"),
        (summary.to_numpy(), "mean_sweeps", "not a ndarray"),
    ):
        with pytest.raises(InputError, match=cause):
            drawn(frame, quantity=quantity, N=60)


def test_a_hundred_p_by_a_hundred_n_make_a_heat_map(summary):
    (row, *_) = read_rows(summary.to_csv().encode())
    points = (Point.of(p / 100, row.point.c, N, {}, ()) for p in range(100) for N in range(10, 110))
    table = Table("", tuple(replace(row, point=point) for point in points))
    drawing = sweeps.HEATMAP.draw(table, "mean_sweeps", "p", "N", *[""] * 5)
    assert (len(drawing.layers["boxes"]["fill"]), drawing.layers["labels"]["text"]) == (10_000, [])


def test_all_files_of_a_pattern_are_drawn(tmp_path, drawn):
    for task, (p, seed) in enumerate([(0.3, 1), (0.4, 1), (0.4, 2)]):
        Model(p, 2, 20).sample(9, seed=seed).write_csv(tmp_path / f"task-{task}.csv")
    assert table_of(plots.runs(tmp_path / "task-*.csv")).setting.nunique() == 3


def test_a_held_value_is_in_the_link_and_outlives_a_table_that_lacks_it(summary):
    query = link.write(State(held_N="60", frame=40).values())
    assert {"held_N=60", "frame=40"} < set(query.split("&"))
    rows = tuple(read_rows(summary.to_csv().encode()))
    partial = tuple(row for row in rows if row.point.N == 30)
    held = [Table("", each, near={"N": 20}).held({"N": "60"})["N"][0] for each in (partial, rows)]
    assert (held, Table("", rows, near={"N": 20}).held({"N": ""})["N"][0]) == (["30", "60"], "30")


def test_the_zip_unpacks_where_the_command_looks_and_never_above():
    paths = {"results/a b": "results/a b", "./a/b/": "a/b", "a\\b": "a/b", ".hidden": ".hidden", "a?b": "a_b"}
    paths |= {
        "/tmp/a": "a",
        "../a": "a",
        "~/a": "a",
        "C:\\a": "a",
        ".": "sweep",
        "a/..": "sweep",
        "/": "sweep",
    }
    assert {out: str(path_in_zip(out)) for out in paths} == paths


def test_a_column_of_floats_is_written_as_floats(tmp_path):
    Sweep([0.4, 1], [2, 3], 10, runs=7).run(tmp_path)
    cells = pd.read_csv(tmp_path / "summary.csv", dtype=str).filter(regex="^p$|sweeps|probability")
    assert not [cell for cell in cells.to_numpy().ravel() if str(cell).isdigit()]
    assert "0.0" in cells.to_numpy()
    assert Drawing("", table={"x": [0, None, 0.5], "n": [1, None, 2]}).to_csv() == "x,n\n0.0,1\n,\n0.5,2\n"


@given(st.floats(-20, 700), st.floats(1e-3, 700))
def test_a_legend_has_a_few_round_values_in_its_range(low, width):
    for levels in (round_logs(low, low + width), round_numbers(low, low + width)):
        assert 2 <= len(levels) <= 7
        assert low - 1e-6 <= min(levels) < max(levels) <= low + width + 1e-6


def test_legends_and_cells_as_they_are_written():
    def labels(low, high):
        return [label for label, _ in round_swatches(["a", "b"], math.log10(low), math.log10(high), log=True)]

    assert labels(5.22, 506_719) == ["10", "100", "1,000", "10,000", "10⁵"]
    assert labels(4.1, 61) == ["5", "10", "20", "50"]
    assert labels(2.9e8, 5.1e8) == ["3×10⁸", "3.5×10⁸", "4×10⁸", "4.5×10⁸", "5×10⁸"]
    texts = [cell_text(log10, True, 9, 3) for log10 in (-0.3, 1.5, 3.2, 12.9, 12.999, 216.4)]
    assert texts == ["0.50", "31.6", "1,585", "7.9×10¹²", "1.0×10¹³", "10²¹⁶"]


def speed_up_map(setting):
    (subject,) = speedup.SPEEDUP.inputs(setting, {})
    return speedup.SPEEDUP.draw(finish(speedup.SPEEDUP.compute(subject)), subject, setting.p)


def test_the_map_of_the_speed_up_follows_n_and_c(monkeypatch):
    monkeypatch.setattr(speedup, "_MAP_N", (12,))
    found = table_of(speed_up_map(Setting(0.35, 4, 25))).set_index(["p", "N"]).speed_up
    assert found[0.95, 25] == pytest.approx(Model(0.95, 2, 25).exact().mean / Model(0.95, 4, 25).exact().mean)

    drawing = speed_up_map(Setting(0.35, 20, 70))
    two, twenty = (Model(0.35, c, 70).sample(100).summary.median for c in (2, 20))
    assert table_of(drawing).set_index(["p", "N"]).speed_up[0.35, 70] == pytest.approx(two / twenty)
    assert ("median" in drawing.method, "Exact means would take too long" in drawing.note) == (True, True)

    monkeypatch.setattr(speedup, "_SLICES", 1)
    monkeypatch.setattr(speedup, "_FEWEST_RUNS", 100)
    drawing = speed_up_map(Setting(0.35, 20, 2999))
    assert ("…" in drawing.layers["labels"]["text"], "A cell with …" in drawing.note) == (True, True)
