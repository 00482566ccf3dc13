"""What the benchmarks of the page share: a server, a browser that measures itself, and simulated students."""

import asyncio
import re
import threading
from contextlib import contextmanager
from pathlib import Path

import psutil
from playwright.sync_api import sync_playwright

from tests.browser.tab import PLOT
from tests.protocol import Client
from tests.server import launch_chromium

MOVING = "Number(document.querySelector('.readout-sweep')?.textContent) > 0"
# The times at which the trajectory was painted with the point somewhere new in time.
FRAMES = f"""async (seconds) => {{
  const plot = {PLOT}("trajectory"), times = []
  let last = null
  const count = () => {{
    if (last !== (last = plot.find("now").data)) times.push(performance.now())
  }}
  plot.view.repainted.connect(count)
  await new Promise((resume) => setTimeout(resume, 1000 * seconds))
  plot.view.repainted.disconnect(count)
  return times
}}"""
# From the slider's input event until the new boundary is in its plot and the run has moved on with the new p.
_SLIDER = f"""async (p) => {{
  const lines = {PLOT}("regions").find("lines"), before = lines.data, began = performance.now()
  const slider = document.getElementById("p"), clock = document.querySelector(".readout-sweep")
  slider.value = p
  slider.dispatchEvent(new Event("input"))
  const stood = clock.textContent
  while ((lines.data === before || clock.textContent === stood) && performance.now() < began + 20000)
    await new Promise(requestAnimationFrame)
  await new Promise(requestAnimationFrame)
  return performance.now() - began
}}"""
ENDLESS = "p=0.2&N=300"  # a run that rests on its consensus needs no frames, so this one does not end


def student(i):
    """Different settings for each, from small to the sliders' ends, at speeds up to the fastest."""
    p, c, N = 0.12 + 0.0065 * i, (2, 3, 3, 5, 10, 20)[i % 6], (150, 300, 900, 1500, 3000)[i % 5]
    return f"p={p:.4f}&c={c}&N={N}&seed={i}&speed={(4, 4, 5, 4, 6, 4, 8)[i % 7]}"


def frame_times(page, seconds):
    return page.evaluate(FRAMES, seconds)


def slider_delays(page, count):
    delays = []
    for i in range(count):
        delays.append(page.evaluate(_SLIDER, round((0.1, 0.2)[i % 2] + 0.01 * (i // 2 % 10), 2)))
        page.wait_for_timeout(400)
    return delays


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        yield lambda: browser.new_page(viewport={"width": 1366, "height": 768})


def filled(page, url):
    """Open a tab, and wait until nothing is left to compute for it."""
    page.goto(url)
    page.wait_for_function(
        "document.querySelector('.readout-runs').textContent == '10,000'"
        " && document.body.dataset.solved == 'true'",
        timeout=180_000,
    )
    return page


@contextmanager
def background_loop():
    loop = asyncio.new_event_loop()
    threading.Thread(target=loop.run_forever, daemon=True).start()
    yield lambda work: asyncio.run_coroutine_threadsafe(work, loop).result(600)
    asyncio.run_coroutine_threadsafe(asyncio.sleep(1), loop).result()  # lets what was closed wind down
    loop.call_soon_threadsafe(loop.stop)


async def arrive(port, queries):
    """All at once, with empty caches. One is in when it has a batch, its map and its first runs."""

    async def one(query):
        client = await Client(port, query).open(script=True)
        await client.until(lambda: client.batches and client.get("maps", "0"))
        await client.until(lambda: client.get("texts", "runs", "0") != "0")
        return client

    return await asyncio.gather(*map(one, queries))


async def leave(clients):
    for client in clients:
        client.close()


def megabytes(server):
    return psutil.Process(server.process.pid).memory_info().rss / 1e6


def highest_megabytes(server):
    """As Linux records it."""
    return (
        int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{server.process.pid}/status").read_text())[1])
        * 1024
        / 1e6
    )
