"""`plurality-dashboard`"""

import ipaddress
import logging
import os
import socket
import sys
from pathlib import Path
from typing import Annotated, NoReturn

import psutil
import segno
import typer

from dashboard.paths import PACKAGE

_MAX_MESSAGE = 5 * 10**6  # an upload at its limit, in base64, with room to spare


def network_addresses() -> list[str]:
    """This machine's IPv4 addresses on the networks that are up, likely classroom ones first."""
    up = {name for name, stats in psutil.net_if_stats().items() if stats.isup}
    found = [
        (name.startswith(("docker", "br-", "virbr", "veth", "tun", "utun", "vmnet")), address.address)
        for name, addresses in psutil.net_if_addrs().items()
        for address in addresses
        if name in up
        and address.family == socket.AF_INET
        and not ipaddress.ip_address(address.address).is_loopback
    ]
    return list(dict.fromkeys(address for _, address in sorted(found)))


def launch(
    port: Annotated[int, typer.Option(min=1, max=65535, help="The port to listen on.")] = 5006,
    classroom: Annotated[bool, typer.Option("--classroom", help="Serve the local network too.")] = False,
    lessons: Annotated[
        Path | None, typer.Option(exists=True, file_okay=False, help="A folder of more lesson files.")
    ] = None,
) -> None:
    """Serve the Plurality dashboard: to this machine alone, or with --classroom to students."""
    shared = network_addresses() if classroom else []
    if classroom and not shared:
        _refuse(
            "This machine is on no network, so students could not reach it: join one, or start a hotspot."
        )
    if lessons is not None:
        os.environ["PLURALITY_LESSONS"] = str(lessons.resolve())
    origins = [f"{host}:{port}" for host in ("localhost", "127.0.0.1", *shared)]
    os.environ.pop("BOKEH_ALLOW_WS_ORIGIN", None)  # Bokeh would let it replace the list that we print

    from panel.io.application import build_single_handler_application
    from panel.io.server import get_server

    from dashboard.work import warmup

    logging.basicConfig(level=logging.WARNING)
    try:
        server = get_server(
            {"dashboard": build_single_handler_application(str(PACKAGE))},
            port=port,
            address="0.0.0.0" if classroom else "127.0.0.1",
            websocket_origin=origins,
            websocket_max_message_size=_MAX_MESSAGE,
            session_token_expiration=3600,
            check_unused_sessions_milliseconds=5000,
            unused_session_lifetime_milliseconds=20_000,
        )
    except OSError as error:
        _refuse(f"Cannot listen on port {port} ({error.strerror}): choose another with --port.")
    if classroom:
        print("Warming up the engine, which takes about a minute the first time…", flush=True)
        warmup.begin()
        warmup.READY.wait()
        address = f"http://{shared[0]}:{port}/dashboard"
        segno.make(address).terminal(compact=True)
        print(f"Students open {address}")
    print(f"On this machine, open http://localhost:{port}/dashboard")
    print(f"Allowed origins: {', '.join(origins)}\nCtrl-C stops the server.", flush=True)
    server.start()
    server.run_until_shutdown()


def _refuse(sentence: str) -> NoReturn:
    print(sentence, file=sys.stderr)
    raise typer.Exit(2)


def main() -> None:
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.command()(launch)
    app()
