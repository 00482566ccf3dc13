"""Two crowds side by side, and the kinds of step that the first lesson has."""

import re

import pytest
from playwright.sync_api import expect

from engine import Model

# The share of a canvas that has the colour of the rings.
_RINGED = """(canvas) => {
  const {data} = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height)
  const pixels = new Uint32Array(data.buffer)
  return pixels.filter((pixel) => (pixel & 0xffffff) == 0x33241d).length / pixels.length
}"""


def test_two_crowds_show_the_engines_changes_and_fit_every_screen(visit):
    tab = visit("p=0.75&c=2&compare=1&speed=6&runs=100", paused=True)
    with tab.pressing("Pause", when=("agents_sweep", r"^\d\d")):
        tab.press("Play")
    tab.next_frame()
    for side, p, name in (("", 0.75, "Homophily"), ("2", 0.25, "Heterophily")):
        turns = int(re.sub(r"\D", "", tab.slot(f"turns{side}").inner_text()))
        run = Model(p, 2, 150).simulation(second=bool(side)).advance(turns / 150)
        tab.shows(f"crowd{side}", name)
        expect(tab.slot(f"changes{side}")).to_have_text(f"{run.changes:,}")
        expect(tab.page.locator(f"#counts{side} b")).to_have_text([str(count) for count in run.counts])
        assert run.changes / turns == pytest.approx(0.75 - p and 1, abs=0.01)
    frozen, restless = (tab.page.locator(name).evaluate(_RINGED) for name in ("#agents", "#agents2"))
    assert restless > 0.01 > 10 * frozen
    expect(tab.page.locator("[data-pane=triangle]")).to_be_hidden()
    assert (tab.violations(), tab.overflowing()) == ([], [])
    for size, present in (((1024, 768), True), ((360, 640), False)):
        tab.page.get_by_label("Projector").set_checked(present)
        tab.page.set_viewport_size({"width": size[0], "height": size[1]})
        tab.next_frame()
        for crowd in ("#agents", "#agents2"):
            expect(tab.page.locator(crowd)).to_be_in_viewport(ratio=0.99)
            assert min(tab.page.locator(crowd).bounding_box()[side] for side in ("width", "height")) > 110
        assert tab.overflowing(may_scroll="nothing" if present else "html") == []
        tab.page.set_viewport_size({"width": 1366, "height": 768})
    tab.type("c", 3)
    tab.wait_for_data("trajectory2/now", "d.x[0] == 0.5")


def test_names_terms_and_markup_in_a_lesson(visit):
    tab = visit("lesson=hostile", paused=True)
    expect(tab.slot("lesson_text").locator("em")).to_have_text("<img src=x id=injected>")
    expect(tab.slot("lesson_text").locator("a")).to_have_count(1)
    tab.press("camps")
    expect(tab.page.get_by_role("dialog", name="Camps")).to_contain_text(
        "All the agents who hold one opinion"
    )
    tab.page.keyboard.press("Escape")
    tab.press("Step")
    tab.shows("tally", re.compile(r"heard \d+ <b>Tea, \d+ \$& Coffee, \d+ green"))
    expect(tab.page.locator("#counts li").first).to_contain_text("<b>Tea:")
    tab.wait_for_data("trajectory/ticks", "d.text.includes('share of $& Coffee →')")
    tab.wait_for_data("shares/numbers", "d.text.includes('<b>Tea')")
    tab.wait_for_data("regions/labels", "d.text.includes('<b>Tea wins')")
    tab.press("Skip to consensus")
    tab.shows("status", "<b>Tea wins after")
    assert tab.page.locator("#injected, main b b").count() == 0
    tab.press("Close lesson")
    expect(tab.page.locator("#counts li").first).to_contain_text("1 blue")
