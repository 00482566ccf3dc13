import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from dashboard.lessons.library import load
from dashboard.paths import PACKAGE

LESSONS, _ = load(PACKAGE)
_OVERFLOWING = """() => [...document.querySelectorAll("html, main, aside, header, .card, .readouts, .key")]
    .filter((x) => x.scrollWidth > x.clientWidth + 1 || (FITS && x.scrollHeight > x.clientHeight + 1))
    .map((x) => x.className || x.tagName)"""


def test_every_step_of_every_lesson(visit):
    tab = visit()
    tab.page.get_by_role("combobox", name="Lesson").select_option(next(iter(LESSONS)))
    for name, lesson in LESSONS.items():
        for number, step in enumerate(lesson.steps, 1):
            tab.shows("lesson_question", step.question)
            expect(tab.page).to_have_url(re.compile(f"lesson={name}" + f"&step={number}" * (number > 1)))
            assert float(tab.control("p").input_value()) == step.controls["p"]
            expect(tab.page.locator(".readout-runs")).to_have_text("0")
            expect(tab.slot("lesson_verdict")).to_be_empty()
            tab.press(step.choices[0])
            tab.shows("lesson_verdict", "As you predicted" if step.answer == 0 else step.choices[step.answer])
            measured = [re.compile(re.escape(measure.label) + r": [<>]?\d") for measure in step.measures]
            expect(tab.page.locator("[data-list=lesson_measured] li")).to_have_text(measured)
            expect(tab.page.locator(".readout-runs")).not_to_have_text("0")
            assert tab.page.evaluate(_OVERFLOWING.replace("FITS", "!x.matches('main')")) == []
            tab.press("Next step" if number < len(lesson.steps) else "Next lesson")
    expect(tab.page.locator("section.lesson")).to_be_hidden()


def test_a_lesson_step_has_its_own_link(visit):
    tab = visit("lesson=deadlines&step=2")
    tab.shows("lesson_place", "Step 2 of 3")
    assert (tab.control("N").input_value(), tab.control("deadline").input_value()) == ("900", "10")
    tab.press("About as long")
    tab.type("p", 0.5)
    tab.press("Restore")
    expect(tab.control("p")).to_have_value("0.35")
    tab.press("Next step")
    expect(tab.slot("lesson_verdict")).to_be_empty()
    tab.press("Back")
    tab.shows("lesson_verdict", "Over a billion")


def test_every_tab_passes_axe_and_fits_a_phone(visit):
    tab = visit("lesson=shortcut", size=(390, 844))
    tab.press("Yes, nearly always")
    tab.page.get_by_label("Compare with").check()
    tab.type("N", 30)
    for name, figure in (("Live", None), ("Theory", "split"), ("Scaling", "ecdfs"), ("Sweep", "heatmap")):
        tab.open(name)
        if name == "Sweep":
            tab.press("Run a preview")
        if figure:
            tab.figure_ready(figure)
        else:
            tab.page.locator("[data-plot=ecdf]").scroll_into_view_if_needed()
            tab.wait_for_data("ecdf/bands", "d.xs.length == 2")
        violations = Axe().run(tab.page).response["violations"]
        assert [(found["id"], [node["target"] for node in found["nodes"]]) for found in violations] == []
        assert tab.page.evaluate(_OVERFLOWING.replace("FITS", "!x.matches('html')")) == []


@pytest.mark.parametrize("query", ["", "c=20&N=3000&p=0.99&speed=1&deadline=1e9", "compare=1&c=2&p=0.1"])
def test_the_live_tab_fits_a_laptop_without_scrolling(visit, query):
    tab = visit(query)
    expect(tab.page.locator(".readout-runs")).not_to_have_text("0")
    tab.press("Step")
    tab.shows("tally", "heard")
    assert tab.page.evaluate(_OVERFLOWING.replace("FITS", "true")) == []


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
    expect(tab.page.locator("#counts b")).to_have_text(["70", "20", "10"])
    tab.page.get_by_role("tab", name="Live").focus()
    keyboard.press("ArrowRight")
    expect(tab.page.locator("#theory-view")).to_be_visible()
