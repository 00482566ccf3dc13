"""Our own server: the same component, behind a check of the Host header, with its channel on a plain socket.

Panel's messages cost more than all our own work for a tab, which a class cannot afford.
docs/performance.md has the figures.
"""

import gzip
from collections.abc import Collection
from contextlib import suppress
from functools import cache
from typing import Any
from urllib.parse import urlsplit

from bokeh.server.util import check_allowlist
from tornado.httputil import HTTPServerRequest
from tornado.routing import Matcher, Rule
from tornado.web import Application, RedirectHandler, RequestHandler
from tornado.websocket import WebSocketClosedError, WebSocketHandler

from dashboard.page import template
from dashboard.protocol.channel import PIECE
from dashboard.server.connections import stream_of
from dashboard.server.whole_page import WholePage


class _Page(RequestHandler):
    def get(self) -> None:
        self.set_header("Cache-Control", "no-cache")
        page = WholePage(self.request.query_arguments)
        self.write(template.page().render(page.template_variables(teacher_address=self._teacher_address())))

    def _teacher_address(self) -> str:
        """For a browser on this machine that has opened the students' address, where it has no key.

        It gives nothing away: only a browser that has been given the key leads at that address.
        """
        request, stream = self.request, getattr(self.request.connection, "stream", None)
        if stream is None or stream.closed() or request.host_name == "localhost":
            return ""
        own_address, port = stream.socket.getsockname()[:2]
        proxied = "X-Forwarded-For" in request.headers or not request.host.endswith(f":{port}")
        return (
            f"http://localhost:{port}/dashboard" if request.remote_ip == own_address and not proxied else ""
        )


class _SocketPage(WholePage):
    socket: "_Socket"

    def _send_msg(self, data: str) -> None:
        self.socket.stream.set_idle(data.startswith("refused "))
        with suppress(WebSocketClosedError):  # the channel keeps what was not heard
            self.socket.write_message(data).add_done_callback(
                lambda sent: sent.cancelled() or sent.exception()
            )

    def _hang_up(self) -> None:
        self.socket.close()


class _Socket(WebSocketHandler):
    def initialize(self, origins: list[str]) -> None:
        self._origins, self.stream = origins, stream_of(self.request)
        self._dashboard: _SocketPage | None = None

    def check_origin(self, origin: str) -> bool:
        return super().check_origin(origin) or check_allowlist(urlsplit(origin).netloc.lower(), self._origins)

    def open(self, *args: str, **kwargs: str) -> None:
        self.set_nodelay(True)
        self.stream.set_idle(True)
        self._dashboard = _SocketPage(self.request.query_arguments)
        self._dashboard.socket = self

    def on_message(self, message: str | bytes) -> None:
        if self._dashboard is not None:
            self.stream.set_idle(False)  # until the answer says otherwise
            self._dashboard._handle_msg(message)

    def on_close(self) -> None:
        if self._dashboard is not None:
            self._dashboard.lose_socket()


class _BokehScript(RequestHandler):
    """Compressed once: doing that for each of a class's tablets would hold the server up for seconds."""

    def get(self) -> None:
        zipped = "gzip" in self.request.headers.get("Accept-Encoding", "")
        self.set_header("Content-Type", "text/javascript; charset=utf-8")
        self.set_header("Cache-Control", "max-age=31536000" if self.get_argument("v", None) else "no-cache")
        if zipped:
            self.set_header("Content-Encoding", "gzip")
        self.write(_bokeh_script(zipped))


@cache
def _bokeh_script(zipped: bool) -> bytes:
    script = template.bokeh_script().encode()
    return gzip.compress(script) if zipped else script


class _Stranger(Matcher):
    """A socket is let in whenever its Origin equals its Host.

    So any site that points its own name at this machine would get a live page, were it not for this.
    """

    def __init__(self, hosts: Collection[str]) -> None:
        self._hosts = hosts

    def match(self, request: HTTPServerRequest) -> dict[str, Any] | None:
        return None if request.host_name.rstrip(".") in self._hosts else {}


class _Refusal(RequestHandler):
    def initialize(self, origins: list[str]) -> None:
        self._origins = origins

    def prepare(self) -> None:
        self.set_status(403)
        self.set_header("Content-Type", "text/plain; charset=utf-8")
        self.finish(
            "Plurality does not answer to this name. Open one of these:\n\n"
            + "\n".join(f"http://{origin}/dashboard" for origin in self._origins)
            + "\n\nWhoever runs it can add a name with --address.\n"
        )


def application(origins: list[str], any_host: bool) -> Application:
    """`any_host` is for a server behind a proxy, which may change the Host."""
    routes: list[Any] = [
        (r"/", RedirectHandler, {"url": "dashboard", "permanent": False}),
        (r"/dashboard/?", _Page),
        (r"/dashboard/ws", _Socket, {"origins": origins}),
        (r"/static/js/bokeh\.min\.js", _BokehScript),
    ]
    if not any_host:
        hosts = {origin.partition(":")[0] for origin in origins}
        routes.insert(0, Rule(_Stranger(hosts), _Refusal, {"origins": origins}))
    return Application(routes, compress_response=True, websocket_max_message_size=2 * PIECE)
