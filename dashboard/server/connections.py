"""Keeps the server's open connections within what the system allows.

Past that number Tornado stops for good on Windows, and elsewhere prints errors without end. So when all
are taken, the one that has been idle longest is closed. If none is idle, newcomers wait their turn.
"""

import asyncio
import socket
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from tornado.httpserver import HTTPServer
from tornado.httputil import HTTPConnection, HTTPMessageDelegate, HTTPServerRequest
from tornado.iostream import IOStream
from tornado.netutil import add_accept_handler, bind_sockets
from tornado.routing import Router

from engine.util.errors import InputError

SPARE = 32
"""Connections that tabs may not take, so that a newcomer can fetch the page and be told that it is full."""

_SELECT_TAKES = 512 if sys.platform == "win32" else None  # sockets, in the call on which Tornado relies there
_OTHER_FILES = 48  # for the kernels' cache, the class's journal, pipes and the like
_GRACE = 1.0  # seconds in which a new connection may say what it wants


def most_connections(tabs: int) -> int:
    """Raises this process's limit on open files, if it is too low for so many tabs and may be raised."""
    wanted = files = 4 * tabs + 256  # a browser opens up to three connections
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        if 0 <= soft < wanted:
            files = soft
            with suppress(ValueError, OSError):
                resource.setrlimit(resource.RLIMIT_NOFILE, (wanted if hard < 0 else min(wanted, hard), hard))
                files = resource.getrlimit(resource.RLIMIT_NOFILE)[0]
    return max(SPARE + 1, min(files, _SELECT_TAKES or files) - _OTHER_FILES)


class Stream(IOStream):
    """A connection. It is idle while it waits for a request, and while its page has not been let in."""

    _idle_since: float | None = None

    @property
    def idle_for(self) -> float:
        return 0.0 if self._idle_since is None else time.monotonic() - self._idle_since

    def set_idle(self, is_idle: bool) -> None:
        self._idle_since = (self._idle_since or time.monotonic()) if is_idle else None

    def has_unread_data(self) -> bool:
        with suppress(OSError):
            return bool(self.socket.recv(1, socket.MSG_PEEK))
        return False


def stream_of(request: HTTPServerRequest) -> Stream:
    stream: Stream = request.connection.stream  # type: ignore[union-attr]
    return stream


class _NotingRouter(Router):
    def __init__(self, inner: Router) -> None:
        self._inner = inner

    def start_request(self, server_conn: Any, request_conn: HTTPConnection) -> HTTPMessageDelegate:
        server_conn.stream.set_idle(True)
        return super().start_request(server_conn, request_conn)

    def find_handler(self, request: HTTPServerRequest, **kwargs: Any) -> HTTPMessageDelegate | None:
        stream_of(request).set_idle(False)
        return self._inner.find_handler(request, **kwargs)


class Server:
    def __init__(self, application: Router, most: int) -> None:
        self._http = HTTPServer(_NotingRouter(application), idle_connection_timeout=120, body_timeout=10)
        self._most, self._streams = most, list[Stream]()
        self._stop_accepting: Callable[[], None] = lambda: None

    def listen(self, port: int, address: str) -> None:
        if _is_served(port):
            raise InputError(
                f"That port is taken: a program on this machine serves {port}. Choose another with --port."
            )
        try:
            (self._listener,) = bind_sockets(port, address, backlog=1024)
        except OSError as error:
            raise InputError(
                f"Cannot listen on port {port} ({error.strerror}): choose another with --port."
            ) from None
        self._accept_when_there_is_room()

    def _accept_when_there_is_room(self) -> None:
        if self._make_room():
            self._stop_accepting = add_accept_handler(self._listener, self._take)
        else:
            asyncio.get_running_loop().call_later(0.05, self._accept_when_there_is_room)

    def _take(self, connection: socket.socket, address: Any) -> None:
        self._streams.append(stream := Stream(connection))
        self._http.handle_stream(stream, address)
        if not self._make_room():
            self._stop_accepting()
            self._accept_when_there_is_room()

    def _make_room(self) -> bool:
        """For one more connection. Returns whether there is any."""
        self._streams = [stream for stream in self._streams if not stream.closed()]
        if len(self._streams) < self._most:
            return True
        idle = sorted(
            (each for each in self._streams if each.idle_for > _GRACE), key=lambda each: -each.idle_for
        )
        for stream in idle:
            if not stream.has_unread_data():
                stream.close()
                return True
        return False


def _is_served(port: int) -> bool:
    """Windows and macOS let a second server bind beside the first, which `localhost` would still reach."""
    for address in ("127.0.0.1", "::1"):
        with suppress(OSError), socket.create_connection((address, port), timeout=0.2):
            return True
    return False
