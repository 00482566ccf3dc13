"""One look, as options for both of HoloViews' backends."""

import math
from importlib import import_module
from typing import Any

import holoviews as hv
import numpy as np
from matplotlib import ticker

from dashboard.palette import GRID
from dashboard.render.drawing.drawing import Axis
from dashboard.words import powers

POINTS = 0.75  # to a pixel, in which the page and Bokeh measure
DASHES = {"solid": [], "dashed": [6, 6], "dotted": [2, 4], "dotdash": [2, 4, 6, 4], "dashdot": [6, 4, 2, 4]}
MARKERS = {
    **{"circle": "o", "square": "s", "triangle": "^", "diamond": "D", "inverted_triangle": "v"},
    **{"plus": "P", "hex": "h", "star": "*", "x": "X"},
}
Options = dict[str, dict[str, Any]]
"""By backend."""

_backends = ["matplotlib"]


def use_bokeh_too() -> None:
    """A process that only saves files need not."""
    _backends[:] = ["bokeh", "matplotlib"]


def load_backends() -> list[str]:
    """Without choosing one for the user."""
    chosen, loaded = hv.Store.current_backend, bool(hv.Store.renderers)
    for backend in _backends:
        import_module(f"holoviews.plotting.{'mpl' if backend == 'matplotlib' else backend}")
    hv.Store.set_current_backend(chosen if loaded or chosen in _backends else _backends[0])
    return _backends


def styled(element: Any, *options: Options) -> Any:
    for backend in _backends:
        merged = {name: value for each in options for name, value in each[backend].items()}
        element = element.opts(**merged, backend=backend)
    return element


def both(**options: Any) -> Options:
    return {"bokeh": options, "matplotlib": options}


def line(colour: str, width: float, dash: str) -> Options:
    pattern = DASHES[dash]
    return {
        "bokeh": {
            "color": colour,
            "line_width": width,
            "line_dash": pattern or "solid",
            "line_join": "round",
        },
        "matplotlib": {"color": colour, "linewidth": width * POINTS, "linestyle": line_style(dash, width)},
    }


def line_style(dash: str, width: float) -> Any:
    """Matplotlib measures dashes in line widths."""
    return (0, tuple(length / max(width, 1) for length in DASHES[dash])) if DASHES[dash] else "solid"


def marks(edge: str, fill: str, marker: str, size: float) -> Options:
    scale = {"diamond": 0.8, "square": 0.9, "star": 1.4}.get(marker, 1.0) * POINTS * size
    return {
        "bokeh": {"line_color": edge, "fill_color": fill, "marker": marker, "size": size, "line_width": 1.5},
        "matplotlib": {
            "edgecolors": edge,
            "facecolors": fill,
            "marker": MARKERS[marker],
            "s": scale**2,
            "linewidth": 1.1,
        },
    }


def area(fill: Any, edge: str | None = None) -> Options:
    return {
        "bokeh": {"color": fill, "line_color": edge, "line_width": 0.5},
        "matplotlib": {"facecolor": fill, "edgecolor": edge or "none", "linewidth": 0.4},
    }


def text(colour: str, angle: float = 0.0) -> Options:
    return {
        "bokeh": {"text_color": colour, "text_font_size": "12px", "angle": math.degrees(angle)},
        "matplotlib": {"color": colour, "size": 9, "rotation": math.degrees(angle)},
    }


def frame(width: int, height: int, title: str, bare: bool) -> Options:
    """Of a plot of so many pixels. It keeps its own ranges in a layout, where scales may differ."""
    shared = {"title": title, "padding": 0, "show_frame": False, "axiswise": True}
    shared |= {"xaxis": None, "yaxis": None} if bare else {}
    return {
        "bokeh": shared
        | {"shared_axes": False, "frame_width": width, "frame_height": height, "fontsize": {"title": "13px"}},
        "matplotlib": shared
        | {"aspect": width / height, "fig_inches": (width / 75, height / 75), "fontsize": {"title": 10}},
    }


def axes(x: Axis, y: Axis, grid: bool, shape: float) -> Options:
    shared = {"logx": x.in_real_units and x.log, "logy": y.in_real_units and y.log, "show_grid": grid}
    options: Options = {
        "bokeh": shared | {"gridstyle": {"xgrid_line_color": None, "ygrid_line_color": GRID}},
        "matplotlib": shared
        | {"hooks": [lambda plot, element: _finish(plot.handles["axis"], x, y, grid, shape)]},
    }
    for name, axis in (("x", x), ("y", y)):
        for backend, own in options.items():
            if axis.ticks:
                own[f"{name}ticks"] = [
                    (float(axis.real(at)), label)
                    for at, label in axis.ticks.items()
                    if axis.low <= at <= axis.high
                ]
            elif axis.percent and backend == "bokeh":
                own[f"{name}formatter"] = import_module("bokeh.models").NumeralTickFormatter(format="0%")
    return options


def _finish(plot: Any, x: Axis, y: Axis, grid: bool, shape: float) -> None:
    """Ticks in plain text, as the page writes them, and a `shape` that HoloViews gets wrong on log axes."""
    plot.set(aspect="auto", box_aspect=shape)
    plot.grid(False)
    if grid:
        plot.grid(True, axis="y", color=GRID)
        plot.set_axisbelow(True)
    for own, axis in ((plot.xaxis, x), (plot.yaxis, y)):
        own.set_minor_locator(ticker.NullLocator())
        if own.get_scale() == "log" and not axis.ticks:
            own.set_major_locator(_LogTicks())
            own.set_major_formatter(
                lambda value, _: powers(f"{value:g}" if 1e-3 <= value < 1e4 else f"{value:.2g}").removeprefix(
                    "1×"
                )
            )
        elif axis.percent:
            own.set_major_formatter(ticker.PercentFormatter(1))


class _LogTicks(ticker.Locator):
    """Round numbers, however few or many the decades."""

    def __call__(self) -> list[float]:
        assert self.axis is not None
        low, high = np.log10(self.axis.get_view_interval())
        decades = np.arange(math.floor(low), math.floor(high) + 1)
        for leads in ([1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8], [1, 1.5, 2, 3, 5, 7], [1, 2, 5], [1, 3]):
            logs = np.add.outer(decades, np.log10(leads)).ravel()
            if len(logs := logs[(logs >= low) & (logs <= high)]) <= 8:
                return [float(f"{10**log:.3g}") for log in logs]
        logs = np.asarray(ticker.MaxNLocator(7, steps=[1, 2, 5, 10], integer=True).tick_values(low, high))
        return (10 ** logs[(logs >= low) & (logs <= high)]).tolist()
