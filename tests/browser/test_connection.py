"""What a tab keeps across a reload and a lost connection."""

import io
import re

from playwright.sync_api import expect

from engine import Model
from tests.server import own_server
from tests.support import DATA, free_port, wait_until


def forgive_the_connection(tab):
    assert [
        problem for problem in tab.problems if not re.search("connect|websocket|bokeh session", problem, re.I)
    ] == []
    tab.problems.clear()


def test_a_reload_and_a_new_server_keep_settings_pins_the_upload_and_answers(visit, tmp_path, monkeypatch):
    """In a lesson of the first release, which shows every control."""
    port, samples = free_port(), Model(0.65, start=(70, 50, 30)).sample(700, seed=4)
    samples.write_csv(export := io.StringIO())

    def all_is_kept(N):
        expect(tab.page.locator("body")).to_have_attribute("data-connection", "open")
        tab.open("Sweep")
        tab.figure_ready("runs")
        tab.shows("runs_method", "runs.csv")
        tab.shows("runs_note", f"median {samples.summary.median}")
        tab.open("Live")
        tab.shows("lesson_verdict", "The answer")
        assert [tab.control(name).input_value() for name in "pN"] == ["0.61", N]
        expect(tab.page.locator("[data-legend=ecdf]")).to_contain_text("p = 0.35, c = 3, N = 900")

    with own_server("--lessons", DATA / "lessons-format-1", port=port) as first:
        tab = visit("lesson=deadlines&step=2", url=first.url, paused=True)
        tab.press("About as long")
        expect(tab.page.locator(".readout-runs")).not_to_have_text("0")
        tab.press("Pin")
        tab.type("p", 0.61)
        tab.open("Sweep")
        file = {"name": "runs.csv", "mimeType": "text/csv", "buffer": export.getvalue().encode()}
        tab.page.set_input_files("#upload", file)
        tab.shows("loaded", "1 point from runs.csv")
        samples.write_csv(tmp_path / "runs.csv")
        monkeypatch.chdir(tmp_path)
        tab.figure_ready("runs")
        assert tab.python_gives_the_csv("The uploaded runs") > 50
        expect(tab.page).to_have_url(re.compile("p=0.61.*tab=sweep"))
        tab.page.reload()
        all_is_kept("900")
    expect(tab.page.get_by_text("The connection is lost")).to_be_visible()
    tab.type("N", 77)
    with own_server("--lessons", DATA / "lessons-format-1", port=port):
        expect(tab.page).to_have_url(re.compile("N=77"))
        all_is_kept("77")
        tab.page.wait_for_function(
            "[...document.querySelectorAll('#counts b')].reduce((n, b) => n + +b.textContent, 0) == 77"
        )
        tab.page.close()
    forgive_the_connection(tab)


def test_a_first_connection_that_fails_is_tried_again_and_its_note_stays(visit, server):
    tab, refusing, refused = visit(url="about:blank", wait=False), True, []

    def answer(socket):
        if refusing:
            refused.append(socket.close())
        else:
            socket.connect_to_server()

    def refused_three_times():
        tab.next_frame()  # Playwright calls `answer` only while the test is in one of its calls
        return len(refused) >= 3

    tab.page.route_web_socket(re.compile("/ws"), answer)
    tab.page.goto(server.url)
    note = tab.page.get_by_text("has not connected yet")
    expect(note).to_be_visible()
    tab.type("c", 4)
    wait_until(refused_three_times)
    expect(note).to_be_visible()
    refusing = False
    tab.wait_for_data("shares/lines", "d.ys.length == 4")
    expect(note).to_be_hidden()
    forgive_the_connection(tab)


def test_back_and_forward_step_through_a_lesson(visit):
    tab = visit("lesson=Deadlines", paused=True)
    for step in (2, 3):
        tab.press("Next step")
        tab.shows("lesson_place", f"Step {step}")
    tab.press("Almost none")
    for move, step, c in (
        (tab.page.go_back, 2, "3"),
        (tab.page.go_back, 1, "3"),
        (tab.page.go_forward, 2, "3"),
        (tab.page.go_forward, 3, "10"),
    ):
        move()
        tab.shows("lesson_place", f"Step {step}")
        expect(tab.control("c")).to_have_value(c)
    tab.shows("lesson_verdict", "Nearly all")
