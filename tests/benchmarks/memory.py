"""Memory over a whole lesson."""

import time

import numpy as np
import psutil

from tests.benchmarks.report import figure, section
from tests.benchmarks.watching import arrive, background_loop, chromium, filled, leave, megabytes, student
from tests.browser.tab import Tab
from tests.server import own_server

_WARM_UP = 5  # minutes, in which the ECDFs, the bounded caches and the trails fill


def playing(minutes=45):
    section(f"Memory over {minutes} minutes of play: thirty simulated students and one Chromium")
    with own_server() as server, chromium() as new_page, background_loop() as run:
        page = filled(new_page(), f"{server.url}?speed=5")
        inspector, readings = page.context.new_cdp_session(page), []
        clients = run(arrive(server.port, map(student, range(0, 120, 4))))
        for _ in range(_WARM_UP + minutes):
            had = [client.batches for client in clients]
            page.wait_for_timeout(60_000)
            inspector.send("HeapProfiler.collectGarbage")
            heap = inspector.send("Runtime.getHeapUsage")
            tab = (heap["usedSize"] + heap.get("backingStorageSize", 0)) / 1e6
            readings.append((megabytes(server), tab, inspector.send("Memory.getDOMCounters")["nodes"]))
        played = page.locator("[data-text=number]").inner_text()
        names = ("the server, MB", "the tab's heap and buffers, MB", "the tab's DOM nodes")
        for name, series in zip(names, np.transpose(readings[_WARM_UP:]), strict=True):
            before, after = np.median(series[:5]), np.median(series[-5:])
            detail = f"{before:.1f} to {after:.1f}, highest {series.max():.1f}"
            figure(f"growth of {name}", after / before, "×", at_most=1.1, detail=detail)
        still = sum(client.batches > before for client, before in zip(clients, had, strict=True))
        figure("students who played in the last minute", still, "", at_least=len(clients))
        print(f"  The tab played {played} runs.")
        run(leave(clients))


def a_small_host():
    section("Memory of the server and its other processes, with 30 visitors on the default page")
    with own_server() as server, chromium() as new_page, background_loop() as run:
        tab, process = Tab(filled(new_page(), server.url)), psutil.Process(server.process.pid)
        clients = run(arrive(server.port, [f"seed={seed}" for seed in range(2, 31)]))
        time.sleep(20)

        def in_all():
            return sum(each.memory_info().rss for each in (process, *process.children(recursive=True))) / 1e6

        figure("while they play", in_all(), "MB", at_most=512)
        tab.save("what pulls the run", "PDF")
        figure("after one has saved a figure", in_all(), "MB", at_most=1000)
        run(leave(clients))


def closing():
    section("Memory after a class has left, with one Chromium still open")
    with own_server() as server, chromium() as new_page, background_loop() as run:
        filled(new_page(), server.url)
        before, levels = megabytes(server), []
        for every in (4, 1, 1):
            clients = run(arrive(server.port, map(student, range(0, 120, every))))
            time.sleep(20)
            busy = megabytes(server)
            run(leave(clients))
            time.sleep(50)  # the server keeps a closed tab's session for up to 35 seconds, and then tidies
            levels.append((busy, megabytes(server)))
        detail = f"{before:.0f} MB, then " + ", ".join(f"{busy:.0f} to {left:.0f}" for busy, left in levels)
        ratio = levels[-1][1] / levels[0][0]
        figure("after two classes of 120, against 30 at play", ratio, "×", at_most=1.1, detail=detail)
