"""Somebody's own Panel app: one that holds a `Dashboard`, and the plain one in the docs."""

import json
import re

import pytest
from playwright.sync_api import expect

from plurality import Dashboard, Model, plots
from tests.browser.plain_app import ECDF_POINTS, PATH
from tests.browser.tab import Tab
from tests.server import serving
from tests.support import BIN, ROOT

SCRIPT = """
import json
import panel as pn
import plurality

app = plurality.Dashboard(p=0.45, N=300, seed=4, runs=10)
reading, bound, reports = pn.pane.Str(css_classes=["reading"]), pn.Column(), []
app.on_msg(lambda event: '"position"' in event.data and reports.append(event.data))

def read():
    reading.object = json.dumps([app.counts, app.sweeps, app.run, len(reports)])

def bind():
    bound.append(pn.bind(lambda sweeps: f"Bound at {sweeps}", app.param.sweeps))

def button(action):
    return pn.widgets.Button(name=action.__name__, on_click=lambda event: action())

buttons = pn.Row(*map(button, (read, bind, app.reset, app.take_step, app.skip)), reading, bound)
tabs = pn.Tabs(("Own", pn.Card(app, title="Fold", sizing_mode="stretch_width")), ("Other", "Nothing"))
pn.Column(buttons, tabs, sizing_mode="stretch_width").servable()
"""
MODEL = Model(0.45, 3, 300)


@pytest.fixture(scope="module")
def apps(tmp_path_factory):
    script = tmp_path_factory.mktemp("app") / "mine.py"
    script.write_text(SCRIPT)
    command = [BIN / "panel", "serve", script, ROOT / "docs/plain_app.py", "--address=127.0.0.1"]
    with serving(lambda port: [*command, f"--port={port}"]) as server:
        yield f"http://localhost:{server.port}"
        server.check_log()


def read_until(host, wanted):
    """The counts, the time, the run and the number of reports, as a plain read in Python gives them."""
    for _ in range(300):
        host.press("read")
        host.page.wait_for_timeout(100)
        text = host.page.locator(".reading pre").inner_text().strip()
        if text and wanted(*json.loads(text)):
            return json.loads(text)
    raise AssertionError(f"Python still reads {text}")


def test_python_follows_and_drives_the_run_even_in_a_card_and_tabs(visit, apps):
    host = visit(url=f"{apps}/mine", size=(1000, 950), wait=False)
    tab = Tab.framed(host.page)
    tab.wait_for_data("trajectory/trail", "d.x.length > 20")
    assert read_until(host, lambda *reading: True) == [[100, 100, 100], 0, 1, 0]
    expect(tab.page.locator("input[type=range]#p")).to_be_in_viewport()

    tab.press("Pause")
    counts, sweeps, run, _ = read_until(host, lambda counts, sweeps, run, reports: reports)
    tab.shows_counts(counts)
    simulation = MODEL.simulation(4, run=run)
    simulation.advance(sweeps)
    assert list(simulation.counts) == counts

    host.press("reset")
    read_until(host, lambda counts, sweeps, run, reports: (counts, sweeps) == ([100, 100, 100], 0))
    host.press("take_step")
    read_until(host, lambda counts, sweeps, run, reports: sweeps == 1 / 300)
    host.press("skip")
    counts, sweeps, *_ = read_until(host, lambda counts, sweeps, run, reports: max(counts) == 300)
    simulation = MODEL.simulation(4)
    simulation.advance(1 / 300)
    simulation.skip()
    assert (counts, sweeps) == (list(simulation.counts), pytest.approx(simulation.sweeps))

    tab.press("Pin")
    tab.type("p", 0.5)
    tab.press("Play")
    host.press("bind")
    bound = host.page.get_by_text("Bound at")
    for _ in range(3):
        expect(bound).not_to_have_text(bound.inner_text())
    for name in ("Fold", "Other", "Own", "Fold"):
        host.page.get_by_text(name, exact=True).click()
    tab = Tab.framed(host.page)
    expect(tab.control("p")).to_have_value("0.5")
    tab.wait_for_data("trajectory/trail", "d.x.length > 5")
    expect(tab.page.get_by_role("listitem").filter(has_text="p = 0.45")).to_be_visible()
    assert tab.overflowing("html") == []


def test_a_saved_page_says_that_it_needs_python(visit, tmp_path):
    Dashboard().save(tmp_path / "saved.html", resources="inline")
    host = visit(url=(tmp_path / "saved.html").as_uri(), wait=False)
    frame = host.page.frame_locator("iframe[title=Plurality]")
    expect(frame.get_by_text("needs a running Python")).to_be_visible()
    expect(frame.get_by_text("press Hand out")).to_be_visible()
    host.page.close()
    # Before 1.11, Panel asks a CDN for some style sheets of its own, and does without them.
    host.problems[:] = [
        each for each in host.problems if not re.search(r"cdn.holoviz.org/.*\.css|ERR_FAILED", each)
    ]


def test_the_plain_app_draws_the_run_as_it_goes_and_a_growing_ecdf(visit, apps):
    page = visit(url=f"{apps}/plain_app", wait=False).page
    page.wait_for_function(f"{ECDF_POINTS} > 100")  # twenty runs have forty at most
    drawn = page.wait_for_function(f"(x = {PATH}.data_source.data.x).length > 99 && [...x].slice(0, 99)")
    runs = (Model(0.35, 3, 150).simulation(1, run=run).advance(1) for run in range(1, 9))
    assert any(list(plots.path(run)["x"][:99]) == pytest.approx(drawn.json_value()) for run in runs)

    page.get_by_role("checkbox").uncheck()
    page.locator(".noUi-handle").nth(1).press("ArrowRight")
    page.wait_for_function(f"{PATH}.data_source.data.x.length == 1 && {ECDF_POINTS} < 100")
