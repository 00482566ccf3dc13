import re

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from engine import Model
from tests.server import serving
from tests.support import free_port

HEIGHT = 3**0.5 / 2


def test_it_opens_playing_and_the_ecdf_fills_with_the_librarys_runs(visit):
    tab = visit("runs=1500")
    tab.wait_for_data("trail", "d.x.length > 20")
    expect(tab.page).to_have_url(re.compile(r"\?p=0.35&c=3&N=150&seed=1"))
    expect(tab.page.locator(".readout-runs")).to_have_text("1,500")
    samples = Model(0.35, 3, 150).sample(1500, seed=1)
    expect(tab.page.locator(".readout-mean")).to_have_text(str(samples.summary.mean.value))
    expect(tab.page.locator(".readout-exact")).to_have_text("38.4")
    tab.wait_for_data("ecdf-references", "d.xs.length == 2")
    np.testing.assert_allclose(pd.read_csv(tab.download("Download the runs as CSV")).sweeps, samples.sweeps)
    tab.type("deadline", 10)
    tab.shows("by_deadline", f"{(samples.sweeps <= 10).mean():.0%} of runs")
    tab.press("Pin")
    tab.type("p", 0.65)
    legend = tab.page.locator("[data-legend=ecdf_legend]")
    expect(legend).to_contain_text("p = 0.35, c = 3, N = 150")
    expect(tab.page.locator(".readout-exact")).to_have_text("30.4")
    assert set(pd.read_csv(tab.download("Download the runs as CSV")).p) == {0.65}
    tab.page.get_by_label("c = 2 curve").uncheck()
    expect(legend).not_to_contain_text("c = 2")
    tab.press("Clear pins")
    expect(legend).not_to_contain_text("p = 0.35")


def test_the_buttons(visit):
    tab, clock = visit("N=20&p=0.2"), "sweep"
    tab.press("Pause")
    histories = []
    for _ in range(2):
        tab.press("Reset")
        expect(tab.slot(clock)).to_have_text("0.00")
        histories.append([])
        for step in range(1, 5):
            tab.press("Step")
            expect(tab.page.locator(".readout-sweep")).to_have_text(f"{step / 20:.2f}")
            histories[-1].append(tab.slot("tally").inner_text())
    assert histories[0] == histories[1]
    assert all(
        re.search(r"heard \d+ blue, \d+ orange, \d+ green: (turns|stays|a tie)", t) for t in histories[0]
    )
    trail = tab.data("trail")
    expect(tab.page.locator("#counts b")).to_have_text(
        [str(round(20 * trail[f"s{d}"][-1])) for d in range(3)]
    )
    tab.press("Skip to consensus")
    tab.shows("status", re.compile(r"Opinion \d \(\w+\) wins after"))
    tab.press("Play")
    expect(tab.slot("number")).to_have_text("2")
    assert len(tab.data("earlier")["xs"]) == 1
    tab.press("New seed")
    expect(tab.control("seed")).not_to_have_value("1")
    expect(tab.slot("number")).to_have_text("1")


def test_each_slider_changes_the_path_the_overlays_and_the_ecdf(visit):
    tab = visit("runs=100")
    for name, fraction, effect in (("p", 0.8, "p=0.8&"), ("c", 1, "c=20&"), ("N", 0.8, "N=9")):
        expect(tab.page.locator(".readout-runs")).to_have_text("100")
        before = {source: tab.data(source) for source in ("trail", "heat", "lines", "ecdf-sampled")}
        tab.slide(name, fraction)
        expect(tab.page).to_have_url(re.compile(effect))
        expect(tab.page.locator(".readout-runs")).to_have_text("100")
        changed = {source for source, data in before.items() if str(tab.data(source)) != str(data)}
        assert changed == ({"trail", "ecdf-sampled"} if name == "c" else set(before))
    assert "s19" in tab.data("trail")
    tab.slide("speed", 1)
    tab.wait_for_data("trail", "d.t.at(-1) > 500 && d.t.length <= 1600")
    tab.page.get_by_label("All blocks").check()
    tab.wait_for_data("labels", "d.text.join() == '1,2,3,10'")
    tab.page.get_by_label("Under the path").check()
    tab.page.wait_for_function(
        "Bokeh.documents[0].get_model_by_name('trajectory').children[0].renderers.length > 9"
    )


def test_a_clicked_point_reads_back_from_the_ticks(visit):
    tab, shares = visit(), (0.7, 0.2, 0.1)
    tab.press("Pause")
    tab.click_at("trajectory", 0.25, 0.1 * HEIGHT)
    expect(tab.control("start")).to_have_value("105,30,15")
    tab.wait_for_data("now", "d.x[0] == 0.25")
    ticks, now = pd.DataFrame(tab.data("ticks")), pd.DataFrame(tab.data("now"))
    for opinion, share in enumerate(shares, 1):
        # As a reader would: take the ticks in this opinion's colour, and follow their slant from the point.
        ink = ticks[ticks.text.str.contains(f"share of {opinion}")].colour.item()
        own = ticks[(ticks.colour == ink) & ticks.text.str.startswith("0.")]
        slant = (own.x1 - own.x0).mean(), (own.y1 - own.y0).mean()
        scale = np.polyfit(own.x0 * slant[1] - own.y0 * slant[0], own.text.astype(float), 1)
        guide = now[now.ink == ink].iloc[0]
        for x, y in ((guide.x, guide.y), (guide.axis_x, guide.axis_y)):
            assert np.polyval(scale, x * slant[1] - y * slant[0]) == pytest.approx(share, abs=0.005)
    tab.click_at("trajectory", 0.25, 0.1 * HEIGHT, click=False)
    expect(tab.page.get_by_text("opinion 1: 0.70 · opinion 2: 0.20 · opinion 3: 0.10")).to_be_visible()
    tab.press("Even split")
    tab.wait_for_data("now", "d.x[0] == 0.5")


def test_p_melts_the_running_population(visit):
    tab = visit("p=0.9&N=300&speed=6")
    tab.shows("status", "Trapped (frozen)")
    tab.wait_for_data("trail", "d.t.at(-1) > 20")
    tab.type("p", 0.5)
    tab.shows("status", "p changed on the way")
    assert tab.data("trail")["t"][-1] > 20


def test_extreme_settings_answer(visit):
    tab = visit("p=1&runs=100")
    tab.shows("outlook", "never comes")
    expect(tab.page.locator(".readout-mean")).to_have_text("never")
    tab.type("p", 0)
    tab.shows("status", "hear a tie")
    tab.type("N", 151)
    expect(tab.page.locator(".readout-exact")).to_have_text(re.compile("e42"))
    tab.type("c", 20)
    tab.type("N", 10)
    expect(tab.page.locator("#note")).to_contain_text("so N is 20")
    expect(tab.page.locator(".readout-median")).to_have_text("never")
    for name, value in (("c", 2), ("N", 3000), ("p", 0.99)):
        tab.type(name, value)
    expect(tab.page.locator(".readout-exact")).to_have_text("1.31e2102")
    tab.shows("remark", "age of the universe")
    tab.press("Reset")  # the run so far had other values of p, and is no longer level
    tab.press("Skip to consensus")
    expect(tab.page.locator(".readout-sweep")).to_have_text(re.compile(r"e(209|210)\d"))
    for name, value in (("c", 3), ("N", 900), ("p", 0.65)):
        tab.type(name, value)
    tab.shows("remark", "trust the median")


def test_a_bad_link_gets_a_note_and_tabs_are_independent(visit):
    tab, other = visit("p=<img src=x>&c=5&N=99999&seed=7"), visit("c=2&n=151")
    expect(tab.page.locator("#note")).to_contain_text(
        "p must be a number from 0 to 1, not '<img src=x>'. N must be"
    )
    expect(tab.page).to_have_url(re.compile(r"\?p=0.35&c=5&N=150&seed=7$"))
    tab.type("p", 7)
    expect(tab.control("p")).to_have_value("0.35")
    tab.type("p", 0.123456)
    expect(tab.page).to_have_url(re.compile("p=0.123456&"))
    expect(other.page).to_have_url(re.compile(r"\?p=0.35&c=2&N=151&seed=1$"))


def test_compare(visit):
    tab = visit("runs=300")
    tab.page.get_by_label("Compare with").check()
    tab.shows("setting2", "p = 0.65, c = 3")
    tab.wait_for_data("trail2", "d.x.length > 5")
    tab.wait_for_data("ecdf-sampled", "d.xs.length == 2")
    tab.page.get_by_label("c = 2", exact=True).check()
    tab.shows("setting2", "p = 0.35, c = 2")
    tab.wait_for_data("trail2", "d.y.length > 5 && d.y.every((y) => y == 0)")


def test_a_dropped_connection_comes_back_with_its_settings(visit):
    port = free_port()
    with serving(port=port) as first:
        tab = visit("c=4", url=first.url)
        tab.type("p", 0.61)
        expect(tab.page).to_have_url(re.compile("p=0.61"))
    expect(tab.page.get_by_text("The connection is lost")).to_be_visible()
    tab.type("N", 77)
    with serving(port=port):
        expect(tab.page.get_by_text("The connection is lost")).to_be_hidden()
        tab.wait_for_data("trail", "d.x.length > 3 && 's3' in d")
        assert [tab.control(name).input_value() for name in "pcN"] == ["0.61", "4", "77"]
        tab.page.close()
    assert not [problem for problem in tab.problems if not re.search("connect|websocket", problem, re.I)]
    tab.problems.clear()
