"""`plurality-dashboard`"""

import logging
import os
import sys
from pathlib import Path
from typing import Annotated

import segno
import typer

from dashboard.server import addresses, seats
from engine.cli.running import run_app
from engine.typed import Quantity
from engine.util.errors import InputError

_PORT = Quantity("--port", 1, 65535, whole=True)


def launch(
    port: Annotated[str, typer.Option(metavar="N", help="The port to listen on.")] = "5006",
    classroom: Annotated[bool, typer.Option("--classroom", help="Serve the local network too.")] = False,
    address: Annotated[
        str | None,
        typer.Option(metavar="HOST", help="The address or name by which others reach this machine."),
    ] = None,
    hosted: Annotated[
        bool, typer.Option("--hosted", help="Serve behind a proxy, as the site that PLURALITY_ORIGIN names.")
    ] = False,
    lessons: Annotated[
        Path | None, typer.Option(exists=True, file_okay=False, help="A folder of more lesson files.")
    ] = None,
    max_tabs: Annotated[
        str | None,
        typer.Option(metavar="N", help=f"Turn newcomers away past this. [default: {seats.DEFAULT}]"),
    ] = None,
    export: Annotated[
        Path | None, typer.Option(metavar="FILE.html", help="Write a page that needs no server, and stop.")
    ] = None,
    lesson: Annotated[str | None, typer.Option(metavar="NAME", help="The lesson to export.")] = None,
    N: Annotated[
        str | None, typer.Option("--N", metavar="N", help="Agents in an export with no lesson.")
    ] = None,
    eta: Annotated[str | None, typer.Option("--eta", metavar="ETA", help="Their reach of listening.")] = None,
) -> None:
    """Serve the Plurality dashboard: to this machine alone, or with --classroom to students."""
    if lessons is not None:
        os.environ["PLURALITY_LESSONS"] = str(lessons.resolve())
    if export is not None:
        from dashboard.handout.command import write

        return write(export, lesson, N, eta)
    if (lesson, N, eta) != (None, None, None):
        raise InputError("--lesson, --N and --eta go with --export.")
    number = int(_PORT.read(port))
    seats.SEATS.limit = seats.SEATS.limit if max_tabs is None else int(seats.MAX_TABS.read(max_tabs))
    named = [addresses.origin(address)] if address else []
    found = addresses.network_addresses() if classroom else []
    shared = list(dict.fromkeys(host if ":" in host else f"{host}:{number}" for host in (*named, *found)))
    if classroom and not shared:
        raise InputError(
            "This machine is on no network, so students could not reach it: join one, or start a hotspot."
        )
    origins = [f"localhost:{number}", f"127.0.0.1:{number}", *shared]
    if hosted:
        origins += addresses.origins(os.environ.get("PLURALITY_ORIGIN", ""))
    os.environ.pop("BOKEH_ALLOW_WS_ORIGIN", None)  # Bokeh would let it replace the list that we print

    from dashboard.classroom import room
    from dashboard.server.app import listening

    logging.basicConfig(level=logging.WARNING)
    try:
        server = listening(
            "0.0.0.0" if classroom or hosted else "127.0.0.1", number, origins, any_host=hosted
        )
    except OSError as error:
        raise InputError(
            f"Cannot listen on port {number} ({error.strerror}): choose another with --port."
        ) from None
    if classroom:
        links = [f"http://{origin}/dashboard" for origin in shared]
        room.current = room.Room(links[0])
        _invite(links)
        print(
            f"The teacher's link, for you alone: http://localhost:{number}/dashboard?key={room.current.key}"
        )
    print(f"On this machine, open http://localhost:{number}/dashboard")
    print(f"Allowed origins: {', '.join(origins)}\nCtrl-C stops the server.", flush=True)
    server.start()
    server.run_until_shutdown()


def _invite(links: list[str]) -> None:
    segno.make(links[0]).terminal(compact=sys.stdout.encoding.lower().startswith("utf"))  # else in ASCII
    print(f"Students open {links[0]}")
    if links[1:]:
        print(f"If they cannot, try {' or '.join(links[1:])}; --address puts another in the QR code.")


def main() -> None:
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.command()(launch)
    run_app(app, "plurality-dashboard")
