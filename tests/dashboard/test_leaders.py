"""The picture of the two largest camps, and when the Live tab shows it."""

import math
from urllib.parse import parse_qs

import numpy as np
import pandas as pd
import pytest
from matplotlib.path import Path

from dashboard import link
from dashboard.figures import leaders
from dashboard.figures.triangle_map import triangle_map
from dashboard.page.handout import scenes
from dashboard.paths import PACKAGE
from dashboard.render.drawing.ternary import to_xy
from dashboard.state import State
from dashboard.teaching.lessons import library
from dashboard.teaching.lessons.guide import Guide
from dashboard.views.context import Context
from engine import InputError, Model
from engine.util.tasks import finish
from plurality import Dashboard, plots
from tests.dashboard.test_shown import Page, side


def opened(query):
    """The state that a link gives, and the link that the page then shows."""
    asked, _ = link.read({name: [values[0].encode()] for name, values in parse_qs(query).items()})
    guide = Guide(context := Context(State()), *library.load(PACKAGE))
    assert guide.open_link(asked) == []
    return context.state, link.write(context.values, guide.step and guide.step.controls)


@pytest.mark.parametrize(
    ("query", "shown"),
    [
        ("c=3", "rate"),
        ("c=4", "leaders"),
        ("p=0.35&c=6&N=150&seed=1", "leaders"),
        ("p=0.35&c=6&N=150&seed=1&overlay=rate", "rate"),
        ("c=6&overlay=blocks", "blocks"),
        ("c=2&overlay=leaders", "leaders"),
        ("lesson=more-opinions&c=10", "rate"),
        ("lesson=more-opinions&c=10&overlay=leaders", "leaders"),
    ],
)
def test_the_map_that_a_link_shows_survives_a_reload(query, shown):
    state, again = opened(query)
    assert (state.overlay_shown, opened(again)[0].overlay_shown) == (shown, shown)


def test_a_program_that_names_an_overlay_keeps_it():
    assert Dashboard(c=6, overlay="rate").overlay_shown == "rate"
    app = Dashboard(c=6)
    assert app.overlay_shown == "leaders"
    app.overlay = "rate"
    assert app.overlay_shown == "rate"


@pytest.mark.parametrize(("named", "shown"), [({}, True), ({"overlay": "rate"}, False)])
def test_a_handout_has_the_picture_unless_a_lesson_keeps_the_triangle(named, shown):
    controls = {"c": 4, "N": 30} | named
    message = finish(scenes.shown_at(State(**controls), scenes.Plan(controls, {}, False, [])))
    assert ("leaders" in message.get("drawings", {})) == shown


@pytest.mark.parametrize("p", [0.2, 0.35, 0.6, 0.8])
def test_the_shade_is_where_the_leader_loses_or_the_runner_up_holds(p):
    """In the picture and under the path alike, against the exact rates of a large population."""
    areas = leaders.picture(Model(p, 5, 100)).layers["areas"]
    under = finish(triangle_map(Model(p, 5, 100), "leaders")).picture["layers"]["blocks"]
    seen = set()
    for shares in -np.sort(-np.random.default_rng(1).dirichlet([0.7] * 5, 40)):
        if abs(shares[1] / shares[0] - min(p, 1 - p) / max(p, 1 - p)) < 0.08:
            continue
        rates = Model(p, start=np.round(20_000 * shares).astype(int)).rates()
        shaded = rates[0].sum() > 0.3 * shares[0] if p < 0.5 else rates[1].sum() < 0.3 * shares[1]
        for layer, point in ((areas, shares[:2]), (under, to_xy(shares[:3] / shares[:3].sum()))):
            shapes = (Path(np.column_stack(shape)) for shape in zip(layer["xs"], layer["ys"], strict=True))
            assert any(shape.contains_point(point) for shape in shapes) == shaded
        seen.add(shaded)
    assert seen == {True, False}


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (Model(0.35, 6, 3000), "stays in the shade, as c\u00a0<\u00a06.9."),
        (Model(0.35, 7, 3000), "dips out of the shade, as c\u00a0>\u00a06.9,"),
        (Model(0, 20, 3000), "stays in the shade."),
        (Model(0.35, start=(90, 20, 20, 20)), "only gains"),
        (Model(0.5, 4, 100), "only gains"),
        (Model(0.7, 4, 100), "frozen"),
        (Model(0.8, start=(50, 40, 5, 5)), "holds out"),
        (Model(1, 4, 100), "Nobody"),
        (Model(0.35, 4, 100, eta=10), "only for η"),
    ],
    ids=str,
)
def test_the_note_says_where_the_flow_ends(model, words):
    assert words in leaders.picture(model).note


def test_the_figure_has_the_flow_and_the_run():
    model = Model(0.35, start=(10, 25, 5, 20))
    run = model.trajectory(2, points=9)
    table = plots.leaders(model, run).dframe().set_index(["curve", "sweep"])
    assert table.loc["run"].to_numpy().tolist() == [
        [share / 60 for share in sorted(row)[:-3:-1]] for row in run.drop(columns="sweep").to_numpy()
    ]
    for sweeps in (1, math.inf):
        assert table.loc["flow", sweeps].tolist() == pytest.approx(model.flow(sweeps)[[1, 3]])
    few = model.replace(eta=10)
    assert set(plots.leaders(few, few.simulation().advance(1)).dframe().curve) == {"run"}
    with pytest.raises(InputError, match="A run with c = 4 and N = 60 is not one of"):
        plots.leaders(Model(0.35, 5, 60), run)


def test_the_saved_picture_and_its_python_agree():
    page, model = Page(p=0.3, c=5, underlay=True), Model(0.3, 5, 60)
    sides = [side(model, 2, True, changed=True, earlier=[side(model)])]
    sheet, figure = page.both("map", sides)
    pd.testing.assert_frame_equal(figure.dframe(), pd.DataFrame(sheet.panels[""].columns()))
    assert sheet.panels[""].layers["points"]["x"][-1] == 1  # it was skipped to consensus
    (under_the_path,) = page.both("triangle", sides)[0].panels.values()
    assert "leader's agents leave" in [entry["label"] for entry in under_the_path.legend]
