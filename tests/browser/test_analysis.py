import re
import subprocess

import pandas as pd
import pytest
from playwright.sync_api import expect

from dashboard.analysis import mechanism, scaling, triangles
from engine import Model
from tests.support import ENV


def drawn(tab, figure):
    tab.figure_ready(figure.name)
    layers = [tab.data(f"{figure.name}/{layer}") for layer in figure.layers]
    assert all(len(next(iter(columns.values()))) > 0 for columns in layers), figure.name
    return str(layers)


@pytest.mark.parametrize(
    ("name", "figures"), [("Theory", (*triangles.FIGURES, *mechanism.FIGURES)), ("Scaling", scaling.FIGURES)]
)
def test_each_figure_fills_follows_p_and_can_be_saved(visit, name, figures):
    neighbour, tab = visit("p=0.2&N=900&speed=1", size=(500, 400)), visit("N=60")
    tab.open(name)
    before = [drawn(tab, figure) for figure in figures]
    tab.type("p", 0.7)
    expect(tab.page).to_have_url(re.compile("p=0.7&"))
    neighbour.type("p", 1)
    neighbour.shows("status", "Trapped for ever")
    neighbour.page.close()
    for figure, old in zip(figures, before, strict=True):
        assert drawn(tab, figure) != old
        tab.shows(f"{figure.name}_method", re.compile("^(Exact|Sampled)"))
        assert len(pd.read_csv(tab.download(f"CSV of: {figure.title}"))) > 3
        assert tab.download(f"PNG of: {figure.title}").read_bytes().startswith(b"\x89PNG")
    tab.open("Live")
    tab.wait_for_data("trajectory/trail", "d.x.length > 20")


def test_the_theory_controls(visit):
    tab = visit("tab=theory&c=5&N=60")
    expect(tab.page.locator("[data-figure=cloud] .only-three")).to_be_visible()
    tab.shows("law_method", "Sampled")
    tab.figure_ready("cloud")
    assert pd.read_csv(tab.download("CSV of: Where the population")).probability.sum() == pytest.approx(1)
    tab.press("Animate")
    tab.shows("cloud_method", re.compile(r"t = [2-5]\."))
    tab.press("Stop")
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
    tab = visit("tab=scaling&N=3000&p=0.33")
    tab.shows("growth_status", "Filling in")
    tab.press("Stop computing")
    tab.shows("growth_status", "Stopped")
    tab.press("Continue")
    tab.type("N", 30)
    tab.figure_ready("speedup")
    table = pd.read_csv(tab.download("CSV of: How many times")).set_index(["p", "N"]).speed_up
    assert (table[0.35, 150], table[0.5, 150]) == pytest.approx((56.5 / 38.4, 5.04 / 5.34), rel=0.005)
    tab.click_at("speedup", 9, 3)
    expect(tab.page).to_have_url(re.compile(r"\?p=0.65&c=3&N=90&seed=1$"))
    expect(tab.page.locator(".readout-sweep")).to_be_visible()


def test_from_the_page_to_a_sweep_and_back(visit, tmp_path):
    tab, folder = visit("tab=sweep&p=0.4&N=40&seed=5"), "it's $(mine); ok"
    expect(tab.control("sweep_p")).to_have_value("0.3:0.5:0.05")
    tab.type("sweep_p", "0.3:0.5:0")
    tab.shows("cost", "step of zero")
    tab.press("Centre on the sliders")
    tab.press("Run a preview")
    tab.shows("loaded", "45 points from a preview")
    tab.type("sweep_runs", 300)
    tab.type("sweep_out", folder)
    tab.shows("command", "mine")
    tab.shows("cost", re.compile("45 points and 13,500 runs: about .* of disk"))
    tab.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    tab.press("Copy command")
    expect(tab.page.locator("#note")).to_contain_text("Copied")
    subprocess.run(
        tab.page.evaluate("navigator.clipboard.readText()"), shell=True, cwd=tmp_path, env=ENV, check=True
    )

    summary = pd.read_csv(tmp_path / folder / "summary.csv").assign(warning="<b id=injected>bold</b>")
    name = "<i id=injected>.csv"
    resaved = summary.to_csv(sep=";", decimal=",", index=False).encode("utf-16")
    tab.page.set_input_files("#upload", {"name": name, "mimeType": "text/csv", "buffer": resaved})
    tab.shows("loaded", f"45 points from {name}")
    tab.shows("curves_method", name)
    tab.shows("heatmap_method", name)
    expected = Model(0.45, 3, 40).sample(300, seed=5).summary.mean.value
    tip = f"p = 0.45, c = 3, N = 40: {Model(0.45, 3, 40).exact().mean} (the runs' own mean: {expected})."
    assert f"{tip} <b id=injected>bold</b>" in tab.data("curves/points")["tip"]
    tab.click_at("heatmap", 3, 1, click=False)
    expect(tab.page.get_by_text("<b id=injected>bold</b>")).to_be_visible()
    assert tab.page.locator("#injected").count() == 0

    for content, cause in ((b"hello", "No header"), (b"0" * 20_000_001, "limit of 20 MB")):
        tab.page.set_input_files("#upload", {"name": "bad.csv", "mimeType": "text/csv", "buffer": content})
        tab.shows("loaded", cause)
    tab.page.get_by_label("Along").select_option("N")
    tab.shows("heatmap_method", "p = 0.4")
    tab.click_at("heatmap", 2, 0)
    expect(tab.page).to_have_url(re.compile(r"\?p=0.4&c=2&N=80&seed=5"))
    expect(tab.page.locator(".readout-sweep")).to_be_visible()


def test_a_preview_can_be_cancelled(visit):
    tab = visit("tab=sweep&N=3000&c=20&sweep_N=2800,2900,3000")
    tab.press("Run a preview")
    tab.press("Cancel")
    tab.shows("loaded", "Cancelled")
