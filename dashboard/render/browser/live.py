"""The empty plots of the Live tab. The scripts in assets/page/js/live fill their sources."""

from functools import cache
from typing import Any

import numpy as np
from bokeh.core.properties import field
from bokeh.models import (
    ColumnDataSource,
    CustomJSHover,
    GlyphRenderer,
    HoverTool,
    Line,
    MultiLine,
    Patches,
    Plot,
    Scatter,
    Segment,
    VSpan,
)

from dashboard.palette import ACCENT, INK, MUTED, SECOND, WATCHED
from dashboard.render.browser.axes import centred_text, chart, image, layer, layout, source, tappable
from dashboard.render.browser.triangle import frame, triangle_plot
from dashboard.render.drawing.drawing import LAYERS
from dashboard.render.drawing.ternary import paths


@cache
def layouts() -> dict[str, dict[str, Any]]:
    plots = {"trajectory": _trajectory(), "regions": _regions(), "shares": _shares(), "ecdf": _ecdf()}
    return {
        name: layout(plot) for name, plot in (plots | {"leaders": _leaders(), "rivals": _rivals()}).items()
    }


def _map(alpha: float) -> tuple[list[GlyphRenderer], list[GlyphRenderer]]:
    """The layers of a `TriangleMap`: those under the triangle's frame, and those over it."""
    lines = MultiLine(xs="xs", ys="ys", line_color="colour", line_width="width", line_alpha=alpha)
    text = centred_text(x="x", y="y", text="text", text_color=INK, text_font_style="bold", text_alpha=alpha)
    marks = Scatter(x="x", y="y", marker="marker", size=10, fill_color="fill", line_color="colour")
    return [
        layer(source("image", "image", "x", "y", "dw", "dh"), image(alpha)),
        layer(
            source("blocks", "xs", "ys", "colour", "text"),
            Patches(xs="xs", ys="ys", fill_color="colour", line_color=None),
        ),
    ], [
        layer(source("lines", "xs", "ys", "colour", "width"), lines),
        layer(source("labels", "x", "y", "text"), text),
        layer(source("attractors", "x", "y", "marker", "colour", "fill"), marks),
    ]


def _dot(size: int) -> GlyphRenderer:
    dot = Scatter(x="x", y="y", size=size, fill_color=WATCHED, line_color=INK, line_width=2)
    return layer(source("now", "x", "y"), dot, moving=True)


def _trajectory() -> Plot:
    plot, (under, over) = triangle_plot(), _map(alpha=0.6)
    area = layer(
        ColumnDataSource(paths([np.eye(3)])), Patches(xs="xs", ys="ys", fill_color="#fbfbfd", line_color=None)
    )
    earlier = MultiLine(xs="xs", ys="ys", line_color=MUTED, line_alpha=0.3, line_width=1.3)
    guides = Segment(
        x0="x", y0="y", x1="axis_x", y1="axis_y", line_color="ink", line_width=1.6, line_dash=[6, 6]
    )
    path = Line(name="path", x="x", y="y", line_color=ACCENT, line_width=2.4, line_join="bevel")
    jumps = Segment(x0="x0", y0="y0", x1="x1", y1="y1", line_color=SECOND, line_width=4.5, line_cap="round")
    plot.renderers = [
        *(area, *under, *frame(), *over),
        layer(source("earlier", "xs", "ys"), earlier),
        layer(source("guides", "x", "y", "axis_x", "axis_y", "ink"), guides, moving=True),
        layer(source("trail", "x", "y"), path, moving=True),
        layer(source("jumps", "x0", "y0", "x1", "y1"), jumps, moving=True),
        _dot(15),
    ]
    shares = CustomJSHover(args={"plot": plot}, code="return plurality.sharesAt(plot, special_vars)")
    plot.add_tools(
        HoverTool(
            renderers=[area], tooltips="$x{shares}", formatters={"$x": shares}, point_policy="follow_mouse"
        )
    )
    return tappable(plot)


def _regions() -> Plot:
    plot, (under, over) = triangle_plot(), _map(alpha=1.0)
    plot.renderers = [*under, *frame(ticks=False), *over, _dot(11)]
    plot.add_tools(HoverTool(renderers=[under[1]], tooltips="@text", point_policy="follow_mouse"))
    return plot


def _leaders() -> Plot:
    """The layers of `figures.leaders.picture`, with the runs between its shade and its lines."""
    plot = chart()
    shade = Patches(xs="xs", ys="ys", fill_color="colour", line_color=None)
    lines = MultiLine(xs="xs", ys="ys", line_color="colour", line_width="width", line_dash=field("dash"))
    marks = Scatter(x="x", y="y", marker="marker", size=9, fill_color="fill", line_color="colour")
    earlier = MultiLine(xs="xs", ys="ys", line_color=MUTED, line_alpha=0.3, line_width=1)
    path = Line(x="x", y="y", line_color=ACCENT, line_width=1.8, line_join="bevel")
    plot.center[0].visible = False
    plot.renderers = [
        layer(source("areas", *LAYERS["areas"]), shade),
        layer(source("earlier", "xs", "ys"), earlier),
        layer(source("lines", *LAYERS["lines"]), lines),
        layer(source("points", *LAYERS["points"]), marks),
        layer(source("trail", "x", "y"), path, moving=True),
        _dot(10),
    ]
    return plot


def _shares() -> Plot:
    """A line for each opinion. The three that are in the triangle end in their numbers."""
    plot = chart()
    lines = MultiLine(xs="xs", ys="ys", line_color="colour", line_width=2.2, line_dash=field("dash"))
    text = centred_text(x="x", y="y", text="text", text_color="ink", x_offset=4, text_font_size="1.1em")
    text.text_align = "left"  # since a lesson's name for an opinion is longer than its number
    plot.renderers = [
        layer(source("lines", "xs", "ys", "colour", "dash"), lines, moving=True),
        layer(source("numbers", "x", "y", "text", "ink"), text, moving=True),
    ]
    return plot


def _rivals() -> Plot:
    plot = chart()
    lines = MultiLine(xs="xs", ys="ys", line_color="colour", line_width=2.2, line_dash=field("dash"))
    plot.renderers = [layer(source("lines", "xs", "ys", "colour", "dash"), lines, moving=True)]
    return plot


def _ecdf() -> Plot:
    plot = chart()
    band = Patches(xs="xs", ys="ys", fill_color="colour", fill_alpha=0.2, line_color=None)
    curves = MultiLine(xs="xs", ys="ys", line_color="colour", line_width="width", line_dash=field("dash"))
    pointers = centred_text(x="x", y="y", text="text", text_color="colour", text_font_size="1.3em")
    plot.renderers = [
        layer(source("bands", "xs", "ys", "colour"), band),
        layer(source("curves", "xs", "ys", "colour", "width", "dash"), curves),
        layer(source("landed", "x", "y"), Scatter(x="x", y="y", size=11, fill_color=WATCHED, line_color=INK)),
        layer(source("caps", "x"), VSpan(x="x", line_color=MUTED, line_width=1.5)),
        layer(source("deadline", "x"), VSpan(x="x", line_color=INK, line_width=2, line_dash=[1, 6])),
        layer(source("watched", "x"), VSpan(x="x", line_color=WATCHED, line_width=2.5), moving=True),
        layer(source("pointers", "x", "y", "text", "colour"), pointers, moving=True),
    ]
    return plot
