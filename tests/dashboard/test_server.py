"""Real servers and protocol clients. Whatever a server listens on, every connection is to loopback."""

import asyncio
import base64
import socket
import subprocess
import sys
import urllib.request
import zlib
from types import SimpleNamespace

import psutil
import pytest
from tornado.httpclient import HTTPClientError

from dashboard.server import addresses
from dashboard.teaching.classroom.journal import Journal
from engine import Model
from engine.sampling.population import Population
from tests.protocol import Client, opinions_of
from tests.server import own_server, serving
from tests.support import BIN, ROOT, free_port, run, wait_until

ON_A_NETWORK = (
    "import dashboard.server.launch as it; it.addresses.network_addresses = lambda: ['127.0.0.9']; it.main()"
)


async def admits(port, origin, host=None):
    try:
        client = await Client(port, origin=origin, host=host).open()
    except HTTPClientError as error:
        return error.code != 403
    await client.until(lambda: client.batches)
    client.close()
    return True


def listens_on(server):
    sockets = psutil.Process(server.process.pid).net_connections()
    return {found.laddr.ip for found in sockets if found.status == psutil.CONN_LISTEN}


@pytest.fixture(scope="module")
def server():
    with own_server() as running:
        yield running
        running.check_log()


def test_the_procfile():
    origin = "https://Plurality.example/"
    port, command = free_port(), (ROOT / "Procfile").read_text().removeprefix("web:")
    with serving(lambda _: ["sh", "-c", command], port, env={"PORT": str(port), "PLURALITY_ORIGIN": origin}):
        assert run(admits(port, "https://plurality.example"))
        assert run(admits(port, "https://any.example", host="any.example"))
        assert not run(admits(port, "https://elsewhere.example"))


@pytest.mark.parametrize(
    ("typed", "read"),
    [
        ("example.org", ["example.org"]),
        (" HTTPS://Example.org:443/dashboard?p=1 ", ["example.org"]),
        ("a.example:8080, http://b.example/", ["a.example:8080", "b.example"]),
    ],
)
def test_origins_as_people_paste_them(typed, read):
    assert addresses.origins(typed) == read


def test_another_name_for_this_machine_is_told_which_addresses_work(server):
    other = f"other.example:{server.port}"
    assert not run(admits(server.port, f"http://{other}", host=other))
    request = urllib.request.Request(f"http://127.0.0.1:{server.port}/dashboard/ws", headers={"Host": other})
    with pytest.raises(urllib.error.HTTPError, match="403") as refusal:
        urllib.request.urlopen(request)
    assert server.url in refusal.value.read().decode()


def test_panel_serves_warm_and_from_two_processes():
    flags = "--warm --num-procs 2"  # test_editing.py has --dev

    def command(port):
        return [BIN / "panel", "serve", "dashboard", "--address=127.0.0.1", f"--port={port}", *flags.split()]

    with serving(command) as server:
        assert run(admits(server.port, None))
        server.check_log()


def test_by_default_it_listens_on_loopback_only(server):
    assert listens_on(server) == {"127.0.0.1"}
    assert run(admits(server.port, f"http://127.0.0.1:{server.port}"))
    second = subprocess.run(
        [BIN / "plurality-dashboard", "--port", str(server.port)], capture_output=True, text=True
    )
    assert (second.returncode, "--port" in second.stderr) == (2, True)


def test_the_classroom_allows_exactly_what_it_prints():
    def command(port):
        return [sys.executable, "-c", ON_A_NETWORK, "--classroom", "--port", str(port)]

    with serving(command, env={"BOKEH_ALLOW_WS_ORIGIN": "*"}) as server:
        printed, port = server.log.read_text(), server.port
        assert f"Students open http://127.0.0.9:{port}/dashboard" in printed
        assert printed.count("█") > 100
        assert listens_on(server) == {"0.0.0.0"}
        origins = printed.split("Allowed origins: ")[1].splitlines()[0].split(", ")
        assert [run(admits(port, f"http://{origin}")) for origin in origins] == [True] * 3
        assert not any(run(admits(port, f"http://{other}")) for other in (f"127.0.0.8:{port}", "127.0.0.9:1"))


def test_a_chosen_address_comes_first_a_class_begins_afresh_and_the_qr_code_survives_a_code_page(
    tmp_path, monkeypatch
):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))
    old = Journal(port := free_port()).open("", afresh=False, lessons={})

    def command(port):
        return [
            sys.executable,
            "-c",
            ON_A_NETWORK,
            "--new-class",
            "--address",
            "127.0.0.7",
            "--port",
            str(port),
        ]

    with serving(
        command, port, env={"PYTHONIOENCODING": "cp1252", "XDG_STATE_HOME": str(tmp_path)}
    ) as server:
        printed = server.log.read_text(errors="replace")
    assert f"Students open http://127.0.0.7:{server.port}/dashboard" in printed
    assert "try http://127.0.0.9" in printed
    assert (old.key in printed, Journal(port).open("", afresh=False, lessons={}).key in printed) == (
        False,
        True,
    )


@pytest.mark.parametrize(
    ("route", "first"), [("192.168.1.7", "192.168.1.7"), ("10.1.1.1", "10.1.1.1"), (None, "10.1.1.1")]
)
def test_classroom_addresses(monkeypatch, route, first):
    cards = {
        **{"lo": "127.0.0.1", "down": "10.0.0.2", "Ethernet 2": "169.254.3.3", "docker0": "172.17.0.1"},
        **{"vEthernet (WSL)": "172.20.0.1", "Ethernet 3": "192.168.56.1", "tailscale0": "100.70.1.1"},
        **{"Wi-Fi": "192.168.1.7", "eth0": "10.1.1.1"},
    }
    found = {name: [SimpleNamespace(family=socket.AF_INET, address=ip)] for name, ip in cards.items()}
    stats = {name: SimpleNamespace(isup=name != "down") for name in cards}
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: found)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: stats)
    monkeypatch.setattr(addresses, "default_route", lambda: route)
    order = addresses.network_addresses()
    assert (order[0], set(order[:2]), order[-1], len(order)) == (
        first,
        {"192.168.1.7", "10.1.1.1"},
        "169.254.3.3",
        7,
    )


def test_limits_hold_whatever_the_browser_sends_and_nothing_is_dropped(server):
    async def scenario():
        client = await Client(server.port, "tab=sweep").open(play=False)
        for junk in ("text", {"set": 5}, {"do": 7}, {"do": "csv-nothing"}, {"do": "get-frames", "side": 0}):
            client.shown.pop("note", None)
            await client.act(junk)
            assert "did not understand" in client.shown["note"]
        client.send({"do": "upload", "name": "big", "deflated": deflated(b"0" * 21_000_000)})
        await client.until(lambda: "limit of 20 MB" in client.get("texts", "loaded", ""))
        client.send({"do": "set", "values": {"seed": 77}}, *[{"do": "reset"}] * 500)
        await client.set(N=10**6, c=50, runs=10**9, sweep_p="1" * 999, p=0.4)
        client.close()
        return client.shown

    shown = run(scenario())
    assert [shown["values"][name] for name in ("N", "c", "runs", "p", "seed")] == [150, 3, 10_000, 0.4, 77]
    assert shown["note"].count("not") == 4


def deflated(data):
    return base64.b64encode(zlib.compress(data)).decode()


def test_batches_at_any_speed_hold_the_engines_run(server):
    async def scenario():
        client, where, batches = (
            await Client(server.port, "p=0.2&c=5&N=400&seed=3").open(play=False),
            {},
            [],
        )
        for speed in (1, 4, 6, 2, 8):
            batches.append(batch := await client.batch(speed=speed, **where))
            opinions = base64.b64encode(opinions_of(batch)[25]).decode()
            where = {"step": batch["steps"][25], "opinions": opinions}
        client.close()
        return batches

    for batch in run(scenario()):
        slow = Population(Model(0.2, 5, 400), seed=3).advance(batch["steps"])
        assert (opinions_of(batch) == slow.opinions).all()
        assert batch["last"][1:] == slow.last[1:].tolist()


def test_a_tab_that_is_hidden_or_has_filled_is_sent_nothing(server):
    async def scenario():
        hidden, filled = [
            await Client(server.port, query).open(play=False) for query in ("runs=100000", "runs=100")
        ]
        hidden.send({"do": "look", "hidden": True, "calm": False})
        await hidden.set(seed=2)
        await filled.until(
            lambda: (
                all(filled.get("solved", role) for role in ("exact", "reference")) and filled.get("maps", "0")
            )
        )
        await filled.until(
            lambda: filled.get("texts", "runs") == "100" and filled.get("texts", "exact") == "38.4"
        )
        before = hidden.messages, filled.messages
        await asyncio.sleep(1.5)
        hidden.close()
        filled.close()
        return before, (hidden.messages, filled.messages)

    before, after = run(scenario())
    assert before == after


def test_a_closed_tabs_work_stops(server):
    async def scenario():
        client = await Client(server.port, "p=0.2&c=20&N=3000&runs=100000&speed=8").open()
        await client.until(lambda: client.get("texts", "runs", "0") != "0")
        client.close()

    run(scenario())
    process = psutil.Process(server.process.pid)
    assert wait_until(lambda: process.cpu_percent(1) < 5, seconds=45)  # left alone, it would work for minutes
