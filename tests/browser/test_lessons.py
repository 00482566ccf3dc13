import re

import pytest
from playwright.sync_api import expect

from dashboard.lessons.library import load
from dashboard.paths import PACKAGE

LESSONS, _ = load(PACKAGE)
_GIVEAWAYS = ".status, #counts, .start, .outlook, .readouts, .legend, .key, .remark"


@pytest.mark.parametrize(
    ("size", "more"), [((390, 844), ""), ((800, 600), ""), ((1280, 720), "&present=1")], ids=str
)
def test_every_step_shows_only_what_it_names_and_fits(visit, size, more):
    tab = visit(f"lesson=triangle{more}", size)

    def fits(step):
        for selector in ("#question", ".steps", f"[data-pane={step.panes[0]}]"):
            expect(tab.page.locator(selector)).to_be_in_viewport(ratio=0.99)
        assert tab.overflowing(may_scroll="html" if size[0] < 700 else "nothing") == [], step.text

    for name, lesson in LESSONS.items():
        for number, step in enumerate(lesson.steps, 1):
            tab.shows("lesson_question", step.question or step.task)
            for kind, named in (("pane", step.panes), ("control", step.shown)):
                shown = tab.page.locator(f"[data-{kind}]:visible")
                assert set(shown.evaluate_all(f"(all) => all.map((x) => x.dataset.{kind})")) == set(named)
            if step.question:
                expect(tab.page).to_have_url(re.compile(rf"\?(present=1&)?lesson={name}(&step={number})?$"))
                expect(tab.page.locator(f":is({_GIVEAWAYS}):visible")).to_have_count(0)
                expect(tab.slot("lesson_verdict")).to_be_empty()
                fits(step)
                tab.press(step.choices[0])
                tab.shows(
                    "lesson_verdict", "As you predicted" if step.answer == 0 else step.choices[step.answer]
                )
                measured = [re.compile(re.escape(measure.label) + r": [<>]?\d") for measure in step.measures]
                expect(tab.page.locator("[data-list=lesson_measured] li")).to_have_text(measured)
            if "times" in step.panes:
                expect(tab.page.locator(".readout-runs")).not_to_have_text("0")
            fits(step)
            if (name, number) in (("triangle", 1), ("more-opinions", 2)):
                assert tab.violations() == []
            tab.press("Next step" if number < len(lesson.steps) else "Next lesson")
    expect(tab.page.locator("section.lesson")).to_be_hidden()


def test_a_step_has_its_own_link_and_can_be_restored(visit):
    tab = visit("lesson=deadlines&step=2")
    tab.shows("lesson_place", "Step 2 of 3")
    assert (tab.control("N").input_value(), tab.control("deadline").input_value()) == ("900", "10")
    tab.press("About as long")
    tab.type("N", 60)
    expect(tab.page).to_have_url(re.compile(r"\?p=0.35&c=3&N=60&"))
    tab.press("Restore")
    expect(tab.control("N")).to_have_value("900")
    tab.press("Next step")
    expect(tab.slot("lesson_verdict")).to_be_empty()
    tab.press("Back")
    tab.shows("lesson_verdict", "Over a billion")


def test_space_and_a_clicker(visit):
    tab = visit("lesson=homophily&present=1", (1280, 720))
    press, playing = tab.page.keyboard.press, tab.page.locator("[data-toggle=playing]")
    press("PageDown")
    tab.shows("lesson_verdict", "Hardly ever change")
    press("PageDown")
    tab.shows("lesson_place", "Step 2")
    tab.page.locator("#p").focus()
    press("Space")
    expect(playing).to_have_text("Play")
    tab.press("Reset")
    press("Space")
    expect(playing).to_have_text("Pause")
    tab.page.locator("#p").focus()
    press("PageUp")
    tab.shows("lesson_place", "Step 1")
    expect(tab.control("p")).to_have_value("0.8")
