"""Heat maps of settings, whose cells load into the Live tab."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from dashboard.palette import INK, PAPER
from dashboard.render.drawing.drawing import Axis, Drawing
from dashboard.words import powers
from engine.util.arrays import Floats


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
    try:
        cells = tuple(map(float, values))
    except ValueError:  # starts, or η = N
        cells = ()
    return Axis(
        label,
        -0.5,
        len(values) - 0.5,
        ticks={i: str(values[i]) for i in range(0, len(values), stride)},
        name=f"{label}_index",
        cells=cells,
    )


def put_in_real_units(drawing: Drawing) -> None:
    """Move each cell to its own numbers, so that a user's data can be laid over the map."""
    for side, columns in (("x", ("x", "xs", "left", "right")), ("y", ("y", "ys", "bottom", "top"))):
        if (axis := getattr(drawing, side)) and axis.cells:
            real_axis, move = _real_axis(axis)
            setattr(drawing, side, real_axis)
            for layer in drawing.layers.values():
                layer |= {name: list(map(move, layer[name])) for name in columns if name in layer}


def _real_axis(axis: Axis) -> tuple[Axis, Callable[[Any], Any]]:
    """It is logarithmic if that makes the cells more alike. The function gives a position's new place."""
    values = np.array(axis.cells)
    log = len(values) > 2 and values[0] > 0 and _unevenness(np.log10(values)) < _unevenness(values)
    places = np.log10(values) if log else values
    first, last = np.diff(places)[[0, -1]] if len(places) > 1 else [max(0.2 * places[0], 0.02)] * 2
    knots = [places[0] - first, *places, places[-1] + last]

    def move(position: Any) -> Any:
        return np.interp(position, np.arange(-1, len(places) + 1), knots).tolist()

    ticks = {axis.cells[int(at)]: text for at, text in (axis.ticks or {}).items()}
    ticks = {math.log10(at): text for at, text in ticks.items()} if log else ticks
    name = axis.label.replace("η", "eta")
    return Axis(axis.label, move(axis.low), move(axis.high), bool(log), ticks, name=name), move


def _unevenness(places: Floats) -> float:
    gaps = np.diff(places)
    return float(gaps.max() / gaps.min())


def cell_text(value: float, log: bool, columns: int, rows: int) -> str:
    """As many digits as fit a cell of a saved map of this size. With `log`, the value is a logarithm."""
    if columns > 14 or rows > 12 or math.isnan(value):
        return ""
    if math.isinf(value):
        return "∞" if value > 0 else "0" if log else "−∞"
    if value == 0 and not log:
        return "0"
    sign, log10 = ("", value) if log else ("−" if value < 0 else "", math.log10(abs(value)))
    if -2 <= log10 < 4:
        size = 10**log10
        return sign + (f"{size:.2f}" if size < 9.995 else f"{size:.1f}" if size < 99.95 else f"{size:,.0f}")
    if abs(log10) >= 100:
        return sign + powers(f"1e{round(log10)}").removeprefix("1×")
    decade = math.floor(log10)
    digits, carry = f"{10 ** (log10 - decade):.{1 if columns <= 10 else 0}e}".split("e")
    return sign + powers(f"{digits}e{decade + int(carry)}")


def add_cells(drawing: Drawing, cells: Sequence[Cell]) -> None:
    for x, y, fill, text, tip, settings in cells:
        drawing.add("boxes", left=[x - 0.5], right=x + 0.5, bottom=y - 0.5, top=y + 0.5, fill=fill, tip=tip)
        drawing.targets.append((x, y, settings))
        if text:
            dark = sum(w * int(fill[i : i + 2], 16) for w, i in ((0.3, 1), (0.6, 3), (0.1, 5))) < 130
            drawing.label(x, y, text, PAPER if dark else INK)
