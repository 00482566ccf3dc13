"""One look, as options for both of HoloViews' backends."""

import pickle
from functools import lru_cache, partial
from importlib import import_module
from typing import Any

import holoviews as hv

from dashboard.palette import GRID, PAPER
from dashboard.render.drawing.drawing import Axis
from dashboard.render.export import hooks
from dashboard.render.export.hooks import Frame
from dashboard.render.export.matplotlib_axes import PageAxes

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
    """A process that only saves files need not. Bokeh is then the default, unless the user chose another."""
    chosen = hv.Store.current_backend if hv.Store.renderers else "bokeh"
    _backends[:] = ["bokeh", "matplotlib"]
    load_backends()
    hv.Store.set_current_backend(chosen)


def load_backends() -> None:
    for backend in _backends:
        import_module(f"holoviews.plotting.{'mpl' if backend == 'matplotlib' else backend}")


def styled(element: Any, *options: Options) -> Any:
    """`.opts` takes longer than making an element, so elements that look alike share one set of options.

    HoloViews finds options by an element's `id`, and gives it a new one when a user changes them.
    """
    merged = {
        backend: {name: value for each in options for name, value in each[backend].items()}
        for backend in _backends
    }
    kind: Any = type(element)
    element.id = _example(kind, pickle.dumps(merged)).id
    return element


@lru_cache(maxsize=512)
def _example(kind: Any, pickled_options: bytes) -> Any:
    load_backends()
    element = kind([])
    for backend, options in pickle.loads(pickled_options).items():
        element = element.opts(**options, backend=backend)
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


def polygons(fill: str) -> Options:
    """Matplotlib gets Bokeh's default `color` where that is the current backend, so it needs both names."""
    return {
        "bokeh": {"color": fill, "line_color": None},
        "matplotlib": {"color": fill, "facecolor": fill, "edgecolor": "none", "linewidth": 0},
    }


def cells() -> Options:
    """For rectangles with the dimension "fill". Matplotlib fails on them without `apply_ranges`."""
    return {
        "bokeh": {"color": "fill", "line_color": PAPER, "line_width": 0.5},
        "matplotlib": {"color": "fill", "edgecolor": PAPER, "linewidth": 0.4, "apply_ranges": True},
    }


def behind(rank: int) -> Options:
    """Under all else, even if a DynamicMap adds the layer later. A map has rank 0, and areas on it rank 1."""
    return {
        "bokeh": {"hooks": [partial(hooks.behind_bokeh, rank)]},
        "matplotlib": {"hooks": [partial(hooks.behind_matplotlib, rank)]},
    }


def text() -> Options:
    """For labels with the dimensions "colour" and "angle"."""
    return {
        "bokeh": {"text_color": "colour", "text_font_size": "12px", "angle": "angle"},
        "matplotlib": {"color": "colour", "size": 9, "rotation": "angle"},
    }


def axes(x: Axis, y: Axis, frame: Frame) -> Options:
    """Options for the whole plot, which pass from a layer to any overlay that holds it."""
    shared: dict[str, Any] = {"logx": x.in_real_units and x.log, "logy": y.in_real_units and y.log}
    shared |= {"padding": 0, "show_frame": False, "show_grid": frame.grid}
    shared |= {"xaxis": None, "yaxis": None} if frame.bare else {}
    for name, axis in (("x", x), ("y", y)):
        if axis.ticks:
            shared[f"{name}ticks"] = [
                (float(axis.real(at)), label)
                for at, label in axis.ticks.items()
                if axis.low <= at <= axis.high
            ]
    return {
        "bokeh": {
            **shared,
            "fontsize": {"title": "13px"},
            "gridstyle": {"xgrid_line_color": None, "ygrid_line_color": GRID},
            "hooks": [partial(hooks.finish_bokeh, frame)],
        },
        "matplotlib": {
            **shared,
            "fontsize": {"title": 10},
            "aspect": frame.width / frame.height,
            "projection": PageAxes.name,
            "hooks": [partial(hooks.finish_matplotlib, frame)],
        },
    }


def unseen() -> Options:
    """For the points that hold a figure's options. Matplotlib's `legend_position` would not pass on."""
    return {
        "bokeh": {"alpha": 0, "size": 0, "legend_position": "right"},
        "matplotlib": {"visible": False, "legend_opts": {"loc": (1.03, 0), "fontsize": 9}},
    }
