"""A run's path in the triangle, as a single Curve, which is quick to redraw."""

from functools import partial
from typing import Any

import holoviews as hv
import numpy as np

from dashboard.render.drawing.drawing import Drawing
from dashboard.render.export import elements, hooks, styles
from engine.util.arrays import Floats, Ints


def path_curve(
    points: Floats, breaks: Ints, table: dict[str, Any], label: str, caption: str, look: tuple[str, float]
) -> hv.Curve:
    """The line breaks before the rows in `breaks`. The `table` has more columns for the same rows.

    `look` is the line's colour and width.
    """
    columns = {**table, "x": points[:, 0], "y": points[:, 1]}
    broken = {name: np.insert(np.array(column, float), breaks, np.nan) for name, column in columns.items()}
    x, y = map(elements.dimension, elements.TRIANGLE_AXES)
    curve = hv.Curve(broken, x, [y, *table], group="Path", label=label, cdims={"caption": caption})
    if caption:  # A row of NaN makes each break, and is no part of the table.
        curve.dframe = partial(hv.Curve(columns, x, [y, *table]).dframe, dimensions=list(columns))
    options = elements.plot_options(Drawing(""), "triangle")
    for backend, write in (("bokeh", hooks.caption_bokeh), ("matplotlib", hooks.caption_matplotlib)):
        options[0][backend]["hooks"].append(write)
    # Without `default_span`, HoloViews would widen the ranges around a path that has not yet moved.
    return styles.styled(
        curve, *options, styles.both(axiswise=True, default_span=0.01), styles.line(*look, "solid")
    )
