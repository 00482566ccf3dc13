"""What a served page and a `Dashboard` have in common: they carry packets between a page and its visitor."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import panel as pn
from panel.custom import JSComponent

from dashboard.jobs import threads, warmup
from dashboard.paths import ASSETS, PACKAGE
from dashboard.protocol.channel import Packet
from dashboard.visitors.registry import VISITORS
from dashboard.visitors.visitor import Screen


class PageComponent(JSComponent):
    served_from: Path = PACKAGE  # its lessons are offered too
    uploads_only = True  # its page may not use a network that it has only the name of
    first_notes: Sequence[str] = ()  # for each page that opens
    _agreed: Mapping[str, Any]  # the latest values that were checked together, with which a page opens
    _esm = (ASSETS / "page" / "js" / "component.js").read_text(encoding="utf-8")

    def __init__(self, **params: Any) -> None:
        warmup.visited.set()
        super().__init__(**params)
        self._pages: dict[str, Page] = {}

    def _handle_msg(self, data: object) -> None:
        """Panel calls this with whatever component.js sends."""
        if not (packet := Packet.read(data)):
            return
        is_new = packet.visitor not in self._pages and packet.kind in ("open", "resume")
        if is_new:
            self._pages[packet.visitor] = Page(self, packet.visitor)
        if page := self._pages.get(packet.visitor):
            threads.to_visitors(VISITORS.hear, page, packet)
            if is_new:
                self._opened(page)
        if packet.kind == "leave":
            self._pages.pop(packet.visitor, None)

    def _cleanup(self, root: Any = None) -> None:
        """Panel calls this when a cell's output is cleared, or a session ends."""
        super()._cleanup(root)
        for name, page in () if self._models else self._forget_pages():
            threads.to_visitors(VISITORS.lose, name, page, True)

    def _forget_pages(self) -> list[tuple[str, "Page"]]:
        pages, self._pages = self._pages, {}
        return list(pages.items())

    def _opened(self, page: "Page") -> None:
        """A page has begun to talk to this component."""

    def _follow(self, page: "Page", screen: Screen) -> None:
        """A page has been sent packets, after which it shows this."""
        self._agreed = screen.values

    def _hang_up(self) -> None:
        """The socket belongs to whoever put this component on their page."""


class Page:
    """A component's connection to one page that shows it. The page's visitor has a copy of the values."""

    def __init__(self, component: PageComponent, visitor: str) -> None:
        self.visitor = visitor
        self.values: Mapping[str, Any] = component._agreed
        self.served_from, self.notes = component.served_from, component.first_notes
        self.uploads_only = component.uploads_only
        self._component = component
        self._schedule = threads.way_back(pn.state.curdoc)
        self._changes = 0  # that Python has made

    def change(self, values: Mapping[str, Any]) -> None:
        if changed := differences(values, self.values):
            self.values, self._changes = values, self._changes + 1
            threads.to_visitors(VISITORS.adopt, self.visitor, self, changed, self._changes)

    def is_current(self, screen: Screen) -> bool:
        """A screen from before Python's latest change would undo it."""
        return screen.adopted >= self._changes

    def send(self, packets: list[Packet], screen: Screen | None = None) -> None:
        self._schedule(lambda: self._deliver(packets, screen))

    def hang_up(self) -> None:
        self._schedule(self._component._hang_up)

    def _deliver(self, packets: list[Packet], screen: Screen | None) -> None:
        for packet in packets:
            self._component._send_msg(str(packet))
        if screen is not None:
            self._component._follow(self, screen)


def differences(values: Mapping[str, Any], before: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value != before[name]}
