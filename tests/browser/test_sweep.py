import re
import subprocess
import sys
import zipfile

import pandas as pd
from playwright.sync_api import expect

from engine import Model, read_runs, read_summary
from tests.support import ENV


def test_from_the_page_to_a_sweep_and_back(visit, tmp_path, monkeypatch):
    tab, folder = visit("tab=sweep&p=0.4&N=40&seed=5"), "it's $(mine); ok"
    expect(tab.control("sweep_p")).to_have_value("0.3:0.5:0.05")
    tab.type("sweep_p", "0.3:0.5:0")
    tab.shows("cost", "step of zero")
    tab.press("Centre on the sliders")
    tab.shows("loaded", "45 points from the whole sweep")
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
    (tmp_path / name).write_bytes(resaved)
    monkeypatch.chdir(tmp_path)
    assert tab.python_gives_the_csv("The sweep as curves") == 15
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


def test_a_short_sweep_runs_by_itself_and_its_zip_is_extended_from_python(visit, tmp_path):
    tab = visit("tab=sweep&N=30&sweep_p=0.3,0.4&sweep_N=30,60&sweep_runs=10000&sweep_eta=10,N")
    tab.type("sweep_start", "even; 50%,30%,20%")
    tab.type("sweep_c", 3)
    tab.shows("loaded", "16 points from the whole sweep, with 10,000 runs")
    expect(tab.page.get_by_label("One curve for each")).not_to_have_value("c")
    tab.page.get_by_label("Along").select_option("η")
    tab.page.get_by_label("One curve for each").select_option("start")
    tab.wait_for_data("curves/points", "d.tip.some((tip) => tip.includes('η = 10, start 15,9,6'))")
    assert "start = 50/30/20%" in tab.words_in_svg("The sweep as curves")
    assert [tab.python_gives_the_csv(f"The sweep as {kind}") for kind in ("curves", "a heat map")] == [4, 4]
    zipfile.ZipFile(tab.download("Download the folder")).extractall(tmp_path)
    assert read_runs(tmp_path / "my-sweep", p=0.3, eta=10, start=(15, 9, 6)).equals(
        Model(0.3, start=(15, 9, 6), eta=10).sample(10_000).to_frame()
    )
    tab.type("sweep_runs", 10_050)
    tab.page.get_by_label("Python", exact=True).check()
    tab.shows("command", "runs=10050")
    subprocess.run([sys.executable, "-c", tab.slot("command").text_content()], cwd=tmp_path, check=True)
    assert read_summary(tmp_path / "my-sweep").runs.tolist() == [10_050] * 16
    tab.shows("loaded", "with 10,050 runs")
    tab.figure_ready("heatmap")
    tab.click_at("heatmap", 0, 1)
    expect(tab.page).to_have_url(re.compile(r"N=30&eta=10&start=15,9,6&seed=1&sweep"))


def test_a_long_sweep_gets_a_preview_that_can_be_cancelled(visit):
    tab = visit("N=3000&c=20&runs=1&sweep_N=2800,2900,3000&sweep_runs=1e6", paused=True)
    with tab.pressing("Cancel", when=("loaded", "Previewing")):
        tab.open("Sweep")
    tab.shows("loaded", "Cancelled")
    tab.shows("cost", "over a minute")
    expect(tab.page.get_by_role("button", name="Run the sweep")).to_be_disabled()
    tab.type("sweep_N", 30)
    tab.type("sweep_runs", "1e8")
    tab.shows("loaded", "15 points from a preview")
