import subprocess
import sys

import pytest

from dashboard.jobs.shared import RESULTS
from dashboard.visitors.cleanup import Cleanup
from tests.support import ROOT

# In a process of its own, since it counts every object and needs the server in the same one.
_SCRIPT = """
import asyncio, gc, sys
from panel.io.application import build_single_handler_application
from panel.io.server import get_server
from dashboard.visitors import cleanup
from dashboard.jobs import warmup
from dashboard.jobs.shared import RESULTS
from engine.util.cache import TABLES
from tests.protocol import Client
from tests.support import free_port

assert cleanup._PAUSE > 1
cleanup._PAUSE = 1

def alive():
    gc.collect()
    kinds = (type(thing).__name__ for thing in gc.get_objects())
    return [kind for kind in kinds if kind in ("Visitor", "PanelPage", "Job")]

async def main(port):
    expiry = {"check_unused_sessions_milliseconds": 200, "unused_session_lifetime_milliseconds": 3000}
    apps = {"dashboard": build_single_handler_application("dashboard")}
    get_server(apps, port, "127.0.0.1", **expiry).start()
    if sys.argv[1] == "after":
        await asyncio.to_thread(warmup.wait)
    client = await Client(port, "compare=1&N=30").open()
    await asyncio.to_thread(warmup.wait)
    await client.until(lambda: client.batches)
    await client.set(tab="theory")
    await client.until(lambda: client.get("figures", "cloud", {}).get("state") == "ready")
    print(*sorted(set(alive()) - {"Job"}), TABLES.size > 0, RESULTS.size > 0)
    client.close()
    left = None
    while left != ([], 0, 0):
        await asyncio.sleep(0.5)
        print(left := (alive(), TABLES.size, RESULTS.size), file=sys.stderr)  # shown if it never ends
    print(*left)

asyncio.run(main(free_port()))
"""


@pytest.mark.slow
@pytest.mark.parametrize("when", ["during", "after"])
def test_a_tab_opened_during_or_after_the_warm_up_leaves_nothing_in_memory(when):
    done = subprocess.run(
        [sys.executable, "-c", _SCRIPT, when], cwd=ROOT, capture_output=True, text=True, timeout=240
    )
    assert done.stdout.splitlines() == ["PanelPage Visitor True True", "[] 0 0"], done.stderr


def test_shared_results_are_kept_until_three_in_four_tabs_have_gone(monkeypatch):
    monkeypatch.setattr("dashboard.jobs.threads.later", lambda seconds, function: None)
    tidier, kept = Cleanup(), []
    tidier.note(8)
    for left in (3, 2, 2):
        RESULTS.put("test", left)
        tidier.note(left)
        tidier.tidy()
        kept.append(RESULTS.get("test"))
    assert kept == [3, None, 2]
