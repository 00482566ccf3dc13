"""Converting agents by hand."""

import re

from playwright.sync_api import expect

from dashboard.words import plain_sweeps
from engine import Model


def counts(tab):
    return [int(text) for text in tab.page.locator("#counts b").all_text_contents()]


def test_a_frozen_population_agrees_once_it_is_persuaded_and_reset_undoes_it(visit):
    tab = visit("p=0.85&N=60&speed=6&runs=200")
    mouse, box = tab.page.mouse, tab.page.locator("#agents").bounding_box()

    def drag(height):
        mouse.move(box["x"] + 2, box["y"] + height * box["height"])
        mouse.down()
        mouse.move(box["x"] + box["width"] - 2, box["y"] + height * box["height"], steps=2)
        mouse.up()
        tab.next_frame()

    tab.shows("status", "Trapped (frozen)")
    drag(0.5)  # with no opinion chosen
    tab.press("Pause")
    tab.page.get_by_role("button", name="2 orange").click()
    tab.shows("time_left", f"Mean time left: {plain_sweeps(Model(0.85, 3, 60).exact().mean)}")
    assert counts(tab) == [20, 20, 20]
    drag(0.5)
    tab.shows("converted", re.compile(r"orange: [1-9]\d? converted"))
    now = counts(tab)
    tab.shows("converted", f" {now[1] - 20} converted")
    tab.shows("time_left", f" {plain_sweeps(Model(0.85, start=now).exact().mean)}")
    tab.wait_for_data("trajectory/jumps", f"Math.abs(d.x1.at(-1) - {(now[1] + now[2] / 2) / 60}) < 1e-6")
    assert (tab.violations(), tab.overflowing()) == ([], [])
    tab.press("Play")
    for height in (0.1, 0.3, 0.7, 0.9):
        drag(height)
    tab.shows("status", re.compile(r"Opinion 2 \(orange\) wins after .* You converted \d+\."))
    tab.press("Pause")
    tab.wait_for_data("ecdf/watched", "!d.x.length")
    tab.wait_for_data("ecdf/pointers", "!d.y.includes(0.5)")

    tab.press("Reset")
    tab.shows("converted", " 0 converted")
    tab.wait_for_data("trajectory/jumps", "!d.x1.length")
    tab.type("p", 0.4)
    for _ in range(12):
        tab.press("Step")
    expect(tab.slot("sweep")).to_have_text("0.20")
    assert counts(tab) == Model(0.4, 3, 60).trajectory(0.2).iloc[-1, 1:].tolist() != [20, 20, 20]


def test_the_game_by_touch_on_a_phone_which_still_scrolls(visit):
    tab = visit("lesson=deadlock", (360, 640), has_touch=True, is_mobile=True)
    tab.shows("time_left", str(Model(0.7, 2, 150).exact().mean))
    touch, box = tab.page.context.new_cdp_session(tab.page), tab.page.locator("#agents").bounding_box()

    def swipe(x, y, right, down):
        for i in range(9):
            point = {"x": box["x"] + x + right * i / 8, "y": box["y"] + y + down * i / 8}
            touch.send(
                "Input.dispatchTouchEvent",
                {"type": "touchMove" if i else "touchStart", "touchPoints": [point]},
            )
        touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        tab.next_frame()

    tab.press("Play")
    tab.shows("lesson_goal", "Reset to try again")
    tab.press("Reset")
    expect(tab.page.locator("[data-toggle=playing]")).to_have_text("Play")
    tab.shows_counts([75, 75])
    tab.page.evaluate("scrollTo(0, 0)")
    tab.page.get_by_role("button", name="1 blue").tap()
    tab.shows("converted", "Tap to turn blue")
    swipe(10, 12, 300, 3)
    tab.shows("converted", re.compile(r": [1-9]\d? converted"))
    tab.shows("lesson_goal", "not reached")
    for place in range(60):
        if (before := counts(tab)[0]) < 92:
            tab.page.touchscreen.tap(box["x"] + 30 + 17 * (place % 16), box["y"] + 50 + 17 * (place // 16))
            tab.next_frame()
            assert counts(tab)[0] - before <= 1
    tab.shows("lesson_goal", "Goal reached with 17 converted")
    expect(tab.page.locator("[data-list=lesson_measured]")).to_contain_text("fewest possible: 17")
    assert tab.page.evaluate("scrollY") == 0
    swipe(100, 120, 4, -100)
    tab.page.wait_for_function("scrollY > 30")
    assert counts(tab) == [92, 58]

    # A drag is judged at its end, though the goal held on the way.
    tab.page.set_viewport_size({"width": 1280, "height": 720})
    tab.press("Next step")
    tab.shows_counts([60, 50, 40])
    tab.page.get_by_role("button", name="1 blue").click()
    mouse, box = tab.page.mouse, tab.page.locator("#agents").bounding_box()
    left, right, lines = box["x"] + 2, box["x"] + box["width"] - 2, iter(range(1, 20))
    mouse.move(left, box["y"] + 2)
    mouse.down()
    for enough in (95, 110):
        while counts(tab)[0] < enough:
            line = next(lines)
            mouse.move(right if line % 2 else left, box["y"] + box["height"] * line / 20)
            tab.next_frame()
        tab.shows("time_left", f" {plain_sweeps(Model(0.8, start=counts(tab)).exact().mean)}")
        tab.shows("lesson_goal", "Checking")
    mouse.up()
    tab.shows("lesson_goal", f"Goal reached with {counts(tab)[0] - 60} converted")
