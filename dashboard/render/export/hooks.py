"""The little that HoloViews has no option for.

Above all that is a default size. A size set on a layer counts as the user's own, so it would forbid
`responsive` and `aspect`, and `fig_inches` does not pass from a layer to its overlay.
"""

import math
from importlib import import_module
from typing import Any, NamedTuple

import holoviews as hv
import numpy as np
from matplotlib.ticker import PercentFormatter

from dashboard.palette import GRID, INK
from dashboard.render.export.matplotlib_axes import PageAxes

_TO_INCH = 107  # pixels, so that Matplotlib's type is as large for the plot as Bokeh's
_SQUARE, _IN_LAYOUT = 4, 3.8  # inches: what HoloViews gives a plot, and how wide our axes are in a Layout
_FOR_LETTER = 1.7  # inches, to the left of a plot in a Layout, for its axis and its letter
_CAPTION_AT = 0, 0.95  # the top left corner of a caption, in fractions of the plot


class Frame(NamedTuple):
    """The area inside the axes, in pixels. A `bare` one hides its axes, and keeps its shape."""

    width: int
    height: int
    bare: bool
    grid: bool
    percent: tuple[bool, bool]


def finish_bokeh(frame: Frame, plot: Any, element: Any) -> None:
    if plot.handles.get("finished"):  # Panel may have resized the figure since.
        return
    plot.handles["finished"] = True
    figure, whole = plot.state, _whole(plot, element)
    given = _options(whole, "bokeh")
    for name, axis, percent in zip("xy", (figure.xaxis, figure.yaxis), frame.percent, strict=True):
        if percent and not {f"{name}formatter", f"{name}ticks", "invert_axes"} & given.keys():
            # As an option, one formatter would serve every drawing of the figure, which Bokeh forbids.
            axis.formatter = import_module("bokeh.models").NumeralTickFormatter(format="0.[00]%")
    for span in (figure.x_range, figure.y_range):
        # Panel joins the axes that have the same first tag, and looks for `axiswise` on the overlay alone.
        span.tags = [((span.id, span.id, None),), *span.tags[1:]]
    if not any(given.get(name) for name in ("responsive", "aspect", "data_aspect")):
        _size_bokeh(figure, frame, given, _legend_width(whole, "bokeh"), plot.renderer.size / 100)


def _size_bokeh(figure: Any, frame: Frame, given: dict[str, Any], legend: float, scale: float) -> None:
    """Sets whichever of width and height the user left open. A `frame_width` would not yield to Panel."""
    left, bottom = (
        5 if frame.bare else 65,
        50,
    )  # A Layout gives a bare plot the margin of its neighbour's axis.
    right, top = 35 + round(legend), 12 + 18 * len(figure.title.text.splitlines() if figure.title else "")
    if frame.bare and not given.get("border"):
        figure.update(min_border_right=right, min_border_top=top, min_border_bottom=bottom)
    width = figure.frame_width or (given.get("width") and max(figure.width - left - right, 50))
    height = figure.frame_height or (given.get("height") and max(figure.height - top - bottom, 50))
    if frame.bare and width:
        scale = width / frame.width
    elif frame.bare and height:
        scale = height / frame.height
    if not width:
        figure.width = round(scale * frame.width) + left + right
    if not height:
        figure.height = round(scale * frame.height) + top + bottom


def finish_matplotlib(frame: Frame, plot: Any, element: Any) -> None:
    axes, whole = plot.handles["axis"], _whole(plot, element)
    given = _options(whole, "matplotlib")
    for name, axis, percent in zip("xy", (axes.xaxis, axes.yaxis), frame.percent, strict=True):
        if percent and not {f"{name}formatter", "invert_axes"} & given.keys():
            axis.set_major_formatter(PercentFormatter(1))  # HoloViews ignores an overlay's formatter here.
    axes.grid(False)
    if given.get("show_grid"):
        axes.grid(True, axis="y" if frame.grid else "both", color=GRID)
        axes.set_axisbelow(True)
    if isinstance(axes, PageAxes) and axes.get_subplotspec() and "fig_inches" not in given:
        _size_matplotlib(axes, frame, _legend_width(whole, "matplotlib") / 96)


def _size_matplotlib(axes: Any, frame: Frame, legend: float) -> None:
    """HoloViews gives each plot a square of 4 inches times `fig_size`. In a Layout, legends need gaps."""
    figure, grid = axes.figure, axes.get_gridspec()
    (width, height), margins = figure.get_size_inches(), grid.get_subplot_params(figure)
    gaps, used, gap = grid.ncols - 1, margins.right - margins.left, legend + _FOR_LETTER
    if grid.get_geometry() == (1, 1) and math.isclose(width, height):
        figure.set_size_inches(np.array(frame[:2]) / _TO_INCH * width / _SQUARE / used)
    elif np.allclose(
        [width, height], [_SQUARE * grid.ncols, _SQUARE * grid.nrows]
    ):  # a Layout of no set size
        # HoloViews will fit the height to the plots and their legends, which needs room at the sides.
        used, edge = 0.7, 0.08 / grid.nrows
        grid.update(left=0.1, right=0.1 + used, bottom=edge, top=1 - edge, hspace=0.4)
        width = (grid.ncols * _IN_LAYOUT + gaps * gap) / used
        figure.set_size_inches(width, grid.nrows * (_IN_LAYOUT + 2))
    if gaps:
        each = max(used * width - gaps * gap, used * width / 3) / grid.ncols
        grid.update(wspace=max(margins.wspace, gap / each))
    figure.subplots_adjust()  # which moves the axes


def behind_bokeh(rank: int, plot: Any, element: Any) -> None:
    plot.handles["glyph_renderer"].level = ("image", "underlay")[rank]


def behind_matplotlib(rank: int, plot: Any, element: Any) -> None:
    plot.handles["artist"].set_zorder(rank - 2)


def caption_bokeh(plot: Any, element: Any) -> None:
    """Writes the element's caption in the top left corner. Labels would turn a Curve into an Overlay."""
    if "caption" not in plot.handles:
        models = import_module("bokeh.models")
        place = {"x": models.Node.frame.left, "y": models.Node.frame.top, "x_offset": 8, "y_offset": -8}
        label = models.Label(**place, text="", text_baseline="top", text_font_size="12px", text_color=INK)
        plot.handles["caption"] = label
        plot.state.add_layout(label)
    plot.handles["caption"].text = constant(element, "caption") or ""


def caption_matplotlib(plot: Any, element: Any) -> None:
    if "caption" not in plot.handles:
        axes = plot.handles["axis"]
        look = {"size": 9, "color": INK, "verticalalignment": "top", "linespacing": 1.5}
        plot.handles["caption"] = axes.text(*_CAPTION_AT, "", transform=axes.transAxes, **look)
    plot.handles["caption"].set_text(constant(element, "caption") or "")


def constant(element: Any, name: str) -> Any:
    """The value of a constant dimension, which stays with an element through every copy, or None."""
    return next((value for dimension, value in element.cdims.items() if dimension.name == name), None)


def _whole(plot: Any, element: Any) -> Any:
    """All that is drawn on the same axes as this layer."""
    if not plot.overlaid:
        return element
    if isinstance(plot.hmap, hv.DynamicMap):
        sources = [each.last for each in plot.hmap.callback.inputs]
    else:
        sources = [each for layer in plot.stream_sources.values() for each in layer]
    return next((each for each in sources if isinstance(each, hv.core.CompositeOverlay)), element)


def _options(whole: Any, backend: str) -> dict[str, Any]:
    """As in HoloViews, the overlay's own win, and then those of the first layer that has them."""
    found = whole.traverse(lambda each: each.opts.get("plot", backend=backend, defaults=False).kwargs)
    return {name: value for own in reversed(found) for name, value in own.items() if value is not None}


def _legend_width(whole: Any, backend: str) -> float:
    """In pixels, and a little too much, if the legend stands to the right of the plot."""
    longest = max(whole.traverse(lambda each: len(each.label), [hv.Element]), default=0)
    shown = whole.opts.get("plot", backend=backend).kwargs.get("show_legend", True)
    beside = shown and _options(whole, backend).get("legend_position", "right") == "right"
    return 55 + 6.6 * longest if longest and beside and not isinstance(whole, hv.Element) else 0
