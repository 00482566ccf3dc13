"""A tab of figures: each is built on first view, computed in the background, and redrawn when due."""

import asyncio
import math
import time
from collections.abc import Sequence
from functools import partial
from typing import Any

from bokeh.events import Tap

from dashboard.analysis.canvas import Canvas
from dashboard.analysis.drawing import Drawing, Figure
from dashboard.page.view import Action, Context, empty_slot
from dashboard.state import State
from dashboard.work.pacing import FRAME_THREAD, PACER
from dashboard.work.pool import Work
from engine.errors import InputError


class FigureView:
    def __init__(self, figure: Figure, context: Context) -> None:
        self.figure, self._context = figure, context
        self.slot = empty_slot()
        self._canvas: Canvas | None = None
        self._inputs: tuple[Any, ...] | None = None
        self._data: Any = None
        self._error = ""
        self._drawn: tuple[Any, ...] | None = None
        self._drawn_at = 0.0
        self.complete = False
        self.drawing: Drawing | None = None

    async def refresh(self, running: bool, extra: tuple[Any, ...]) -> None:
        """Without `running`, what is there stays and nothing more is computed."""
        figure, state, jobs = self.figure, self._context.state, self._context.jobs
        if self._inputs != (inputs := (*figure.inputs(state), *extra)):
            self._inputs, self._data, self._error, self._drawn = inputs, None, "", None
            self.complete = figure.compute is None
        progress = 0.0
        if (compute := figure.compute) and running and not self.complete:
            job = jobs.ask((figure.name, inputs), lambda: compute(*inputs))
            self.complete, self._error, progress = job.done, job.error or "", job.progress
            # Work that was stopped starts over from the cache: keep the old points until it has caught up.
            if job.result is not None and (self.complete or len(job.result) > len(self._data or ())):
                self._data = job.result
        if self._canvas is None:
            self._canvas = jobs.ask(self, self._build).result
            if self._canvas is not None:
                self._canvas.plot.on_event(Tap, self._open_point)
                self.slot.children = [self._canvas.plot]
        if self._canvas is not None:
            await self._redraw(self._canvas, inputs, figure.options(state))
        self._describe(running, progress)

    def is_current(self) -> bool:
        inputs = self.figure.inputs(self._context.state)
        return self._inputs is not None and self._inputs[: len(inputs)] == inputs

    def _build(self) -> Work:
        yield 0.0
        return Canvas(self.figure)

    async def _redraw(self, canvas: Canvas, inputs: tuple[Any, ...], options: tuple[Any, ...]) -> None:
        data, now = self._data, time.monotonic()
        if self._drawn is not None and self._drawn[1] == options:
            too_soon = not self.complete and now - self._drawn_at < max(0.3, 6 * PACER.interval)
            if self._drawn[0] is data or too_soon:
                return
        self._drawn, self._drawn_at, self.drawing = (data, options), now, None
        if data is not None or self.figure.compute is None:
            try:
                draw = partial(self.figure.draw, data, *inputs, *options)
                self.drawing = await asyncio.get_running_loop().run_in_executor(FRAME_THREAD, draw)
                self._error = ""
            except InputError as error:
                self._error = str(error)
        canvas.show(self.drawing or Drawing(""))

    def _describe(self, running: bool, progress: float) -> None:
        name, bridge, drawing = self.figure.name, self._context.bridge, self.drawing
        finished = self.complete and self._canvas is not None
        if finished:
            status = ""
        elif not running:
            status = "Stopped."
        else:
            status = "Filling in…" if drawing else f"Computing… {10 * int(10 * progress)}%"
        bridge.text(
            **{
                f"{name}_method": drawing.method if drawing else "",
                f"{name}_status": self._error or status,
                f"{name}_note": drawing.note if drawing else "",
            }
        )
        bridge.show("legend", f"{name}_legend", drawing.legend if drawing else [])
        bridge.show("figure", name, "empty" if drawing is None else "ready" if finished else "partial")

    def _open_point(self, event: Tap) -> None:
        drawing = self.drawing
        if not (drawing and drawing.targets and drawing.x and drawing.y):
            return
        if not all(isinstance(value, int | float) for value in (event.x, event.y)):
            return
        width, height = drawing.x.high - drawing.x.low, drawing.y.high - drawing.y.low
        distances = [math.hypot((x - event.x) / width, (y - event.y) / height) for x, y, _ in drawing.targets]
        if self.figure.kind != "wide" and not min(distances) < 0.05:
            return
        settings = drawing.targets[distances.index(min(distances))][2]
        if settings and (beyond := State().change(settings)):
            self._context.bridge.note(["This point is beyond the sliders:", *beyond])
        elif settings:
            self._context.change(**settings, start="", tab="live")


class FigureTab:
    def __init__(self, context: Context, figures: Sequence[Figure]) -> None:
        self.context, self.figures = context, figures
        self.views = {figure.name: FigureView(figure, context) for figure in figures}
        self.slots = {name: view.slot for name, view in self.views.items()}
        self.actions: dict[str, Action] = {f"csv-{name}": self._download for name in self.views}

    async def refresh_figures(self, running: bool = True, extra: tuple[Any, ...] = ()) -> None:
        for view in self.views.values():
            await view.refresh(running, extra)

    def _download(self, message: dict[str, Any]) -> None:
        view = self.views[message["do"].removeprefix("csv-")]
        if view.drawing is not None and view.is_current():
            self.context.bridge.download(f"plurality-{view.figure.name}.csv", view.drawing.to_csv())
        else:
            self.context.bridge.note(["This figure has no data yet."])
