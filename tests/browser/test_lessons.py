import re

import pytest
from playwright.sync_api import expect

from dashboard.paths import PACKAGE
from dashboard.teaching.lessons.library import load
from tests.browser.tab import Tab

LESSONS, _ = load(PACKAGE)
_GIVEAWAYS = ".status, .counts, .poll, .minds, .start, .outlook, .readouts, .legend, .key, .remark"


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
_NOTE_VERDICTS = """() => {
  window.verdicts = []
  const note = () => verdicts.push(document.body.dataset.goal)
  new MutationObserver(note).observe(document.body, {attributeFilter: ["data-goal"]})
}"""
_SIZES = {(360, 640): False, (800, 600): False, (1280, 720): True}  # and whether it is the projector view


def fits(tab, step, answered, sizes):
    """At these sizes, with no scrolling. On a phone the pane may need a little."""
    now = tuple(tab.page.viewport_size.values())
    for width, height in sorted(sizes, key=lambda each: each != now):  # one resize fewer
        present = _SIZES[width, height]
        tab.page.set_viewport_size({"width": width, "height": height})
        tab.page.evaluate("(on) => document.documentElement.classList.toggle('present', on)", present)
        tab.next_frame()  # the page arranges its panes when it is next drawn
        if step.kind == "text" and (width < 1000 or not step.panes):  # a page to read may scroll
            assert tab.overflowing(may_scroll="html, .lesson") == [], (width, step.text)
            continue
        wanted = ["#question", ".choices", ".goal"]
        wanted += [".steps"] * (width > 700 or bool(step.question)) + [".answer"] * answered
        wanted += [f"[data-pane={pane}]" for pane in step.panes[:1] if width > 700]
        below = tab.page.evaluate(_BELOW, wanted)
        assert (below, tab.overflowing(may_scroll="html" if width < 700 else "nothing")) == ([], []), (
            width,
            step.text,
        )
        cramped = tab.page.locator(".status:visible").evaluate_all(_CANNOT_HOLD, _LONG_STATUS)
        assert cramped == [], (width, step.text)


@pytest.mark.parametrize("names", [list(LESSONS)[:4], list(LESSONS)[4:]], ids=["first", "others"])
def test_every_step_shows_only_what_it_names_and_fits(visit, names):
    tab = visit(f"lesson={names[0]}", (1280, 720), paused=True)
    for name in names:
        # Resizing is slow, so the size between the two tightest gets only the lesson with every kind of step.
        sizes = [size for size in _SIZES if name == "two-towns" or size != (800, 600)]
        for number, step in enumerate(steps := LESSONS[name].steps, 1):
            tab.shows("lesson_place", f"Step {number} of")
            expect(tab.slot("lesson_question")).to_have_text(step.question or step.task)
            assert list(map(set, tab.page.evaluate(_SEEN))) == [set(step.panes), set(step.shown)]
            expect(tab.slot("lesson_explanation")).to_be_empty()
            if step.kind == "poll":
                tab.press(step.choices[0])
                tab.shows("lesson_verdict", "no right answer")
            elif step.kind == "open" and step.explanation:
                tab.press("I have written my answer")
            elif step.kind == "prediction":
                expect(tab.page.locator(f":is({_GIVEAWAYS}):visible")).to_have_count(0)
                fits(tab, step, answered=False, sizes=sizes)
                if number == 2:
                    expect(tab.page).to_have_url(re.compile(rf"\?lesson={name}&step=2$"))
                tab.press(step.choices[0])
                tab.shows(
                    "lesson_verdict", "As you predicted" if step.answer == 0 else step.choices[step.answer]
                )
            elif step.kind == "task":
                tab.press("Show the answer")
            expect(tab.slot("lesson_explanation")).to_have_text(step.explanation)
            measured = [
                re.compile(re.escape(measure.label) + r": ([<>]|under |over )?\d")
                for measure in step.measures
            ]
            expect(tab.page.locator("[data-list=lesson_measured] li")).to_have_text(measured)
            if "times" in step.panes:
                expect(tab.page.locator(".readout-runs")).not_to_have_text("0")
            for figure in step.figures:
                tab.figure_ready(figure)
            fits(tab, step, answered=bool(step.question), sizes=sizes)
            if (name, number) in (("two-towns", 5), ("two-towns", 10), ("triangle", 1), ("more-opinions", 6)):
                assert tab.violations() == []
            if number < len(steps):
                tab.press("Next step")
        tab.page.evaluate("document.documentElement.classList.add('present')")
        tab.press("Next lesson")


def test_the_work_outlives_a_closed_tab_a_second_tab_and_a_new_try_until_it_is_erased(visit):
    tab = visit("lesson=old-triangle", paused=True, permissions=["clipboard-read", "clipboard-write"])
    for _ in range(5):
        expect(tab.slot("lesson_goal")).not_to_contain_text("Goal reached")
        tab.press("Step")
    tab.shows("lesson_goal", "Goal reached")
    tab.shows("lesson_explanation", "whole rule")
    tab.page.get_by_label("what did you find").fill("=1+1 <b>blue</b>\nturned")
    tab.press("Next step")
    # The student goes on before the measurement can have come.
    tab.page.evaluate(
        "for (const it of ['.choices > :nth-child(2)', '.next']) document.querySelector(it).click()"
    )
    tab.shows("lesson_place", "Step 3")

    older, tab = tab, Tab(tab.page.context.new_page())
    tab.page.goto(f"{older.page.url.split('?')[0]}?lesson=old-triangle")
    tab.shows("lesson_goal", "Goal reached")
    expect(tab.page.get_by_label("what did you find")).to_have_value("=1+1 <b>blue</b>\nturned")
    tab.press("Go on there")
    tab.shows("lesson_place", "Step 3")
    tab.page.get_by_label("what did you find").fill("Both ends")
    expect(older.page.get_by_label("what did you find")).to_have_value("Both ends")
    older.press("Back")
    older.shows("lesson_verdict", "Nearly 100")

    tab.page.goto(f"{tab.page.url.split('?')[0]}?lesson=old-more-opinions&step=5&runs=1000")
    tab.type("c", 4)
    expect(tab.page.locator(".readout-runs")).to_have_text("1,000")
    tab.shows("lesson_goal", "not reached")
    tab.page.evaluate(_NOTE_VERDICTS)
    tab.type("c", 5)
    tab.shows("lesson_goal", "Goal reached")
    assert tab.page.evaluate("verdicts") == ["checking", "reached"]
    tab.press("Finish")
    expect(tab.page.locator("#sheet")).to_contain_text("Goal: reached at p = 0.65, with 5 opinions")
    tab.page.get_by_label("The lesson on this page").select_option("old-triangle")
    tab.page.get_by_label("Your name").fill("Zoë")
    saved, _ = tab.download("Save").read_text(encoding="utf-8-sig").split("\n[Plurality data")
    tab.shows("handed", "plurality-old-triangle-Zoë.txt")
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

    tab.page.get_by_role("button", name="Erase all my work").dblclick()
    expect(tab.page.locator("#sheet")).to_contain_text("Zoë")
    tab.press("Yes, erase it")
    expect(older.slot("lesson_verdict")).to_be_empty()
    older.flag("veiled", "true")
    tab.press("Close my work")
    expect(tab.control("c")).to_have_value("2")
    tab.press("Back")
    tab.shows("lesson_place", "Step 4")
    assert not re.search("Zoë|About 60|blue|reached", tab.page.evaluate("JSON.stringify({...localStorage})"))
    assert tab.problems == []


def test_a_link_to_a_step_and_then_space_and_a_clicker(visit):
    tab = visit("lesson=old-deadlines&step=2&N=60", (1024, 768))
    press, playing = tab.page.keyboard.press, tab.page.locator("[data-toggle=playing]")
    tab.shows("lesson_place", "Step 2 of 4")
    assert (tab.control("N").input_value(), tab.control("deadline").input_value()) == ("60", "10")
    tab.press("Restore")
    expect(tab.control("N")).to_have_value("900")

    tab.page.get_by_label("Projector").check()
    tab.choose_lesson("old-homophily")
    tab.page.locator(".lesson .setup").focus()
    press("PageDown")
    tab.shows("lesson_verdict", "Hardly any")
    press("PageDown")
    tab.shows("lesson_place", "Step 2")
    tab.type("p", 0.7)
    press("Space")
    expect(playing).to_have_text("Play")
    tab.press("Reset")
    press("Space")
    expect(playing).to_have_text("Pause")
    tab.page.locator("#p").focus()
    press("PageUp")
    tab.shows("lesson_place", "Step 1")
    expect(tab.control("p")).to_have_value("0.8")
    press("PageUp")
    tab.shows("lesson_title", "Listening to rivals")
    for _ in range(2):
        press("PageDown")
    tab.shows("lesson_verdict", "Hardly any")
