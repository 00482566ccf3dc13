"""One browser tab: its state, its views, and the loop that keeps them up to date.

All changes happen in `_frame`, under the document's lock: read the browser's messages, let the visible
view catch up, and send what changed. The next frame starts only after this one has left.
"""

import asyncio
import logging
import time
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import panel as pn
from bokeh.document import Document
from panel.io.state import set_curdoc

from dashboard import link
from dashboard.analysis.scaling import ScalingTab
from dashboard.analysis.sweep import SweepTab
from dashboard.analysis.theory import TheoryTab
from dashboard.lessons.guide import Guide
from dashboard.live.tab import LiveTab
from dashboard.live.words import outlook
from dashboard.page.bridge import Bridge
from dashboard.page.line import Line
from dashboard.page.template import publish
from dashboard.page.view import Context, Tab
from dashboard.state import SETTABLE, State
from dashboard.work import warmup
from dashboard.work.pacing import FASTEST, IDLE, PACER
from dashboard.work.pool import Jobs

_HEARTBEAT = 4.0
_SILENT_CLIENT = 4.0  # a client that never says hello is not our page, but may still want frames
_LOOPS: set[asyncio.Task[None]] = set()
_log = logging.getLogger(__name__)


class Session:
    def __init__(self, served_from: Path) -> None:
        warmup.begin()
        self.state, self._woken = State(), asyncio.Event()
        self.bridge = Bridge(self._woken.set)
        self.context = Context(self.state, self.bridge, Jobs())
        self.guide = Guide(self.context, served_from)
        asked = link.read(pn.state.session_args)
        self._link_notes = self.guide.open_link(asked)
        self.live = LiveTab(self.context)
        self.tabs: dict[str, Tab] = {
            "live": self.live,
            "theory": TheoryTab(self.context),
            "scaling": ScalingTab(self.context),
            "sweep": SweepTab(self.context),
        }
        self._actions = dict(self.guide.actions)
        for tab in self.tabs.values():
            self._actions |= tab.actions
        self._values: dict[str, object] = {}
        self._described: object = None
        self._started = self._hidden = self._moving = False
        self._last_sent = 0.0

    def serve(self) -> None:
        slots = {name: slot for tab in self.tabs.values() for name, slot in tab.slots.items()}
        views = {name: tab for name, tab in self.tabs.items() if name != "live"}
        document = pn.state.curdoc
        publish(
            document,
            self.bridge,
            slots,
            warming=not warmup.READY.is_set(),
            state=self.state,
            lessons=self.guide.lessons,
            **views,
        )
        task = asyncio.get_running_loop().create_task(self._run(document.session_context))
        _LOOPS.add(task)
        task.add_done_callback(_LOOPS.discard)

    async def _run(self, session_context: Any) -> None:
        line, waited = Line(session_context), 0.0
        try:
            await asyncio.sleep(FASTEST)  # lets the page go out first
            await session_context.with_locked_document(partial(self._prepare, line))
            while not session_context.destroyed and (session_context.session or waited < 60):
                began = time.monotonic()
                self._started |= self._woken.is_set() or (line.connected and waited > _SILENT_CLIENT)
                if not (line.connected and self._started):
                    self._rest()
                    waited += IDLE * (line.connected or session_context.session is None)
                elif not line.behind:
                    self._woken.clear()
                    await session_context.with_locked_document(partial(self._frame, line))
                await self._pause(began)
        finally:
            self._rest()

    async def _pause(self, began: float) -> None:
        """Until the next frame is due. Input brings it forward, though not without limit."""
        interval = PACER.interval if self._moving else max(IDLE, PACER.interval)
        await asyncio.sleep(max(0.002, began + max(FASTEST, PACER.interval / 2) - time.monotonic()))
        if (left := began + interval - time.monotonic()) > 0.002:
            with suppress(TimeoutError):
                await asyncio.wait_for(self._woken.wait(), left)

    def _rest(self) -> None:
        self._moving = False
        PACER.note(id(self), playing=False)
        self.context.jobs.drop_unasked()

    async def _prepare(self, line: Line, document: Document) -> None:
        """Build the first plots while the browser is loading its scripts."""
        if self.state.tab == "live" and not line.connected:
            async with line.one_message(document):
                self.live.build()

    async def _frame(self, line: Line, document: Document) -> None:
        async with line.one_message(document):
            try:
                with set_curdoc(document):
                    await self._update()
            except Exception:
                _log.exception("A frame failed")
                self.bridge.note(["Something went wrong on the server; reload the page if it stays still."])
            self.context.jobs.drop_unasked()
            if (now := time.monotonic()) - self._last_sent > _HEARTBEAT:
                self.bridge.once("alive", "alive", True)
            if self.bridge.flush(document):
                self._last_sent = now
        PACER.note(id(self), self._moving)

    async def _update(self) -> None:
        for message in self.bridge.received():
            self._obey(message)
        self.bridge.flags(warming=not warmup.READY.is_set())
        self._moving = False
        if warmup.READY.is_set() and not self._hidden:
            self.guide.refresh()
            if self._described != (setting := self.state.setting):
                self._described = setting
                self.bridge.text(outlook=outlook(setting))
            self._moving = await self.tabs[self.state.tab].refresh()
        values = {name: getattr(self.state, name) for name in SETTABLE}
        if values != self._values:
            self._values = values
            for name, value in values.items():
                self.bridge.show("value", name, value)
            self.bridge.show("link", "query", link.write(self.state))

    def _obey(self, message: dict[str, Any]) -> None:
        if isinstance(asked := message.get("set"), dict):
            self.bridge.note(self.state.change(asked))
            for name in asked.keys() & SETTABLE:  # a refused value must leave its control too
                self.bridge.once("value", name, getattr(self.state, name))
            self.bridge.once("done", "set", True)
        action = message.get("do")
        if action == "hello":
            self.context.calm = message.get("calm") is True
            self.state.playing &= not self.context.calm
            self.context.restarts += 1
            self.bridge.repeat_all()
            self.bridge.note(self._link_notes)
        if action in ("hello", "visibility"):
            self._hidden = message.get("hidden") is True
        elif isinstance(action, str) and action in self._actions and warmup.READY.is_set():
            self._actions[action](message)
