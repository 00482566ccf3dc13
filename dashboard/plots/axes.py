"""Plain plots, and an axis of log10 times that reads as times."""

from typing import Any

from bokeh.core.properties import value
from bokeh.models import (
    BasicTicker,
    CustomJSTicker,
    CustomJSTickFormatter,
    GlyphRenderer,
    Grid,
    LinearAxis,
    Plot,
    Range1d,
    Text,
)

from dashboard.plots.palette import FONT, GRID, INK, MUTED

SCALED_TYPE = ":host { font-size: var(--plot-font); }"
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

LOG_TICKS = """
const [low, high] = [cb_data.start, cb_data.end], span = high - low, ticks = []
if (!(span > 0)) return ticks
if (span > 2.6) {
  const unit = 10 ** Math.floor(Math.log10(span / 5))
  const step = Math.max(1, [1, 2, 5, 10].map((k) => k * unit).find((s) => span / s <= 6.5))
  for (let x = Math.ceil(low / step) * step; x <= high; x += step) ticks.push(x)
  return ticks
}
const crowded = Math.abs(high) > 4
let marks = crowded && span > 0.5 ? [1, 2, 5] : [1, 1.5, 2, 3, 5, 7]
if (span < 0.6 && !crowded) marks = [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8]
if (span > 1.2) marks = crowded ? [1, 3] : [1, 2, 5]
for (let decade = Math.floor(low); decade <= high; decade++)
  for (const mark of marks) ticks.push(decade + Math.log10(mark))
return ticks.filter((x) => x >= low && x <= high)
"""
LOG_LABEL = """
const decade = Math.floor(tick + 1e-6), lead = Number((10 ** (tick - decade)).toPrecision(2))
if (decade >= -3 && decade < 4) return String(Number((lead * 10 ** decade).toPrecision(2)))
const power = [...String(decade)].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit] ?? "⁻").join("")
return (lead === 1 ? "" : `${lead}×`) + "10" + power
"""


def blank_plot(x: tuple[float, float], y: tuple[float, float], **options: Any) -> Plot:
    """Built from Bokeh's models directly: `figure` makes several unused copies of every glyph."""
    return Plot(
        x_range=Range1d(*x),
        y_range=Range1d(*y),
        sizing_mode="stretch_both",
        toolbar_location=None,
        outline_line_color=None,
        title=None,
        stylesheets=[SCALED_TYPE],
        **options,
    )


def chart(x_label: str, y_label: str | None, log_x: bool = False) -> Plot:
    """Shares or chances, from 0 to 100 %, against time."""
    plot = blank_plot((0, 1), (-0.02, 1.02), min_border_right=18, min_border_top=8)
    x_axis = LinearAxis(axis_label=x_label, **_AXIS, **(log_ticks() if log_x else {}))
    percent = CustomJSTickFormatter(code="return `${Math.round(100 * tick)}%`")
    y_axis = LinearAxis(axis_label=y_label, formatter=percent, ticker=[0, 0.25, 0.5, 0.75, 1], **_AXIS)
    if not log_x:
        x_axis.ticker = BasicTicker(desired_num_ticks=4, num_minor_ticks=0)
    plot.update(below=[x_axis], left=[y_axis], center=[Grid(dimension=1, axis=y_axis, grid_line_color=GRID)])
    return plot


def log_ticks() -> dict[str, Any]:
    return {
        "ticker": CustomJSTicker(major_code=LOG_TICKS),
        "formatter": CustomJSTickFormatter(code=LOG_LABEL),
    }


def style_axis(axis: Any) -> None:
    axis.update(**_AXIS)


def layer(source: Any, glyph: Any, moving: bool = False, **options: Any) -> GlyphRenderer:
    """A moving layer goes on Bokeh's overlay canvas, which is repainted without the rest."""
    level = "overlay" if moving else "glyph"
    return GlyphRenderer(data_source=source, glyph=glyph, level=level, **options)


def centred_text(**options: Any) -> Text:
    return Text(
        **{
            "text_font": value(FONT),
            "text_font_size": "10px",
            "text_align": "center",
            "text_baseline": "middle",
        }
        | options
    )
