"""A client that asks for all that the page asks for, without a browser.

It fetches the page and its script, opens Bokeh's socket with the page's token, pulls the document, reads
all news, and plays: like the page's player it keeps a second and a half of its run ready.
"""

import asyncio
import base64
import json
import re
import time
import zlib

import numpy as np
from bokeh.protocol import Protocol
from bokeh.protocol.receiver import Receiver
from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect


def carried(page, name):
    found = re.search(rf'<script type="application/json" id="{name}">(.*?)</script>', page)
    return found and json.loads(found[1])


def opinions_of(stretch):
    """A row for each frame."""
    packed = stretch["opinions"]
    changes = np.frombuffer(zlib.decompress(base64.b64decode(packed["deflated"])), np.uint8)
    return np.bitwise_xor.accumulate(changes.reshape(packed["shape"]))


class Client:
    """`shown` mirrors what the page would show. `starved` is the time spent with nothing to play."""

    def __init__(self, port, query="", origin=None, host=None):
        self._address, self._query = f"127.0.0.1:{port}", query
        self._headers = {"Origin": origin or f"http://localhost:{port}"} | ({"Host": host} if host else {})
        self.shown, self.stretches, self.starved, self.messages = {}, 0, 0.0, 0
        self._sent, self._tasks, self._heard = 0, [], asyncio.Event()

    async def open(self, play=True, script=False):
        http, options = AsyncHTTPClient(max_clients=200), {"headers": self._headers, "request_timeout": 120}
        page = (await http.fetch(f"http://{self._address}/dashboard?{self._query}", **options)).body.decode()
        opening = carried(page, "opening")
        self.lessons = {lesson["name"]: lesson for lesson in opening["lessons"]}
        self._hear(opening["news"])
        if script:
            options["headers"] = self._headers | {"Accept-Encoding": "gzip"}
            await http.fetch(
                f"http://{self._address}/static/js/bokeh.min.js", decompress_response=False, **options
            )
        request = HTTPRequest(f"ws://{self._address}/dashboard/ws", **options)
        self._socket = await websocket_connect(request, subprotocols=["bokeh", carried(page, "token")])
        self._receiver = Receiver(Protocol())
        await self._read()
        await self._write("PULL-DOC-REQ", {})
        while (reply := await self._read()).msgtype != "PULL-DOC-REPLY":
            pass
        self._wire = reply.content["doc"]["roots"][0]["id"]
        self._tasks = [asyncio.create_task(work()) for work in (self._listen, self._play)[: 1 + play]]
        await self.send({"do": "look"})
        return self

    async def send(self, *messages):
        self._sent += 1
        change = {"model": {"id": self._wire}, "attr": "up", "new": json.dumps([self._sent, messages])}
        await self._write("PATCH-DOC", {"events": [{"kind": "ModelChanged", **change}]})

    async def set(self, **values):
        """Returns once the server has taken them."""
        number = self._sent + 1
        await self.send({"do": "set", "values": values, "number": number})
        await self.until(lambda: self.get("settled", "set") == number)

    async def stretch(self, **ask):
        await self.until(lambda: "scene" in self.shown)
        name, values = str(self._sent), self.shown["value"]
        usual = {"side": 0, "index": 0, "step": 0, "start": self.get("scene", "scene")["sides"][0]["start"]}
        usual |= {key: values[key] for key in ("p", "seed", "speed")}
        await self.send({"do": "stretch", "name": name, **usual, **ask})
        await self.until(lambda: self.get("stretch", name))
        self.stretches += 1
        return self.shown["stretch"].pop(name)

    def get(self, kind, name, otherwise=None):
        return self.shown.get(kind, {}).get(name, otherwise)

    async def until(self, condition, seconds=120):
        async with asyncio.timeout(seconds):
            while not condition():
                self._heard.clear()
                await self._heard.wait()

    def close(self):
        for task in self._tasks:
            task.cancel()
        self._socket.close()

    async def _play(self):
        index, where, played_to, scene = 0, {"soon": True}, None, None
        while True:
            if scene != (scene := self.get("scene", "scene")):
                index, where = 0, {"soon": True}
            stretch, now = await self.stretch(index=index, **where), time.monotonic()
            self.starved += max(0, now - (played_to or now))
            steps = stretch["steps"]
            played_to = max(now, played_to or now) + (steps[-1] - steps[0]) / stretch["rate"]
            if stretch["end"]:
                await asyncio.sleep(played_to - now)
                index, where, played_to = index + 2, {"soon": True}, played_to + 2.5
            else:
                await asyncio.sleep(played_to - now - 1.5)
                where = {"step": steps[-1], "opinions": base64.b64encode(opinions_of(stretch)[-1]).decode()}

    async def _write(self, kind, content):
        for part in ({"msgid": str(time.monotonic_ns()), "msgtype": kind}, {}, content):
            sent = self._socket.write_message(json.dumps(part))
        await sent

    async def _read(self):
        while (fragment := await self._socket.read_message()) is not None:
            if message := await self._receiver.consume(fragment):
                return message
        return None

    def _hear(self, news):
        for kind, entries in news.items():
            self.shown.setdefault(kind, {}).update(entries)
        self._heard.set()

    async def _listen(self):
        while message := await self._read():
            for event in message.content.get("events", []):
                if event.get("attr") == "down":
                    self.messages += 1
                    self._hear(json.loads(event["new"])[1])
