import re
from functools import partial

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from dashboard.words import clock
from engine import Model
from engine.sampling.population import Population
from engine.util.tasks import finish
from tests.support import wait_until

HEIGHT = 3**0.5 / 2
_SWEEP_ON_SCREEN = "Number(document.querySelector('.readout-sweep').textContent.replaceAll(',', ''))"


def test_it_opens_playing_and_the_ecdf_fills_with_the_librarys_runs(visit):
    tab = visit("runs=1500")
    tab.wait_for_data("trajectory/trail", "d.x.length > 20")
    tab.press("Pause")
    expect(tab.page).to_have_url(re.compile(r"\?p=0.35&c=3&N=150&seed=1"))
    expect(tab.page.locator(".readout-runs")).to_have_text("1,500")
    samples = Model(0.35, 3, 150).sample(1500, seed=1)
    expect(tab.page.locator(".readout-median")).to_have_text(str(samples.summary.median))
    expect(tab.page.locator(".readouts .mean")).to_have_text("mean, exact 38.4", use_inner_text=True)
    expect(tab.page.locator(".readout-exact")).to_have_text("38.4")
    tab.wait_for_data("ecdf/curves", "d.xs.length == 3")
    np.testing.assert_allclose(pd.read_csv(tab.download("Download the runs as CSV")).sweeps, samples.sweeps)
    tab.type("deadline", 10)
    tab.shows("by_deadline", f"{(samples.sweeps <= 10).mean():.0%} of 1,500 runs")
    tab.press("Pin")
    tab.type("p", 0.65)
    legend = tab.page.locator("[data-legend=ecdf]")
    expect(legend).to_contain_text("p = 0.35, c = 3, N = 150")
    expect(tab.page.locator(".readout-exact")).to_have_text("30.4")
    assert set(pd.read_csv(tab.download("Download the runs as CSV")).p) == {0.65}
    tab.page.get_by_label("c = 2 curve").uncheck()
    expect(legend).not_to_contain_text("c = 2")
    tab.press("Clear pins")
    expect(legend).not_to_contain_text("p = 0.35")


def test_the_buttons(visit):
    tab = visit("N=20&p=0.2", paused=True)
    histories = []
    for _ in range(2):
        tab.press("Reset")
        expect(tab.slot("sweep")).to_have_text("0.00")
        histories.append([])
        for step in range(1, 5):
            tab.press("Step")
            expect(tab.page.locator(".readout-sweep")).to_have_text(f"{step / 20:.2f}")
            histories[-1].append(tab.slot("tally").inner_text())
    assert histories[0] == histories[1]
    assert all(
        re.search(r"heard \d+ blue, \d+ orange, \d+ green: (changes to|stays|a tie)", t) for t in histories[0]
    )
    population = Population(Model(0.2, 3, 20), seed=1)
    population.advance([4])
    tab.shows_counts(population.counts)
    tab.wait_for_data(
        "shares/lines",
        f"d.ys.map((y) => Math.round(20 * y.at(-1))) == '{','.join(map(str, population.counts))}'",
    )
    tab.press("Skip to consensus")
    tab.shows("status", re.compile(r"Opinion \d \(\w+\) wins after"))
    with tab.pressing("Pause", when=("number", "^2$")):
        tab.press("Play")
    assert len(tab.data("trajectory/earlier")["xs"]) == 1
    tab.press("New seed")
    expect(tab.control("seed")).not_to_have_value("1")
    expect(tab.slot("number")).to_have_text("1")


def test_on_a_slow_connection_no_press_is_lost_or_overtakes_a_typed_value(visit):
    tab = visit("p=1&N=30&speed=6&runs=100", paused=True, fresh=True)
    tab.page.add_init_script("""{
        const send = WebSocket.prototype.send
        WebSocket.prototype.send = function (data) { setTimeout(() => send.call(this, data), 500) }
    }""")
    tab.page.reload()
    tab.wait_until_ready()

    def type_and_press(name, value, *buttons):
        tab.type(name, value)
        for button in buttons:
            tab.press(button)

    def stands_at(model, steps):
        expect(tab.slot("sweep")).to_have_text(f"{steps / model.N:.2f}")
        (counts,) = Population(model, seed=1).advance([steps]).counts
        tab.shows_counts(counts)

    tab.press("Step")  # before there is a run
    stands_at(Model(1, 3, 30), 1)
    type_and_press("p", 0.1, "Reset", "Step", "Step")
    stands_at(Model(0.1, 3, 30), 2)
    type_and_press("N", 20, "Step", "Reset", "Step")
    stands_at(Model(0.1, 3, 20), 1)

    tab.type("N", 30)
    expect(tab.slot("sweep")).to_have_text("0.00")
    type_and_press("p", 1, "Play")
    tab.wait_for_data("shares/lines", "d.xs[0]?.at(-1) > 20")
    tab.shows_counts([10, 10, 10])

    tab.press("Pause")
    tab.press("Reset")
    expect(tab.slot("sweep")).to_have_text("0.00")
    tab.press("Skip to consensus")
    tab.shows("note", "There is no consensus to skip to")
    type_and_press("p", 0.4, "Skip to consensus")
    expect(tab.slot("sweep")).to_have_text(clock(finish(Population(Model(0.4, 3, 30), seed=1).skip())))
    assert tab.page.locator("#note").is_hidden()


def test_each_slider_changes_the_path_the_overlays_and_the_ecdf(visit):
    def have_changed(before, due):
        return {source for source, old in before.items() if str(tab.data(source)) != str(old)} == due

    tab = visit("runs=100&overlay=rate")
    for name, fraction, effect in (("p", 0.8, "p=0.8&"), ("c", 1, "c=20&"), ("N", 0.8, "N=9")):
        expect(tab.page.locator(".readout-runs")).to_have_text("100")
        before = {
            source: tab.data(source)
            for source in ("trajectory/trail", "regions/image", "regions/lines", "ecdf/bands")
        }
        tab.slide(name, fraction)
        expect(tab.page).to_have_url(re.compile(effect))
        expect(tab.page.locator(".readout-runs")).to_have_text("100")
        due = {"trajectory/trail", "ecdf/bands"} if name == "c" else set(before)
        wait_until(partial(have_changed, before, due), every=0.2)
    tab.wait_for_data("shares/lines", "d.ys.length == 20")
    tab.slide("speed", 1)
    tab.wait_for_data("shares/lines", "d.xs[0].at(-1) > 500 && d.xs[0].length <= 1600")
    tab.press("Pause")
    tab.page.get_by_label("All blocks").check()
    tab.wait_for_data("regions/labels", "/^(\\d+ wins,){3}frozen$/.test(d.text)")
    tab.page.get_by_label("Under the path").check()
    tab.wait_for_data("trajectory/blocks", "d.xs.length == 10")


def test_a_clicked_point_reads_back_from_the_ticks(visit):
    tab, shares = visit("runs=100", paused=True), (0.7, 0.2, 0.1)
    tab.click_at("trajectory", 0.25, 0.1 * HEIGHT)
    expect(tab.control("start")).to_have_value("105,30,15")
    tab.wait_for_data("trajectory/now", "d.x[0] == 0.25")
    ticks, now = pd.DataFrame(tab.data("trajectory/ticks")), pd.DataFrame(tab.data("trajectory/guides"))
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
    tab.wait_for_data("trajectory/now", "d.x[0] == 0.5")


def test_p_melts_the_running_population(visit):
    tab = visit("p=0.9&N=300&speed=6")
    tab.shows("status", "Trapped (frozen)")
    tab.wait_for_data("shares/lines", "d.xs[0]?.at(-1) > 20")
    with tab.pressing("Pause", when=("status", "p changed on the way")):
        tab.type("p", 0.5)
    assert tab.data("shares/lines")["xs"][0][-1] > 20


def test_extreme_settings_answer(visit):
    tab = visit("p=1&runs=100", paused=True)
    tab.shows("outlook", "never comes")
    expect(tab.page.locator(".readout-mean")).to_have_text("never")
    tab.type("p", 0)
    tab.shows("status", "hear a tie")
    tab.type("N", 151)
    expect(tab.page.locator(".readout-exact")).to_have_text(re.compile("×10⁴²"))
    tab.type("c", 20)
    tab.type("N", 10)
    expect(tab.page.locator("#note")).to_contain_text("so N is 20")
    expect(tab.page.locator(".readout-median")).to_have_text("never")
    for name, value in (("c", 2), ("N", 3000), ("p", 0.99)):
        tab.type(name, value)
    expect(tab.page.locator(".readout-exact")).to_have_text("1.31×10²¹⁰²")
    tab.shows("remark", "age of the universe")
    tab.press("Skip to consensus")
    expect(tab.page.locator(".readout-sweep")).to_have_text(re.compile("×10²(⁰⁹|¹⁰).$"))
    for name, value in (("c", 3), ("N", 900), ("p", 0.65)):
        tab.type(name, value)
    tab.shows("remark", "some runs get stuck")
    expect(tab.page.locator(".readout-mean")).to_have_text("1.48×10¹²")
    expect(tab.slot("interval")).to_be_empty()


def test_the_one_mean_is_sampled_where_runs_can_be_trusted_and_split_elsewhere(visit):
    tab = visit("p=0.5&c=10&runs=1000", paused=True)
    mean = Model(0.5, 10, 150).sample(1000).summary.mean
    tab.shows("interval", f"{mean.low} to {mean.high}")
    tab.shows("method", "sampled")
    expect(tab.page.locator(".readout-exact")).to_have_text("out of reach")
    tab.type("c", 6)
    tab.type("p", 0.9)
    tab.shows("method", "estimated")
    expect(tab.slot("interval")).to_have_text(re.compile("×10².* to .*×10²"), timeout=240_000)
    tab.shows("remark", "some runs get stuck")
    assert tab.overflowing() == []


def test_a_bad_link_gets_a_note_and_tabs_are_independent(visit):
    other = visit("c=2&n=151", paused=True)
    tab = visit("p=<img src=x>&c=4&N=99999&seed=7", paused=True)
    expect(tab.page.locator("#note")).to_contain_text(
        "p must be a number from 0 to 1, not '<img src=x>'. N must be"
    )
    expect(tab.page).to_have_url(re.compile(r"\?p=0.35&c=4&N=150&seed=7$"))
    tab.type("p", 7)
    expect(tab.control("p")).to_have_value("0.35")
    tab.type("p", 0.123456)
    expect(tab.page).to_have_url(re.compile("p=0.123456&"))
    expect(other.page).to_have_url(re.compile(r"\?p=0.35&c=2&N=151&seed=1$"))


def test_compare(visit):
    tab = visit("runs=300")
    tab.page.get_by_label("Compare with").check()
    tab.shows("setting2", "p = 0.65, c = 3")
    tab.wait_for_data("trajectory2/trail", "d.x.length > 5")
    tab.wait_for_data("ecdf/bands", "d.xs.length == 2")
    tab.page.get_by_label("c = 2", exact=True).check()
    tab.shows("setting2", "p = 0.35, c = 2")
    tab.wait_for_data("trajectory2/trail", "d.y.length > 5 && d.y.every((y) => y == 0)")


def test_the_page_shows_the_engines_run_whatever_the_speed_and_p_acts_on_screen(visit):
    """Nobody moves at p = 1 and most do at p = 0.1, so a run that kept the old p would have other counts."""
    tab = visit("p=1&c=4&N=100&seed=5&speed=3", paused=True)
    population, seen = Population(Model(1, 4, 100), seed=5), []
    for speed, p in ((3, 1), (4, 0.1), (6, 1), (7, 0.1), (6, 0.1)):
        tab.page.locator("#speed").fill(str(speed))
        tab.page.locator("#p").fill(str(p))
        # While the server is behind, a run plays on with the frames of the old p.
        expect(tab.page).to_have_url(re.compile(rf"p={float(p)}&"))
        tab.press("Play")
        steps, opinions = population.steps, population.opinions
        tab.page.wait_for_function(f"{_SWEEP_ON_SCREEN} * 100 > {steps + 9}")
        tab.press("Pause")
        tab.next_frame()
        population = Population(Model(p, 4, 100), seed=5)
        population.resume(steps, opinions)
        population.advance([round(100 * tab.page.evaluate(_SWEEP_ON_SCREEN))])
        tab.shows_counts(population.counts)
        seen.append(population.counts.tolist())
    assert seen[0] == [25] * 4 != seen[-1]


def test_boxes_read_what_people_type(visit):
    tab, note = visit("runs=300", paused=True), "note"
    for name, typed, read in (
        ("deadline", "7,5", "7.5"),
        ("p", "60%", "0.6"),
        ("p", "0,25", "0.25"),
        ("N", "1\u00a0000", "1000"),
        ("N", "150", "150"),
        ("start", "70;50;30", "70,50,30"),
        ("start", "50%, 30%, 20%", "75,45,30"),
    ):
        tab.type(name, typed)
        expect(tab.control(name)).to_have_value(read)
    tab.shows(note, "75, 45, 30")
    tab.shows("by_deadline", "by 7.5 sweeps")
    tab.type("runs", "2.000")
    tab.shows(note, re.compile(r"2,?000.*\b2\b|\b2\b.*2,?000"))
    expect(tab.control("runs")).to_have_value("300")


def test_readouts_and_buttons_work_in_a_translated_page(visit):
    tab = visit("N=40&p=0.2")
    expect(tab.slot("status")).not_to_be_empty()
    translate = """() => {
        const font = (inside) => Object.assign(document.createElement("font"), {textContent: inside})
        for (const parent of document.querySelectorAll("body :not(script)"))
            for (const text of parent.childNodes) if (text.data) text.replaceWith(font(`«${text.data}»`))
    }"""
    tab.page.evaluate(translate)
    expect(tab.slot("sweep")).to_have_text(re.compile(r"^\d+\.\d\d$"))
    expect(tab.page.locator("#counts b").first).to_have_text(re.compile(r"^\d+$"))
    for label in ("Play", "Pause", "Play"):
        tab.page.locator("[data-toggle=playing]").click()
        expect(tab.page.locator("[data-toggle=playing]")).to_have_text(label)
        tab.page.evaluate(translate)
    tab.type("p", 1)
    expect(tab.page.locator(".readout-mean")).to_have_text("never")
