"""A client that asks for all that the page asks for, without a browser.

It fetches the page and its script, connects as the page says, reads all messages, and plays: like the page's
player it keeps a second and a half of its run ready.
"""

import asyncio
import base64
import json
import re
import secrets
import time
import zlib
from contextlib import suppress

import numpy as np
from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import WebSocketClosedError, websocket_connect

from dashboard.fields import LIVE
from dashboard.protocol.channel import Channel, Packet
from dashboard.protocol.messages import CHANGED, Tables


def embedded_json(page, name):
    found = re.search(rf'<script type="application/json" id="{name}">(.*?)</script>', page)
    return found and json.loads(found[1])


def opinions_of(batch):
    """A row for each frame."""
    packed = batch["opinions"]
    changes = np.frombuffer(zlib.decompress(base64.b64decode(packed["deflated"])), np.uint8)
    return np.bitwise_xor.accumulate(changes.reshape(packed["shape"]) % CHANGED)


class PlainSocket:
    async def open(self, url, query, **options):
        self.socket = await websocket_connect(HTTPRequest(f"{url}/ws?{query}", **options))
        return self

    def write(self, text):
        self.socket.write_message(text).add_done_callback(asyncio.Future.exception)

    async def texts(self):
        while (text := await self.socket.read_message()) is not None:
            yield text


class PanelSocket:
    """Packets as messages of a Panel component, in Bokeh's protocol."""

    async def open(self, url, token, **options):
        request = HTTPRequest(f"{url}/ws", **options)
        self.socket = await websocket_connect(request, subprotocols=["bokeh", token])
        await self._read()
        self._write("PULL-DOC-REQ", {})
        while "doc" not in (reply := await self._read()):
            pass
        self._model = {"id": reply["doc"]["roots"][0]["id"]}
        self._event("document_ready")
        return self

    def write(self, text):
        self._event("data_event", model=self._model, data=text)

    async def texts(self):
        while (content := await self._read()) is not None:
            for event in content.get("events", []):
                if event["kind"] == "MessageSent":
                    yield dict(event["msg_data"]["values"]["entries"])["data"]

    def _event(self, name, **values):
        event = {"type": "event", "name": name, "values": {"type": "map", "entries": list(values.items())}}
        self._write(
            "PATCH-DOC", {"events": [{"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event}]}
        )

    def _write(self, kind, content):
        for part in ({"msgid": str(time.monotonic_ns()), "msgtype": kind}, {}, content):
            self.socket.write_message(json.dumps(part)).add_done_callback(asyncio.Future.exception)

    async def _read(self):
        """A message is a header, metadata and content."""
        for _ in range(3):
            if (part := await self.socket.read_message()) is None:
                return None
        return json.loads(part)


class Client:
    """`shown` mirrors what the page would show. `starved` is the time spent with nothing to play."""

    def __init__(self, port, query="", origin=None, host=None):
        self._address, self._query = f"127.0.0.1:{port}", query
        headers = {"Origin": origin or f"http://localhost:{port}"} | ({"Host": host} if host else {})
        self._options = {"headers": headers, "request_timeout": 120}
        self.shown, self.batches, self.starved, self.messages = {}, 0, 0.0, 0
        self.tab, self.answer = secrets.token_hex(8), None
        self._channel, self._asked, self._spoke, self._tasks, self._heard = (
            Channel(self.tab),
            0,
            0,
            [],
            asyncio.Event(),
        )

    async def open(self, play=True, script=False, replaces=""):
        await self._connect(self._channel.packet("open", replaces), script)
        if self.answer.kind == "welcome":
            self.send({"do": "look", "hidden": False, "calm": False})
            self._tasks += [asyncio.create_task(self._play())] if play else []
        return self

    async def reconnect(self):
        """The old socket is left as it is, unread."""
        self._tasks.pop(0).cancel()
        await self._connect(self._channel.packet("resume"))

    async def _connect(self, greeting, script=False):
        http = AsyncHTTPClient(max_clients=400)
        page = await http.fetch(f"http://{self._address}/dashboard?{self._query}", **self._options)
        self.page = page.body.decode()
        opening = embedded_json(self.page, "opening")
        self.lessons = {lesson["name"]: lesson for lesson in opening["lessons"]}
        if greeting.kind == "open":
            self._take(opening["message"] or {})
        if script:
            options = self._options | {"headers": self._options["headers"] | {"Accept-Encoding": "gzip"}}
            await http.fetch(
                f"http://{self._address}/static/js/bokeh.min.js", decompress_response=False, **options
            )
        url, token = f"ws://{self._address}/dashboard", embedded_json(self.page, "token")
        kind = PanelSocket if token else PlainSocket
        self.connection, self.answer = await kind().open(url, token or self._query, **self._options), None
        self._tasks.insert(0, asyncio.create_task(self._listen()))
        self._write(greeting)
        await self.until(lambda: self.answer)

    def send(self, *actions):
        self._write(*self._channel.send(json.dumps(actions)))

    async def act(self, *actions):
        """Returns once the server has taken them."""
        self.send(*actions)
        await self.until(lambda: not self._channel.unconfirmed())

    async def set(self, **values):
        await self.act({"do": "set", "values": values})

    async def batch(self, *before, **ask):
        """`before` are actions that go in the same message."""
        await self.until(lambda: "scene" in self.shown)
        self._asked += 1
        name, side = str(self._asked), self.shown["scene"]["sides"][ask.get("side", 0)]
        setting = side["setting"] | {name: self.shown["values"][name] for name in LIVE}
        usual = {"side": 0, "index": 0, "step": 0, "opinions": None, "soon": False, "skip": False}
        usual["endless"] = False
        usual |= {key: self.shown["values"][key] for key in ("seed", "speed")}
        self.send(
            *before,
            {"do": "get-frames", "name": name, "setting": setting, **usual, **ask},
        )
        await self.until(lambda: self.get("batches", name) or self._has_left(setting))
        if not self.get("batches", name):
            return await self.batch(**ask | {"step": 0, "opinions": None})
        self.batches += 1
        return self.shown["batches"].pop(name)

    def _has_left(self, setting):
        """The server sends no frames of a network that is no longer on the page."""
        return setting.get("network") not in (None, self.shown["scene"]["sides"][0]["setting"].get("network"))

    async def restart(self, *before, playing):
        """As the page does at a lesson's step. Returns once each population has its first batch."""
        for task in self._tasks[1:]:
            task.cancel()
        scene = self.shown["scene"]
        await self.batch(*before, soon=True)  # it does not wait for the new scene
        sides = self.shown["scene"]["sides"]
        for side in range(len(sides)) if scene != self.shown["scene"] else ():
            await self.batch(side=side, index=side, soon=True)
        self._tasks[1:] = [asyncio.create_task(self._play())] if playing else []

    def get(self, kind, name, otherwise=None):
        return (self.shown.get(kind) or {}).get(name, otherwise)

    async def until(self, condition, seconds=120):
        async with asyncio.timeout(seconds):
            while not condition():
                self._heard.clear()
                await self._heard.wait()

    def close(self):
        for task in self._tasks:
            task.cancel()
        self._write(self._channel.packet("leave"))
        self.connection.socket.close()

    async def _play(self):
        index, where, played_to, scene = 0, {"soon": True}, None, None
        while True:
            if scene != (scene := self.shown.get("scene")):
                index, where = 0, {"soon": True}
            batch, now = await self.batch(index=index, **where), time.monotonic()
            self.starved += max(0, now - (played_to or now))
            steps = batch["steps"]
            played_to = max(now, played_to or now) + (steps[-1] - steps[0]) / batch["rate"]
            if batch["end"]:
                await asyncio.sleep(played_to - now)
                index, where, played_to = index + 2, {"soon": True}, played_to + 2.5
            else:
                await asyncio.sleep(played_to - now - 1.5)
                where = {"step": steps[-1], "opinions": base64.b64encode(opinions_of(batch)[-1]).decode()}

    def _write(self, *packets):
        with suppress(WebSocketClosedError):  # the channel keeps them for the next connection
            for packet in packets:
                self.connection.write(str(packet))
        self._spoke = time.monotonic()

    def _take(self, message):
        for kind, value in message.items():
            self.shown[kind] = self.shown.get(kind, {}) | value if kind in Tables.__annotations__ else value

    async def _listen(self):
        async for text in self.connection.texts():
            packet = Packet.read(text)
            for message in self._channel.hear(packet):
                self.messages += 1
                self._take(json.loads(message))
            if packet.kind in ("welcome", "unknown", "refused"):
                self.answer = packet
                self._write(*self._channel.unconfirmed())
            elif time.monotonic() - self._spoke > 3:
                self._write(self._channel.packet("ack"))
            self._heard.set()
