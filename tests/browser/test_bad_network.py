"""A class whose sockets stall, are cut, or crawl."""

import time

import pytest
from playwright.sync_api import expect

from tests.browser.test_connection import forgive_the_connection
from tests.proxy import Proxy
from tests.server import classroom

PHONE = (390, 844)


@pytest.fixture(scope="module")
def room():
    with classroom() as served:
        yield served


def test_a_vote_and_a_teachers_actions_count_once_whatever_happens_to_the_socket(visit, room):
    server, key = room
    with Proxy(server.port) as hers, Proxy(server.port) as his:
        teacher, student = visit(f"key={key}", url=hers.url), visit("", PHONE, his.url)
        teacher.choose_lesson("homophily")
        choices = student.page.locator(".choices button")

        def vote(choice):
            choices.nth(choice).click()
            expect(student.page.get_by_text("Sending your prediction")).to_be_visible()
            expect(choices.nth(choice)).to_have_attribute("aria-pressed", "false")

        def counts(choice):
            expect(choices.nth(choice)).to_have_attribute("aria-pressed", "true")
            expect(student.page.get_by_text("Your prediction is in")).to_be_visible()
            teacher.shows("answered", "1 answered")

        expect(choices).to_have_count(3)
        his.stall("up", "down")  # in silence: the page must notice by itself
        began = time.monotonic()
        vote(0)
        expect(student.page.get_by_text("The connection is lost")).to_be_visible(
            timeout=1000 * (10 - (time.monotonic() - began))
        )
        counts(0)

        his.stall("down")  # it arrives, and its answer is lost
        vote(1)
        his.cut()
        counts(1)

        his.refusing = True  # it is cast with no connection
        his.cut()
        student.flag("connection", "lost")
        vote(2)
        his.refusing = False
        counts(2)

        hers.stall("up", "down")
        teacher.press("Reveal")
        expect(teacher.page.get_by_text("Sending…")).to_be_visible()
        hers.cut()
        expect(student.page.locator(".choices b")).to_have_text(["0 votes", "0 votes", "1 vote"])

        hers.stall("down")  # taken twice, this would begin the third round
        teacher.choose_lesson("homophily")
        student.flag("veiled", "true")
        hers.cut()
        choices.first.click()
        counts(0)
        rows = teacher.download("Download the tallies").read_text(encoding="utf-8-sig").splitlines()[1:]
        assert [(row.split(",")[1], row[-1]) for row in rows] == list(zip("111222", "001100", strict=True))
        for tab in (teacher, student):
            tab.page.close()
            forgive_the_connection(tab)


def test_a_file_that_takes_longer_than_the_pages_patience_arrives_with_progress(visit, room):
    server, key = room
    with Proxy(server.port) as proxy:
        tab = visit(f"key={key}&lesson=&runs=7000", url=proxy.url, reduced_motion="reduce")
        tab.flag("role", "teacher")
        tab.choose_lesson("")
        tab.page.get_by_label("Projector").uncheck()
        expect(tab.page.locator(".readout-runs")).to_have_text("7,000")
        proxy.rate = 62_500  # 0.5 Mbit/s
        with tab.page.expect_download() as waiting:
            tab.press("Download the runs as CSV")
            expect(tab.page.get_by_text("Receiving runs_")).to_contain_text("%")
        assert (len(waiting.value.path().read_text().splitlines()), len(proxy.sockets)) == (7001, 1)
        assert waiting.value.path().stat().st_size * 4 / 3 > 11 * proxy.rate
        tab.page.close()
