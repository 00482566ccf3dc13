"""The HoloViews plot of one figure.

HoloViews lays the overlay out once, off the server's thread. Updates then go straight to its data
sources, which takes about a millisecond where redrawing an overlay takes about a hundred.
"""

import threading
from collections.abc import Sequence
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
import numpy as np
from bokeh.core.properties import field, value
from bokeh.models import BasicTicker, BasicTickFormatter, FixedTicker, HoverTool

from dashboard.analysis.drawing import Axis, Drawing, Figure
from dashboard.plots import raster, triangle
from dashboard.plots.axes import SCALED_TYPE, log_ticks, style_axis
from dashboard.plots.palette import FONT, GRID, PAPER

_HOLOVIEWS = threading.Lock()  # its option store is global
_FIELDS = {
    "image": {},
    "boxes": {"fill_color": "fill"},
    "lines": {"line_color": "colour", "line_width": "width", "line_dash": "dash"},
    "points": {"line_color": "colour", "fill_color": "fill", "marker": "marker"},
    "labels": {"text": "text", "text_color": "colour"},
}


def _render(layers: Sequence[str], zoom: bool) -> Any:
    elements = {
        "image": lambda: hv.Image(np.zeros((2, 2), np.uint8)).opts(backend="bokeh", cmap=[PAPER, PAPER]),
        "boxes": lambda: hv.Rectangles([(0, 0, 1, 1)]).opts(
            backend="bokeh", line_color=PAPER, line_width=0.5
        ),
        "lines": lambda: hv.Path([[(0, 0), (1, 1)]]).opts(backend="bokeh", line_join="round"),
        "points": lambda: hv.Points([(0, 0)]).opts(backend="bokeh", size=8, line_width=1.5),
        "labels": lambda: hv.Labels([(0, 0, "")]).opts(backend="bokeh", text_font_size="12px"),
    }
    tools = {"default_tools": ["box_zoom", "reset"] if zoom else [], "active_tools": []}
    overlay = hv.Overlay([elements[name]().opts(backend="bokeh", **tools) for name in layers])
    style = {
        "responsive": True,
        "show_legend": False,
        "show_frame": False,
        "toolbar": "right" if zoom else None,
    }
    plot = hv.Store.renderers["bokeh"].get_plot(overlay.opts(backend="bokeh", **style, **tools))
    plot.document = None  # HoloViews has tied it to Bokeh's global document, which would keep it for ever
    return plot.state


class Canvas:
    def __init__(self, figure: Figure) -> None:
        with _HOLOVIEWS:
            self.plot = plot = _render(figure.layers, zoom=figure.kind == "chart")
        plot.update(name=f"plot-{figure.name}", title=None, stylesheets=[SCALED_TYPE], margin=0)
        plot.output_backend = "canvas"  # WebGL gains nothing at these sizes, and is slow without a GPU
        plot.toolbar.update(logo=None, autohide=True, active_drag=None)
        self._layers = dict(zip(figure.layers, plot.renderers, strict=True))
        self._axes: list[Axis | None] = [None, None]
        for name, renderer in self._layers.items():
            renderer.glyph.update(**{style: field(column) for style, column in _FIELDS[name].items()})
            renderer.update(selection_glyph=None, nonselection_glyph=None, hover_glyph=None, muted_glyph=None)
            empty = Drawing("").layers[name]
            renderer.data_source.update(data=empty, name=f"{figure.name}-{name}", syncable=False)
        if "labels" in self._layers:
            self._layers["labels"].glyph.text_font = value(FONT)
        if figure.kind == "triangle":
            self._make_triangle()
            return
        plot.update(min_border_right=16, toolbar_inner=True)
        for grid in plot.grid:
            grid.update(grid_line_color=GRID, visible=figure.kind == "chart")
        for axis in plot.axis:
            style_axis(axis)
            axis.axis_label = " "
        if tipped := [self._layers[name] for name in ("points", "boxes") if name in self._layers]:
            plot.add_tools(HoverTool(renderers=tipped[:1], tooltips="@tip", visible=False))

    def _make_triangle(self) -> None:
        plot, frame = self.plot, triangle.Frame(grid=False)
        plot.axis.visible = False
        plot.update(
            min_border=0, min_border_left=0, min_border_right=0, min_border_top=0, min_border_bottom=0
        )
        for span, (low, high) in ((plot.x_range, triangle.X_RANGE), (plot.y_range, triangle.Y_RANGE)):
            span.update(start=low, end=high, reset_start=low, reset_end=high)
        plot.renderers = [plot.renderers[0], *frame.layers, *plot.renderers[1:]]
        labels = [self._layers["labels"].glyph] if "labels" in self._layers else []
        triangle.fit_text(plot, [frame.text, *labels])

    def show(self, drawing: Drawing) -> None:
        for name, renderer in self._layers.items():
            if name == "image":
                renderer.glyph.color_mapper.update(**raster.colour_map(list(drawing.palette)))
            if name == "image" or renderer.data_source.data != drawing.layers[name]:
                renderer.data_source.data = drawing.layers[name]
        plot = self.plot
        for i, (axis, span, model) in enumerate(
            ((drawing.x, plot.x_range, plot.xaxis), (drawing.y, plot.y_range, plot.yaxis))
        ):
            before = self._axes[i]
            if axis is None or axis == before:  # leaves a user's zoom alone
                continue
            self._axes[i] = axis
            span.update(start=axis.low, end=axis.high, reset_start=axis.low, reset_end=axis.high)
            model[0].axis_label = axis.label
            if before is None or (before.log, before.ticks) != (axis.log, axis.ticks):
                model[0].update(**_ticks(axis), major_label_overrides=dict(axis.ticks or {}))


def _ticks(axis: Axis) -> dict[str, Any]:
    if axis.log and axis.ticks is None:
        return log_ticks()
    ticker = BasicTicker(desired_num_ticks=5) if axis.ticks is None else FixedTicker(ticks=list(axis.ticks))
    return {"ticker": ticker, "formatter": BasicTickFormatter()}
