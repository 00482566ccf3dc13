"""`plurality.Dashboard` and `import plurality`, with no page."""

import doctest
import subprocess
import sys

import panel as pn
import pytest

import engine
import plurality
from plurality import Dashboard, Model


def test_it_offers_all_of_the_engine_and_loads_no_ui_until_asked():
    assert all(getattr(plurality, name) is getattr(engine, name) for name in engine.__all__)
    code = "import sys, plurality; plurality.Model; print({'panel', 'bokeh', 'param'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"


def test_the_examples_run():
    for module in (plurality, sys.modules[Dashboard.__module__]):
        failed, tried = doctest.testmod(module)
        assert tried > failed == 0


@pytest.mark.parametrize("own", ["engine.py", "dashboard.py", "dashboard/__init__.py"])
def test_a_file_of_the_users_that_is_in_the_way_is_named_and_not_run(tmp_path, own):
    (tmp_path / own).parent.mkdir(exist_ok=True)
    (tmp_path / own).write_text("print('ran')")
    command = [sys.executable, "-c", "import plurality; plurality.Dashboard"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout == ""
    assert f"{tmp_path / own.removesuffix('/__init__.py')} hides Plurality's" in done.stderr


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *(("p", bad) for bad in (1.5, "high", None, float("nan"))),
        *(("c", bad) for bad in (2.5, 21, 15)),
        *(("start", bad) for bad in ("junk", (5000, 1), 7)),
        ("eta", 13),
        ("lesson", "nothing"),
        ("tab", "Live"),
    ],
)
def test_a_bad_value_raises_and_changes_nothing(name, value):
    app, seen = Dashboard(N=12, start=(6, 3, 3)), []
    before = app.values()
    app.param.watch(seen.append, list(before))
    with pytest.raises(ValueError, match=name if name != "c" else "c|opinion"):
        setattr(app, name, value)
    assert (app.values(), seen) == (before, [])
    with pytest.raises(ValueError, match=r"."):
        Dashboard(**{"N": 12, name: value})
    app.p = 0.1
    assert [event.name for event in seen] == ["p"]


def test_values_bear_on_each_other_as_on_the_page_and_two_dashboards_are_apart():
    app, other = Dashboard(eta=200, N=300, start="50%,30%,20%"), Dashboard()
    assert app.model == Model(0.35, start=(150, 90, 60), eta=200)
    app.c = 4
    assert app.model == Model(0.35, 4, 300, eta=200)
    app.lesson = "More-Opinions"
    assert (app.lesson, app.c, app.eta, app.veiled) == ("more-opinions", 2, None, True)
    assert (other.model, other.samples, repr(other)) == (Model(0.35, 3, 150), None, "Dashboard()")
    with pytest.raises(TypeError, match="'n'"):
        Dashboard(n=30)


def test_a_widget_can_drive_it():
    slider = pn.widgets.FloatSlider(value=0.2)
    app = Dashboard(p=slider, height=500)
    slider.value = 0.7
    assert (app.model.p, app.height) == (0.7, 500)
