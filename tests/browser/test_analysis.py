import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from dashboard.figures import catalogue
from engine import Model


def drawn(tab, figure):
    tab.figure_ready(figure.name)
    layers = [tab.data(f"{figure.name}/{layer}") for layer in figure.layers]
    filled = [len(next(iter(columns.values()))) > 0 for columns in layers]
    assert filled == [(figure.name, layer) != ("flow", "areas") for layer in figure.layers], figure.name
    return str(layers)


@pytest.mark.parametrize(("name", "figures"), [("Theory", catalogue.THEORY), ("Scaling", catalogue.SCALING)])
def test_each_figure_fills_and_one_is_saved_and_follows_p(visit, name, figures):
    """tests/dashboard/test_shown.py draws every figure at another p, and compares its Python with its CSV."""
    tab = visit(f"N=30&tab={name.lower()}", paused=True)
    before = [drawn(tab, figure) for figure in figures]
    for figure in figures:
        tab.shows(f"{figure.name}_method", re.compile("^(Exact|Sampled)"))
    figure = figures[0 if name == "Theory" else -1]  # a triangle, and a heat map
    assert tab.python_gives_the_csv(figure.title) > 3
    words = tab.words_in_svg(figure.title)
    assert figure.title in words
    assert tab.slot(f"{figure.name}_method").text_content() in words
    assert all(
        label in words for label in tab.page.locator(f"[data-legend={figure.name}] li").all_text_contents()
    )
    tab.type("p", 0.7)
    expect(tab.page).to_have_url(re.compile("p=0.7&"))
    assert drawn(tab, figures[0]) != before[0]
    tab.open("Live")
    tab.press("Play")
    tab.wait_for_data("trajectory/trail", "d.x.length > 5")


def test_the_theory_controls(visit):
    tab = visit("tab=theory&c=5&N=60")
    expect(tab.page.locator("[data-figure=cloud] .only-three")).to_be_visible()
    tab.shows("law_method", "Sampled")
    tab.figure_ready("cloud")
    assert pd.read_csv(tab.download("CSV of: Where the population")).probability.sum() == pytest.approx(1)
    with tab.pressing("Stop", when=("cloud_method", r"t = [2-5]\.")):
        tab.press("Animate")
    tab.slide("frame", 0)
    tab.shows("cloud_method", "t = 0.00")
    tab.page.get_by_label("Move", exact=True).select_option("3→1")
    tab.shows("rate_method", "W(3→1)")
    tab.slide("threshold", 0)
    tab.shows("blocks_method", "Δ = 1×10⁻⁸")
    table = pd.read_csv(tab.download("CSV of: The chance of one move")).set_index(["N1", "N2", "N3"])
    assert table.W31[30, 10, 20] == pytest.approx(Model(0.35, start=(30, 10, 20)).rates()[2, 0])
    tab.type("N", 3000)
    tab.shows("times_status", "up to N = 1500")
    tab.type("p", 1)
    tab.shows("law_status", "never comes")


def test_scaling_can_be_stopped_and_a_cell_opens_in_the_live_tab(visit):
    """Another visitor is served while it computes."""
    tab = visit("N=3000&p=0.33&runs=1", paused=True)
    neighbour = visit("p=0.2&N=900&runs=1", size=(500, 400), paused=True)
    with tab.pressing("Stop computing", when=("growth_status", "Filling in")):
        tab.open("Scaling")
    tab.shows("growth_status", "Stopped")
    tab.press("Continue")
    neighbour.type("p", 1)
    neighbour.shows("status", "Trapped for ever")
    neighbour.page.close()
    tab.type("N", 30)
    tab.figure_ready("speedup")
    table = pd.read_csv(tab.download("CSV of: How many times")).set_index(["p", "N"]).speed_up
    assert table[0.35, 30] == pytest.approx(Model(0.35, 2, 30).exact().mean / Model(0.35, 3, 30).exact().mean)
    tab.click_at("speedup", 9, 2)
    expect(tab.page).to_have_url(re.compile(r"\?p=0.65&c=3&N=60&seed=1&runs=1$"))
    expect(tab.page.locator(".readout-sweep")).to_be_visible()
