"""The dashboard as a Panel component. assets/page/js/component.js is its half in the browser."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import panel as pn
import param
from panel.custom import JSComponent

from dashboard.jobs import threads, warmup
from dashboard.page import template
from dashboard.paths import ASSETS, PACKAGE
from dashboard.protocol.channel import Packet
from dashboard.state import SETTABLE, State, refuse, setting_of
from dashboard.teaching.lessons import library
from dashboard.teaching.lessons.guide import Guide
from dashboard.views.context import Context
from dashboard.visitors.registry import VISITORS
from dashboard.visitors.visitor import Screen
from engine.model import Model
from engine.results.samples import Samples
from engine.util.console import in_notebook


class Dashboard(State, JSComponent):
    """The whole dashboard, for a notebook's cell or any Panel layout.

    Its parameters are the page's settings: set one and the page follows, and the page sets them in turn.
    A value that the page would refuse raises a `ValueError`, and changes nothing.

    >>> app = Dashboard(p=0.65, N=300)
    >>> app.start = (70, 50, 30)
    >>> app.model
    Model(p=0.65, c=3, N=150, start=(70, 50, 30))
    """

    samples = param.ClassSelector(
        class_=Samples,
        doc="The runs behind the page's curve so far. None until it has some at these settings.",
    )

    served_from: Path = PACKAGE  # its lessons are offered too
    first_notes: Sequence[str] = ()  # for each page that opens
    _esm = (ASSETS / "page" / "js" / "component.js").read_text(encoding="utf-8")
    _rename = dict.fromkeys((*SETTABLE, "samples"))  # they travel on the channel, so Panel need not send them

    def __init__(self, **params: Any) -> None:
        warmup.visited.set()
        _load_panel_in_a_notebook()
        settings = {name: params.pop(name) for name in SETTABLE if name in params}
        if unknown := params.keys() - self.param.objects(instance=False).keys():
            raise TypeError(f"Dashboard has no parameter {min(unknown)!r}.")
        size = {"sizing_mode": None if "width" in params else "stretch_width", "height": 720}
        super().__init__(**size | params)
        self._pages: dict[str, _Page] = {}
        self._agreed: Mapping[str, Any] = self.values()  # the latest values that were checked together
        self.param.watch(self._on_change, list(SETTABLE))  # first, so that no other watcher sees a refusal
        self.param.update(settings)

    def __repr__(self, depth: int = 0, max_depth: int | None = None) -> str:
        changed = (name for name in SETTABLE if getattr(self, name) != State.param[name].default)
        return f"Dashboard({', '.join(f'{name}={getattr(self, name)!r}' for name in changed)})"

    @property
    def model(self) -> Model:
        """The setting that is on screen."""
        return Model(**self.setting.as_dict())

    def _on_change(self, *events: param.parameterized.Event) -> None:
        if asked := _differences(self.values(), self._agreed):
            self._agree(self._checked(asked), self.samples)
        for page in list(self._pages.values()):
            page.follow(self._agreed)

    def _checked(self, asked: Mapping[str, Any]) -> dict[str, Any]:
        """All values, as the page would have them: a start sets c and N, and a lesson its step's settings."""
        trial = Context(State(**self._agreed))
        try:
            refuse(Guide(trial, *library.load(self.served_from)).open(asked))
        except ValueError:
            with param.discard_events(self):
                self.param.update(self._agreed)
            raise
        return trial.state.values()

    def _agree(self, values: Mapping[str, Any], samples: Samples | None) -> None:
        self._agreed = values
        self._mirror(values, samples)

    def _mirror(self, values: Mapping[str, Any], samples: Samples | None) -> None:
        if samples is not None and (samples.model, samples.seed) != (setting_of(values), values["seed"]):
            samples = None
        self.param.update(_differences(values, self.values()), samples=samples)

    def _handle_msg(self, data: object) -> None:
        """Panel calls this with whatever component.js sends."""
        if data == "page?":
            lessons, _ = library.load(self.served_from)
            self._send_msg({"page": template.framed(State(**self._agreed), lessons)})
        elif packet := Packet.read(data):
            if packet.visitor not in self._pages and packet.kind in ("open", "resume"):
                self._pages[packet.visitor] = _Page(self, packet.visitor)
            if page := self._pages.get(packet.visitor):
                threads.to_visitors(VISITORS.hear, page, packet)
            if packet.kind == "leave":
                self._pages.pop(packet.visitor, None)

    def _cleanup(self, root: Any = None) -> None:
        """Panel calls this when a cell's output is cleared, or a session ends."""
        super()._cleanup(root)
        for name, page in () if self._models else self._forget_pages():
            threads.to_visitors(VISITORS.lose, name, page, True)

    def _forget_pages(self) -> list[tuple[str, "_Page"]]:
        pages, self._pages = self._pages, {}
        return list(pages.items())

    def _hang_up(self) -> None:
        """The socket belongs to whoever put this component on their page."""


class _Page:
    """A dashboard's connection to one page that shows it. The page's visitor has a copy of the values."""

    def __init__(self, dashboard: Dashboard, visitor: str) -> None:
        self.values: Mapping[str, Any] = dashboard._agreed
        self.served_from, self.notes = dashboard.served_from, dashboard.first_notes
        self._dashboard, self._visitor = dashboard, visitor
        self._schedule = threads.way_back(pn.state.curdoc)
        self._samples: Samples | None = None
        self._changes = 0  # that Python has made

    def follow(self, values: Mapping[str, Any]) -> None:
        if changed := _differences(values, self.values):
            self.values, self._changes = values, self._changes + 1
            threads.to_visitors(VISITORS.adopt, self._visitor, self, changed, self._changes)

    def send(self, packets: list[Packet], screen: Screen | None = None) -> None:
        self._schedule(lambda: self._deliver(packets, screen))

    def hang_up(self) -> None:
        self._schedule(self._dashboard._hang_up)

    def _deliver(self, packets: list[Packet], screen: Screen | None) -> None:
        dashboard = self._dashboard
        for packet in packets:
            dashboard._send_msg(str(packet))
        # A screen from before Python's latest change would undo it.
        if screen is None or screen.adopted < self._changes:
            return
        if screen.values is not self.values or screen.samples is not self._samples:
            self.values, self._samples = screen.values, screen.samples
            dashboard._agree(screen.values, screen.samples)


def _differences(values: Mapping[str, Any], before: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value != before[name]}


def _load_panel_in_a_notebook() -> None:
    """With its scripts inside the notebook, so that no network is needed."""
    if in_notebook() and not pn.extension._loaded:
        pn.extension(inline=True)
