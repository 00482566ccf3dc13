"""Heat maps of settings, whose cells load into the Live tab."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from dashboard.drawing.drawing import Axis, Drawing
from dashboard.drawing.palette import INK, PAPER


class Cell(NamedTuple):
    column: int
    row: int
    fill: str
    text: str
    tip: str
    settings: dict[str, object]


def index_axis(label: str, values: Sequence[float | str], most: int = 9) -> Axis:
    """One unit for each value, however they are spaced."""
    stride = math.ceil(len(values) / most)
    return Axis(
        label,
        -0.5,
        len(values) - 0.5,
        ticks={i: str(values[i]) for i in range(0, len(values), stride)},
        name=f"{label}_index",
    )


def add_cells(drawing: Drawing, cells: Sequence[Cell]) -> None:
    for x, y, fill, text, tip, settings in cells:
        drawing.add("boxes", left=[x - 0.5], right=x + 0.5, bottom=y - 0.5, top=y + 0.5, fill=fill, tip=tip)
        drawing.targets.append((x, y, settings))
        if text:
            dark = sum(w * int(fill[i : i + 2], 16) for w, i in ((0.3, 1), (0.6, 3), (0.1, 5))) < 130
            drawing.label(x, y, text, PAPER if dark else INK)
