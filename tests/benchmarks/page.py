"""The page under one browser, and under a class of thirty."""

import asyncio
import threading
import time
from contextlib import contextmanager

import numpy as np
import psutil
from playwright.sync_api import sync_playwright

from tests.benchmarks.report import figure, section
from tests.benchmarks.sampling import GRID, report_grid
from tests.protocol import Client
from tests.server import launch_chromium, serving
from tests.support import wait_until

# Counts the animation frames in which the trajectory had new data, which is what an eye can see.
_COUNT_UPDATES = """async (seconds) => {
  const now = Bokeh.documents[0].get_model_by_name("now"), end = performance.now() + 1000 * seconds
  let count = 0, last = now.data
  while (performance.now() < end) {
    await new Promise(requestAnimationFrame)
    if (now.data !== last) count++, last = now.data
  }
  return count / seconds
}"""
# From the slider's input event until the frame after the one that painted the new boundary.
_TIME_SLIDER = """async (p) => {
  const lines = Bokeh.documents[0].get_model_by_name("lines"), before = lines.data, began = performance.now()
  const slider = document.getElementById("p")
  slider.value = p
  slider.dispatchEvent(new Event("input"))
  while (lines.data === before && performance.now() < began + 20000) await new Promise(requestAnimationFrame)
  await new Promise(requestAnimationFrame)
  return performance.now() - began
}"""
_DRAG = """async (seconds) => {
  const slider = document.getElementById("p"), end = performance.now() + 1000 * seconds
  const move = (p) => (slider.value = p, slider.dispatchEvent(new Event("input")))
  for (let i = 0; performance.now() < end; i++) {
    move(0.5 + 0.3 * Math.sin(i / 20))
    await new Promise((resume) => setTimeout(resume, 16))
  }
  move(1)
  const began = performance.now(), outlook = document.querySelector("[data-text=outlook]")
  while (!outlook.textContent.includes("never") && performance.now() < began + 20000)
    await new Promise(requestAnimationFrame)
  return performance.now() - began
}"""
_MOVING = "Number(document.querySelector('.readout-sweep').textContent) > 0"


def student(i):
    """Different settings for each, from small to the sliders' ends, at speeds up to the fastest."""
    p, c, N = 0.12 + 0.026 * i, (2, 3, 3, 5, 10, 20)[i % 6], (150, 300, 900, 1500, 3000)[i % 5]
    speed = (4, 4, 5, 4, 6, 4, 8)[i % 7]
    # A run that ends rests on its consensus and needs no frames, so choose settings that keep moving.
    p, N = p - 0.28 * (0.3 < p < 0.6), max(N, 50 * c, 900 * (speed > 4 or 0.3 < p < 0.7))
    return f"p={p:.3f}&c={c}&N={N}&seed={i}&speed={speed}"


@contextmanager
def warm_page():
    with serving() as server, sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(server.url)
        page.wait_for_function(_MOVING, timeout=180_000)
        page.close()
        yield server, browser


@contextmanager
def background_loop():
    loop = asyncio.new_event_loop()
    threading.Thread(target=loop.run_forever, daemon=True).start()
    yield lambda work: asyncio.run_coroutine_threadsafe(work, loop).result(300)
    loop.call_soon_threadsafe(loop.stop)


def slider_delays(page, count):
    delays = []
    for i in range(count):
        delays.append(page.evaluate(_TIME_SLIDER, (0.2, 0.8)[i % 2] + 0.01 * (i // 2 % 10)))
        page.wait_for_timeout(400)
    return delays


async def arrive(port, queries):
    async def one(query):
        client = await Client(port, query).open()
        await client.until(lambda: len(client.frames) > 1, 120)
        return client

    return await asyncio.gather(*map(one, queries))


async def leave(clients):
    for client in clients:
        client.close()


def megabytes(server):
    return psutil.Process(server.process.pid).memory_info().rss / 1e6


def one_tab():
    section("One tab, in Chromium at 1366×768")
    with warm_page() as (server, browser):
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        began = time.monotonic()
        page.goto(server.url, wait_until="commit")
        page.wait_for_function(f"document.querySelector('.readout-sweep') && {_MOVING}")
        figure("first motion, with an empty browser cache", time.monotonic() - began, "s", at_most=3)
        figure("trajectory updates", page.evaluate(_COUNT_UPDATES, 5), "/s", at_least=20)
        figure("slider to screen, slowest of 20", max(slider_delays(page, 20)), "ms", at_most=300)
        page.locator("input[type=number][data-param=N]").fill("3000")
        page.keyboard.press("Enter")
        page.wait_for_timeout(1000)
        figure("the same at N = 3000", max(slider_delays(page, 20)), "ms", at_most=300)


def first_runs():
    section("From a change of settings to the first 100 runs at a client, over 200 settings")

    async def walk(server):
        (client,), cells, peak = await arrive(server.port, [""]), [], 0
        for p, c, N in GRID:
            began = time.monotonic()
            client.shown.pop("done", None)
            await client.send({"set": {"p": p, "c": c, "N": N}})
            await client.until(lambda: "done" in client.shown and client.shown["text"]["runs"] != "0")
            cells.append((time.monotonic() - began, p, c, N))
            peak = max(peak, megabytes(server))
        client.close()
        return cells, peak

    with serving() as server:
        report_grid(*asyncio.run(walk(server)))


def classroom():
    section("Thirty protocol clients and one Chromium")
    with warm_page() as (server, browser), background_loop() as run:
        process, began = psutil.Process(server.process.pid), time.monotonic()
        clients = run(arrive(server.port, map(student, range(30))))
        figure("all thirty in and moving", time.monotonic() - began, "s", at_most=20)
        busy = run(Client(server.port, "N=3000&p=0.41&tab=scaling").open())
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(f"{server.url}?p=0.3&N=300")
        page.wait_for_function(_MOVING, timeout=120_000)
        began, peak = time.monotonic(), megabytes(server)
        seen, delays = page.evaluate(_COUNT_UPDATES, 10), []
        for _ in range(10):
            delays += slider_delays(page, 4)
            peak = max(peak, megabytes(server))
        span = time.monotonic() - began
        rates = [sum(at > began for at in client.frames) / span for client in clients]
        detail = f"median {np.median(rates):.1f}; one more client is on the Scaling tab at N = 3000"
        figure("updates, slowest client", min(rates), "/s", at_least=5, detail=detail)
        figure("updates in the browser", seen, "/s", at_least=5)
        figure("slider to screen, 95th percentile of 40", np.quantile(delays, 0.95), "ms", at_most=1000)
        figure("last value on screen after a ten-second drag", page.evaluate(_DRAG, 10), "ms", at_most=1000)
        figure("server memory, highest", max(peak, megabytes(server)), "MB", at_most=1500)
        page.close()
        run(leave([*clients, busy]))
        began = time.monotonic()
        wait_until(lambda: process.cpu_percent(5) < 2, 180)
        figure("until five seconds under 2 % CPU, after all close", time.monotonic() - began, "s", at_most=60)


def streaming(minutes=10):
    section("Memory while streaming")
    with serving() as server, background_loop() as run:
        clients, readings = run(arrive(server.port, map(student, range(30)))), []
        for _ in range(6 * (minutes + 2)):  # the first two minutes fill the bounded caches and trails
            time.sleep(10)
            readings.append(megabytes(server))
        print("  MB, minute by minute:", *(f"{reading:.0f}" for reading in readings[5::6]))
        before, after = np.median(readings[9:15]), np.median(readings[-6:])
        detail = f"{before:.0f} MB to {after:.0f} MB, highest {max(readings):.0f} MB"
        figure(
            f"growth over {minutes} minutes of thirty streams",
            after / before,
            "×",
            at_most=1.1,
            detail=detail,
        )
        run(leave(clients))


def opening_and_closing():
    section("Memory over many tabs")
    with serving() as server, background_loop() as run:
        readings = []
        for tabs in (50, 100):
            for _ in range(tabs // 5):
                clients = run(arrive(server.port, [f"seed={i}" for i in range(5)]))
                run(clients[0].send({"set": {"tab": "theory"}}))
                time.sleep(2)
                run(leave(clients))
            time.sleep(40)  # Bokeh keeps a closed session for up to 32 seconds
            readings.append(megabytes(server))
        detail = f"{readings[0]:.0f} MB after the first 50, then {readings[1]:.0f} MB"
        figure(
            "growth over 100 tabs opened and closed",
            readings[1] / readings[0],
            "×",
            at_most=1.1,
            detail=detail,
        )
