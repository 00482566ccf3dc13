"""η on the page, and the Live tab's files."""

import math
import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from engine import Model


def end_of_colour_scale(largest_rate):
    """The legend rounds it up to a multiple of 0.05."""
    return f"{math.ceil(20 * largest_rate) / 20:.2f}"


def test_eta_is_folded_away_and_then_reaches_every_pane(visit):
    tab = visit("p=0.28&c=2&N=60&runs=300", paused=True)
    tab.shows("hearing", "Each agent hears about 30 others")
    expect(tab.control("eta")).to_be_hidden()
    tab.slot("hearing").click()
    tab.page.locator("#who").select_option("few")
    tab.shows("hearing", "about 5 others")
    model = Model(0.28, 2, 60, eta=10)
    expect(tab.page.locator(".readout-mean")).to_have_text(str(model.exact().mean))
    expect(tab.page.locator(".readout-runs")).to_have_text("300")
    expect(tab.page.locator(".readout-median")).to_have_text(str(model.sample(300).summary.median))
    expect(tab.page.locator(".key")).to_contain_text("The paper's blocks need η", use_inner_text=True)
    tab.wait_for_data("regions/attractors", "d.x.length == 13")
    largest = max(Model(0.28, start=(n, 60 - n), eta=10).rates()[0, 1] for n in range(61))
    tab.shows("top_rate", end_of_colour_scale(largest))
    expect(tab.page).to_have_url(re.compile("N=60&eta=10&"))

    tab.open("Theory")
    for name in ("rate", "blocks", "flow", "times", "winners", "split"):
        tab.shows(f"{name}_method", "η = 10")
    tab.page.evaluate("Object.defineProperty(window, 'isSecureContext', {value: false})")  # as in a classroom
    assert "Which opinions grow" in tab.words_in_svg("The blocks at this N")
    tab.shows("note", "Choose Keep")
    tab.slide("eta", 1)
    expect(tab.page).to_have_url(re.compile("N=60&seed"))
    tab.shows("flow_method", re.compile("p = 0.28$"))


def test_the_live_panes_are_saved_and_the_path_is_pythons(visit):
    tab = visit("p=0.2&c=4&N=90&eta=12&seed=8&speed=6&underlay=1&overlay=rate&runs=100", paused=True)
    with tab.pressing("Pause", when=("sweep", r"^[2-9]\d")):
        tab.press("Play")
    tab.wait_for_data("trajectory/trail", "d.x.length > 100")
    expect(tab.page.locator(".readout-runs")).to_have_text("100")
    for title, legend in (
        ("the run's path", "the run now"),
        ("shares over time", "opinion 4"),
        ("the agents", "opinion 1: "),
        ("what pulls the run", "unstable fixed point"),
        ("sweeps to consensus", "sampled, 95% band"),
    ):
        words = tab.words_in_svg(title)
        assert all(part in words for part in ("p = 0.2, c = 4, N = 90, η = 12", "seed 8", legend)), words
    tab.page.get_by_label("Save: the run's path").click()
    path = pd.read_csv(tab.download("CSV of: the run's path"), converters={"sweep": float})
    assert len(path) > 50
    tab.shows_counts(path.iloc[-1, 1:].astype(int))
    for title, table in (
        ("the run's path", lambda figure: figure.Path.I),
        ("shares over time", lambda figure: figure),
    ):
        whole = table(tab.python_of(title)).dframe()[list(path)].dropna().astype(path.dtypes)
        assert whole.reset_index(drop=True).equals(path)
    assert tab.python_of("the agents").dframe().opinion.value_counts().to_dict() == {
        opinion: count for opinion, count in enumerate(path.iloc[-1, 1:], 1) if count
    }
    tab.shows("top_rate", end_of_colour_scale(tab.python_of("what pulls the run").dframe().W12.max()))
    runs = pd.read_csv(tab.download("Download the runs as CSV"))
    drawn = tab.python_of("sweeps to consensus").dframe().query("curve == 'sampled, 95% band'")
    assert drawn.sweeps.tolist() == pytest.approx(sorted(set(runs.sweeps)))
    tab.press("Skip to consensus")
    tab.shows("status", "Skipped")
    (winner,) = set(tab.python_of("the agents").dframe().opinion)
    tab.shows("status", f"Opinion {winner} ")


def test_the_controls_stay_put_however_many_are_heard(visit):
    tab = visit("runs=1", paused=True)
    tab.shows("hearing", "about 82 others")
    top = tab.slot("outlook").bounding_box()["y"]
    for N, heard in ((300, "160"), (3000, "1,600")):
        tab.type("N", N)
        tab.shows("hearing", f"about {heard} others")
        assert tab.slot("outlook").bounding_box()["y"] == top
