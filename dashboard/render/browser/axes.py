"""Plain, empty plots. Their ticks, and all that they show, come from the page's scripts."""

from typing import Any

from bokeh.core.properties import value
from bokeh.document import Document
from bokeh.embed import json_item
from bokeh.models import (
    ColumnDataSource,
    CustomJS,
    CustomJSTicker,
    CustomJSTickFormatter,
    GlyphRenderer,
    Grid,
    Image,
    LinearAxis,
    LinearColorMapper,
    Plot,
    Range1d,
    Text,
)

from dashboard.palette import FONT, GRID, INK, MUTED

_SCALED_TYPE = ":host { font-size: var(--plot-font); }"
_AXIS = {
    "axis_line_color": MUTED,
    "major_tick_line_color": MUTED,
    "minor_tick_line_color": None,
    "major_tick_in": 0,
    "major_tick_out": 4,
    "major_label_text_color": MUTED,
    "major_label_text_font": FONT,
    "major_label_text_font_size": "1em",
    "axis_label_text_color": INK,
    "axis_label_text_font": FONT,
    "axis_label_text_font_size": "1em",
    "axis_label_text_font_style": "normal",
    "axis_label_standoff": 4,
}


def blank_plot(x: tuple[float, float], y: tuple[float, float], **options: Any) -> Plot:
    """Built from Bokeh's models directly: `figure` makes several unused copies of every glyph."""
    return Plot(
        x_range=Range1d(*x),
        y_range=Range1d(*y),
        sizing_mode="stretch_both",
        toolbar_location=options.pop("toolbar_location", None),
        lod_threshold=None,
        outline_line_color=None,
        title=None,
        stylesheets=[_SCALED_TYPE],
        **options,
    )


def chart(**options: Any) -> Plot:
    """The page sets each axis: see `setAxis` in assets/page/js/plots/axes.js."""
    plot = blank_plot((0, 1), (0, 1), min_border_right=18, min_border_top=8, **options)
    for name, side in (("x", "below"), ("y", "left")):
        span = getattr(plot, f"{name}_range")
        ticker = CustomJSTicker(args={"span": span}, major_code="return plurality.ticks(span, cb_data)")
        formatter = CustomJSTickFormatter(args={"span": span}, code="return plurality.tickLabel(span, tick)")
        axis = LinearAxis(name=f"{name}-axis", ticker=ticker, formatter=formatter, **_AXIS)
        plot.add_layout(axis, side)
    plot.center = [Grid(name="grid", dimension=1, axis=axis, grid_line_color=GRID)]
    return plot


def source(name: str, *columns: str) -> ColumnDataSource:
    """An empty source, which the page finds by its name."""
    return ColumnDataSource({column: [] for column in columns}, name=name)


def tappable(plot: Plot) -> Plot:
    plot.js_on_event("tap", CustomJS(code="plurality.tapped(cb_obj)"))
    return plot


def layout(plot: Plot) -> dict[str, Any]:
    """The plot as a document of its own, in JSON. One serves every tab."""
    document = Document()
    document.config.notifications = None  # or each plot would add an empty box to the page
    document.add_root(plot)
    return dict(json_item(plot))


def layer(source: Any, glyph: Any, moving: bool = False, **options: Any) -> GlyphRenderer:
    """A moving layer goes on Bokeh's overlay canvas, which is repainted without the rest."""
    level = "overlay" if moving else "glyph"
    return GlyphRenderer(data_source=source, glyph=glyph, level=level, **options)


def image(alpha: float = 1.0) -> Image:
    """For `raster.image`, whose 0 is clear. The page gives the mapper its palette."""
    mapper = LinearColorMapper(
        name="colours", palette=[GRID], low=0.5, high=1.5, low_color="rgba(0, 0, 0, 0)"
    )
    return Image(image="image", x="x", y="y", dw="dw", dh="dh", color_mapper=mapper, global_alpha=alpha)


def centred_text(**options: Any) -> Text:
    """In a triangle, the page sizes it to the plot."""
    return Text(
        **{
            "text_font": value(FONT),
            "text_font_size": "10px",
            "text_align": "center",
            "text_baseline": "middle",
        }
        | options
    )
