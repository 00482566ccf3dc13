"""The server under a class."""

import asyncio
import time

import numpy as np
import psutil

from tests.benchmarks.report import figure, section
from tests.benchmarks.watching import (
    ENDLESS,
    arrive,
    background_loop,
    chromium,
    filled,
    frame_times,
    highest_megabytes,
    leave,
    slider_delays,
    student,
)
from tests.protocol import Client
from tests.server import classroom, own_server
from tests.support import wait_until

STUDENTS = 120
_HIDE = """() => {
  Object.defineProperty(document, "hidden", {value: true})
  document.dispatchEvent(new Event("visibilitychange"))
}"""


def cost_of_a_tab():
    section("The server's share of a core for one Chromium tab whose ECDF has filled, over 40 s")
    with own_server() as server, chromium() as new_page:
        process = psutil.Process(server.process.pid)
        for name, query in (("playing at the defaults", ""), ("playing at N = 1500", "p=0.2&N=1500")):
            page = filled(new_page(), f"{server.url}?{query}")
            wait_until(lambda: process.cpu_percent(2) < 5)
            figure(name, process.cpu_percent(40), "%", at_most=0.7)
            page.evaluate(_HIDE)
            if not query:
                figure("hidden", process.cpu_percent(40), "%", at_most=0.1)
            page.close()


async def _lead(port, key, clients):
    """The seconds in which each of some steps reaches all."""
    teacher, delays = await Client(port).open(play=False), []
    for number, client in enumerate(clients):
        client.send({"do": "join", "browser": str(number)})
    teacher.send({"do": "teach", "key": key})
    await teacher.until(lambda: teacher.get("classroom", "desk", {}).get("joined") == len(clients))

    async def follow(client, step):
        """As the page does: take up the step's controls, and have its first stretch."""
        await client.until(lambda: (client.get("classroom", "place") or {}).get("step") == step)
        controls = client.lessons["more-opinions"]["steps"][step - 1]["controls"]
        await client.set(lesson="more-opinions", step=step, veiled=True, timing=False, **controls)
        await client.stretch(side=1, speed=1)
        return time.monotonic()

    for step in (1, 2, 3):
        began = time.monotonic()
        teacher.send({"do": "lead", "key": key, "lesson": "more-opinions", "step": step, "anew": False})
        delays.append(max(await asyncio.gather(*(follow(client, step) for client in clients))) - began)
        for client in clients:
            client.send({"do": "vote", "choice": 1, **client.get("classroom", "place")})
        await teacher.until(lambda: teacher.get("classroom", "desk")["answered"] == len(clients))
        teacher.send({"do": "reveal", "key": key})
        await asyncio.gather(*(client.set(veiled=False, timing=True) for client in clients))
        await asyncio.sleep(3)
    teacher.close()
    return delays


def students():
    section(f"{STUDENTS} simulated students with different settings, and one Chromium")
    with classroom() as (server, key), chromium() as new_page, background_loop() as run:
        page = filled(new_page(), f"{server.url}?{ENDLESS}")
        alone = len(frame_times(page, 10)) / 10
        process, began = psutil.Process(server.process.pid), time.monotonic()
        clients = run(arrive(server.port, map(student, range(STUDENTS))))
        figure("all in, with a run, a map and their first times", time.monotonic() - began, "s", at_most=45)
        starved, began = [client.starved for client in clients], time.monotonic()
        beside = len(frame_times(page, 20)) / 20
        detail = f"{beside:.0f} against {alone:.0f} a second"
        figure(
            "the real tab's frames, of those that it has alone", 100 * beside / alone, "%", 80, detail=detail
        )
        delays = slider_delays(page, 40)
        figure(
            "slider to screen, slowest of 40",
            max(delays),
            "ms",
            at_most=500,
            detail=f"median {np.median(delays):.0f}",
        )
        waits = [client.starved - before for client, before in zip(clients, starved, strict=True)]
        figure("time with nothing to play, worst student", 100 * max(waits) / (time.monotonic() - began), "%")
        page.close()
        figure(
            "a teacher's step reaches all, slowest of 3",
            max(run(_lead(server.port, key, clients))),
            "s",
            at_most=2,
        )
        figure("server memory, highest", highest_megabytes(server), "MB", at_most=900)
        run(leave(clients))
        began = time.monotonic()
        wait_until(lambda: process.cpu_percent(5) < 2, 180)
        figure("until five seconds under 2 % CPU, after all close", time.monotonic() - began, "s", at_most=60)
