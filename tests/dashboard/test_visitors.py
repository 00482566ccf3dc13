"""Tabs that come, go and fall silent, under both servers."""

import asyncio
import random
import sys
import urllib.request

import pytest

from tests.protocol import Client, embedded_json
from tests.proxy import Proxy
from tests.server import serving
from tests.support import run

# Either server, with a class, less patience with silence, and a watch on the room.
_SERVER = """
import sys, threading, time
from dashboard.teaching.classroom import room
from dashboard.views.live.tab import LiveTab
from dashboard.visitors import registry

registry._PING, registry._HANG_UP = 1.0, 600.0  # a busy machine must not be taken for a dead socket
room.current = room.Room("")
room.current.key = "key"
in_use, vote, refresh = threading.Lock(), room.Room.vote, LiveTab.refresh

def slow_vote(*arguments):
    assert in_use.acquire(blocking=False), "two threads are in the room"
    time.sleep(0.005)
    in_use.release()
    vote(*arguments)

def refresh_or_obey(tab):
    if (seed := tab._context.state.seed) == 13:
        1 / 0
    if seed in (14, 15):
        registry._HANG_UP = 10.0 if seed == 14 else 600.0
    return refresh(tab)

room.Room.vote, LiveTab.refresh = slow_vote, refresh_or_obey
if sys.argv[1] == "serve":
    from panel.command import main
else:
    from dashboard.server.launch import main
main()
"""
STUDENTS = 24


@pytest.fixture(scope="module", params=["serve dashboard --address 127.0.0.1", ""], ids=["panel", "own"])
def server(request):
    def command(port):
        return [sys.executable, "-c", _SERVER, *request.param.split(), f"--port={port}"]

    with serving(command, env={"PLURALITY_MAX_TABS": str(STUDENTS + 1)}) as running:
        yield running


def quiet_client(port, **options):
    return Client(port, "runs=1", origin=f"http://127.0.0.1:{port}").open(play=False, **options)


def test_many_students_join_vote_reload_and_leave_at_once_and_the_tally_is_exact(server):
    dice = random.Random(1)
    plans = [[dice.randrange(3) for _ in range(3)] for _ in range(STUDENTS)]

    async def student(number, choices):
        client = None
        for choice in choices:
            if client:
                client.close()
            client = await quiet_client(server.port, replaces=client.tab if client else "")
            await client.act({"do": "join", "browser": str(number)})
            vote = {"do": "vote", "choice": choice, "at": client.get("classroom", "position")}
            if number % 3:
                await client.act(vote)
            else:  # with no wait for the answer, and so perhaps sent twice
                client.send(vote)
                await client.reconnect()
                await client.until(lambda: client.get("classroom", "vote") == choice)  # noqa: B023
            assert (client.get("classroom", "vote"), client.shown.get("note")) == (choice, None)
        return client.close() if number % 2 else client

    async def scenario():
        teacher = await quiet_client(server.port)
        lead = {"do": "lead", "key": "key", "lesson": "triangle", "step": 2, "anew": True, "at": None}
        await teacher.act({"do": "teach", "key": "key"}, lead)
        stayed = list(filter(None, await asyncio.gather(*map(student, range(STUDENTS), plans))))
        await teacher.act({"do": "reveal", "key": "key", "at": teacher.get("classroom", "position")})
        await teacher.until(lambda: teacher.get("classroom", "panel")["joined"] == len(stayed), 20)
        for client in stayed:
            await client.until(lambda: client.get("classroom", "tally"))  # noqa: B023
        tallies = [client.get("classroom", "tally") for client in (teacher, *stayed)]
        for client in (teacher, *stayed):
            client.close()
        return tallies

    last = [plan[-1] for plan in plans]
    assert run(scenario()) == [[last.count(choice) for choice in range(3)]] * (1 + STUDENTS // 2)
    server.check_log()


def test_at_the_limit_the_teacher_and_a_returning_tab_get_in_and_a_dead_socket_is_closed(server):
    async def scenario(proxy):
        others = await asyncio.gather(*(quiet_client(server.port) for _ in range(STUDENTS)))
        student = await quiet_client(proxy.port)
        turned_away = await quiet_client(server.port)
        assert f"takes {STUDENTS + 1} open tabs" in turned_away.answer.text
        teacher, guesser = [
            await quiet_client(server.port, replaces=f" old {key}") for key in ("key", "guess")
        ]
        assert (teacher.answer.kind, guesser.answer.kind) == ("welcome", "refused")

        proxy.stall("up", "down")
        student.send({"do": "set", "values": {"c": 4}})
        await student.reconnect()
        await student.until(lambda: student.get("values", "c") == 4)

        proxy.stall("up", "down")
        reloaded = await quiet_client(proxy.port, replaces=student.tab)
        assert reloaded.answer.kind == "welcome"

        proxy.stall("up", "down")
        await others[1].set(seed=14)  # from which the server hangs up after ten seconds of silence
        async with asyncio.timeout(30):
            while not all(link.closed_by_server for link in proxy.sockets):
                await asyncio.sleep(0.1)
        newcomer = await quiet_client(server.port)
        assert (newcomer.answer.kind, len(proxy.sockets)) == ("welcome", 3)
        await others[0].set(c=5)  # who only answered pings meanwhile
        await others[1].set(seed=15)
        for client in (*others, student, turned_away, teacher, guesser, reloaded, newcomer):
            client.close()

    with Proxy(server.port) as proxy:
        run(scenario(proxy))


def test_only_a_page_at_the_students_address_on_the_servers_own_machine_asks_for_the_teacher(server):
    def offered(**headers):
        request = urllib.request.Request(f"http://127.0.0.1:{server.port}/dashboard", headers=headers)
        with urllib.request.urlopen(request) as response:
            return embedded_json(response.read().decode(), "opening")["classroom"]["teacher_address"]

    assert offered() == ("" if "serve" in server.process.args else server.url)
    assert offered(Host=f"localhost:{server.port}") == offered(**{"X-Forwarded-For": "127.0.0.2"}) == ""


def test_a_fault_is_told_to_each_page_and_logged_once(server):
    async def scenario():
        for _ in range(2):
            client = await quiet_client(server.port)
            for p in (0.1, 0.2):
                await client.set(seed=13, p=p)
                assert "log has the cause" in client.shown.pop("note")
            client.close()

    before = len(server.log.read_text())
    run(scenario())
    assert server.log.read_text()[before:].count("ZeroDivisionError") == 1
