"""Real servers and protocol clients. Whatever a server listens on, every connection is to loopback."""

import asyncio
import base64
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import psutil
import pytest
from tornado.httpclient import HTTPClientError

from dashboard.server.launch import network_addresses
from tests.protocol import Client
from tests.server import serving
from tests.support import BIN, ROOT, free_port, wait_until


def run(work):
    """On a thread of its own, since Playwright may have an event loop on this one."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, work).result()


async def admits(port, origin):
    try:
        client = await Client(port, origin=origin).open()
    except HTTPClientError as error:
        return error.code != 403
    await client.until(lambda: client.frames)
    client.close()
    return True


def listens_on(server):
    sockets = psutil.Process(server.process.pid).net_connections()
    return {found.laddr.ip for found in sockets if found.status == psutil.CONN_LISTEN}


@pytest.fixture(scope="module")
def server():
    with serving(lambda port: [BIN / "plurality-dashboard", "--port", str(port)]) as running:
        yield running
        assert "Traceback" not in running.log.read_text()


@pytest.mark.parametrize("origin", ["", "plurality.example"])
def test_the_procfile(origin):
    port, command = free_port(), (ROOT / "Procfile").read_text().removeprefix("web:")
    with serving(lambda _: ["sh", "-c", command], port, env={"PORT": str(port), "PLURALITY_ORIGIN": origin}):
        assert run(admits(port, f"https://{origin}" if origin else None))
        assert not run(admits(port, "https://elsewhere.example"))


def test_by_default_it_listens_on_loopback_only(server):
    assert listens_on(server) == {"127.0.0.1"}
    assert run(admits(server.port, f"http://127.0.0.1:{server.port}"))
    second = subprocess.run(
        [BIN / "plurality-dashboard", "--port", str(server.port)], capture_output=True, text=True
    )
    assert (second.returncode, "--port" in second.stderr) == (2, True)


def test_the_classroom_allows_exactly_what_it_prints():
    code = "import dashboard.server.launch as it; it.network_addresses = lambda: ['127.0.0.9']; it.main()"

    def command(port):
        return [sys.executable, "-c", code, "--classroom", "--port", str(port)]

    with serving(command, env={"BOKEH_ALLOW_WS_ORIGIN": "*"}) as server:
        printed, port = server.log.read_text(), server.port
        assert f"Students open http://127.0.0.9:{port}/dashboard" in printed
        assert printed.count("█") > 100
        assert listens_on(server) == {"0.0.0.0"}
        origins = printed.split("Allowed origins: ")[1].splitlines()[0].split(", ")
        assert [run(admits(port, f"http://{origin}")) for origin in origins] == [True] * 3
        assert not any(run(admits(port, f"http://{other}")) for other in (f"127.0.0.8:{port}", "127.0.0.9:1"))


def test_classroom_addresses(monkeypatch):
    cards = {"lo": "127.0.0.1", "docker0": "172.17.0.1", "wlan0": "192.168.1.7", "eth0": "10.0.0.2"}
    addresses = {name: [SimpleNamespace(family=socket.AF_INET, address=ip)] for name, ip in cards.items()}
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: addresses)
    monkeypatch.setattr(
        psutil, "net_if_stats", lambda: {name: SimpleNamespace(isup=name != "eth0") for name in cards}
    )
    assert network_addresses() == ["192.168.1.7", "172.17.0.1"]


def test_limits_hold_whatever_the_browser_sends(server):
    async def scenario():
        client = await Client(server.port, "tab=sweep").open()
        await client.until(lambda: client.shown.get("flag", {}).get("warming") is False)
        for junk in ("text", {"set": 5}, {"do": 7}, {"do": "csv-nothing"}, {"do": "predict", "choice": "x"}):
            await client.send(junk)
        await client.send({"set": {"N": 10**6, "c": 50, "runs": 10**9, "sweep_p": "1" * 999, "p": 0.4}})
        await client.send(
            {"do": "upload", "name": "big", "data": base64.b64encode(b"0" * 2_100_000).decode()}
        )
        await client.until(lambda: "limit of 2 MB" in client.shown["text"].get("loaded", ""))
        client.close()
        return client.shown

    shown = run(scenario())
    assert [shown["value"][name] for name in ("N", "c", "runs", "p")] == [150, 3, 10_000, 0.4]
    assert shown["note"]["note"].count("not") == 4


def test_a_client_that_stops_reading_gets_no_queue_of_frames(server):
    async def scenario():
        slow, quick = [await Client(server.port, "p=0.2&N=900").open() for _ in range(2)]
        await slow.until(lambda: slow.frames)
        slow.stop_reading()
        sent, others = len(slow.frames), len(quick.frames)
        await quick.until(lambda: len(quick.frames) > others + 60)
        slow.resume_reading()
        await slow.until(lambda: len(slow.frames) > sent + 12)
        slow.close()
        quick.close()
        return slow.frames[sent:]

    arrivals = run(scenario())
    assert sum(at - arrivals[0] < 0.02 for at in arrivals) <= 6


def test_a_closed_tabs_work_stops(server):
    async def scenario():
        client = await Client(server.port, "p=0.2&c=20&N=3000&runs=100000&speed=8").open()
        await client.until(lambda: client.shown.get("text", {}).get("runs", "0") != "0")
        client.close()

    run(scenario())
    process = psutil.Process(server.process.pid)
    assert wait_until(lambda: process.cpu_percent(1) < 5, seconds=45)  # left alone, it would work for minutes
