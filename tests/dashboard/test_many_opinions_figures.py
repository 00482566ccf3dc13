"""The figures and the words that say why more opinions are faster."""

import math

import pandas as pd
import pytest

from dashboard import words
from dashboard.fields import FIELDS
from dashboard.figures.camp_size import CAMP_SIZE
from dashboard.figures.trap_chance import TRAP_CHANCE
from dashboard.render.drawing.heatmap import put_in_real_units
from dashboard.state import State
from engine import Model
from engine.util.tasks import finish


def drawn(figure, **values):
    state = State(**values)
    inputs = figure.inputs(state.setting, state.values())
    drawing = figure.draw(finish(figure.compute(*inputs)), *inputs, *figure.option_values(state.values()))
    return drawing, pd.DataFrame(drawing.columns())


def keys(drawing):
    return [entry["label"] for entry in drawing.legend]


def test_a_cell_is_one_less_the_shortcut_probability_and_loads_its_setting():
    drawing, table = drawn(TRAP_CHANCE, N=60, seed=4)
    (row,) = table.query("p == 0.3 and c == 4").itertuples()
    shortcut = Model(0.3, 4, 60).sample(row.runs, seed=4).summary.shortcut_probability
    assert 0.2 < row.trap_chance == pytest.approx(1 - shortcut)
    loaded = State(p=0.3, c=4, N=60)
    assert drawing.targets[row.Index][2] == {name: getattr(loaded, name) for name in FIELDS}


def test_the_curve_over_the_map_is_the_threshold():
    drawing, _ = drawn(TRAP_CHANCE, N=60, seed=4)
    put_in_real_units(drawing)
    p, c = (
        axis.real(drawing.layers["lines"][name][0]) for axis, name in ((drawing.x, "xs"), (drawing.y, "ys"))
    )
    assert c == pytest.approx(2 * ((1 - p) / p) ** 2)
    assert c.max() > 19.5


def test_the_other_side_of_one_half_is_said_and_not_marked():
    trap, _ = drawn(TRAP_CHANCE, p=0.7, N=60, seed=4)
    assert "your p = 0.7 is not on it" in trap.note
    assert "nearest to your sliders" not in keys(trap)
    camps, table = drawn(CAMP_SIZE, p=0.3)
    assert "shows p = 0.65, not your 0.3" in camps.note
    assert camps.method.endswith("p = 0.65")
    assert set(table.p) == {0.65}


def test_the_medians_are_those_of_the_runs_beside_the_predicted_slope():
    drawing, table = drawn(CAMP_SIZE, p=0.65)
    (row,) = table.query("c == 5 and camp_size == 100").itertuples()
    assert row.median_sweeps == pytest.approx(Model(0.65, 5, 500).sample(row.runs).summary.median.sweeps)
    size, log10 = (drawing.layers["lines"][name][0][-1] for name in ("xs", "ys"))
    assert log10 == pytest.approx(-size * math.log10(4 * 0.65 * 0.35))


def test_with_few_heard_neither_law_is_drawn():
    for figure in (TRAP_CHANCE, CAMP_SIZE):
        drawing, table = drawn(figure, p=0.35, N=12, eta=8)
        assert not [label for label in keys(drawing) if "c*" in label or "predicted" in label]
        assert set(table.eta) == {8}


def test_runs_that_would_take_too_long_are_marked_and_give_no_number(monkeypatch):
    monkeypatch.setattr("dashboard.jobs.shared._MOST_SLICES", 1)
    trap, table = drawn(TRAP_CHANCE, N=11, seed=77)
    assert "would take too long" in keys(trap)
    assert table.trap_chance.isna().all()
    camps, table = drawn(CAMP_SIZE, p=0.66, seed=77)
    assert "28 of the points would take too long" in camps.note
    assert table.median_sweeps.isna().all()


def test_the_sentence_under_the_sliders_names_the_threshold_only_where_it_holds():
    assert words.outlook(Model(0.35, 6, 3000)).endswith("That is rare from c\u00a0=\u00a07.")
    assert "from 7 opinions on, the leader usually" in words.outlook(Model(0.35, 7, 3000))
    assert words.outlook(Model(1 / 3, 8, 3000)).endswith("=\u00a09.")
    assert "Smaller camps" in words.outlook(Model(0.65, 4, 3000))
    for model in (Model(0.2, 7, 3000), Model(0.25, 7, 300, eta=100), Model(0.35, start=(900, 900, *[9] * 5))):
        assert words.outlook(model).endswith(" sweeps.")
