"""`plurality.Dashboard` and `import plurality`, with no browser."""

import doctest
import json
import subprocess
import sys

import panel as pn
import pytest
from param.parameterized import batch_call_watchers

import engine
import plurality
from dashboard.jobs import threads
from dashboard.protocol.channel import Channel, Packet
from plurality import Dashboard, Model
from tests.support import wait_until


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
        *(("c", bad) for bad in (2.5, 21)),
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
    with pytest.raises(ValueError, match=name):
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


def test_a_setting_that_was_not_asked_for_makes_room_as_on_the_page():
    app = Dashboard(eta=100)
    app.N = 60
    assert (app.eta, app.model) == (None, Model(0.35, 3, 60))
    app.eta = 50
    app.start = (6, 3, 3)
    assert (app.eta, app.N) == (None, 12)
    app.c = 15
    assert app.model == Model(0.35, 15, 15)
    for clash in ({"N": 12}, {"N": 60, "eta": 100}, {"c": 20, "N": 19}):
        with pytest.raises(ValueError, match=r"N is|eta"):
            app.param.update(clash)
        assert app.model == Model(0.35, 15, 15)


class Page:
    """Stands in for the frame of a dashboard, and keeps the messages that it is sent."""

    def __init__(self, app, scheduled):
        self._scheduled = scheduled
        self.app, self.messages, self._channel = app, [], Channel(f"page{id(self)}")
        app._send_msg = self._hear
        app._handle_msg(str(self._channel.packet("open")))

    def _hear(self, raw):
        self.messages += map(json.loads, self._channel.hear(Packet.read(raw)))

    def until(self, condition):
        """Meanwhile make the calls that the dashboard has scheduled, as Panel would."""

        def met():
            while self._scheduled:
                self._scheduled.pop(0)()
            return condition()

        wait_until(met)

    def all(self, kind):
        return [message[kind] for message in list(self.messages) if kind in message]

    def act(self, *actions):
        for packet in self._channel.send(json.dumps(actions)):
            self.app._handle_msg(str(packet))

    def leave(self):
        self.app._handle_msg(str(self._channel.packet("leave")))


@pytest.fixture
def open_page(monkeypatch):
    pages, scheduled = [], []
    monkeypatch.setattr(threads, "way_back", lambda document: scheduled.append)
    yield lambda app: pages.append(Page(app, scheduled)) or pages[-1]
    for page in pages:
        page.leave()


def position(counts, **others):
    fields = {"seed": 1, "number": 2, "step": 45, "log10": None, "counts": counts}
    return {"do": "position", "setting": {"c": len(counts), "N": sum(counts)}} | fields | others


def test_a_widget_goes_on_driving_it_after_the_page_or_a_refusal_has_set_the_value(open_page):
    slider, size = pn.widgets.FloatSlider(value=0.2), pn.widgets.IntSlider(value=30, end=100)
    app = Dashboard(p=slider, N=size, runs=1)
    page = open_page(app)
    page.act({"do": "set", "values": {"p": "0.5"}})
    page.until(lambda: app.p == 0.5)
    app.start = (20, 10, 10)
    with pytest.raises(ValueError, match="lesson"):
        app.lesson = "nothing"
    slider.value, size.value = 0.7, 90
    assert app.model == Model(0.7, 3, 90)


def test_a_report_that_comes_just_as_python_sets_a_value_does_not_undo_it(open_page):
    app = Dashboard(N=30, runs=1)
    page = open_page(app)
    with batch_call_watchers(app):
        app.p = 0.7
        page.act(position([20, 6, 4]))
        page.until(lambda: app.counts == (20, 6, 4))
    page.until(lambda: any(values.get("p") == 0.7 for values in page.all("values")))
    assert app.p == 0.7


def test_the_run_is_read_only_and_never_that_of_another_model(open_page):
    app, seen = Dashboard(N=30, runs=1), []
    app.param.watch(lambda *events: seen.append((app.N, app.counts, app.sweeps, app.run)), ["N", "counts"])
    page = open_page(app)
    page.act(position([20, 6, 4]))
    page.until(lambda: seen)
    app.N = 60
    page.act(position([21, 5, 4]), position([30, 20, 10], seed=2), {"do": "set", "values": {"p": 0.1}})
    page.until(lambda: app.p == 0.1)
    assert set(seen) == {(30, (20, 6, 4), 1.5, 2), (60, (20, 20, 20), 0, 1)}
    page.act(position([60, 0, 0], log10=12))
    page.until(lambda: app.counts == (60, 0, 0))
    assert app.sweeps == pytest.approx(1e12)
    for name in ("counts", "sweeps", "run"):
        with pytest.raises(TypeError, match="Read-only"):
            setattr(app, name, getattr(app, name))


def test_a_page_hears_of_watchers_and_of_buttons_that_were_pressed_before_it_opened(open_page):
    app = Dashboard(runs=1)
    app.skip()
    app.N = 30  # the skip was meant for another run
    app.take_step()
    page = open_page(app)
    app.reset()
    page.until(lambda: len(page.all("press")) == 2)
    assert (page.all("press"), page.all("watched"), app.playing) == (["step", "reset"], [], False)
    watcher = app.param.watch(print, "sweeps")
    page.until(lambda: page.all("watched") == [True])
    app.param.unwatch(watcher)
    page.until(lambda: page.all("watched") == [True, False])


def test_panel_lists_only_the_settings_with_widgets_that_can_hold_them():
    app = Dashboard(eta=100)
    listed = pn.Param(app, show_name=False)
    widgets = {widget._param_name: widget for widget in listed.layout}
    assert list(widgets)[:5] == ["p", "c", "N", "eta", "network"]
    assert not widgets.keys() & {"width", "samples", "counts", "veiled", "sweep_p"}
    kinds = [type(widgets[name]).__name__ for name in ("p", "N", "eta", "seed", "deadline")]
    assert kinds == ["FloatSlider", "IntSlider", "IntInput", "IntInput", "FloatInput"]
    widgets["N"].value = 60
    assert (app.model, widgets["eta"].value) == (Model(0.35, 3, 60), None)
    assert pn.Column().param.width.precedence is None


@pytest.mark.parametrize(
    ("given", "size"),
    [
        ({}, (None, 720, None)),
        ({"height": 500}, (None, 500, None)),
        ({"width": 800}, (800, 720, None)),
        ({"sizing_mode": "stretch_both"}, (None, None, 480)),
        ({"sizing_mode": "stretch_height"}, (1100, None, 480)),
        ({"sizing_mode": "fixed"}, (1100, 720, None)),
    ],
)
def test_it_has_a_size_in_each_direction_and_panel_has_no_complaint(given, size):
    with pn.config.set(layout_compatibility="error"):
        app = Dashboard(**given)
    assert (app.width, app.height, app.min_height) == size
