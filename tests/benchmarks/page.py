"""The page under one browser."""

import asyncio
import os
import sys
import tempfile
import time

import numpy as np
import psutil

from tests.benchmarks.report import figure, section, source_of, timed
from tests.benchmarks.sampling import GRID, report_grid
from tests.benchmarks.watching import (
    ENDLESS,
    FRAMES,
    MOVING,
    arrive,
    chromium,
    filled,
    frame_times,
    highest_megabytes,
    slider_delays,
)
from tests.browser.tab import Tab
from tests.proxy import Proxy
from tests.server import own_server, serving
from tests.support import ROOT, free_port

# For each figure, the seconds until it shows something, and until it is complete.
_FILLING = """(names) => {
  const began = performance.now()
  const until = async (name, states) => {
    while (!states.includes(document.querySelector(`[data-figure=${name}]`).dataset.state))
      await new Promise((resume) => setTimeout(resume, 50))
    return (performance.now() - began) / 1000
  }
  const both = (name) => Promise.all([until(name, ["partial", "ready"]), until(name, ["ready"])])
  return Promise.all(names.map(both))
}"""


# The frames in which the second crowd was drawn with a later turn.
_CROWD_FRAMES = """async (seconds) => {
  const [turns, end] = [document.querySelector("[data-text=turns2]"), performance.now() + 1000 * seconds]
  let [frames, last] = [0, ""]
  while ((await new Promise(requestAnimationFrame)) < end) frames += last !== (last = turns.textContent)
  return frames
}"""


def one_tab():
    section("One tab, in Chromium at 1366×768")
    with own_server() as server, chromium() as new_page:
        filled(new_page(), server.url).close()
        page, began = new_page(), time.monotonic()
        page.goto(f"{server.url}?{ENDLESS}", wait_until="commit")
        page.wait_for_function(MOVING)
        figure("first motion, with an empty browser cache", time.monotonic() - began, "s", at_most=3)
        sizes = page.evaluate("performance.getEntries().map((entry) => entry.transferSize ?? 0)")
        figure("the first load", sum(sizes) / 1e6, "MB", at_most=1)
        page.wait_for_timeout(1000)
        figure("frames while the ECDF fills", len(frame_times(page, 10)) / 10, "/s", at_least=27)
        page.wait_for_timeout(6000)
        figure("frames afterwards", len(frame_times(page, 10)) / 10, "/s", at_least=27)
        figure("slider to screen, slowest of 20", max(slider_delays(page, 20)), "ms", at_most=300)
        page.goto(f"{server.url}?p=0.2&N=3000")
        page.wait_for_function(MOVING)
        page.wait_for_timeout(1000)
        figure("the same at N = 3000", max(slider_delays(page, 20)), "ms", at_most=300)


def two_crowds():
    section("Two crowds of 150 in Compare, over 10 s")
    with own_server() as server, chromium() as new_page:
        for name, query in (
            ("on the Live tab", "p=0.25&c=2&compare=1"),
            ("in Two towns", "lesson=two-towns&step=6"),
        ):
            page = new_page()
            page.goto(f"{server.url}?{query}")
            page.wait_for_function(MOVING)
            page.wait_for_timeout(3000)
            figure(f"frames {name}", page.evaluate(_CROWD_FRAMES, 10) / 10, "/s", at_least=50)
            page.close()


def saving():
    section("Saving figures, while another tab plays")
    with own_server() as server, chromium() as new_page:
        player, saver = filled(new_page(), f"{server.url}?{ENDLESS}"), Tab(new_page())
        saver.page.goto(f"{server.url}?tab=theory")
        for name in ("blocks", "winners", "split"):
            saver.figure_ready(name)
        figure("the first, which starts Matplotlib", timed(saver.save, "Where the time goes", "SVG")[0], "s")
        player.evaluate(f"window.times = ({FRAMES})(12); 0")
        titles, forms = ("The blocks at this N", "Who wins from every start"), ("SVG", "PDF", "PNG")
        seconds = [timed(saver.save, title, form)[0] for title in titles for form in forms]
        figure("the slowest of two maps in three forms", max(seconds), "s", at_most=2)
        figure(
            "the other tab's longest gap between frames",
            np.diff(player.evaluate("times")).max(),
            "ms",
            at_most=100,
        )


def the_two_laws():
    section("Theory's figures of the two laws, from opening the tab, with the server on one core")
    names = ("trap_chance", "camp_size")
    for N in (150, 3000):
        with own_server() as server, chromium() as new_page:
            tab = Tab(new_page())
            tab.page.goto(f"{server.url}?p=0.35&N={N}")
            tab.wait_until_ready()
            for thread in psutil.Process(server.process.pid).threads():
                os.sched_setaffinity(thread.id, {min(os.sched_getaffinity(0))})
            tab.open("Theory")
            seconds = tab.page.evaluate(_FILLING, names)
            for name, (first, whole) in zip(names, seconds, strict=True):
                figure(f"{name} at N = {N}, first picture", first, "s", at_most=3)
                figure(f"{name} at N = {N}, complete", whole, "s", at_most=30)


def slow_connection():
    section("With 200 ms of delay each way on the socket, over 20 s")
    port = free_port()
    with (
        own_server("--address", f"localhost:{port}") as server,
        chromium() as new_page,
        Proxy(server.port, port) as proxy,
    ):
        proxy.delay = 0.2
        for name, query in (("default speed", ENDLESS), ("100 sweeps a second", f"{ENDLESS}&speed=7")):
            page = filled(new_page(), f"http://localhost:{port}/dashboard?{query}")
            times = frame_times(page, 20)
            detail = f"{len(times) / 20:.0f} frames a second"
            figure(
                f"longest gap between frames, {name}", np.diff(times).max(), "ms", at_most=100, detail=detail
            )
            page.close()


def _first_start(folder):
    """For the source in a folder: the seconds until each of three things, and the server's peak memory."""
    script = "from dashboard.server.launch import main; main()"
    with (
        tempfile.TemporaryDirectory() as cache,
        chromium() as new_page,
        serving(
            lambda port: [sys.executable, "-c", script, "--port", str(port)],
            cwd=folder,
            env={"NUMBA_CACHE_DIR": cache},
        ) as server,
    ):
        page, began, seconds = new_page(), time.monotonic(), []
        page.goto(server.url, wait_until="commit")
        for condition in (
            MOVING,
            "document.querySelector('.readout-runs').textContent != '0'",
            "document.body.dataset.solved == 'true'",
        ):
            page.wait_for_function(condition, polling=100, timeout=180_000)
            seconds.append(time.monotonic() - began)
        return *seconds, highest_megabytes(server)


def cold_start():
    section("With an empty kernel cache, from asking for the page: the median of three, in turn with 0.5.0")
    with source_of("0.5.0") as release:
        ours, theirs = np.median([[_first_start(ROOT), _first_start(release)] for _ in range(3)], axis=0)
    for place, (name, limit) in enumerate((("the run moves", 10), ("the first 100 runs are in", 30))):
        figure(name, ours[place], "s", at_most=limit)
        figure(
            f"{name}, over 0.5.0",
            ours[place] / theirs[place],
            "×",
            at_most=1,
            detail=f"{theirs[place]:.1f} s",
        )
    figure("the exact mean is in", ours[2], "s", detail=f"0.5.0: {theirs[2]:.1f} s")
    figure("server memory, highest", ours[3], "MB", at_most=450)


def first_runs():
    section("From a change of settings to the first 100 runs at a client, over 200 settings")

    async def walk(server):
        (client,), cells = await arrive(server.port, [""]), []
        await client.until(lambda: not client.get("flags", "warming"))
        for p, c, N in GRID:
            began = time.monotonic()
            await client.set(p=p, c=c, N=N)
            await client.until(lambda: client.get("texts", "runs") != "0")
            cells.append((time.monotonic() - began, p, c, N))
        client.close()
        return cells, highest_megabytes(server)

    with own_server() as server:
        report_grid(*asyncio.run(walk(server)))
