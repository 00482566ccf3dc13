"""A teacher and their students, each in a browser profile of their own."""

import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from engine import Model
from tests.browser.tab import Tab
from tests.server import classroom

PHONE = (390, 844)


@pytest.fixture
def room():
    with classroom() as (server, key):
        yield server, key
        assert "Traceback" not in server.log.read_text()


def test_a_class(visit, room):
    server, key = room
    teacher = visit(f"key={key}", (1280, 720), server.url)
    first, second = (visit("", PHONE, server.url) for _ in range(2))
    teacher.shows("joined", "2 joined")
    expect(teacher.page.locator(".invitation .qr")).to_be_visible()
    expect(teacher.page.locator(".invitation .address")).to_have_text(f"127.0.0.1:{server.port}")
    assert (teacher.violations(), teacher.overflowing()) == ([], [])

    # Votes: the latest of each browser counts, however many tabs it has.
    teacher.page.get_by_role("combobox", name="Lesson").select_option("more-opinions")
    yes, no = "Yes, within a few sweeps", "No, some take ten times as long as others"
    first.press(no)
    teacher.shows("answered", "1 answered")
    twin = Tab(first.page.context.new_page())
    twin.page.goto(server.url)
    twin.press(yes)
    expect(first.page.get_by_role("button", name=yes)).to_have_attribute("aria-pressed", "true")
    twin.page.close()
    second.press(no)
    teacher.shows("answered", "2 answered")
    expect(second.page.get_by_role("button", name="Next step")).to_be_hidden()

    # A reload loses nothing, and a latecomer lands on the step.
    second.page.reload()
    expect(second.page.get_by_role("button", name=no)).to_have_attribute("aria-pressed", "true")
    teacher.page.reload()
    late = visit("lesson=triangle&key=guess", PHONE, server.url)
    late.shows("note", "Only the teacher's link can lead")
    late.page.evaluate("import('plurality/page/actions.js').then(({act}) => act('reveal', {key: ''}))")
    late.press(no)
    teacher.shows("answered", "3 answered")
    teacher.shows("joined", "3 joined")
    for tab in (teacher, first, late):
        expect(tab.slot("lesson_verdict")).to_be_empty()
        expect(tab.page.locator(".choices b")).to_have_text(["", ""])
        assert key not in tab.page.url + tab.page.content()

    # Everyone runs one.
    teacher.press("Everyone run one")
    teacher.wait_for_data("ecdf/curves", "d.xs.length == 2")
    times = []
    for student in (first, second, late):
        student.flag("racing", "true")
        expect(student.slot("sweep")).not_to_have_text("0.00")
        assert student is not first or student.violations() == []
        student.press("Skip to consensus")
        student.flag("landed", "true")
        times.append(float(student.slot("sweep").inner_text().replace(",", "")))
    teacher.shows("landed", "3 of 3 have agreed")
    teacher.wait_for_data("ecdf/landed", "d.x.length == 3")
    landed, exact = teacher.data("ecdf/landed"), teacher.data("ecdf/curves")
    assert [10**x for x in landed["x"]] == pytest.approx(sorted(times), abs=0.006)
    assert (landed["y"], len(set(times))) == (pytest.approx([1 / 3, 2 / 3, 1]), 3)
    x, y = (exact[name][0][1:-1:9] for name in ("xs", "ys"))
    assert y == pytest.approx(Model(0.35, 2, 150).cdf([10**log10 for log10 in x]), abs=0.003)
    assert len(y) > 5
    teacher.press("End the runs")
    first.flag("hiding", "true")

    teacher.page.keyboard.press("PageDown")  # as Reveal does
    for tab in (teacher, first):
        expect(tab.page.locator(".choices b")).to_have_text(["1 vote", "2 votes"])
        expect(tab.page.locator("[data-list=lesson_measured]")).to_contain_text(
            re.compile(r"15 sweeps: \d+%")
        )
    second.shows("lesson_verdict", "As you predicted")
    assert (teacher.violations(), teacher.overflowing()) == ([], [])

    teacher.press("Let them explore")
    first.page.get_by_role("combobox", name="Lesson").select_option("triangle")
    teacher.press("Next step")
    first.press("Usually all blue")
    first.shows("lesson_verdict", "As you predicted")
    teacher.press("Call them back")
    first.shows("lesson_question", "Which agrees sooner")
    first.press("Ten opinions")
    teacher.shows("answered", "1 answered")
    teacher.press("Reveal")
    first.shows("lesson_verdict", "As you predicted")
    tallies = pd.read_csv(teacher.download("Download the tallies"))
    assert tallies.groupby("step").votes.apply(list).to_dict() == {1: [1, 2], 2: [0, 1, 0]}
    for tab in (teacher, first, second, late):
        tab.page.close()
