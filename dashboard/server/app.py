"""Our own server: Panel's application, behind a check of the Host header, with compression."""

import gzip
from collections.abc import Collection
from functools import cache
from typing import Any

from bokeh.server.server import BaseServer
from bokeh.server.tornado import BokehTornado
from bokeh.settings import settings
from panel.io.application import build_single_handler_application
from tornado.httpserver import HTTPServer
from tornado.httputil import HTTPServerRequest
from tornado.ioloop import IOLoop
from tornado.routing import AnyMatches, Matcher, Rule, RuleRouter
from tornado.web import Application, RequestHandler

from dashboard.paths import PACKAGE
from dashboard.sweep.sources import MAX_PACKED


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
    script = (settings.bokehjs_path() / "js" / "bokeh.min.js").read_bytes()
    return gzip.compress(script) if zipped else script


class _Stranger(Matcher):
    """Tornado lets a socket in whenever its Origin equals its Host, whatever names are allowed.

    So any site that points its own name at this machine would get a live page, were it not for this.
    """

    def __init__(self, hosts: Collection[str]) -> None:
        self._hosts = hosts

    def match(self, request: HTTPServerRequest) -> dict[str, Any] | None:
        return None if request.host_name.rstrip(".") in self._hosts else {}


class _Refusal(RequestHandler):
    def initialize(self, addresses: list[str]) -> None:
        self._addresses = addresses

    def prepare(self) -> None:
        self.set_status(403)
        self.set_header("Content-Type", "text/plain; charset=utf-8")
        self.finish(
            "Plurality does not answer to this name. Open one of these:\n\n"
            + "\n".join(self._addresses)
            + "\n\nWhoever runs it can add a name with --address.\n"
        )


def listening(address: str, port: int, origins: list[str], any_host: bool) -> BaseServer:
    """A server that has its port. `any_host` is for one behind a proxy, which may change the Host."""
    application = BokehTornado(
        {"/dashboard": build_single_handler_application(str(PACKAGE))},
        extra_websocket_origins=origins,
        extra_patterns=[(r"/static/js/bokeh\.min\.js", _BokehScript)],
        compress_response=True,
        websocket_max_message_size_bytes=MAX_PACKED + 100_000,
        session_token_expiration=3600,
        check_unused_sessions_milliseconds=5000,
        unused_session_lifetime_milliseconds=30_000,
    )
    rules = [Rule(AnyMatches(), application)]
    if not any_host:
        refusal = Application([(r".*", _Refusal, {"addresses": [f"http://{o}/dashboard" for o in origins]})])
        rules.insert(0, Rule(_Stranger({origin.partition(":")[0] for origin in origins}), refusal))
    http = HTTPServer(RuleRouter(list(rules)))
    http.listen(port, address, backlog=1024)
    return BaseServer(IOLoop.current(), application, http)
