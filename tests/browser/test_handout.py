"""Handouts, opened from a file with every request refused."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect

from dashboard.page.handout.command import write
from engine import InputError, Model
from engine.sampling.population import Population
from tests.browser.tab import Tab
from tests.support import BIN

LESSON = """
title = "A </script><b id=injected> <!-- lesson"
[[step]]
set = { p = 0.2, N = 40, speed = 3 }
text = "</script><script>document.title = 'ran'</script>"
question = "Who wins?"
choices = ["</script>", "Nobody"]
answer = 1
measure = [{ label = "<b id=injected>Median", show = "median" }]
explain = "Somebody."
panes = ["triangle", "agents", "times"]
controls = ["play", "step", "skip", "reset", "seed", "persuade"]
[[step]]
task = "A game."
controls = ["persuade"]
[[step]]
set = { N = 30 }
task = "Move c."
goal = { c = 5 }
panes = ["agents"]
controls = ["c"]
"""


def export(*arguments):
    return subprocess.run(
        [BIN / "plurality-dashboard", "--export", *arguments], capture_output=True, text=True
    )


def open_file(visit, path, size=(1280, 720)):
    assert path.stat().st_size <= 6 * 10**6
    tab = visit(url="about:blank", size=size, wait=False)
    tab.page.on(
        "request", lambda sent: re.match("data:|file:|blob:", sent.url) or tab.problems.append(sent.url)
    )
    tab.page.goto(path.as_uri())
    expect(tab.page.get_by_text("These runs were recorded")).to_be_visible()
    return tab


@pytest.fixture(scope="module")
def handout(tmp_path_factory):
    folder = tmp_path_factory.mktemp("handout")
    (folder / "mine.toml").write_text(LESSON)
    done = export(folder / "page.html", "--lesson", "Mine", "--lessons", folder)
    assert done.returncode == 0, done.stderr
    return folder / "page.html"


@pytest.mark.parametrize(
    ("sandbox", "advice"),
    [("allow-scripts", "so copy it first"), ("allow-scripts allow-same-origin", "save it before you leave")],
)
def test_it_plays_on_a_course_site(visit, handout, sandbox, advice):
    host = visit(url="about:blank", wait=False)
    policy = {"Content-Security-Policy": "script-src 'self' 'unsafe-inline' 'unsafe-eval'"}
    frame = f"<iframe title=Plurality sandbox='{sandbox}' src=page.html width=900 height=650></iframe>"
    host.page.route("**/page.html", lambda route: route.fulfill(path=handout, headers=policy))
    host.page.route(
        "**/course", lambda route: route.fulfill(body=frame, content_type="text/html", headers=policy)
    )
    host.page.goto("http://localhost/course")
    tab = Tab.framed(host.page, ready=False)
    tab.press("Nobody")
    tab.wait_for_data("trajectory/trail", "d.x.length > 8")
    tab.wait_for_data("ecdf/curves", "d.xs.length == 3")
    tab.press("Next step")
    tab.press("Finish")
    expect(tab.page.locator("#sheet")).to_contain_text("My prediction: Nobody")
    expect(tab.page.locator("#homework strong:visible")).to_contain_text(advice)
    tab.press("Copy")
    tab.shows("handed", "Copied")


def test_without_scripts_it_says_what_to_do(visit, handout):
    tab = visit(url=handout.as_uri(), wait=False, java_script_enabled=False)
    expect(tab.page.get_by_text("on an iPad or iPhone")).to_be_visible(timeout=1000)
    expect(tab.page.get_by_role("button")).to_have_count(0)


def test_a_lesson_works_whole_and_its_text_stays_text(visit, handout, tmp_path):
    tab = open_file(visit, handout, (1366, 768))
    tab.shows("lesson_place", "Step 1 of 2")
    assert "Somebody" not in tab.printed("A4")[0]
    tab.shows("lesson_text", "</script><script>document.title = 'ran'</script>")
    expect(tab.page.locator("#seed")).to_be_hidden()
    tab.press("</script>")
    median = Model(0.2, 3, 40).sample(4000, seed=1).summary.median
    expect(tab.page.locator("[data-list=lesson_measured]")).to_have_text(
        f"<b id=injected>Median: {median} sweeps"
    )
    assert (tab.page.locator("#injected").count(), tab.page.title() == "ran") == (0, False)
    tab.wait_for_data("trajectory/trail", "d.x.length > 8")
    tab.wait_for_data("ecdf/curves", "d.xs.length == 3")
    tab.press("Pause")
    tab.press("Reset")
    expect(tab.slot("sweep")).to_have_text("0.00")
    for _ in range(8):
        tab.press("Step")
    expect(tab.slot("sweep")).to_have_text("0.20")
    population = Population(Model(0.2, 3, 40), seed=1)
    population.advance([8])
    tab.shows_counts(population.counts)
    tab.press("Skip to consensus")
    tab.shows("status", "wins after")
    expect(tab.page.locator("#counts button").first).to_be_disabled()
    assert (tab.violations(), tab.overflowing()) == ([], [])
    for paper in ("A4", "Letter"):
        words, pictures, pages = tab.printed(paper)
        assert ("Somebody" in words, "wins after" in words, pictures, pages) == (True, True, [True] * 3, 1)
    tab.press("Next step")
    tab.page.locator("#c").press("ArrowRight")
    tab.page.locator("#c").press("ArrowRight")
    expect(tab.page.locator("#counts b")).to_have_count(5)
    tab.shows("lesson_goal", "Goal reached")
    tab.page.go_back()
    tab.shows("lesson_verdict", "As you predicted")
    tab.page.go_forward()
    tab.shows("lesson_place", "Step 2")

    tab.page.goto(Path(shutil.copy(handout, tmp_path / "page (1).html")).as_uri())
    tab.shows("lesson_place", "Step 2")
    tab.shows("lesson_goal", "Goal reached")
    expect(tab.page.locator("#counts b")).to_have_count(3)
    assert sum(map(int, tab.page.locator("#counts b").all_text_contents())) == 30  # wherever its run stands
    tab.press("Start again")
    tab.press("Nobody")
    tab.press("My work")
    expect(tab.page.locator("#sheet")).to_contain_text("My prediction: </script>On a later try: Nobody")


def test_the_pages_button_records_a_grid_of_p_and_c(visit, tmp_path):
    served = visit("N=24&speed=1", paused=True, fresh=True)
    served.page.set_default_timeout(240_000)
    path = shutil.copy(served.download("Hand out"), tmp_path / "grid.html")
    served.page.close()
    tab = open_file(visit, path, (800, 600))
    expect(tab.page.locator("#N")).to_be_hidden()
    expect(tab.page.locator(".readout-exact")).to_have_text(str(Model(0.35, 3, 24).exact().mean))
    tab.wait_for_data("trajectory/trail", "d.x.length > 8")
    before = tab.data("regions/lines")
    tab.page.locator("#p").fill("0.81")
    expect(tab.control("p")).to_have_value("0.8")
    expect(tab.page.locator(".readout-exact")).to_have_text(str(Model(0.8, 3, 24).exact().mean))
    tab.wait_for_data("regions/lines", f"d.xs.length != {len(before['xs'])}")
    tab.press("Skip to consensus")
    tab.shows("status", "wins after")
    tab.shows("number", "2")
    tab.page.locator("#p").fill("1")
    tab.shows("status", "Trapped for ever")
    assert (tab.violations(), tab.overflowing()) == ([], [])


@pytest.mark.parametrize(
    ("name", "lesson", "cause"),
    [("a.pdf", None, ".html"), ("a.html", "none", "one of two-towns"), ("no/a.html", None, "cannot write")],
)
def test_a_bad_export_is_refused_before_any_work(tmp_path, name, lesson, cause):
    with pytest.raises(InputError, match=cause):
        write(tmp_path / name, lesson, None, None)
    assert list(tmp_path.iterdir()) == []
