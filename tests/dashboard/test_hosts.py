"""The limits and habits of other systems, against stand-ins. Every connection is to loopback."""

import asyncio
import json
import secrets
import socket
import sys
from contextlib import ExitStack, suppress
from types import SimpleNamespace

import matplotlib
import pytest
from tornado.web import Application

from dashboard.jobs import pool
from dashboard.protocol.channel import Channel, Packet
from dashboard.render.drawing.drawing import Axis, Drawing
from dashboard.render.drawing.sheet import Sheet
from dashboard.render.export.files import render
from dashboard.server import connections
from dashboard.server.connections import most_connections
from engine import InputError
from tests.protocol import Client, PlainSocket
from tests.server import serving
from tests.support import free_port, run

_CLASS = """
from dashboard.server import connections, launch
from dashboard.teaching.classroom import room
from dashboard.visitors import registry

registry._PING = registry._HANG_UP = registry._FORGET = 600.0  # these students answer no pings
room.current = room.Room("")
room.current.key = "key"
launch.main()
"""
_WINDOWS = """
import selectors
from dashboard.server import connections

class Limited(selectors.DefaultSelector):
    def select(self, timeout=None):
        if len(self.get_map()) > 512:
            raise ValueError("too many file descriptors in select()")
        return super().select(timeout)

selectors.DefaultSelector, connections._SELECT_TAKES = Limited, 512
"""
_FEW_FILES = "import resource; resource.setrlimit(resource.RLIMIT_NOFILE, (256, 256))"


async def newcomer(port, held, *actions):
    """Holds two idle connections beside its socket, as Chromium does. Returns the server's answer.

    Its tab is hidden, so that the server has no runs to compute.
    """
    for request in (b"", b"HEAD / HTTP/1.1\r\nHost: localhost\r\n\r\n"):
        _, writer = await asyncio.open_connection("127.0.0.1", port)
        held.callback(writer.close)
        writer.write(request)
    own = await PlainSocket().open(f"ws://127.0.0.1:{port}/dashboard", "runs=1", request_timeout=120)
    held.callback(own.socket.close)
    channel = Channel(secrets.token_hex(8))
    message = json.dumps([{"do": "look", "hidden": True, "calm": True}, *actions])
    for packet in (channel.packet("open"), *channel.send(message)):
        own.write(str(packet))
    return Packet.read(await own.socket.read_message())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("system", "students", "tabs"), [(_WINDOWS, 300, 400), (_FEW_FILES, 100, 176)], ids=["Windows", "ulimit"]
)
def test_a_class_fits_and_those_past_the_limit_are_refused(system, students, tabs):
    async def scenario(port, held):
        teacher = await Client(port, "runs=1").open(play=False, replaces=" key")
        lead = {"do": "lead", "key": "key", "lesson": "triangle", "step": 2, "anew": True, "at": None}
        await teacher.act({"do": "teach", "key": "key"}, lead)
        await teacher.until(lambda: teacher.get("classroom", "position"))
        vote = {"do": "vote", "choice": 1, "at": teacher.get("classroom", "position")}
        joining = [({"do": "join", "browser": str(number)}, vote) for number in range(students)]
        answers = await asyncio.gather(*(newcomer(port, held, *actions) for actions in joining))
        assert {answer.kind for answer in answers} == {"welcome"}
        await teacher.until(lambda: teacher.get("classroom", "panel")["answered"] == students)

        late = await asyncio.gather(*(newcomer(port, held) for _ in range(tabs - students + 70)))
        refusals = [answer.text for answer in late if answer.kind == "refused"]
        assert (len(refusals), f"takes {tabs} open tabs" in refusals[0]) == (70, True)
        await teacher.act({"do": "reveal", "key": "key", "at": vote["at"]})
        await teacher.until(lambda: teacher.get("classroom", "tally"))
        teacher.close()
        return teacher.get("classroom", "tally")

    async def holding(port):
        with ExitStack() as held:
            return await scenario(port, held)

    most_connections(500)  # for this process's own ends of them
    with serving(lambda port: [sys.executable, "-c", f"{system}\n{_CLASS}", f"--port={port}"]) as server:
        assert run(holding(server.port)) == [0, students, 0]
        printed = server.log.read_text()
    assert ("Traceback" in printed, f"allows {tabs} tabs" in printed) == (False, tabs < 400)


def test_a_port_is_taken_even_where_the_system_would_let_a_second_server_bind():
    """Linux lets 127.0.0.2 bind beside 127.0.0.1, as Windows and macOS let 0.0.0.0."""
    port = free_port()
    with socket.create_server(("127.0.0.1", port)), pytest.raises(InputError, match="That port is taken"):
        connections.Server(Application(), 100).listen(port, "127.0.0.2")


@pytest.mark.parametrize(
    ("tick", "share_of_a_core", "least", "most"),
    [(1e-9, 1, 0.99, 1), (1 / 64, 1, 0.99, 1), (1 / 64, 0.5, 0.3, 0.4)],
)
def test_a_crowded_pool_rests_only_if_it_waits_for_a_core_whatever_its_clocks_tick(
    monkeypatch, tick, share_of_a_core, least, most
):
    spent = {"working": 0.0, "resting": 0.0}

    def work():
        while spent["working"] < 20:
            spent["working"] += 0.0011
            yield 0.5
        raise SystemExit

    clock = SimpleNamespace(
        perf_counter=lambda: sum(spent.values()),
        thread_time=lambda: share_of_a_core * spent["working"] // tick * tick,
        sleep=lambda seconds: spent.update(resting=spent["resting"] + seconds),
    )
    monkeypatch.setattr(pool, "time", clock)
    monkeypatch.setattr(pool.os, "nice", lambda niceness: None)
    crowded = pool.Pool(0, niceness=8)  # with no thread of its own
    for owner in range(3):
        crowded.add(owner, pool.Job(work(), crowded))
    with suppress(SystemExit):
        crowded._serve()
    assert least <= spent["working"] / sum(spent.values()) <= most


def test_a_saved_figure_ignores_the_machines_matplotlibrc():
    drawing = Drawing("Exact", x=Axis("p", 0, 1, name="p"), y=Axis("sweeps", 0, 5, name="sweeps"))
    drawing.series("mean", [0, 1], [1, 4], "red")
    with matplotlib.rc_context({"axes.formatter.use_mathtext": True, "text.usetex": True}):
        svg = render(Sheet("Title", "Exact", "chart", {"": drawing}), "svg").decode()
    assert (">0.2<" in svg, "mathdefault" in svg) == (True, False)
