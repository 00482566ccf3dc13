import re

from playwright.sync_api import expect

from tests.browser.tab import PLOT

LABELS_SHOW = f"{PLOT}('heatmap').view?.model.renderers.find((it) => it.glyph.type == 'Text').visible"


def test_what_is_held_outlives_a_reload_and_cell_labels_go_where_they_cannot_fit(visit):
    plan = "tab=sweep&N=30&sweep_p=0.55:0.95:0.05&sweep_c=2,3&sweep_N=20,30,40&sweep_runs=30"
    tab = visit(plan, size=(1440, 900), paused=True)
    tab.shows("loaded", "54 points from the whole sweep")
    expect(tab.control("held_N").locator("option:checked")).to_have_text("N = 30")
    tab.control("held_N").select_option(label="N = 40")
    expect(tab.page).to_have_url(re.compile("held_N=40"))
    tab.page.reload()
    tab.shows("heatmap_method", "the whole sweep, with 30 runs at each · N = 40")
    expect(tab.control("held_N").locator("option:checked")).to_have_text("N = 40")
    tab.page.wait_for_function(f"{LABELS_SHOW} === true")
    tab.page.set_viewport_size({"width": 390, "height": 844})
    tab.page.wait_for_function(f"{LABELS_SHOW} === false")
