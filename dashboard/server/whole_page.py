"""The dashboard with a browser tab to itself: its settings are in the address, and it needs no frame."""

import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import panel as pn

from dashboard import link
from dashboard.component.base import PageComponent
from dashboard.jobs import threads, warmup
from dashboard.page import template
from dashboard.paths import PACKAGE
from dashboard.state import State
from dashboard.teaching.classroom import room
from dashboard.teaching.lessons import library
from dashboard.teaching.lessons.guide import Guide
from dashboard.views.context import Context
from dashboard.views.sidebar import Sidebar
from dashboard.visitors.registry import VISITORS


def prepare_to_serve() -> None:
    """Once, so that the engine warms up before anyone arrives."""
    # The server gives up the GIL at every socket write, and by default may wait 5 ms to get it back.
    sys.setswitchinterval(0.0005)
    library.load(PACKAGE)  # which prints what is wrong in any lesson's file
    warmup.begin()


class WholePage(PageComponent):
    """The page replaces a lost socket by itself, so a dead one can be closed."""

    def __init__(self, arguments: Mapping[str, Sequence[bytes]], served_from: Path = PACKAGE) -> None:
        super().__init__()
        self.served_from = served_from
        self._lessons, problems = library.load(served_from)
        if room.current is not None:
            self._lessons |= room.current.lessons
        self._opening, (asked, slips) = Context(State()), link.read(arguments)
        self._link_notes = [*Guide(self._opening, self._lessons, problems).open_link(asked), *slips]
        self._agreed = self._opening.values

    def template_variables(self, reused: bool = False, teacher_address: str = "") -> dict[str, Any]:
        """HTML that is `reused` for other visitors must hold nothing of this link.

        A page with a `teacher_address` asks whether its visitor is the teacher, and offers to go there.
        """
        if reused:
            self.first_notes = self._link_notes
        else:
            self._opening.outbox.note(self._link_notes)
            Sidebar(self._opening).refresh()
        opening = None if reused else self._opening
        classroom = {"teacher_address": teacher_address} if room.current else None
        return template.variables("served", opening, self._lessons, classroom)

    def lose_socket(self) -> None:
        for name, page in self._forget_pages():
            threads.to_visitors(VISITORS.lose, name, page)


class PanelPage(WholePage):
    """Under `panel serve`, where the channel travels as the component's messages."""

    def serve(self) -> None:
        self._document = document = pn.state.curdoc
        pn.config.browser_info = False
        self.servable(title="Plurality", location=False)
        for root in document.roots:
            root.stylesheets = []  # it is not seen, and Panel would fetch them from a CDN for a reused page
        document.template = template.page()
        document.template_variables.update(self.template_variables(reused=bool(pn.config.reuse_sessions)))
        document.config.update(reconnect_session=False, notify_connection_status=False)
        document.on_event("connection_lost", lambda event: self.lose_socket())
        if pn.config.autoreload and (location := pn.state.location):
            # Panel's own way to reload would go back to the settings with which the page was opened.
            location.param.watch(lambda event: self._send_msg("reload"), "reload", onlychanged=False)

    def _hang_up(self) -> None:
        self._document.add_next_tick_callback(self._close_sockets)

    async def _close_sockets(self) -> None:
        """Bokeh pings its sockets but never reads the answer, and has no public way to close one."""
        for connection in list(self._document.session_context.session._subscribed_connections):
            connection._socket.close()
