import re

import pytest
from playwright.sync_api import expect

from engine import Model


def test_the_two_largest_camps_are_the_default_for_many_opinions_until_another_map_is_chosen(visit):
    tab = visit("p=0.35&c=3&N=60&speed=1&runs=1")
    tab.press("Pause")
    tab.flag("overlay", "rate")
    tab.type("start", "10,25,5,20")
    expect(tab.page.get_by_role("radio", name="Top two")).to_be_checked()
    tab.wait_for_data("leaders/now", "Math.round(60 * d.x[0]) == 25 && Math.round(60 * d.y[0]) == 20")
    tab.shows("leaders", "The dashed path")
    ends = [tab.data("leaders/lines")[name][-1][-1] for name in ("xs", "ys")]
    assert ends == pytest.approx(Model(0.35, start=(10, 25, 5, 20)).flow(float("inf"))[[1, 3]])
    assert tab.overflowing() == []

    tab.page.get_by_role("radio", name="1 turns to 2").check()
    expect(tab.page).to_have_url(re.compile("overlay=rate"))
    tab.page.reload()
    tab.wait_until_ready()
    tab.flag("overlay", "rate")
    expect(tab.page.locator("[data-plot=leaders]")).to_be_hidden()
