import re

import pandas as pd
from playwright.sync_api import expect

from engine import Model


def test_rules_fold_away_noise_acts_on_the_run_and_one_button_goes_back(visit, call, tmp_path):
    tab = visit("p=0.5&c=2&N=20&runs=50", paused=True)
    tab.page.locator(".variant summary").click()
    tab.press("Step")
    tab.shows("tally", "heard")
    tab.type("noise", "100%")
    tab.shows("variant", "noise")
    tab.press("Step")
    tab.shows("tally", "chose at random")
    expect(tab.page.locator(".readout-sweep")).to_have_text("0.10")

    tab.type("noise", 0.2)
    tab.type("zealots", "3, 0")
    tab.page.get_by_role("radio", name="Voter").check()
    expect(tab.page).to_have_url(re.compile("zealots=3,0&noise=0.2&rule=voter"))
    expect(tab.page.locator(".readout-sweep")).to_have_text("0.00")
    model = Model(0.5, 2, 20, zealots=3, noise=0.2, rule="voter")
    expect(tab.page.locator(".readout-mean")).to_have_text(str(model.exact().mean))
    tab.shows("goal", "90")
    assert [tab.page.locator(name).is_visible() for name in (".regions", ".no-map")] == [False, True]
    expect(tab.page.locator(".readout-runs")).to_have_text("50")
    call(f"run --p 0.5 --c 2 --N 20 --zealots 3 --noise 0.2 --rule voter --runs 50 --out {tmp_path}/runs.csv")
    pd.testing.assert_frame_equal(
        pd.read_csv(tab.download("Download the runs")), pd.read_csv(tmp_path / "runs.csv")
    )
    assert (tab.overflowing("aside"), tab.violations()) == ([], [])

    tab.slide("speed", 1)
    tab.press("Play")
    tab.press("Keep going")
    tab.flag("ending", "endless")
    tab.page.wait_for_function("parseFloat(document.querySelector('.readout-sweep').textContent) > 300")
    tab.press("Pause")
    assert tab.python_of("the agents").dframe().zealot.sum() == 3

    tab.press("Back to the paper's rules")
    expect(tab.page.locator(".regions")).to_be_visible()
    expect(tab.page).not_to_have_url(re.compile("noise|zealots|rule"))
