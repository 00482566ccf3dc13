"""Any figure can be a lesson's pane, on a server and in a handout."""

import pytest
from playwright.sync_api import expect

from dashboard.page.handout.command import write
from tests.support import ROOT


@pytest.fixture(params=["served", "handout"])
def tab(request, visit, tmp_path, monkeypatch):
    if request.param == "served":
        yield visit("lesson=figures", paused=True)
    else:
        monkeypatch.setenv("PLURALITY_LESSONS", str(ROOT / "tests/browser/lessons"))
        write(tmp_path / "page.html", "figures", None, None)
        yield visit(url=(tmp_path / "page.html").as_uri(), wait=False, paused=True)


def test_figures_stand_among_the_panes_and_follow_the_step(tab):
    panes = tab.page.locator("#live-view > :visible[data-pane]")
    expect(tab.page.locator("[data-figure=law] .until-revealed")).to_be_visible()
    tab.press("This")
    tab.figure_ready("law")
    tab.shows("law_method", "Exact · p = 0.3, c = 3, N = 20")
    assert len(tab.data("law/lines")["xs"]) == 1
    tab.page.locator("input[type=range]#c").press("ArrowLeft")
    tab.shows("law_method", "c = 2")
    assert (panes.count(), tab.overflowing()) == (2, [])
    tab.press("Next step")
    for name in ("times", "curves"):
        tab.figure_ready(name)
    assert panes.evaluate_all("(all) => all.map((pane) => pane.dataset.figure)") == ["times", "curves"]
    expect(tab.page.locator("[data-figure=law]")).to_be_hidden()
