"""`plurality-dashboard`"""

import asyncio
import logging
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import segno
import typer

from dashboard.server import addresses, connections
from dashboard.visitors import limit
from engine.cli.running import run_app
from engine.parsing import Quantity
from engine.util.errors import InputError

_PORT = Quantity("--port", 1, 65535, whole=True)


def launch(
    port: Annotated[str, typer.Option(metavar="N", help="The port to listen on.")] = "5006",
    classroom: Annotated[bool, typer.Option("--classroom", help="Serve the local network too.")] = False,
    new_class: Annotated[
        bool, typer.Option("--new-class", help="As --classroom, but begin afresh: a new link, and no votes.")
    ] = False,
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
        typer.Option(metavar="N", help=f"Turn newcomers away past this. [default: {limit.DEFAULT}]"),
    ] = None,
    export: Annotated[
        Path | None, typer.Option(metavar="FILE.html", help="Write a page that needs no server, and stop.")
    ] = None,
    lesson: Annotated[str | None, typer.Option(metavar="NAME", help="The lesson to export.")] = None,
    no_answers: Annotated[
        bool, typer.Option("--no-answers", help="Export it without answers, explanations or measurements.")
    ] = False,
    N: Annotated[
        str | None, typer.Option("--N", metavar="N", help="Agents in an export with no lesson.")
    ] = None,
    eta: Annotated[str | None, typer.Option("--eta", metavar="ETA", help="Their reach of listening.")] = None,
    network: Annotated[
        str | None, typer.Option("--network", metavar="NETWORK", help="Their network: a family or a file.")
    ] = None,
) -> None:
    """Serve the Plurality dashboard: to this machine alone, or with --classroom to students."""
    if lessons is not None:
        os.environ["PLURALITY_LESSONS"] = str(lessons.resolve())
    if export is not None:
        from dashboard.page.handout.command import write

        return write(export, lesson, N, eta, answers=not no_answers, network=network)
    if no_answers:
        raise InputError("--no-answers goes with --export and --lesson.")
    if (lesson, N, eta, network) != (None, None, None, None):
        raise InputError("--lesson, --N, --eta and --network go with --export.")
    number, classroom = int(_PORT.read(port)), classroom or new_class
    if max_tabs is not None:
        os.environ[limit.VARIABLE] = max_tabs
    limit.read()  # so that a bad one is refused now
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
    links = [f"http://{origin}/dashboard" for origin in shared] if classroom else []
    logging.basicConfig(level=logging.WARNING)
    with suppress(KeyboardInterrupt):
        asyncio.run(_serve(number, origins, links, hosted, new_class))


async def _serve(port: int, origins: list[str], links: list[str], hosted: bool, new_class: bool) -> None:
    """`links` are those for students, if there is a class."""
    from dashboard.jobs import threads
    from dashboard.paths import PACKAGE
    from dashboard.server.app import application
    from dashboard.server.whole_page import prepare_to_serve
    from dashboard.teaching.classroom import room
    from dashboard.teaching.classroom.journal import Journal
    from dashboard.teaching.lessons import library

    most = connections.most_connections(limit.read())
    server = connections.Server(application(origins, any_host=hosted), most)
    server.listen(port, "0.0.0.0" if links or hosted else "127.0.0.1")
    _limit_the_tabs(most - connections.SPARE)
    prepare_to_serve()
    journal = Journal(port)
    if links:
        room.current = journal.open(links[0], new_class, library.load(PACKAGE)[0])
        _invite(links)
        if room.current.warning:
            print(room.current.warning)
        elif journal.resumed:
            print("The last class goes on, with its step and its votes. --new-class begins afresh.")
        print(f"The teacher's link, for you alone: http://localhost:{port}/dashboard?key={room.current.key}")
    print(f"On this machine, open http://localhost:{port}/dashboard")
    print(f"Allowed origins: {', '.join(origins)}\nCtrl-C stops the server.", flush=True)
    while True:
        await asyncio.sleep(2)
        if links:
            threads.to_visitors(journal.check)


def _limit_the_tabs(possible: int) -> None:
    if possible < limit.read():
        cure = "" if sys.platform == "win32" else " A higher `ulimit -n` allows more."
        print(
            f"Warning: this system's limit on connections allows {possible} tabs, not {limit.read()}.{cure}"
        )
        os.environ[limit.VARIABLE] = str(possible)


def _invite(links: list[str]) -> None:
    segno.make(links[0]).terminal(compact=sys.stdout.encoding.lower().startswith("utf"))  # else in ASCII
    print(f"Students open {links[0]}")
    if links[1:]:
        print(f"If they cannot, try {' or '.join(links[1:])}; --address puts another in the QR code.")


def main() -> None:
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.command()(launch)
    run_app(app, "plurality-dashboard")
