"""The empty plot of an analysis figure. assets/page/js/analysis/figures.js puts a `Drawing` into it."""

from functools import cache
from typing import Any

from bokeh.core.properties import field
from bokeh.models import BoxZoomTool, HoverTool, MultiLine, Patches, Quad, ResetTool, Scatter

from dashboard.palette import PAPER
from dashboard.render.browser import axes, triangle
from dashboard.render.drawing.drawing import LAYERS


@cache
def figure_layout(kind: str, layers: tuple[str, ...]) -> dict[str, Any]:
    sides = {side: side for side in ("left", "right", "bottom", "top")}
    glyphs = {
        "image": axes.image(),
        "areas": Patches(xs="xs", ys="ys", fill_color="colour", line_color=None),
        "boxes": Quad(**sides, fill_color="fill", line_color=PAPER, line_width=0.5),
        "lines": MultiLine(
            xs="xs",
            ys="ys",
            line_color="colour",
            line_width="width",
            line_dash=field("dash"),
            line_join="round",
        ),
        "points": Scatter(
            x="x", y="y", marker="marker", size=8, line_color="colour", fill_color="fill", line_width=1.5
        ),
        "labels": axes.centred_text(x="x", y="y", text="text", text_color="colour", text_font_size="1em"),
    }
    drawn = {name: axes.layer(axes.source(name, *LAYERS[name]), glyphs[name]) for name in layers}
    renderers = list(drawn.values())
    if kind == "triangle":
        plot = triangle.triangle_plot()
        under = 1 + ("areas" in drawn)
        plot.renderers = [*renderers[:under], *triangle.frame(grid=False), *renderers[under:]]
        if "areas" in drawn:
            plot.add_tools(
                HoverTool(renderers=[drawn["areas"]], tooltips="@text", point_policy="follow_mouse")
            )
        return axes.layout(plot)
    plot = axes.chart(toolbar_location="right" if kind == "chart" else None, toolbar_inner=True)
    plot.renderers, plot.center[0].visible = renderers, kind == "chart"
    if tipped := [drawn[name] for name in ("points", "boxes") if name in drawn]:
        plot.add_tools(HoverTool(renderers=tipped[:1], tooltips="@tip", visible=False))
    if kind == "chart":
        plot.add_tools(BoxZoomTool(), ResetTool())
    plot.toolbar.update(logo=None, autohide=True, active_drag=None)
    return axes.layout(axes.tappable(plot))
