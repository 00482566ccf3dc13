"""A client that speaks Bokeh's protocol as the page does, without a browser.

It fetches the page, opens the socket with the page's token, pulls the document, and reads every patch.
"""

import asyncio
import json
import re
import time

from bokeh.protocol import Protocol
from bokeh.protocol.receiver import Receiver
from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect


def _plain(value):
    if isinstance(value, dict) and value.get("type") == "map":
        return {key: _plain(item) for key, item in value.get("entries", [])}
    return [_plain(item) for item in value] if isinstance(value, list) else value


def _encoded(value):
    if isinstance(value, dict):
        return {"type": "map", "entries": [[key, _encoded(item)] for key, item in value.items()]}
    return value


class Client:
    """`shown` mirrors what the page would show, and `frames` holds when each new point arrived."""

    def __init__(self, port, query="", origin=None):
        self._address, self._query = f"127.0.0.1:{port}", query
        self._origin = origin or f"http://localhost:{port}"
        self.shown, self.frames, self._now = {}, [], None

    async def open(self):
        http = AsyncHTTPClient(max_clients=100)
        page = await http.fetch(f"http://{self._address}/dashboard?{self._query}", request_timeout=120)
        token = re.search(r'"token":\s*"([^"]+)"', page.body.decode())[1]
        request = HTTPRequest(
            f"ws://{self._address}/dashboard/ws", headers={"Origin": self._origin}, request_timeout=120
        )
        self._socket = await websocket_connect(request, subprotocols=["bokeh", token])
        self._receiver = Receiver(Protocol())
        await self._read()
        await self._write("PULL-DOC-REQ", {})
        while (reply := await self._read()).msgtype != "PULL-DOC-REPLY":
            pass
        self._bridge = reply.content["doc"]["roots"][0]["id"]
        self._look_for_the_point(reply)
        self._listening = asyncio.create_task(self._listen())
        await self._event("document_ready", {})
        await self.send({"do": "hello"})
        return self

    async def send(self, data):
        await self._event("data_event", {"model": {"id": self._bridge}, "data": data})

    async def until(self, condition, seconds=60):
        async with asyncio.timeout(seconds):
            while not condition():
                await asyncio.sleep(0.01)

    def stop_reading(self):
        self._listening.cancel()

    def resume_reading(self):
        self._listening = asyncio.create_task(self._listen())

    def close(self):
        self.stop_reading()
        self._socket.close()

    async def _event(self, name, values):
        data = {"type": "event", "name": name, "values": _encoded(values)}
        if "model" in values:
            data["values"]["entries"][0][1] = values["model"]
        await self._write(
            "PATCH-DOC", {"events": [{"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": data}]}
        )

    async def _write(self, kind, content):
        for part in ({"msgid": str(time.monotonic_ns()), "msgtype": kind}, {}, content):
            sent = self._socket.write_message(json.dumps(part))
        await sent

    async def _read(self):
        while (fragment := await self._socket.read_message()) is not None:
            if message := await self._receiver.consume(fragment):
                return message
        return None

    def _look_for_the_point(self, message):
        if not self._now and (
            found := re.search(r'"id": "(\w+)", "attributes": {"name": "now"', json.dumps(message.content))
        ):
            self._now = found[1]

    async def _listen(self):
        while message := await self._read():
            self._look_for_the_point(message)
            for event in message.content.get("events", []):
                if event.get("model", {}).get("id", "") == self._now:
                    self.frames.append(time.monotonic())
                elif event["kind"] == "MessageSent":
                    for kind, entries in _plain(event["msg_data"]["values"])["data"].items():
                        self.shown.setdefault(kind, {}).update(entries)
