import re

import pandas as pd
from playwright.sync_api import expect

from dashboard.page.handout.command import write
from engine import Model
from engine.backends import backend_for
from tests.browser.test_handout import open_file
from tests.server import own_server
from tests.support import free_port

HUB = '<b>"Hub"</b>'
LINKS = "source,target\n" + "".join(f'"<b>""Hub""</b>",n{i}\nn{i},n{(i + 1) % 11}\n' for i in range(11))
INKED = """(canvas) => canvas.width > 0 && canvas.getContext("2d")
  .getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean)"""


def wait_for_links(tab, drawn=True):
    tab.page.wait_for_function(f"(drawn) => drawn == ({INKED})(document.querySelector('#links'))", arg=drawn)


def choose(tab, who):
    if not tab.page.locator("#who").is_visible():
        tab.page.locator(".who summary").click()
    tab.page.locator("#who").select_option(who)


def use_a_network_of_ones_own(tab, file, call):
    """Returns the model."""
    choose(tab, "hubs")
    tab.page.get_by_label("Fewest friends").press("ArrowRight")
    expect(tab.page).to_have_url(re.compile("network=hubs:m=4,seed=1"))
    expect(tab.page.locator(".readout-median")).to_have_text(
        str(Model(0.6, 2, 150, network="hubs:m=4").sample(50).summary.median)
    )
    wait_for_links(tab)
    assert [tab.page.locator(name).is_visible() for name in (".regions", ".rivals")] == [False, True]

    file.write_text(LINKS)
    choose(tab, "own")
    tab.page.locator("#network-file").set_input_files(file)
    tab.shows("own_network", "has 12 agents and 22 links")
    model = Model(0.6, 2, network=file)
    tab.shows_counts((6, 6))
    tab.press("Step")
    population = backend_for(model).watched_run(1, 0)
    (heard,) = population.heard(frames := population.advance([1]))
    blue, orange = (frames.opinions[0][heard].tolist().count(opinion) for opinion in (0, 1))
    tab.shows("tally", f"heard {blue} blue, {orange} orange" if heard else "heard nobody")

    # The hub of a wheel is in the middle.
    tab.page.locator("#agents").hover()
    expect(tab.page.locator("#tag")).to_have_text(re.compile(f"{re.escape(HUB)}: \\w+, with 11 friends"))
    hub, counts = population.opinions[model.links.names.index(HUB)], population.counts.copy()
    tab.page.locator("#counts button").nth(1 - int(hub)).click()
    tab.page.locator("#agents").click()
    counts[hub], counts[1 - hub] = counts[hub] - 1, counts[1 - hub] + 1
    tab.shows_counts(counts)
    tab.shows("time_left", "Median time left")

    tab.page.reload()
    tab.shows_counts((6, 6))
    expect(tab.page.locator(".readout-runs")).to_have_text("50")
    out = file.with_name("runs.csv")
    call(f"run --p 0.6 --c 2 --runs 50 --network '{file}' --out '{out}'")
    pd.testing.assert_frame_equal(pd.read_csv(tab.download("Download the runs")), pd.read_csv(out))
    return model


def test_under_panel_serve_with_its_python_a_second_tab_and_a_path_in_a_link(
    visit, call, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.csv").write_text(LINKS)
    tab = visit(f"p=0.6&c=2&runs=50&network={tmp_path / 'mine.csv'}", paused=True, wait=False)
    tab.shows("note", "network must be one of")
    tab.wait_until_ready()
    model = use_a_network_of_ones_own(tab, tmp_path / "mine.csv", call)
    tab.press("Skip to consensus")
    tab.flag("status", "won")
    drawn = tab.python_of("links between rivals").dframe()
    pd.testing.assert_frame_equal(drawn, model.simulation().advance(1000).rival_links)
    assert "The agents on their network" in tab.words_in_svg("the agents")
    assert (tab.overflowing(), tab.violations()) == ([], [])

    other = visit(tab.page.url.partition("?")[2], paused=True, wait=False)
    other.shows("note", "A link cannot carry")
    expect(other.page.locator(".regions")).to_be_visible()


def test_under_our_server_through_a_restart_and_with_pasted_links(visit, call, tmp_path):
    port = free_port()
    with own_server(port=port) as server:
        tab = visit("p=0.6&c=2&runs=50", url=server.url, paused=True)
        model = use_a_network_of_ones_own(tab, tmp_path / "mine.csv", call)
    with own_server(port=port) as server:
        tab.type("seed", 2)
        expect(tab.page.locator(".readout-median")).to_have_text(str(model.sample(50, seed=2).summary.median))
        tab.press("Choose another…")
        tab.page.locator("#network-text").fill("a b\nb c\nc a\nx y")
        tab.press("Use these links")
        tab.shows("network_problem", "2 pieces")
        tab.page.get_by_label("keep the largest").check()
        tab.shows_counts((2, 1))
        tab.press("Swap with the triangle")
        sizes = [tab.page.locator(name).bounding_box()["width"] for name in (".runs", ".agents")]
        assert sizes[0] > 1.5 * sizes[1]
        choose(tab, "everyone")
        tab.shows_counts((75, 75))
        wait_for_links(tab, False)
        tab.page.close()
        server.check_log()
    tab.problems[:] = [problem for problem in tab.problems if "ERR_CONNECTION" not in problem]


def test_a_handout_has_its_networks_their_slider_and_the_cap(visit, tmp_path):
    write(tmp_path / "page.html", "echo-chambers", None, None)
    tab = open_file(visit, tmp_path / "page.html")
    tab.press("Each community has its own opinion")
    tab.press("Skip to consensus")
    tab.shows("agents_status", "Stopped at the cap of 1,000 sweeps, still in echo chambers.")
    wait_for_links(tab)
    for choice in ("About as often", "Almost none", "Yes: nearly all runs agree"):
        tab.press("Next step")
        tab.press(choice)
    tab.press("Next step")
    tab.flag("goal", "open")
    for _ in range(4):
        tab.page.get_by_role("slider", name="Friends outside").press("ArrowRight")
    tab.flag("goal", "reached")
