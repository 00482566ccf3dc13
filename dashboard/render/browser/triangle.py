"""The empty ternary plot."""

from bokeh.models import ColumnDataSource, GlyphRenderer, MultiLine, Plot, Segment

from dashboard.render.browser.axes import blank_plot, centred_text, layer
from dashboard.render.drawing.ternary import X_RANGE, Y_RANGE, frame_labels, frame_lines


def triangle_plot() -> Plot:
    return blank_plot(X_RANGE, Y_RANGE, min_border=0)


def frame(ticks: bool = True, grid: bool = True) -> list[GlyphRenderer]:
    lines = ColumnDataSource(frame_lines(ticks and grid))
    labels = ColumnDataSource(frame_labels(ticks), name="ticks")
    return [
        layer(lines, MultiLine(xs="xs", ys="ys", line_color="colour", line_width="width")),
        layer(labels, centred_text(x="x", y="y", text="text", text_color="colour", angle="angle")),
        layer(labels, Segment(x0="x0", y0="y0", x1="x1", y1="y1", line_color="colour", line_width=1.6)),
    ]
