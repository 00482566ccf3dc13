"""The page on a network."""

import asyncio
import itertools
import time

from dashboard.networks import CHOICES, why_too_large
from engine.networks.network import network_named
from tests.benchmarks.report import figure, section
from tests.benchmarks.watching import MOVING, chromium
from tests.browser.tab import Tab
from tests.protocol import Client
from tests.server import own_server

# The frames in which the marks were drawn again, which each begins by clearing their canvas.
_FRAMES = """async (seconds) => {
  const [pen, end] = [document.querySelector("#agents").getContext("2d"), performance.now() + 1000 * seconds]
  let [frames, isDrawn] = [0, false]
  pen.clearRect = (...box) => {
    isDrawn = true
    CanvasRenderingContext2D.prototype.clearRect.call(pen, ...box)
  }
  while ((await new Promise(requestAnimationFrame)) < end) [frames, isDrawn] = [frames + isDrawn, false]
  return frames / seconds
}"""
# From the choice in the menu until the links of the new network are on their canvas.
_NEW_NETWORK = """async (family) => {
  const [menu, links] = ["#who", "#links"].map((id) => document.querySelector(id))
  const began = performance.now()
  let isNew = false
  const observer = new MutationObserver(() => (isNew = true))
  observer.observe(links, {attributeFilter: ["width"]})
  menu.value = family
  menu.dispatchEvent(new Event("change"))
  while (!isNew || !links.width || document.body.dataset.laying == "true")
    await new Promise(requestAnimationFrame)
  await new Promise(requestAnimationFrame)
  observer.disconnect()
  return (performance.now() - began) / 1000
}"""


def drawing():
    section("A network in Chromium at 1366×768")
    for N, frames, seconds in ((150, 50, 1), (1500, 30, 3)):
        with own_server() as server, chromium() as new_page:
            tab = Tab(page := new_page())
            page.goto(f"{server.url}?p=0.2&N={N}")
            tab.wait_until_ready()
            page.wait_for_function(MOVING)
            page.wait_for_selector("body[data-awaited='']")
            families = [family for family in CHOICES if family != "karate"]
            waits = {family: page.evaluate(_NEW_NETWORK, family) for family in families}
            detail = max(waits, key=waits.get)
            figure(
                f"N = {N}: a new network on screen, slowest", max(waits.values()), "s", None, seconds, detail
            )
            page.evaluate(_NEW_NETWORK, "random")
            page.wait_for_timeout(1000)
            figure(
                f"N = {N}: frames with 6 friends each, while runs come in",
                page.evaluate(_FRAMES, 10),
                "/s",
                frames,
            )


def _ends_of_the_sliders(N):
    for family, choice in CHOICES.items():
        for ends in itertools.product(*((it.low, it.high) for it in choice.sliders)):
            network = network_named(family).with_arguments(
                **{it.argument: end for it, end in zip(choice.sliders, ends, strict=True)}
            )
            while network.N is None and "k" in network.arguments and why_too_large(network, N):
                network = network.with_arguments(k=network.arguments["k"] - 2)
            if not why_too_large(network, N):
                yield network


def first_runs():
    section("From a change of settings to the runs at a client, at the ends of every network's sliders")

    async def walk(server, N, runs, chances, opinions):
        client, cells = await Client(server.port).open(play=False), []
        await client.until(lambda: client.get("flags", "awaited") == "")
        for network, p, c in itertools.product(_ends_of_the_sliders(N), chances, opinions):
            began = time.monotonic()
            await client.set(p=p, c=c, N=N, network=network)
            await client.until(lambda: int(client.get("texts", "runs").replace(",", "")) >= runs)
            cells.append((time.monotonic() - began, f"p = {p}, c = {c}, {network}"))
        client.close()
        return cells

    with own_server() as server:
        for N, runs, most, *grid in ((150, 100, 5, (0, 0.2, 0.8), (2, 20)), (3000, 1, 2, (0, 0.2), (20,))):
            seconds, where = max(cells := asyncio.run(walk(server, N, runs, *grid)))
            figure(f"N = {N}: {runs} in, slowest of {len(cells)} settings", seconds, "s", None, most, where)
