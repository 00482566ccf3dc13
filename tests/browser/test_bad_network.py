"""A class whose sockets stall, are cut, or crawl."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_connection import forgive_the_connection
from tests.proxy import Proxy
from tests.server import classroom

PHONE = (390, 844)
# The page judges silence by Date.now, on timers of up to half a second. Ours is due after they have run.
_STOP_THE_CLOCK = "() => { realNow = Date.now; stoppedAt = Date.now(); Date.now = () => stoppedAt }"
_PASS = "(seconds) => { stoppedAt += 1000 * seconds; return new Promise((done) => setTimeout(done, 600)) }"
_START_THE_CLOCK = "() => { const ahead = stoppedAt - realNow(); Date.now = () => realNow() + ahead }"


@pytest.fixture(scope="module")
def room():
    with classroom() as served:
        yield served


def test_a_vote_and_a_teachers_actions_count_once_whatever_happens_to_the_socket(visit, room):
    server, key = room
    with Proxy(server.port) as hers, Proxy(server.port) as his:
        teacher = visit(f"key={key}", url=hers.url, paused=True)
        student = visit("", PHONE, his.url, paused=True)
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
        student.page.evaluate(_STOP_THE_CLOCK)
        his.stall("up", "down")  # in silence: the page must notice by itself, within ten seconds
        vote(0)
        for seconds in (4, 6):
            student.page.evaluate(_PASS, seconds)
        expect(student.page.get_by_text("The connection is lost")).to_be_visible()
        student.page.evaluate(_PASS, 5)
        student.page.evaluate(_START_THE_CLOCK)
        counts(0)

        with his.outage("down"):  # it arrives, and its answer is lost
            vote(1)
        counts(1)

        his.refusing = True  # it is cast with no connection
        his.cut()
        student.flag("connection", "lost")
        vote(2)
        his.refusing = False
        counts(2)

        with hers.outage("up", "down"):
            teacher.press("Reveal")
            expect(teacher.page.get_by_text("Sending…")).to_be_visible()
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
        tab = visit(f"key={key}&lesson=&runs=7000", url=proxy.url, paused=True)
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
