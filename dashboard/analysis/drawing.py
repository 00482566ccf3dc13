"""What a figure shows, as plain data that any thread can make."""

import csv
import io
import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, Literal, cast

import numpy as np

from dashboard.messages import news
from dashboard.plots import regions
from dashboard.plots.figure import LAYERS
from dashboard.plots.palette import INK, PAPER
from dashboard.state import State
from dashboard.work.pool import Work
from engine.results.times import Time
from engine.util.arrays import Array, Floats

Columns = dict[str, list[Any]]
MARKERS = ("circle", "square", "triangle", "diamond", "inverted_triangle", "plus", "hex", "star")


@dataclass(frozen=True)
class Axis:
    """With `log`, positions are log10 values. `ticks` names chosen positions."""

    label: str
    low: float
    high: float
    log: bool = False
    ticks: Mapping[float, str] | None = None

    @classmethod
    def around(cls, label: str, values: Iterable[float], log: bool = False) -> "Axis":
        finite = [float(value) for value in values if math.isfinite(value)] or [0.0, 1.0]
        margin = max(0.06 * (max(finite) - min(finite)), 0.12 if log else 0.01)
        return cls(label, min(finite) - margin, max(finite) + margin, log)


@dataclass
class Drawing:
    """`method` says whether it is exact or sampled, and at what settings. `table` is its CSV."""

    method: str
    note: str = ""
    x: Axis | None = None
    y: Axis | None = None
    table: Mapping[str, Any] = field(default_factory=dict)
    palette: Sequence[str] = (PAPER,)
    legend: list[dict[str, object]] = field(default_factory=list)
    targets: list[tuple[float, float, dict[str, object]]] = field(default_factory=list)
    layers: dict[str, Columns] = field(
        default_factory=lambda: {layer: {name: [] for name in names} for layer, names in LAYERS.items()}
    )

    def add(self, layer: str, **columns: Any) -> None:
        """Append rows. A single value fills its whole column."""
        count = max(len(column) for column in columns.values() if isinstance(column, list))
        for name in LAYERS[layer]:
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
        marker: str | None = None,
        hollow: Sequence[bool] | None = None,
        tips: Sequence[str] | None = None,
    ) -> None:
        """A curve with its legend entry. Points that are not finite are left out."""
        kept = np.flatnonzero(np.isfinite(x) & np.isfinite(y)).tolist()
        xs, ys = ([round(float(values[i]), 5) for i in kept] for values in (x, y))
        self.legend.append({"label": label, "colour": colour, "dash": dash, "marker": marker, "width": 2})
        if kept:
            self.add("lines", xs=[xs], ys=[ys], colour=colour, width=2, dash=dash)
        if kept and marker:
            fill = [PAPER if hollow and hollow[i] else colour for i in kept]
            tip = [tips[i] if tips else label for i in kept]
            self.add("points", x=xs, y=ys, colour=colour, fill=fill, marker=marker, tip=tip)

    def outline(self, name: str, lines: list[Floats], colour: str, width: float, dash: str = "solid") -> None:
        """Lines of shares, in a triangle."""
        if lines:
            self.add("lines", **regions.styled(lines, colour, width, dash))
        if name:
            self.legend.append({"label": name, "colour": colour, "dash": dash, "width": width})

    def swatches(self, entries: Iterable[tuple[str, str]]) -> None:
        self.legend += [{"label": label, "fill": fill} for label, fill in entries]

    def label(self, x: float, y: float, text: str, colour: str = INK) -> None:
        self.add("labels", x=[float(x)], y=float(y), text=text, colour=colour)

    def for_the_page(self) -> news.Drawing:
        x, y = (cast(news.Axis, asdict(axis)) if axis else None for axis in (self.x, self.y))
        return {"layers": self.layers, "palette": self.palette, "legend": self.legend, "x": x, "y": y}

    def to_csv(self) -> str:
        """Only numbers and our own words go into a table, so no cell can act as a formula."""
        text, count = io.StringIO(), max((np.size(column) for column in self.table.values()), default=0)
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(self.table)
        columns = (np.broadcast_to(column, count).tolist() for column in self.table.values())
        writer.writerows(
            ["" if cell == -math.inf else cell for cell in row] for row in zip(*columns, strict=True)
        )
        return text.getvalue()


def time_columns(name: str, times: Sequence[Time | None]) -> Columns:
    return {
        name: [time and time.sweeps for time in times],
        f"log10_{name}": [time and time.log10 for time in times],
    }


@dataclass(frozen=True)
class Figure:
    """`compute(*inputs)` is background work, which may yield partial data.

    `draw(data, *inputs, *options)` is quick, and runs again when only the options change. `sparse` is the
    title and the caption at η < N, where they differ.
    """

    name: str
    title: str
    caption: str
    inputs: Callable[[State], tuple[Hashable, ...]]
    compute: Callable[..., Work] | None
    draw: Callable[..., Drawing]
    layers: tuple[str, ...]
    kind: Literal["chart", "wide", "triangle"] = "chart"
    options: Callable[[State], tuple[Hashable, ...]] = lambda state: ()
    sparse: tuple[str, str] | None = None
    stage: str = "solving"  # of the warm-up
