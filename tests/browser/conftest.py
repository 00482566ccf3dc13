import shutil
from urllib.parse import urlparse

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.tab import Tab
from tests.released.frozen import RELEASE
from tests.server import launch_chromium, serving
from tests.support import ROOT

expect.set_options(timeout=60_000)
# Without a GPU, painting sixty frames a second would take most of the tests' time, above all while
# a run plays. `Tab.next_frame` calls `hurry`, which ends the wait for the next frame.
_FEWER_FRAMES = """{
  const [request, cancelled] = [requestAnimationFrame.bind(window), new Set()]
  const isPlaying = () => document.querySelector("[data-toggle=playing]")?.textContent == "Pause"
  let [asked, gate] = [0, null]
  window.requestAnimationFrame = (paint) => {
    const id = ++asked
    gate ??= new Promise((open) => {
      const timer = setTimeout(() => window.hurry(), isPlaying() ? 160 : 50)
      window.hurry = () => {
        clearTimeout(timer)
        gate = null
        open()
      }
    })
    gate.then(() => request((now) => cancelled.delete(id) || paint(now)))
    return id
  }
  window.cancelAnimationFrame = (id) => cancelled.add(id)
}"""


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """Beside today's lessons it has those of tests/browser/lessons, and those of 0.5.0 as old-NAME."""
    lessons = shutil.copytree(ROOT / "tests/browser/lessons", tmp_path_factory.mktemp("server") / "lessons")
    for file in (RELEASE / "lessons").iterdir():
        shutil.copy(file, lessons / f"{file.name[0]}-old-{file.name[2:]}")
    with serving(env={"PLURALITY_LESSONS": str(lessons)}) as running:
        yield running
        running.check_log()


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        yield launch_chromium(playwright, "--js-flags=--no-turbofan")  # no tab lives long enough to repay it


def _new_tab(browser, **options):
    context = browser.new_context(**options)
    context.set_default_timeout(60_000)
    context.add_init_script(_FEWER_FRAMES)
    tab = Tab(context.new_page())

    def block(route):
        tab.problems.append(f"a request to {route.request.url}")
        route.abort()

    context.route(lambda address: urlparse(address).hostname not in ("localhost", None), block)
    return tab


@pytest.fixture(scope="package")
def spare_tabs(browser):
    """A tab that has had the page before still has its scripts compiled, and opens it in half the time."""
    return []


def _empty(tab, server):
    """Leaves the page, which may store something as it goes, and then forgets all that is stored."""
    for other in tab.page.context.pages[1:]:
        other.close()
    tab.page.route("**/empty", lambda route: route.fulfill(body="", content_type="text/html"), times=1)
    tab.page.goto(f"http://localhost:{server.port}/empty")
    tab.page.evaluate("localStorage.clear(), sessionStorage.clear()")
    tab.page.mouse.move(0, 0)


@pytest.fixture
def visit(server, browser, spare_tabs):
    """Opens tabs with every other host blocked. A console error or a blocked request fails the test.

    A run that plays keeps a core busy, so ask for a `paused` tab unless the test needs the run to move.
    A plain tab goes on to the next test, so ask for a `fresh` one to add scripts or routes.
    """
    tabs, shared = [], []

    def open_tab(query="", size=(1366, 768), url=None, wait=True, paused=False, fresh=False, **options):
        is_plain = not (url or options or fresh)
        motion = "reduce" if paused else options.get("reduced_motion")  # which makes a page open paused
        if not is_plain:
            options["reduced_motion"] = motion  # for any other page that the test opens beside it
        tab = spare_tabs.pop() if is_plain and spare_tabs else _new_tab(browser, **options)
        tabs.append(tab)
        if is_plain:
            shared.append(tab)
        tab.page.set_viewport_size({"width": size[0], "height": size[1]})
        tab.page.emulate_media(reduced_motion=motion or "null")
        tab.page.goto(f"{url or server.url}?{query}")
        if wait:
            tab.wait_until_ready()
        return tab

    yield open_tab
    for tab in tabs:
        if tab in shared and not (spare_tabs or tab.page.is_closed()):
            _empty(tab, server)
            spare_tabs.append(tab)
        else:
            tab.page.context.close()
    problems = [problem for tab in tabs for problem in tab.problems]
    for tab in spare_tabs:
        tab.problems.clear()
    assert problems == []
