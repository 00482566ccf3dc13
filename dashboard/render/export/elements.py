"""A `Drawing` as a HoloViews overlay, in real units."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import holoviews as hv
import numpy as np
import pandas

from dashboard.palette import INK, OPINIONS, PAPER
from dashboard.render.drawing import ternary
from dashboard.render.drawing.drawing import Axis, Columns, Drawing, corner_names
from dashboard.render.drawing.raster import Raster, Shading
from dashboard.render.export import styles
from dashboard.render.export.styles import Options, both, styled

SIZES = {"chart": (520, 320), "wide": (720, 300), "triangle": (520, 451)}
TRIANGLE_AXES = Axis("x", *ternary.X_RANGE, name="x"), Axis("y", *ternary.Y_RANGE, name="y")
Part = tuple[Any, Options]


class Overlay(hv.Overlay):
    """One that keeps its look under `*`, and has a table. Options find it by its name, so that must stay."""

    def __mul__(self, other: Any) -> Any:
        result = super().__mul__(other)
        if not isinstance(result, hv.Overlay):
            return result
        return Overlay(result.values(), id=self.id).with_table(self.__dict__.get("_table", {}))

    def with_table(self, columns: Columns) -> "Overlay":
        self.__dict__["_table"] = columns  # an ordinary attribute would be taken for an element
        return self

    def clone(self, *arguments: Any, **options: Any) -> Any:
        copy = super().clone(*arguments, **options)
        return copy.with_table(self.__dict__.get("_table", {})) if isinstance(copy, Overlay) else copy

    def dframe(self) -> pandas.DataFrame:
        """The numbers of the figure, as in its CSV."""
        return pandas.DataFrame(self.__dict__.get("_table", {}))


def load_backends() -> None:
    for backend in styles.load_backends():
        hv.Store.registry[backend][Overlay] = hv.Store.registry[backend][hv.Overlay]


def axes_of(drawing: Drawing) -> tuple[Axis, Axis]:
    return (drawing.x, drawing.y) if drawing.x and drawing.y else TRIANGLE_AXES


def dimension(axis: Axis) -> hv.Dimension:
    """Its range is soft, so that it widens for whatever is laid over the figure."""
    span = tuple(axis.real([axis.low, axis.high]).tolist())
    if axis.in_real_units:
        return hv.Dimension(axis.name, label=axis.label or axis.name, soft_range=span)
    label = axis.label.replace(", log scale", "").replace(" (log scale)", "")
    return hv.Dimension(f"log10_{axis.name}", label=f"log₁₀ of {label}", soft_range=span)


def plot_options(drawing: Drawing, kind: str, title: str) -> list[Options]:
    (x, y), (width, height) = axes_of(drawing), SIZES[kind]
    if drawing.bare:
        height = round(width * (y.high - y.low) / (x.high - x.low))
    bare = drawing.bare or kind == "triangle"
    labels = both(xlabel=x.label and dimension(x).label, ylabel=y.label and dimension(y).label)
    return [
        styles.frame(width, height, title, bare),
        styles.axes(x, y, kind == "chart" and not bare, height / width),
        labels,
    ]


def overlay(drawing: Drawing, kind: str, title: str, pixels: int, legend: bool = True) -> Overlay:
    """A shaded map is `pixels` wide."""
    load_backends()
    draw, shared = _Layers(drawing), plot_options(drawing, kind, title)
    parts = [
        *(draw.shading(drawing.shading, pixels) if drawing.shading else ()),
        *draw.areas(),
        *(_Layers(_frame(drawing)).all() if kind == "triangle" else ()),
        *draw.all(),
        *(() if kind == "triangle" or drawing.layers["lines"]["xs"] else draw.span()),
        *(draw.keys() if legend else ()),
    ]
    elements = [
        styled(element, *shared, own, both(show_legend=legend and bool(element.label)))
        for element, own in parts
    ]
    place = both(show_legend=legend, legend_position="right", title=title)
    return styled(Overlay(elements), *shared, place)


def _frame(drawing: Drawing) -> Drawing:
    frame, labels, corners = Drawing(""), ternary.frame_labels(ticks=True), drawing.corners
    frame.add("lines", **ternary.frame_lines(drawing.grid), dash="solid")
    for row in _rows(labels):
        if corners is None or corners[row["corner"]] >= 0:
            colour = INK if corners is None else OPINIONS[corners[row["corner"]] % len(OPINIONS)].ink
            words = row["form"].format(*corner_names(corners))
            frame.add("labels", x=[row["x"]], y=row["y"], text=words, colour=colour, angle=row["angle"])
            tick = {"xs": [[row["x0"], row["x1"]]], "ys": [[row["y0"], row["y1"]]]}
            frame.add("lines", **tick, colour=colour, width=1.6 * (row["x0"] != row["x1"]), dash="solid")
    return frame


class _Layers:
    """One element for each series, and one for all else that looks alike."""

    def __init__(self, drawing: Drawing) -> None:
        self._drawing, (self._x, self._y) = drawing, axes_of(drawing)
        self._dimensions = [dimension(self._x), dimension(self._y)]

    def all(self) -> Iterator[Part]:
        yield from self._lines()
        yield from self._points()
        for (colour, angle), rows in self._alike("labels", "colour", "angle").items():
            data = *self._real(*_columns(rows, "x", "y")), *_columns(rows, "text")
            yield hv.Labels(data, self._dimensions, "text"), styles.text(colour, angle)

    def shading(self, shading: Shading, pixels: int) -> Iterator[Part]:
        raster = Raster(pixels)
        values = raster.image(shading.at(raster).astype(np.float32))[::-1]
        never, span = values == np.inf, (shading.low, max(shading.high, shading.low + 1e-9))
        images = [(np.where(never, np.nan, np.maximum(values, -1e30)), shading.name, shading.palette, span)]
        images += [(np.where(never, 1.0, np.nan), "never", [INK, INK], (0, 1))] if never.any() else []
        for data, name, palette, span in images:
            image = hv.Image(data, self._dimensions, name, bounds=(0, 0, 1, ternary.HEIGHT))
            look = {"cmap": list(palette), "clim": span, "clipping_colors": {"NaN": "transparent"}}
            yield image, {"bokeh": look, "matplotlib": look | {"interpolation": "none"}}

    def areas(self) -> Iterator[Part]:
        for (colour,), rows in self._alike("areas", "colour").items():
            shapes = [np.column_stack(self._real(row["xs"], row["ys"])) for row in rows]
            yield hv.Polygons(shapes, self._dimensions), styles.area(colour)
        if rows := _rows(self._drawing.layers["boxes"]):
            low, high = (
                self._real(*_columns(rows, *sides)) for sides in (("left", "bottom"), ("right", "top"))
            )
            ends = [
                replace(axis, name=f"{axis.name}_end", label=f"{axis.label}, end")
                for axis in (self._x, self._y)
            ]
            dimensions = [*self._dimensions, *map(dimension, ends)]
            boxes = hv.Rectangles((*low, *high, *_columns(rows, "fill", "tip")), dimensions, ["fill", "tip"])
            yield boxes, styles.area(hv.dim("fill"), PAPER)

    def span(self) -> Iterator[Part]:
        """An unseen line, since Matplotlib cannot draw a log axis with nothing on it."""
        ends = self._real([self._x.low, self._x.high], [self._y.low, self._y.high])
        yield hv.Curve(ends, *self._dimensions, group="Lines"), styles.line(f"{PAPER}00", 0, "solid")

    def keys(self) -> Iterator[Part]:
        """Empty elements, for the entries of the legend that name no series."""
        named = {*self._drawing.layers["lines"]["name"], *self._drawing.layers["points"]["name"]}
        nothing = [np.nan], [np.nan]
        for entry in (entry for entry in self._drawing.legend if entry["label"] not in named):
            if entry.get("width"):
                curve = hv.Curve(nothing, *self._dimensions, group="Key", label=entry["label"])
                yield curve, styles.line(entry["colour"], entry["width"], entry["dash"])
            else:
                fill = entry.get("fill") or (PAPER if entry.get("hollow") else entry["colour"])
                marks = hv.Scatter(nothing, *self._dimensions, group="Key", label=entry["label"])
                yield marks, styles.marks(entry.get("colour", fill), fill, entry.get("marker", "square"), 11)

    def _lines(self) -> Iterator[Part]:
        for (name, *look, stairs), rows in self._alike(
            "lines", "name", "colour", "width", "dash", "stairs"
        ).items():
            if not look[1]:
                continue
            lines = [np.column_stack(self._real(row["xs"], row["ys"])) for row in rows]
            joined = np.concatenate([part for line in lines for part in (np.full((1, 2), np.nan), line)][1:])
            options = styles.line(*look)
            for own in options.values():
                own["interpolation"] = "steps-post" if stairs else "linear"
            yield hv.Curve(joined, *self._dimensions, group="Curve" if name else "Lines", label=name), options

    def _points(self) -> Iterator[Part]:
        for (name, *look), rows in self._alike("points", "name", "colour", "fill", "marker", "size").items():
            data = *self._real(*_columns(rows, "x", "y")), *_columns(rows, "tip")
            marks = hv.Scatter(data, self._dimensions[0], [self._dimensions[1], "tip"], label=name)
            yield marks, styles.marks(*look)

    def _real(self, x: Any, y: Any) -> tuple[Any, Any]:
        return self._x.real(x), self._y.real(y)

    def _alike(self, layer: str, *names: str) -> dict[tuple[Any, ...], list[dict[str, Any]]]:
        groups = defaultdict(list)
        for row in _rows(self._drawing.layers[layer]):
            groups[tuple(row[name] for name in names)].append(row)
        return groups


def _rows(columns: dict[str, list[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]


def _columns(rows: list[dict[str, Any]], *names: str) -> list[list[Any]]:
    return [[row[name] for row in rows] for name in names]
