"""One figure on a page: it is computed in the background while it is seen, and redrawn when due."""

import math
import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial
from typing import Any

from dashboard.fields import setting_of
from dashboard.figures import code
from dashboard.figures.figure import BaseFigure, Figure, TableFigure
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


class _ByIdentity:
    """Lets data that cannot be hashed be part of a job's key."""

    def __init__(self, value: object) -> None:
        self._value = value

    def __hash__(self) -> int:
        return id(self._value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _ByIdentity) and self._value is other._value


class BaseView(ABC):
    """Draws a figure, and answers its buttons. A subclass says where the data come from."""

    def __init__(self, figure: BaseFigure, context: Context) -> None:
        self.figure, self._context = figure, context
        self._inputs: tuple[Any, ...] | None = None
        self._data: Any = None
        self._error = self._drawing_error = ""
        self._drawn: tuple[Any, ...] | None = None  # the data and options of the latest drawing begun
        self._drawn_at = 0.0
        self._draw: Callable[[], Work] | None = None
        self.complete = False
        self.drawing: Drawing | None = None
        context.on(actions.Tap, self._open_point)
        context.on(actions.DownloadData, self._download)

    @abstractmethod
    def python(self, action: actions.Save) -> str: ...

    @abstractmethod
    def _current_inputs(self) -> tuple[Any, ...]:
        """All that the data depend on."""

    @abstractmethod
    def _obtain(self, inputs: tuple[Any, ...], running: bool) -> str:
        """Bring the data and the drawing up to date. Returns how far that is, in words."""

    def refresh(self, running: bool = True) -> None:
        """Without `running`, what is there stays and nothing more is computed."""
        figure = self.figure
        self._context.outbox.show(layouts={figure.name: figure_layout(figure.kind, figure.layers)})
        try:
            if self._inputs != (inputs := self._current_inputs()):
                self._begin(inputs)
            status = self._obtain(inputs, running)
        except InputError as error:  # its points have no room for the setting's zealots, say
            self._begin(None)
            self.complete, status = True, str(error)
            self._context.outbox.show(drawings={figure.name: _BLANK})
        self._describe(status)

    def _begin(self, inputs: tuple[Any, ...] | None) -> None:
        self._inputs, self._data, self._drawn, self._draw = inputs, None, None, None
        self.complete, self.drawing, self._error, self._drawing_error = False, None, "", ""

    def _redraw(self, *inputs: Any) -> None:
        """Visitors who have the same data and options share the drawing."""
        context, figure, data, now = self._context, self.figure, self._data, time.monotonic()
        options = figure.option_values(context.values)
        due = self.complete or now - self._drawn_at > context.gap
        if self._drawn is None or self._drawn[1] != options or (self._drawn[0] is not data and due):
            self._drawn, self._drawn_at = (data, options), now
            self._draw = partial(at_once, _drawn, figure.draw, data, *inputs, *options)
        key = ("drawing", figure.name, _ByIdentity(self._drawn[0]), inputs, options)
        if self._draw is not None and (job := context.jobs.share(key, self._draw, QUICK)).done:
            self._draw, (self.drawing, shown) = None, job.result or (None, _BLANK)
            self._drawing_error = job.error or ""
            context.outbox.show(drawings={figure.name: shown})

    def _describe(self, status: str) -> None:
        name, outbox, drawing = self.figure.name, self._context.outbox, self.drawing
        finished = self.complete and self._draw is None
        figure: messages.Figure = {
            "state": "empty" if drawing is None else "ready" if finished else "partial",
            "method": drawing.method if drawing else "",
            "status": self._error or self._drawing_error or status,
            "note": drawing.note if drawing else "",
        }
        outbox.show(figures={name: figure})

    def _open_point(self, action: actions.Tap) -> None:
        drawing, at_x, at_y = self.drawing, action.x, action.y
        if action.figure != self.figure.name or not (drawing and drawing.targets and drawing.x and drawing.y):
            return
        width, height = drawing.x.high - drawing.x.low, drawing.y.high - drawing.y.low
        distances = [math.hypot((x - at_x) / width, (y - at_y) / height) for x, y, _ in drawing.targets]
        if "boxes" not in self.figure.layers and not min(distances) < 0.05:  # a map's cells leave no gaps
            return
        settings = drawing.targets[distances.index(min(distances))][2]
        if settings and (beyond := State().change(settings)):
            self._context.outbox.note(["This point is beyond the sliders:", *beyond])
        elif settings:
            self._context.networks.require(str(settings.get("network", "")))
            self._context.change(**settings, tab="live")

    def _download(self, action: actions.DownloadData) -> None:
        if action.figure == self.figure.name:
            self._context.downloads.add(f"plurality-{self.figure.name}.csv", self._on_screen().to_csv())

    def sheet(self, action: actions.Save) -> Work:
        drawing, title = self._on_screen(), self.figure.title_at(setting_of(self._context.values))
        settings = drawing.method if self.complete else f"{drawing.method} · unfinished"
        return at_once(Sheet, title, settings, self.figure.kind, {"": drawing})

    def _script(self, lines: list[str], action: actions.Save) -> str:
        """The last of the lines is the figure, which gets the zoom that it has on screen."""
        if action.zoom and (drawing := self._on_screen()).x and drawing.y:
            limits = {"xlim": drawing.x.real(action.zoom[:2]), "ylim": drawing.y.real(action.zoom[2:])}
            options = {name: tuple(float(f"{end:.6g}") for end in ends) for name, ends in limits.items()}
            lines = [*lines[:-1], f"{lines[-1]}.{code.call('opts', **options)}"]
        return code.script(lines)

    def _on_screen(self) -> Drawing:
        if self.drawing is None or self._inputs != self._current_inputs():
            raise InputError("This figure has no data yet.")
        return self.drawing


class FigureView(BaseView):
    """A figure of the setting on screen."""

    figure: Figure

    def python(self, action: actions.Save) -> str:
        values = self._context.values
        return self._script(self.figure.python(setting_of(values), values), action)

    def _current_inputs(self) -> tuple[Any, ...]:
        return self.figure.inputs(setting_of(self._context.values), self._context.values)

    def _obtain(self, inputs: tuple[Any, ...], running: bool) -> str:
        figure, context, progress = self.figure, self._context, 0.0
        warm = all(warmup.ready(stage, setting_of(context.values)) for stage in ("sampling", figure.stage))
        if warm and running and not self.complete:
            job = context.jobs.share((figure.name, inputs), lambda: figure.compute(*inputs))
            self.complete, self._error, progress = job.done, job.error or "", job.progress
            # Work that was stopped starts over from the cache: keep the old points until it has caught up.
            if job.result is not None and (self.complete or len(job.result) > len(self._data or ())):
                self._data = job.result
        if self._data is None:
            context.outbox.show(drawings={figure.name: _BLANK})
        else:
            self._redraw(*inputs)
        if self.complete:
            return ""
        if not warm:
            return "Waiting for the engine to warm up…"
        if not running:
            return "Stopped."
        return "Filling in…" if self.drawing else f"Computing… {10 * int(10 * progress)}%"


class TableView(BaseView):
    """A figure of whichever table of results `table` gives."""

    figure: TableFigure

    def __init__(self, figure: TableFigure, context: Context, table: Callable[[], Table | None]) -> None:
        super().__init__(figure, context)
        self._table = table

    def python(self, action: actions.Save) -> str:
        self._on_screen()
        return self._script(self.figure.python(self._data, self._context.values), action)

    def _current_inputs(self) -> tuple[Any, ...]:
        return (self._table(),)

    def _obtain(self, inputs: tuple[Any, ...], running: bool) -> str:
        (self._data,), self.complete = inputs, True
        self._redraw()
        return ""
