import re

import pytest
from playwright.sync_api import expect

from dashboard.palette import OPINIONS
from tests.browser.tab import PLOT

# The level labels of the triangles that reach past the side of their plot.
_CUT_OFF = f"""["trajectory", "regions"].flatMap((name) => {{
  const plot = {PLOT}(name), {{text, x, angle}} = plot.find("ticks").data
  const {{glyph}} = plot.view.model.renderers.find((it) => it.data_source.name == "ticks")
  const pen = new OffscreenCanvas(1, 1).getContext("2d")
  pen.font = `${{glyph.text_font_size.value}} ${{glyph.text_font.value}}`
  const room = (at) => Math.min(at = plot.view.frame.x_scale.compute(at), plot.size.width - at)
  return text.filter((words, i) => !angle[i] && pen.measureText(words).width / 2 > room(x[i]))
}})"""


def test_every_tab_passes_axe_and_fits_a_phone(visit):
    tab = visit(size=(390, 844), paused=True)
    tab.page.get_by_label("Compare with").check()
    tab.type("N", 30)
    tab.slot("hearing").click()
    for name, figure in (("Live", None), ("Theory", "split"), ("Scaling", "ecdfs"), ("Sweep", "heatmap")):
        tab.open(name)
        if figure:
            tab.figure_ready(figure)
        else:
            tab.page.locator("[data-plot=ecdf]").scroll_into_view_if_needed()
            tab.wait_for_data("ecdf/bands", "d.xs.length == 2")
        assert (tab.violations(), tab.overflowing(may_scroll="html")) == ([], [])
    ids = tab.page.locator("[id]").evaluate_all("(all) => all.map((it) => it.id)")
    assert [name for name in ids if ids.count(name) > 1] == []


@pytest.mark.parametrize(
    "query",
    ["", "c=20&N=3000&p=0.99&speed=1&deadline=1e9", "compare=1&c=2&p=0.1", "eta=10&overlay=blocks&c=5"],
)
def test_the_live_tab_fits_a_laptop_without_scrolling(visit, query):
    tab = visit(query, paused=True)
    expect(tab.page.locator(".readout-runs")).not_to_have_text("0")
    tab.press("Step")
    tab.shows("tally", "heard")
    assert tab.overflowing() == []


def test_the_keyboard_alone_with_reduced_motion(visit):
    tab = visit(reduced_motion="reduce")
    keyboard = tab.page.keyboard
    expect(tab.page.get_by_role("button", name="Play", exact=True)).to_be_visible()

    def tab_to(selector):
        for _ in range(40):
            keyboard.press("Tab")
            if tab.page.evaluate("(wanted) => document.activeElement.matches(wanted)", selector):
                return
        pytest.fail(f"Tab never reaches {selector}")

    size = "parseFloat(getComputedStyle(document.body).fontSize)"
    before = tab.page.evaluate(size)
    tab_to("[data-param=present]")
    keyboard.press("Space")
    assert tab.page.evaluate(size) > 1.2 * before
    keyboard.press("Space")
    for name in "pcN":
        tab_to(f"#{name}")
        keyboard.press("ArrowRight")
    expect(tab.page).to_have_url(re.compile("p=0.36&c=4&N=155&"))
    expect(tab.slot("sweep")).to_have_text("0.00")
    tab_to("#step")
    keyboard.press("Enter")
    tab.shows("announcement", "agent heard")
    tab_to("#start")
    keyboard.type("70, 20, 10\n")
    tab.shows_counts([70, 20, 10])
    tab.page.get_by_role("tab", name="Live").focus()
    keyboard.press("ArrowRight")
    expect(tab.page.locator("#theory-view")).to_be_visible()


@pytest.mark.parametrize(
    ("query", "size"),
    [
        ("present=1&p=0.99&c=3&N=3000", (1280, 720)),
        ("present=1&p=0.7&c=10&N=900&overlay=blocks", (1920, 1080)),
        ("present=1&eta=10", (1024, 768)),
        ("present=1", (960, 540)),
        ("embed=1", (800, 600)),
    ],
)
def test_the_projector_and_a_frame_show_sliders_and_three_plots_without_scrolling(visit, query, size):
    tab = visit(query, size, paused=True)
    expect(tab.page.locator(".readout-runs")).not_to_have_text("0")
    for name in ("trajectory", "regions"):
        tab.wait_for_data(f"{name}/now", "d.x.length")
    for selector in (
        "#p",
        "#c",
        "#N",
        *(f"[data-plot={name}]" for name in ("trajectory", "regions", "ecdf")),
    ):
        expect(tab.page.locator(selector)).to_be_in_viewport(ratio=0.99)
    assert tab.overflowing() == []
    assert tab.violations() == []
    assert tab.page.evaluate(_CUT_OFF) == []
    expect(tab.page.locator("header")).to_be_visible(visible="present" in query)
    if "present" in query:
        readouts = tab.page.locator("[class^=readout-]:visible")
        assert (
            min(readouts.evaluate_all("(all) => all.map((x) => parseFloat(getComputedStyle(x).fontSize))"))
            >= 24
        )
        labels = f"""["trajectory", "regions"].flatMap((name) => {PLOT}(name).view.model.renderers
            .flatMap(({{glyph}}) => (glyph.type === "Text" ? parseFloat(glyph.text_font_size.value) : [])))"""
        assert min(*tab.page.evaluate(labels), tab.page.evaluate(f"{PLOT}('ecdf').size.type")) >= 16


def test_at_twice_the_zoom_play_and_p_are_on_the_first_screen(visit):
    tab = visit("runs=100", (683, 384))
    for width, height, present in ((683, 384, False), (960, 540, False), (640, 360, True)):
        tab.page.get_by_label("Projector").set_checked(present)
        tab.page.set_viewport_size({"width": width, "height": height})
        tab.next_frame()
        assert tab.page.evaluate("scrollY") == 0
        for selector in ("#p", "[data-toggle=playing]"):
            expect(tab.page.locator(selector)).to_be_in_viewport(ratio=0.99)
        assert tab.overflowing(may_scroll="html") == []


def test_the_ends_of_the_sliders_say_what_is_true_there(visit):
    tab = visit("p=0.05&c=2", paused=True)
    expect(tab.page.get_by_text("keep to the bottom edge")).to_be_visible()
    tab.page.wait_for_function(f"{PLOT}('ecdf').view?.model.x_range.start > 20")
    tab.type("p", 1)
    expect(tab.page.get_by_text("No run ever finishes")).to_be_visible()
    tab.page.wait_for_function(f"{PLOT}('ecdf').view.model.x_range.start == 0")
    assert tab.overflowing() == []
    tab.open("Theory")
    tab.shows("cloud_note", "stays at the start")


def test_a_far_curve_is_pointed_to_and_blocks_say_what_they_do(visit):
    start = ",".join(["80"] * 7 + ["100", "120", "120"])
    tab = visit(f"p=0.7&c=10&N=900&runs=300&overlay=blocks&start={start}", paused=True)
    expect(tab.page.locator("[data-legend=ecdf]")).to_contain_text("off the axis, near 10³³")
    tab.wait_for_data("ecdf/pointers", "d.text.includes('▶')")
    assert tab.page.evaluate(f"{PLOT}('ecdf').view.model.x_range.end") < 12
    tab.wait_for_data("regions/labels", "d.text.join() == '9 wins,8 wins,10 wins,frozen'")
    assert tab.data("regions/blocks")["colour"][2][:7] == OPINIONS[9].colour
    tab.click_at("regions", 0.85, 0.07, click=False)
    expect(tab.page.get_by_text("Block 1 in the paper: 8→9, 10→9")).to_be_visible()
    assert not re.search(r"\de\d", tab.page.locator("body").inner_text())


def test_a_comparison_with_pins_and_a_deadline_fits_a_small_laptop(visit):
    tab = visit("compare=1&deadline=30&runs=100&N=30&pins=p:0.2+N:30;p:0.3+N:30", paused=True)
    expect(tab.page.locator("[data-legend=ecdf] li")).to_have_count(8)
    for width, height in ((1024, 768), (1180, 740)):
        tab.page.set_viewport_size({"width": width, "height": height})
        tab.next_frame()
        assert tab.overflowing(may_scroll="main") == []
        assert tab.control("deadline").evaluate("(box) => box.scrollWidth <= box.clientWidth")
