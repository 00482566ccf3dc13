"""The short test that each Python gets: a run plays and its times fill in, however the page is served."""

import json
import re
from functools import partial

import pytest
from bokeh.util.token import get_token_payload
from playwright.sync_api import expect

from engine import Model
from tests.browser.tab import Tab
from tests.server import own_server, serving
from tests.support import BIN

NO_SECRETS = ["--include-cookies", "none", "--include-headers", "none"]
SCRIPT = """
import panel as pn
import plurality

app = plurality.Dashboard(p=0.65, N=300, runs=100)
button = pn.widgets.Button(name="Lower p", on_click=lambda event: setattr(app, "p", 0.3))
words = pn.bind(lambda p, runs: f"p is {p}, with {len(runs or ())}", app.param.p, app.param.samples)
pn.Column(app, button, words).servable()
"""


def plays(tab, model):
    tab.wait_until_ready()
    tab.wait_for_data("trajectory/trail", "d.x.length > 5")
    tab.press("Pause")
    expect(tab.page.locator(".readout-runs")).to_have_text("100")
    expect(tab.page.locator(".readout-median")).to_have_text(str(model.sample(100).summary.median))


def panel_serve(*arguments, **options):
    return serving(
        lambda port: [BIN / "panel", "serve", *arguments, "--address=127.0.0.1", f"--port={port}"], **options
    )


def test_panel_serve_shows_what_runs_even_when_it_reuses_a_page(visit):
    with panel_serve("dashboard", "--reuse-sessions") as server:
        for p, c, note in ((0.5, 5, "c must be"), (0.45, 2, "did you mean seed")):
            slip = "start=30,30,30,30,30&c=99" if c == 5 else "c=2&sead=1"
            tab = visit(f"p={p}&runs=100&{slip}", url=server.url, wait=False)
            tab.shows("note", note)  # at once, since a note fades
            plays(tab, Model(p, c, 150))
            assert [tab.control(name).input_value() for name in "pc"] == [str(p), str(c)]
            tab.page.close()
        server.check_log()


@pytest.mark.parametrize(
    "start", [own_server, partial(panel_serve, "dashboard", *NO_SECRETS)], ids=["ours", "panel"]
)
def test_it_plays_a_link_from_a_course_page_and_puts_no_cookie_in_the_page(visit, start):
    """The link has a closing slash, escaped ampersands and a misspelt name."""
    with start() as server:
        cookie = {"name": "site", "value": "secret" * 460, "url": server.url, "httpOnly": True}
        tab = visit(url="about:blank", wait=False)
        tab.page.context.add_cookies([cookie])
        page = tab.page.goto(f"{server.url}/?p=0.45&amp;c=4&amp;N=60&sead=4&runs=100").text()
        tab.shows("note", "did you mean seed?")
        plays(tab, Model(0.45, 4, 60))
        tab.wait_for_data("shares/lines", "d.ys.length == 4")
        expect(tab.page).to_have_url(re.compile(r"\?p=0.45&c=4&N=60&seed=1&runs=100$"))
        assert "secretsecret" not in page
        if start is own_server:
            keyed = tab.page.request.get(f"http://127.0.0.1:{server.port}/dashboard?key=secret").text()
            assert ('id="token"' in page, "key=secret" in keyed, "Plurality" in keyed) == (False, False, True)
            fetched = tab.page.evaluate("performance.getEntries().map((entry) => entry.transferSize ?? 0)")
            assert (len(list(filter(None, fetched))), sum(fetched) < 10**6) == (2, True)
        else:
            token = json.loads(tab.page.locator("#token").text_content())
            assert "secretsecret" not in str(get_token_payload(token))
        tab.page.close()


def test_a_users_own_script_under_panel_serve(visit, tmp_path):
    (tmp_path / "mine.py").write_text(SCRIPT)
    with panel_serve("mine.py", cwd=tmp_path) as server:
        host = visit(url=f"http://localhost:{server.port}/mine", size=(1366, 900), wait=False)
        tab = Tab.framed(host.page)
        plays(tab, Model(0.65, 3, 300))
        host.press("Lower p")
        expect(tab.control("p")).to_have_value("0.3")
        tab.type("p", 0.5)
        expect(host.page.get_by_text("p is 0.5, with 100")).to_be_visible()
        assert host.page.url == f"http://localhost:{server.port}/mine?"
        host.page.close()
        server.check_log()
