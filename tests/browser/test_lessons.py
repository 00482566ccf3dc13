import re

import pytest
from playwright.sync_api import expect

from dashboard.paths import PACKAGE
from dashboard.teaching.lessons.library import load
from tests.browser.tab import Tab

LESSONS, _ = load(PACKAGE)
_GIVEAWAYS = ".status, #counts, .start, .outlook, .readouts, .legend, .key, .remark"


_SEEN = """() => {
  const named = (kind) => [...document.querySelectorAll(`[data-${kind}]`)]
    .filter((x) => x.checkVisibility()).map((x) => x.dataset[kind])
  return [named("pane"), named("control")]
}"""
_BELOW = (
    "(all) => all.filter((it) => document.querySelector(it).getBoundingClientRect().bottom > innerHeight)"
)
# What a run says depends on luck and on the moment, so each line of status is tried with a long sentence.
_LONG_STATUS = "Trapped (stand-off): expect consensus in about 880 trillion sweeps."
_CANNOT_HOLD = """(lines, sentence) => lines.filter((line) => {
  const said = [...line.childNodes]
  line.replaceChildren(sentence)
  const spills = line.scrollHeight > line.clientHeight + 1 && getComputedStyle(line).position != "absolute"
  line.replaceChildren(...said)
  return spills
}).map((line) => line.className)"""
_SIZES = {(360, 640): False, (800, 600): False, (1280, 720): True}  # and whether it is the projector view


def fits(tab, step, answered):
    """At each size, with no scrolling. On a phone the pane may need a little."""
    for (width, height), present in _SIZES.items():
        tab.page.set_viewport_size({"width": width, "height": height})
        tab.page.evaluate("(on) => document.documentElement.classList.toggle('present', on)", present)
        tab.next_frame()  # the page arranges its panes when it is next drawn
        wanted = ["#question", ".choices" if step.question else ".goal"]
        wanted += [".steps"] * (width > 700 or bool(step.question)) + [".answer"] * answered
        wanted += [f"[data-pane={step.panes[0]}]"] * (width > 700)
        below = tab.page.evaluate(_BELOW, wanted)
        assert (below, tab.overflowing(may_scroll="html" if width < 700 else "nothing")) == ([], []), (
            width,
            step.text,
        )
        cramped = tab.page.locator(".status:visible").evaluate_all(_CANNOT_HOLD, _LONG_STATUS)
        assert cramped == [], (width, step.text)


@pytest.mark.parametrize("names", [list(LESSONS)[:4], list(LESSONS)[4:]], ids=["first", "last"])
def test_every_step_shows_only_what_it_names_and_fits(visit, names):
    tab = visit(f"lesson={names[0]}", (1280, 720))
    for name in names:
        for number, step in enumerate(steps := LESSONS[name].steps, 1):
            tab.shows("lesson_question", step.question or step.task)
            assert list(map(set, tab.page.evaluate(_SEEN))) == [set(step.panes), set(step.shown)]
            expect(tab.slot("lesson_explanation")).to_be_empty()
            if step.question:
                expect(tab.page.locator(f":is({_GIVEAWAYS}):visible")).to_have_count(0)
                fits(tab, step, answered=False)
                if number == 2:
                    expect(tab.page).to_have_url(re.compile(rf"\?lesson={name}&step=2$"))
                tab.press(step.choices[0])
                tab.shows(
                    "lesson_verdict", "As you predicted" if step.answer == 0 else step.choices[step.answer]
                )
            else:
                tab.press("Explain it")
            measured = [
                re.compile(re.escape(measure.label) + r": ([<>]|under )?\d") for measure in step.measures
            ]
            expect(tab.page.locator("[data-list=lesson_measured] li")).to_have_text(measured)
            if "times" in step.panes:
                expect(tab.page.locator(".readout-runs")).not_to_have_text("0")
            fits(tab, step, answered=bool(step.question))
            if (name, number) in (("triangle", 1), ("more-opinions", 3)):
                assert tab.violations() == []
            tab.press("Next step" if number < len(steps) else "Next lesson")
    tab.flag("teaching", "true" if names[-1] != list(LESSONS)[-1] else "false")


def test_goals_are_noticed_and_the_work_is_there_another_day(visit):
    tab = visit("lesson=triangle", permissions=["clipboard-read", "clipboard-write"])
    for _ in range(5):
        tab.shows("lesson_goal", "not reached")
        tab.press("Step")
    tab.shows("lesson_goal", "Goal reached")
    tab.shows("lesson_explanation", "whole rule")
    tab.page.get_by_label("what did you find").fill("=1+1 <b>blue</b>\nturned")
    tab.press("Next step")
    tab.press("About 60")
    expect(tab.page.locator("[data-list=lesson_measured]")).to_contain_text("%")

    address, closed, tab = tab.page.url.split("?")[0], tab, Tab(tab.page.context.new_page())
    closed.page.close()
    tab.page.goto(f"{address}?lesson=more-opinions&step=5")
    tab.type("c", 4)
    expect(tab.page.locator(".readout-runs")).to_have_text(re.compile(r"[2-9],\d+"))
    tab.shows("lesson_goal", "not reached")
    tab.type("c", 5)
    tab.shows("lesson_goal", "Goal reached")
    tab.press("Finish")
    expect(tab.page.locator("#sheet")).to_contain_text("Goal: reached at p = 0.65, with 5 opinions")
    tab.page.get_by_label("The lesson on this page").select_option("triangle")
    tab.page.get_by_label("Your name").fill("Zoë")
    saved = tab.download("Save").read_text(encoding="utf-8-sig")
    for line in (
        "Zoë, ",
        "My words: =1+1 <b>blue</b>\nturned",
        "My prediction: About 60\nThe answer: Nearly 100",
    ):
        assert line in saved
    assert (saved.count("The answer"), "Runs that blue wins: 9" in saved) == (1, True)
    tab.press("Copy")
    tab.shows("handed", "Copied")
    assert (tab.page.evaluate("navigator.clipboard.readText()"), tab.violations()) == (saved, [])
    words, pictures, pages = tab.printed("A4")
    assert (words.split(), pictures, pages) == (saved.split(), [], 1)
    tab.press("Erase all my work")
    tab.page.get_by_role("button", name="Press again").click()
    expect(tab.page.locator("#sheet")).not_to_contain_text(re.compile("Zoë|About 60"))
    assert tab.problems == []


def test_a_step_has_its_own_link_and_can_be_restored(visit):
    tab = visit("lesson=deadlines&step=2")
    tab.shows("lesson_place", "Step 2 of 4")
    assert (tab.control("N").input_value(), tab.control("deadline").input_value()) == ("900", "10")
    tab.press("A few dozen")
    tab.page.goto(f"{tab.page.url}&N=60")
    expect(tab.control("N")).to_have_value("60")
    tab.press("Restore")
    expect(tab.control("N")).to_have_value("900")
    tab.press("Next step")
    expect(tab.slot("lesson_verdict")).to_be_empty()
    tab.press("Back")
    tab.shows("lesson_verdict", "Many billions")


def test_space_and_a_clicker(visit):
    tab = visit("lesson=homophily&present=1", (1280, 720))
    press, playing = tab.page.keyboard.press, tab.page.locator("[data-toggle=playing]")
    press("PageDown")
    tab.shows("lesson_verdict", "Hardly any")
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
