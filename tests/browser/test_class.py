"""A teacher and their students, each in a browser profile of their own."""

import re
import shutil

import pandas as pd
import pytest
from playwright.sync_api import expect

from engine import Model
from tests.browser.tab import Tab
from tests.browser.test_connection import forgive_the_connection
from tests.classroom import lesson_text
from tests.released.frozen import RELEASE
from tests.server import classroom
from tests.support import free_port

PHONE = (360, 640)
SAME, TEN_TIMES = "About as long", "Ten times as long"
_PLACE = "document.body.dataset.racing + document.querySelector('#question').textContent"


def scroll_down(tab):
    tab.page.evaluate("scrollTo(0, 5000)")
    assert tab.page.evaluate("scrollY") > 100


def sees(tab, *selectors):
    for selector in selectors:
        expect(tab.page.locator(selector)).to_be_in_viewport(ratio=0.99)


def double_click(tab, name):
    """The second click comes once the first has changed the page."""
    button, before = tab.page.get_by_role("button", name=name, exact=True), tab.page.evaluate(_PLACE)
    button.click()
    tab.page.wait_for_function(f"(before) => {_PLACE} != before", arg=before)
    tab.page.mouse.down(click_count=2)
    tab.page.mouse.up(click_count=2)


def votes_count_once(teacher, first, second, url):
    """The latest of each browser counts, however many tabs it has, and a reload loses nothing."""
    first.press(TEN_TIMES)
    teacher.shows("answered", "1 answered")
    twin = Tab(first.page.context.new_page())
    twin.page.goto(url)
    twin.press(SAME)
    expect(first.page.get_by_role("button", name=SAME)).to_have_attribute("aria-pressed", "true")
    twin.page.close()
    second.press(TEN_TIMES)
    teacher.shows("answered", "2 answered")
    expect(second.page.get_by_role("button", name="Next step")).to_be_hidden()
    second.page.reload()
    expect(second.page.get_by_role("button", name=TEN_TIMES)).to_have_attribute("aria-pressed", "true")


def everyone_runs_one(teacher, students):
    """Before Reveal the projector has the class's times and nothing else. All but the last start paused."""
    double_click(teacher, "Everyone run one")
    times = []
    for student in students:
        student.flag("racing", "true")
        sees(student, ".choices")
        student.flag("status", re.compile("trapped" if student is not students[-1] else "."))
        expect(student.page.get_by_text("expect consensus").locator("visible=true")).to_have_count(0)
        expect(student.page.locator("#counts button").first).to_be_disabled()
        assert student is not students[0] or student.violations() == []
        student.press("Skip to consensus")
        student.flag("landed", "true")
        times.append(float(student.slot("sweep").inner_text().replace(",", "")))
    teacher.shows("landed", "3 of 3 have agreed")
    teacher.wait_for_data("ecdf/landed", "d.x.length == 3")
    landed = teacher.data("ecdf/landed")
    assert [10**x for x in landed["x"]] == pytest.approx(sorted(times), abs=0.006)
    assert (landed["y"], len(set(times))) == (pytest.approx([1 / 3, 2 / 3, 1]), 3)
    assert len(teacher.data("ecdf/curves")["xs"]) == 1


def open_answers_reach_the_teacher_who_chooses(teacher, first, second):
    teacher.choose_lesson("two-towns")
    for number in range(1, 9):
        teacher.shows("lesson_place", f"Step {number} of 10")
        teacher.press("Next step")
    for student, words in ((first, "<b id=injected>Town A"), (second, "Neither")):
        expect(student.page.get_by_text("without your name, and may show them")).to_be_visible()
        student.page.get_by_label("Write your answer").fill(words)
        student.press("Send")
        student.shows("words_sent", "Your teacher has it")
    teacher.shows("answered", "2 answered")
    teacher.press("Read their answers")
    assert "Neither" not in teacher.page.locator("body").inner_text()
    teacher.press("List 2 answers")
    teacher.page.get_by_label("<b id=injected>Town A").click()
    expect(second.page.locator(".chosen li")).to_have_text(["<b id=injected>Town A"])
    assert teacher.violations() == []
    teacher.page.keyboard.press("Escape")


def explores(student, told):
    student.shows("note", told)
    student.flag("hiding", "false")
    expect(student.page.locator("section.lesson")).to_be_hidden()
    expect(student.page.locator("#N")).to_be_visible()


def test_a_class_through_a_restart_a_closed_tab_a_release_and_a_recall(visit, tmp_path):
    """In lessons of release 0.5.0, and in today's first."""
    port, file = free_port(), tmp_path / "mine.toml"
    shutil.copytree(RELEASE / "lessons", tmp_path, dirs_exist_ok=True)
    file.write_text(lesson_text(("Pet?", ["Cat", "Dog"])))
    with classroom("--lessons", tmp_path, kept_in=tmp_path, port=port) as (server, key):
        teacher = visit(f"key={key}", (1024, 768), server.url, reduced_motion="reduce")
        first, second = (visit("", PHONE, server.url, reduced_motion="reduce") for _ in range(2))
        teacher.shows("joined", "2 joined")
        expect(teacher.page.locator(".invitation .qr")).to_be_visible()
        expect(teacher.page.locator(".invitation .address")).to_have_text(f"127.0.0.1:{port}")
        assert (teacher.violations(), teacher.overflowing()) == ([], [])
        assert teacher.page.locator("[data-plot=regions] .fit").bounding_box()["width"] > 170
        scroll_down(first)
        teacher.choose_lesson("more-opinions")
        sees(first, "#question", ".choices")
        votes_count_once(teacher, first, second, server.url)

        # She closes her tab, and opens an old link of her own. A latecomer lands on the step.
        closed, teacher = teacher, Tab(teacher.page.context.new_page())
        closed.page.close()
        teacher.page.goto(f"{server.url}?lesson=shortcut&step=3&present=1&key=of-last-week")
        teacher.press("Stay with the class")
        teacher.shows("lesson_title", "How many opinions?")
        late = visit("lesson=triangle&key=guess", PHONE, server.url)
        late.shows("note", "Only the teacher's link can lead")
        late.press("Dismiss")
        late.shows("lesson_title", "How many opinions?")
        teacher.shows("joined", "3 joined")
    students = (first, second, late)

    late.flag("connection", "lost")
    late.press(TEN_TIMES)
    with (tmp_path / "plurality" / f"class-{port}.jsonl").open("a") as journal:
        journal.write("half a li")
    with classroom("--lessons", tmp_path, kept_in=tmp_path, port=port) as (server, same_key):
        teacher.shows("answered", "3 answered")
        expect(teacher.page.locator(".notices")).to_contain_text("is damaged")
        teacher.press("I have read this")
        for tab in (teacher, *students):
            tab.wait_until_ready()
            expect(tab.slot("lesson_verdict")).to_be_empty()
            expect(tab.page.locator(".choices b")).to_have_text(["", "", ""])
            assert same_key == key not in tab.page.url + tab.page.content()

        everyone_runs_one(teacher, students)
        teacher.page.keyboard.press("PageDown")  # as Reveal does
        for tab in (teacher, first):
            expect(tab.page.locator(".choices b")).to_have_text(["1 vote", "0 votes", "2 votes"])
            expect(tab.page.locator("[data-list=lesson_measured]")).to_contain_text(
                re.compile(r"over: \d+ sweeps")
            )
            sees(tab, ".choices", ".answer")
        second.shows("lesson_verdict", "As you predicted")
        teacher.wait_for_data("ecdf/curves", "d.xs.length == 2")
        x, y = (teacher.data("ecdf/curves")[name][0][1:-1:9] for name in ("xs", "ys"))
        assert (y, len(y) > 5) == (
            pytest.approx(Model(0.35, 2, 150).cdf([10**at for at in x]), abs=0.003),
            True,
        )

        # The step keeps its curve.
        teacher.page.keyboard.press("PageDown")
        teacher.flag("racing", "false")
        teacher.page.keyboard.press("PageUp")
        teacher.wait_for_data("ecdf/landed", "d.x.length == 3")
        assert (teacher.violations(), teacher.overflowing()) == ([], [])
        assert len(pd.read_csv(teacher.download("Download the times"))) == 3
        teacher.press("Hide their curve")

        first.shows("lesson_question", "Of ten runs")
        scroll_down(first)
        double_click(teacher, "Next step")
        first.shows("lesson_question", "When only two camps are left")
        sees(first, "#question", ".choices")
        second.press("One has two thirds")
        teacher.shows("answered", "1 answered")
        teacher.press("Let them explore")
        explores(first, "let you explore")
        first.choose_lesson("triangle")
        first.shows("lesson_title", "Meet the agents")
        teacher.press("Bring them to this step")
        first.press("One has nearly everybody")
        first.flag("noted", "false")
        teacher.shows("answered", "2 answered")
        scroll_down(first)
        teacher.press("Reveal")
        first.shows("lesson_verdict", "As you predicted")
        sees(first, ".choices", ".answer")
        tallies = pd.read_csv(teacher.download("Download the tallies"))
        assert tallies.groupby("step").votes.apply(list).to_dict() == {1: [1, 0, 2], 2: [1, 1, 0]}

        # Pages that were open before she edited her file get the lesson as it is now.
        file.write_text(lesson_text(("Pet?", ["Dog", "Cat"])))
        teacher.choose_lesson("mine")
        expect(first.page.locator(".choices span")).to_have_text(["Dog", "Cat"])

        open_answers_reach_the_teacher_who_chooses(teacher, first, second)

        # The game begins paused, even after runs. Its scores, and the work that a student takes home.
        teacher.press("Everyone run one")
        late.flag("racing", "true")
        teacher.choose_lesson("deadlock")
        first.shows("time_left", str(Model(0.7, 2, 150).exact().mean))
        expect(late.page.locator("[data-toggle=playing]")).to_have_text("Play")
        first.persuade_by_keys(1, 17)
        expect(teacher.page.locator(".scores li")).to_have_text(["17 converted: 1 student"])
        expect(first.page.locator("[data-list=lesson_measured] li")).to_have_count(0)
        teacher.press("Reveal")
        expect(first.page.locator("[data-list=lesson_measured]")).to_contain_text("least possible: 17")
        sees(first, ".answer")
        teacher.press("Close lesson")
        explores(first, "lesson is over")
        first.press("My work")
        first.page.get_by_label("The lesson on this page").select_option("more-opinions")
        expect(first.page.locator("#sheet")).to_contain_text(f"My prediction: {SAME}The answer: {TEN_TIMES}")
        for tab in (teacher, *students):
            tab.page.close()
            forgive_the_connection(tab)
