"""A pane's saved file and its copied Python come from one description, and so have the same data."""

import base64
import io
from urllib.parse import parse_qs

import holoviews as hv
import numpy as np
import pandas as pd
import pytest

from dashboard import link
from dashboard.figures import catalogue
from dashboard.figures.runs import corners_of
from dashboard.jobs import warmup
from dashboard.protocol import actions
from dashboard.state import State
from dashboard.views.context import Context
from dashboard.views.live.panes import PANES
from dashboard.views.tabs import Tabs
from engine import InputError, Model
from engine.util.tasks import finish
from tests.support import wait_until


class Page:
    def __init__(self, **values):
        warmup.wait()
        self.context = Context(State(**{"N": 60, "runs": 200} | values), calm=True, gap=0)
        self.tabs = Tabs(self.context)

    def until(self, condition):
        def refreshed():
            self.tabs.current.refresh()
            return condition(self.context.outbox.shown)

        wait_until(refreshed)

    def fill(self, **values):
        self.context.change(**values)
        self.until(lambda shown: not self.tabs.live.refresh() and not self.context.jobs.busy)

    def both(self, pane, sides):
        """The saved figure's sheet, and the Python's figure."""
        source, action = PANES[pane](self.context, self.tabs.live), actions.Save("", "svg", [], sides, None)
        return finish(source.sheet(action)), evaluated(source.python(action))


def evaluated(script):
    *lines, last = script.strip().splitlines()
    exec("\n".join(lines), names := {})
    return eval(last, names)


def side(model, index=0, skipped=False, changed=False, earlier=()):
    """As the page describes a run, which is played here by hand."""
    first = model.replace(p=0.1) if changed else model
    run, changes = first.simulation(1, index // 2 + 1, second=bool(index % 2)).advance(1), []
    if changed:
        run.p = model.p
        run.advance(0.5).convert([1, 2], 2)
        changes = [
            {"step": 60, "live": {"p": model.p}, "agents": [], "opinion": 0},
            {"step": 90, "live": None, "agents": [1, 2], "opinion": 1},
        ]
    step = round(run.advance(0.3).sweeps * model.N)
    counts = list((run.skip() if skipped else run).counts)
    history = {
        "setting": first.as_dict(),
        "seed": 1,
        "index": index,
        "changes": changes,
        "endless": False,
        "step": step,
        "skipped": skipped,
    }
    corners = corners_of(run)
    return {
        "run": history,
        "earlier": [each["run"] for each in earlier],
        "counts": counts,
        "corners": corners,
        "log10": 0.3,
    }


def parts(figure):
    return list(figure) if isinstance(figure, hv.Layout) else [figure]


def curves_of(figure):
    return [
        np.column_stack([each.dimension_values(0), each.dimension_values(1)])
        for each in figure.traverse(specs=[hv.Curve, hv.Scatter])
    ]


@pytest.mark.parametrize("versus", [None, "p", "c"])
@pytest.mark.parametrize("pane", ["triangle", "shares", "agents", "map"])
def test_a_run_that_was_steered_persuaded_and_skipped(pane, versus):
    page = Page(
        p=0.3, c=4 if versus == "c" else 3, compare=bool(versus), versus=versus or "p", underlay=versus == "p"
    )
    models = [Model(**setting.as_dict()) for setting in page.context.state.settings]
    sides = [
        side(model, 2 + i, i == 0, changed=True, earlier=[side(model, i, True)])
        for i, model in enumerate(models)
    ]
    sheet, figure = page.both(pane, sides)
    assert "skipped at 1.80 sweeps to consensus after" in sheet.settings
    assert len(sheet.panels) == (1 if pane == "map" else len(models))
    for drawing, drawn in zip(sheet.panels.values(), parts(figure), strict=True):
        if pane in ("shares", "agents"):
            pd.testing.assert_frame_equal(drawn.dframe(), pd.DataFrame(drawing.columns()))
            continue
        lines, points = drawing.layers["lines"], drawing.layers["points"]
        paths = [np.column_stack(line) for line in zip(lines["xs"], lines["ys"], strict=True)][-2:]
        for saved in [*(paths if pane == "triangle" else ()), np.array([[points["x"][-1], points["y"][-1]]])]:
            assert any(
                own.shape == saved.shape and np.allclose(own, saved, equal_nan=True)
                for own in curves_of(drawn)
            )
    if pane == "agents":
        for drawn, model, own in zip(parts(figure), models, sides, strict=True):
            assert np.bincount(drawn.dframe().opinion, minlength=model.c + 1)[1:].tolist() == own["counts"]


@pytest.mark.slow
@pytest.mark.parametrize("figure", [*catalogue.THEORY, *catalogue.SCALING], ids=lambda figure: figure.name)
def test_the_python_of_each_figure_gives_its_csv(figure, small_grids):
    page = Page(p=0.7, N=30, tab="theory" if figure in catalogue.THEORY else "scaling")
    view = page.tabs.current.views[figure.name]
    wait_until(
        lambda: view.refresh() or page.context.outbox.shown["figures"][figure.name]["state"] == "ready"
    )
    copied = evaluated(view.python(actions.Save(figure.name, "python", [], [], None))).dframe()
    saved, drawn = (
        pd.read_csv(io.StringIO(text)) for text in (view.drawing.to_csv(), copied.to_csv(index=False))
    )
    pd.testing.assert_frame_equal(drawn, saved, rtol=1e-6, atol=1e-9)
    assert len(saved) > 3


def test_pins_are_saved_copied_and_linked_with_their_seeds():
    page = Page(p=0.35, deadline=9)
    for values in ({}, {"seed": 2}, {"seed": 2}, {"seed": 1, "start": "30,20,10", "eta": 9}):
        page.fill(**values)
        page.context.handle(actions.Pin())
    page.fill(p=0.38, start="", eta=None, compare=True)
    sheet, figure = page.both("times", [side(Model(0.38, 3, 60))])
    pd.testing.assert_frame_equal(figure.dframe(), pd.DataFrame(sheet.panels[""].columns()))
    labels = [
        f"p = 0.35, {rest}"
        for rest in ("c = 3, N = 60, seed 1", "c = 3, N = 60, seed 2", "from 30,20,10, η = 9, seed 1")
    ]
    assert {*labels, "p = 0.38", "p = 0.62"} <= set(figure.dframe().curve)

    query = parse_qs(link.write(page.context.values))
    elsewhere = Page()
    elsewhere.fill(**link.read({name: [values[0].encode()] for name, values in query.items()})[0])
    assert elsewhere.context.outbox.shown["pinned"] == page.context.outbox.shown["pinned"]
    assert [curve["label"] for curve in page.context.outbox.shown["pinned"]] == labels


def test_pins_in_a_link_of_0_6():
    """Never edit the first text: it stands for the links that users keep."""
    state = State()
    assert state.change({"pins": "p:0.35 c:3 N:150 seed:1; p:0.3 c:2 N:60 eta:10 start:40,20 seed:2"}) == []
    kept = state.pins
    for bad, cause in (
        ("p:2", "In a pin, p must"),
        ("p=0.3", "written as"),
        ("c:2;" * 5, "At most 4"),
        ("N:9999", "3,000"),
    ):
        assert (cause in state.change({"pins": bad})[0], state.pins) == (True, kept)
    assert kept.endswith("eta:10 start:40,20 seed:2")


@pytest.mark.parametrize("values", [{"c": 2, "versus": "c"}, {"p": 0.5}])
def test_two_populations_of_one_setting_are_told_apart(values):
    page = Page(compare=True, **values)
    page.fill()
    model = Model(**page.context.state.setting.as_dict())
    for pane in ("triangle", "shares"):
        assert [name[-12:] for name in page.both(pane, [side(model), side(model, 1)])[0].panels] == [
            "population 1",
            "population 2",
        ]
    assert len({name for name, _ in downloaded(page, 2)}) == 2


def downloaded(page, count):
    page.context.outbox.take()
    page.context.handle(actions.DownloadRuns())
    files = []

    def arrived():
        page.tabs.live.times._deliver()
        if part := page.context.outbox.take().get("download"):
            files.extend([(part["name"], b"")] if part["first"] else [])
            files[-1] = (part["name"], files[-1][1] + base64.b64decode(part["data"]))
            page.context.handle(actions.NextPart())
            return part["last"] and len(files) == count

    wait_until(arrived)
    return files


def test_a_csv_of_a_curve_that_is_still_filling_says_how_many_runs_it_has():
    page = Page()
    page.context.change(runs=100_000)
    page.until(lambda shown: shown["texts"].get("runs", "0") != "0")
    ((name, data),) = downloaded(page, 1)
    assert name == f"runs_p0.35_c3_N60_seed1_first{len(data.splitlines()) - 1}.csv"


def test_the_map_is_that_of_its_label_and_a_run_of_other_settings_is_refused():
    page, before = Page(p=0.3), side(Model(0.3, 3, 60))
    page.fill()
    page.context.change(p=0.7)  # the page has yet to be sent the new map
    before["run"]["changes"] = [
        {"step": before["run"]["step"], "live": {"p": 0.7}, "agents": [], "opinion": 0}
    ]
    sheet, _ = page.both("map", [before])
    assert (sheet.settings[:7], sheet.panels[""].table["p"]) == ("p = 0.7", 0.7)
    page.context.change(eta=9)
    with pytest.raises(InputError, match="no picture yet"):
        page.both("map", [before])


def test_a_zoom_is_copied_in_real_units():
    page = Page(tab="theory")
    view = page.tabs._by_name["theory"].views["split"]
    wait_until(lambda: view.refresh() or view.drawing)
    figure = evaluated(view.python(actions.Save("split", "python", [0, 1, -2, 0], [], None)))
    options = figure.opts.get().kwargs
    assert (options["xlim"], options["ylim"]) == ((1, 10), (-2, 0))
