import subprocess

import pytest
from selenium.webdriver.support.select import Select

from engine import Model
from tests.browser.test_networks import INKED
from tests.server import classroom, own_server
from tests.support import BIN

QUESTION = """
title = "Tea"
[[step]]
set = { p = 0.5, start = "80,70" }
text = "One side leads by ten."
question = "How often does the leader win?"
choices = ["Half the time", "Usually"]
answer = 2
measure = [{ label = "Median", show = "median" }]
[[step]]
text = "The leader usually wins."
task = "Say why."
"""


@pytest.fixture(scope="module")
def server():
    with own_server() as running:
        yield running


@pytest.fixture(scope="module")
def lessons(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lessons")
    (folder / "tea.toml").write_text(QUESTION)
    return folder


@pytest.fixture(scope="module")
def handout(lessons):
    command = [
        BIN / "plurality-dashboard",
        "--export",
        lessons / "tea.html",
        "--lesson",
        "tea",
        "--lessons",
        lessons,
    ]
    subprocess.run(command, check=True)
    return lessons / "tea.html"


def test_a_run_plays_and_its_times_fill_in(open_window, server):
    window = open_window(f"{server.url}?runs=200")
    window.wait_for_data("trajectory", "trail", "d.x.length > 30")
    window.press("Pause")
    window.shows(".readout-runs", "200")
    window.shows(".readout-median", str(Model(0.35, 3, 150).sample(200).summary.median))
    window.press("Step")
    window.shows("[data-text=tally]", "heard")
    assert window.fits()
    window.screenshot("run")
    window.press("Theory")
    window.find("[data-figure=cloud][data-state=ready]")
    window.screenshot("theory")


def test_a_network_is_drawn(open_window, server):
    window = open_window(f"{server.url}?p=0.65&runs=100")
    window.wait_for_data("trajectory", "trail", "d.x.length > 1")
    window.find(".who summary").click()
    Select(window.find("#who")).select_by_value("karate")
    window.wait_for(f"({INKED})(document.querySelector('#links'))")
    window.shows(".readout-median", str(Model(0.65, 3, network="karate").sample(100).summary.median))
    assert window.fits()
    window.screenshot("network")


def test_a_student_votes_in_a_led_class(open_window, lessons):
    with classroom("--lessons", lessons) as (server, key):
        teacher, student = open_window(f"{server.url}?key={key}"), open_window(server.url, (500, 850))
        teacher.find("body[data-connection=open]")
        Select(teacher.find("select:has(option[value=tea])")).select_by_value("tea")
        student.press("Usually")
        teacher.shows("[data-text=answered]", "1 answered")
        teacher.press("Reveal")
        student.shows("[data-list=lesson_measured]", "Median: ")
        assert (teacher.fits(), student.fits()) == (True, True)
        teacher.screenshot("teacher")
        student.screenshot("student")


def test_a_handout_plays_from_a_file_and_keeps_the_work(open_window, handout):
    window = open_window(handout.as_uri())
    window.press("Half the time")
    window.wait_for_data("trajectory", "trail", "d.x.length > 8")
    window.screenshot("handout")
    window.press("Next step")
    window.find("textarea").send_keys("A lead feeds itself")
    window.go("about:blank")
    window.go(handout.as_uri())
    window.shows("[data-text=lesson_place]", "Step 2 of 2")
    window.press("Finish")
    window.shows("#sheet", "My prediction: Half the time")
    assert "A lead feeds itself" in window.text("#sheet")
    window.screenshot("work")
