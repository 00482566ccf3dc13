"""A tab of figures: each is computed in the background while it is seen, and redrawn when due."""

import math
import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from dashboard.figures import code
from dashboard.figures.figure import Figure
from dashboard.figures.sweep_table import Table
from dashboard.jobs import warmup
from dashboard.jobs.pool import QUICK, Work, at_once
from dashboard.protocol import actions, messages
from dashboard.render.browser.figure import figure_layout
from dashboard.render.drawing.drawing import Drawing
from dashboard.render.drawing.sheet import Sheet
from dashboard.state import State
from dashboard.views.context import Context
from engine.util.errors import InputError

_BLANK = Drawing("").for_the_page()


def _drawn(draw: Callable[..., Drawing], *arguments: Any) -> tuple[Drawing, messages.Drawing]:
    return (drawing := draw(*arguments)), drawing.for_the_page()


class FigureView:
    def __init__(self, figure: Figure, context: Context) -> None:
        self.figure, self._context = figure, context
        self._inputs: tuple[Any, ...] | None = None
        self._data: Any = None
        self._error = ""
        self._drawn: tuple[Any, ...] | None = None  # the data and options of the latest drawing begun
        self._drawn_at = 0.0
        self._draw: Callable[[], Work] | None = None
        self.complete = False
        self.drawing: Drawing | None = None
        context.on(actions.Tap, self._open_point)
        context.on(actions.DownloadData, self._download)

    def refresh(self, running: bool, extra: tuple[Any, ...]) -> None:
        """Without `running`, what is there stays and nothing more is computed."""
        figure, context = self.figure, self._context
        context.outbox.show(layouts={figure.name: figure_layout(figure.kind, figure.layers)})
        if self._inputs != (inputs := (*figure.inputs(context.state), *extra)):
            self._inputs, self._data, self._error, self._drawn, self._draw = inputs, None, "", None, None
            self.complete, self.drawing = figure.compute is None, None
        progress = 0.0
        if (compute := figure.compute) and running and not self.complete and self._warm:
            job = context.jobs.ask((figure.name, inputs), lambda: compute(*inputs))
            self.complete, self._error, progress = job.done, job.error or "", job.progress
            # Work that was stopped starts over from the cache: keep the old points until it has caught up.
            if job.result is not None and (self.complete or len(job.result) > len(self._data or ())):
                self._data = job.result
        self._redraw(inputs, figure.options(context.state))
        self._describe(running, progress)

    @property
    def _warm(self) -> bool:
        return warmup.ready(self.figure.stage, self._context.state.setting)

    def is_current(self) -> bool:
        inputs = self.figure.inputs(self._context.state)
        return self._inputs is not None and self._inputs[: len(inputs)] == inputs

    def _redraw(self, inputs: tuple[Any, ...], options: tuple[Any, ...]) -> None:
        context, data, now = self._context, self._data, time.monotonic()
        if data is None and self.figure.compute is not None:
            context.outbox.show(drawings={self.figure.name: _BLANK})
            return
        due = self.complete or now - self._drawn_at > context.gap
        if self._drawn is None or self._drawn[1] != options or (self._drawn[0] is not data and due):
            self._drawn, self._drawn_at = (data, options), now
            self._draw = partial(at_once, _drawn, self.figure.draw, data, *inputs, *options)
        if self._draw is not None and (job := context.jobs.ask(self._draw, self._draw, QUICK)).done:
            self._draw, (self.drawing, shown) = None, job.result or (None, _BLANK)
            if job.error or self.figure.compute is None:
                self._error = job.error or ""
            context.outbox.show(drawings={self.figure.name: shown})

    def _describe(self, running: bool, progress: float) -> None:
        name, outbox, drawing = self.figure.name, self._context.outbox, self.drawing
        finished = self.complete and self._draw is None
        if self.complete:
            status = ""
        elif not self._warm:
            status = "Waiting for the engine to warm up…"
        elif not running:
            status = "Stopped."
        else:
            status = "Filling in…" if drawing else f"Computing… {10 * int(10 * progress)}%"
        figure: messages.Figure = {
            "state": "empty" if drawing is None else "ready" if finished else "partial",
            "method": drawing.method if drawing else "",
            "status": self._error or status,
            "note": drawing.note if drawing else "",
        }
        outbox.show(figures={name: figure})

    def _open_point(self, action: actions.Tap) -> None:
        drawing, at_x, at_y = self.drawing, action.x, action.y
        if action.figure != self.figure.name or not (drawing and drawing.targets and drawing.x and drawing.y):
            return
        width, height = drawing.x.high - drawing.x.low, drawing.y.high - drawing.y.low
        distances = [math.hypot((x - at_x) / width, (y - at_y) / height) for x, y, _ in drawing.targets]
        if self.figure.kind != "wide" and not min(distances) < 0.05:
            return
        settings = drawing.targets[distances.index(min(distances))][2]
        if settings and (beyond := State().change(settings)):
            self._context.outbox.note(["This point is beyond the sliders:", *beyond])
        elif settings:
            self._context.change(**{"start": "", **settings}, tab="live")

    def _download(self, action: actions.DownloadData) -> None:
        if action.figure == self.figure.name:
            self._context.downloads.add(f"plurality-{self.figure.name}.csv", self._on_screen().to_csv())

    def sheet(self, action: actions.Save) -> Callable[[], Sheet]:
        figure, drawing = self.figure, self._on_screen()
        settings = drawing.method + ("" if self.complete else " · unfinished")
        return partial(
            Sheet, figure.title_at(self._context.state.setting), settings, figure.kind, {"": drawing}
        )

    def python(self, action: actions.Save) -> str:
        state, name = self._context.state, self.figure.name
        arguments, table = self.figure.arguments(state), (self._inputs or [None])[-1]
        if self.figure.compute is not None:
            return code.script(
                [f"model = {code.model(state.setting)}", code.call(f"plots.{name}", "model", **arguments)]
            )
        if self.drawing is None or not isinstance(table, Table):
            raise InputError("This figure has no data yet.")
        if name == "runs":
            return code.script([code.call("plots.runs", repr(table.source))])
        return code.script([f"summary = {table.python}", code.call("plots.sweep", "summary", **arguments)])

    def _on_screen(self) -> Drawing:
        if self.drawing is None or not self.is_current():
            raise InputError("This figure has no data yet.")
        return self.drawing


class FigureTab:
    def __init__(self, context: Context, figures: Sequence[Figure]) -> None:
        self.context = context
        self.views = {figure.name: FigureView(figure, context) for figure in figures}

    def refresh_figures(self, running: bool = True, extra: tuple[Any, ...] = ()) -> None:
        for view in self.views.values():
            view.refresh(running, extra)
