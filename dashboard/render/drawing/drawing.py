"""What a figure shows, as plain data that any thread can make."""

import csv
import io
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from dashboard.palette import INK, PAPER
from dashboard.protocol import messages
from dashboard.render.drawing import raster, regions
from engine.times import Time
from engine.util.arrays import Array, Floats

Columns = dict[str, list[Any]]
LAYERS = {
    "image": ("image", "x", "y", "dw", "dh"),
    "areas": ("xs", "ys", "text", "colour"),
    "boxes": ("left", "right", "bottom", "top", "fill", "tip"),
    "lines": ("xs", "ys", "colour", "width", "dash"),
    "points": ("x", "y", "colour", "fill", "marker", "tip"),
    "labels": ("x", "y", "text", "colour"),
}
"""The columns that the page is sent."""
_MORE: dict[str, dict[str, Any]] = {
    "lines": {"name": "", "stairs": False},
    "points": {"name": "", "size": 8},
    "labels": {"angle": 0.0},
}
"""Other columns, with their defaults. `name` is that of a series."""
_MOST = 300  # decades: not far beyond this, a double ends
MARKERS = ("circle", "square", "triangle", "diamond", "inverted_triangle", "plus", "hex", "star")


@dataclass(frozen=True)
class Axis:
    """With `log`, positions are log10 values. `ticks` names chosen positions, and `name` the quantity.

    On a heat map the positions 0, 1, 2, … stand for the numbers in `cells`.
    """

    label: str
    low: float
    high: float
    log: bool = False
    ticks: Mapping[float, str] | None = None
    percent: bool = False
    name: str = "value"
    cells: tuple[float, ...] = ()

    @classmethod
    def around(cls, label: str, values: Iterable[float], log: bool = False, name: str = "value") -> "Axis":
        finite = [float(value) for value in values if math.isfinite(value)] or [0.0, 1.0]
        margin = max(0.06 * (max(finite) - min(finite)), 0.12 if log else 0.01)
        return cls(label, min(finite) - margin, max(finite) + margin, log, name=name)

    @property
    def in_real_units(self) -> bool:
        return not self.log or self.high < _MOST

    def real(self, positions: Any) -> Floats:
        """The quantity itself, or its logarithm on an axis that goes too far for that."""
        values = np.array(positions, float)
        if not (self.log and self.in_real_units):
            return values
        return np.reshape([Time(x).sweeps if x == x else x for x in values.ravel().tolist()], values.shape)

    def for_the_page(self) -> messages.Axis:
        ticks = dict(self.ticks) if self.ticks else None
        return {
            "label": self.label,
            "low": self.low,
            "high": self.high,
            "log": self.log,
            "percent": self.percent,
            "ticks": ticks,
        }


@dataclass
class Drawing:
    """`method` says whether it is exact or sampled, and at what settings. `table` is its CSV.

    Without axes it is a triangle, whose `corners` are these opinions from 0, with −1 for none, or else have
    letters. A `bare` chart hides its axes.
    """

    method: str
    note: str = ""
    x: Axis | None = None
    y: Axis | None = None
    table: Mapping[str, Any] = field(default_factory=dict)
    shading: raster.Shading | None = None
    corners: Sequence[int] | None = (0, 1, 2)
    grid: bool = False
    bare: bool = False
    agents: tuple[Floats, float] | None = None  # in a picture of agents, their places and the size of a mark
    legend: list[dict[str, Any]] = field(default_factory=list)
    targets: list[tuple[float, float, dict[str, object]]] = field(default_factory=list)
    layers: dict[str, Columns] = field(
        default_factory=lambda: {
            layer: {name: [] for name in (*names, *_MORE.get(layer, ()))}
            for layer, names in LAYERS.items()
            if layer != "image"
        }
    )

    def add(self, layer: str, **columns: Any) -> None:
        """Append rows. A single value fills its whole column."""
        count = max(len(column) for column in columns.values() if isinstance(column, list))
        columns = _MORE.get(layer, {}) | columns
        for name in self.layers[layer]:
            self.layers[layer][name] += (
                columns[name] if isinstance(columns[name], list) else [columns[name]] * count
            )

    def series(
        self,
        label: str,
        x: Sequence[float] | Array,
        y: Sequence[float] | Array,
        colour: str,
        *,
        dash: str = "solid",
        width: float = 2,
        stairs: bool = False,
        marker: str | None = None,
        hollow: Sequence[bool] | None = None,
        tips: Sequence[str] | None = None,
    ) -> None:
        """A curve with its legend entry. Points that are not finite are left out."""
        kept = np.flatnonzero(np.isfinite(x) & np.isfinite(y)).tolist()
        xs, ys = ([float(values[i]) for i in kept] for values in (x, y))
        self.legend.append(
            {"label": label, "colour": colour, "dash": dash, "marker": marker, "width": min(width, 5)}
        )
        if kept:
            self.add(
                "lines", xs=[xs], ys=[ys], colour=colour, width=width, dash=dash, name=label, stairs=stairs
            )
        if kept and marker:
            fill = [PAPER if hollow and hollow[i] else colour for i in kept]
            tip = [tips[i] if tips else label for i in kept]
            self.add("points", x=xs, y=ys, colour=colour, fill=fill, marker=marker, tip=tip, name=label)

    def outline(self, name: str, lines: list[Floats], colour: str, width: float, dash: str = "solid") -> None:
        """Lines of shares, in a triangle."""
        if lines:
            self.add("lines", **regions.styled(lines, colour, width, dash))
        if name:
            self.legend.append({"label": name, "colour": colour, "dash": dash, "width": width})

    def swatches(self, entries: Iterable[tuple[str, str]]) -> None:
        self.legend += [{"label": label, "fill": fill} for label, fill in entries]

    def key(self, label: str, marker: str, colour: str = INK, hollow: bool = False) -> None:
        """A legend entry for a kind of mark."""
        self.legend.append({"label": label, "colour": colour, "marker": marker, "width": 0, "hollow": hollow})

    def label(self, x: float, y: float, text: str, colour: str = INK) -> None:
        self.add("labels", x=[float(x)], y=float(y), text=text, colour=colour)

    def for_the_page(self) -> messages.Drawing:
        image, palette = raster.for_the_page(self.shading)
        layers = {layer: {name: own[name] for name in LAYERS[layer]} for layer, own in self.layers.items()}
        for name in ("x", "y"):
            layers["points"][name] = np.round(layers["points"][name], 5).tolist()
            layers["lines"][f"{name}s"] = [np.round(line, 5).tolist() for line in layers["lines"][f"{name}s"]]
        x, y = (axis.for_the_page() if axis else None for axis in (self.x, self.y))
        return {
            "layers": layers | {"image": image},
            "palette": palette,
            "legend": self.legend,
            "x": x,
            "y": y,
        }

    def columns(self) -> Columns:
        """The table, with None for the logarithm of zero."""
        count = max((np.size(column) for column in self.table.values()), default=0)
        filled = {name: np.broadcast_to(column, count).tolist() for name, column in self.table.items()}
        return {
            name: [None if cell == -math.inf else cell for cell in column] for name, column in filled.items()
        }

    def to_csv(self) -> str:
        """Only numbers and our own words go into a table, so no cell can act as a formula."""
        writer = csv.writer(text := io.StringIO(), lineterminator="\n")
        writer.writerows([self.table, *zip(*map(_of_one_type, self.columns().values()), strict=True)])
        return text.getvalue()


def _of_one_type(column: list[Any]) -> list[Any]:
    """A column with a float has only floats, since some readers fix its type from the first rows."""
    if not any(isinstance(cell, float) for cell in column):
        return column
    return [float(cell) if isinstance(cell, int | float) else cell for cell in column]


def corner_names(corners: Sequence[int] | None) -> list[str]:
    return list("ABC") if corners is None else [str(holder + 1 or 3) for holder in corners]


def time_columns(name: str, times: Sequence[Time | None]) -> Columns:
    return {
        name: [time and time.sweeps for time in times],
        f"log10_{name}": [time and time.log10 for time in times],
    }
