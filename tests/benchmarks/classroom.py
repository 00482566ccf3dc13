"""The server under a class."""

import asyncio
import time
from functools import partial

import numpy as np
import psutil

from dashboard.teaching.lessons.lesson import FIGURE_PANES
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

STUDENTS, LARGE_CLASS = 120, 300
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


async def _lead(port, key, clients, name):
    """The seconds in which each step and Reveal of a lesson reaches all, and the votes that were lost."""
    teacher = await Client(port).open(play=False)
    for number, client in enumerate(clients):
        versions = [{"name": name, "version": each["version"]} for name, each in client.lessons.items()]
        client.send({"do": "have-lessons", "versions": versions}, {"do": "join", "browser": str(number)})
    teacher.send({"do": "teach", "key": key})
    await teacher.until(lambda: teacher.get("classroom", "panel", {}).get("joined") == len(clients))

    async def follow(client, number, step):
        """As the page does: take up the step's controls, and have its first frames."""
        await client.until(lambda: (client.get("classroom", "position") or {}).get("step") == number)
        asks, figures = step["kind"] == "prediction", [name for name in step["panes"] if name in FIGURE_PANES]
        playing = not asks and not step["paused"]
        values = {
            "lesson": name,
            "step": number,
            "veiled": asks,
            "playing": playing,
            "timing": not asks and "times" in step["panes"],
        }
        changes = {"do": "set", "values": values | step["controls"]}
        await client.restart(
            changes, {"do": "reset"}, {"do": "show-figures", "names": figures}, playing=playing
        )

    async def see_the_answer(client, number, step):
        await client.until(lambda: client.get("classroom", "tally"))
        changes = {"do": "set", "values": {"veiled": False, "playing": not step["paused"]}}
        await client.restart(changes, playing=not step["paused"])
        await client.until(
            lambda: client.get("measured", "step") == number and client.get("measured", "done")
        )

    async def all_after(action, each):
        began = time.monotonic()
        teacher.send(action | {"key": key, "at": teacher.get("classroom", "position")})
        await asyncio.gather(*map(each, clients))
        return time.monotonic() - began

    steps, reveals, lost = [], [], 0
    for number, step in enumerate(teacher.lessons[name]["steps"], 1):
        lead = {"do": "lead", "lesson": name, "step": number, "anew": False}
        steps.append(await all_after(lead, partial(follow, number=number, step=step)))
        if step["question"]:
            votes = [i % len(step["choices"]) for i in range(len(clients))]
            for client, choice in zip(clients, votes, strict=True):
                client.send({"do": "vote", "choice": choice, "at": client.get("classroom", "position")})
            await teacher.until(lambda: teacher.get("classroom", "panel")["answered"] == len(clients))
            reveals.append(
                await all_after({"do": "reveal"}, partial(see_the_answer, number=number, step=step))
            )
            lost += np.abs(np.bincount(votes) - clients[0].get("classroom", "tally")).sum()
        elif step["kind"] == "open":
            for i, client in enumerate(clients):
                text = f"Answer {i}: " + "it is more like the first town, I think. " * 4
                client.send({"do": "write", "text": text, "at": client.get("classroom", "position")})
            await teacher.until(lambda: len(teacher.get("classroom", "panel")["written"]) == len(clients))
        await asyncio.sleep(4)  # the runs play, and a figure may still be filling when she goes on
    teacher.close()
    return steps, reveals, lost


def in_echo_chambers():
    large_class("echo-chambers")


def large_class(lesson="two-towns"):
    section(f"{LARGE_CLASS} simulated students who follow a teacher through the lesson {lesson}")
    with classroom() as (server, key), background_loop() as run:
        began = time.monotonic()
        clients = run(arrive(server.port, [""] * LARGE_CLASS))
        figure("all in, with a run, a map and their first times", time.monotonic() - began, "s", at_most=45)
        steps, reveals, lost = run(_lead(server.port, key, clients, lesson))
        for name, delays, most in (("step", steps, 2), ("Reveal, with its measurements,", reveals, None)):
            detail = " ".join(f"{delay:.2f}" for delay in delays)
            figure(f"a {name} reaches all, slowest of {len(delays)}", max(delays), "s", None, most, detail)
        figure("votes that were not counted", lost, at_most=0)
        figure("server memory, highest", highest_megabytes(server), "MB", at_most=1000)
        run(leave(clients))


def students():
    section(f"{STUDENTS} simulated students with different settings, and one Chromium")
    with classroom() as (server, _), chromium() as new_page, background_loop() as run:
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
        figure("server memory, highest", highest_megabytes(server), "MB", at_most=900)
        run(leave(clients))
        began = time.monotonic()
        wait_until(lambda: process.cpu_percent(5) < 2, 180)
        figure("until five seconds under 2 % CPU, after all close", time.monotonic() - began, "s", at_most=60)
