"""A `Drawing` as a HoloViews overlay, in real units."""

import re
import zlib
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import holoviews as hv
import numpy as np
import pandas
from holoviews.core.util import capitalize, int_to_roman, label_sanitizer

from dashboard.palette import INK, OPINIONS, PAPER
from dashboard.render.drawing import ternary
from dashboard.render.drawing.drawing import Axis, Drawing, corner_names
from dashboard.render.drawing.raster import Raster, Shading
from dashboard.render.export import hooks, styles
from dashboard.render.export.styles import Options, both, styled

SIZES = {"chart": (520, 320), "wide": (720, 300), "triangle": (520, 451)}
TRIANGLE_AXES = Axis("x", *ternary.X_RANGE, name="x"), Axis("y", *ternary.Y_RANGE, name="y")
Part = tuple[Any, Options]
_OF_THE_MOMENT = re.compile(r": off the axis.*| \([^()]* in time\)|\d[\d,]* runs")


def _dframe(overlay: hv.Overlay) -> Callable[[], pandas.DataFrame]:
    """The method that gives the numbers of the overlay's first figure, as in its CSV."""
    for table in overlay.traverse(lambda layer: hooks.constant(layer, "table"), [hv.Points]):
        if table is not None:
            return lambda: pandas.DataFrame(table())
    raise AttributeError("dframe")


# A subclass cannot have this method instead. HoloViews would nest it in other overlays and not unpack it, and
# a DynamicMap then stops updating the layers above it. Overlays with no figure of ours stay without `dframe`.
if not hasattr(hv.Overlay, "dframe"):
    hv.Overlay.dframe = property(_dframe)


def axes_of(drawing: Drawing) -> tuple[Axis, Axis]:
    return (drawing.x, drawing.y) if drawing.x and drawing.y else TRIANGLE_AXES


def dimension(axis: Axis) -> hv.Dimension:
    """Its range is soft, so that it widens for whatever is laid over the figure."""
    span = tuple(axis.real([axis.low, axis.high]).tolist())
    if axis.in_real_units:
        return hv.Dimension(axis.name, label=axis.label or axis.name, soft_range=span)
    label = axis.label.replace(", log scale", "").replace(" (log scale)", "")
    return hv.Dimension(f"log10_{axis.name}", label=f"log₁₀ of {label}", soft_range=span)


def plot_options(drawing: Drawing, kind: str) -> list[Options]:
    (x, y), (width, height) = axes_of(drawing), SIZES[kind]
    if drawing.bare:
        height = round(width * (y.high - y.low) / (x.high - x.low))
    bare = drawing.bare or kind == "triangle"
    has_cells = bool(drawing.layers["boxes"]["left"] and drawing.targets)  # a grid would cross their numbers
    frame = hooks.Frame(
        width, height, bare, kind == "chart" and not (bare or has_cells), (x.percent, y.percent)
    )
    labels = both(xlabel=x.label and dimension(x).label, ylabel=y.label and dimension(y).label)
    return [styles.axes(x, y, frame), labels]


def overlay(drawing: Drawing, kind: str, title: str, pixels: int, legend: bool = True) -> hv.Overlay:
    """A shaded map is `pixels` wide.

    An overlay loses its own options under `*`. So its last layer, which is not seen, holds them, and also
    the ranges and the table.
    """
    draw, triangle = _Layers(drawing), kind == "triangle"
    maps, areas = draw.shading(drawing.shading, pixels) if drawing.shading else (), draw.areas()
    if triangle:
        maps, areas = _behind(maps, 0), _behind(areas, 1)
    frame = _Layers(_frame(drawing)).all() if triangle else ()
    parts = [*maps, *areas, *frame, *draw.all(), *(draw.keys() if legend else ())]
    # `axiswise` on the first layer keeps the axes apart from those of other plots in a Layout.
    layers = [
        styled(layer, both(apply_ranges=False, axiswise=True, show_legend=legend and bool(layer.label)), own)
        for layer, own in parts
    ]
    ranges = both(axiswise=True, framewise=not triangle)  # A triangle's never change, so it keeps a zoom.
    last = styled(draw.corners(), *plot_options(drawing, kind), styles.unseen(), ranges, both(title=title))
    return hv.Overlay([*zip(_paths(parts), layers, strict=True), (("Axes", "I"), last)])


def _behind(parts: Iterable[Part], rank: int) -> Iterator[Part]:
    for layer, own in parts:
        yield layer, {backend: own[backend] | more for backend, more in styles.behind(rank).items()}


def _paths(parts: list[Part]) -> Iterator[tuple[str, str]]:
    """Each layer's path in the overlay, such as `Curve.Exact` or `Labels.I`, by which a DynamicMap knows it.

    It leaves out what a label says of the moment, as in "exact (35% in time)", or each update would add a
    layer. A shape with no name goes by its look, since Matplotlib would not restyle it.
    """
    counts: Counter[tuple[str, str]] = Counter()
    for layer, own in parts:
        name = "" if layer.group == "Key" else _OF_THE_MOMENT.sub("", layer.label)
        if not layer.label and isinstance(layer, hv.Curve | hv.Scatter | hv.Polygons):
            name = f"Look_{zlib.crc32(repr(own['bokeh']).encode()):08x}"
        name = name and capitalize(label_sanitizer(name))
        counts[layer.group, name] += 1
        count = counts[layer.group, name]
        yield layer.group, name if name and count == 1 else f"{name}_{int_to_roman(count)}".lstrip("_")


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
        if rows := _rows(self._drawing.layers["labels"]):
            x, y, text, colour, angle = _columns(rows, "x", "y", "text", "colour", "angle")
            data = *self._real(x, y), text, colour, np.degrees(angle)
            yield hv.Labels(data, self._dimensions, ["text", "colour", "angle"]), styles.text()

    def shading(self, shading: Shading, pixels: int) -> Iterator[Part]:
        raster = Raster(pixels)
        values = raster.image(shading.at(raster).astype(np.float32))[::-1]
        never, span = values == np.inf, (shading.low, max(shading.high, shading.low + 1e-9))
        finite = np.where(never, np.nan, np.maximum(values, -1e30))
        yield self._image(finite, shading.name, shading.palette, span)
        if never.any():
            yield self._image(np.where(never, 1.0, np.nan), "never", [INK, INK], (0, 1))

    def areas(self) -> Iterator[Part]:
        for (colour,), rows in self._alike("areas", "colour").items():
            shapes = [np.column_stack(self._real(row["xs"], row["ys"])) for row in rows]
            yield hv.Polygons(shapes, self._dimensions), styles.polygons(colour)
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
            yield boxes, styles.cells()

    def corners(self) -> hv.Points:
        """With `axiswise`, a DynamicMap keeps the first range that it saw for a label, so labels differ."""
        ends = self._real([self._x.low, self._x.high], [self._y.low, self._y.high])
        dimensions = [each.clone(label=f"{each.label} {each.soft_range}") for each in self._dimensions]
        return hv.Points(ends, dimensions, group="Axes", cdims={"table": self._drawing.columns})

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

    def _image(self, values: Any, name: str, palette: Sequence[str], span: tuple[float, float]) -> Part:
        image = hv.Image(values, self._dimensions, name, bounds=(0, 0, 1, ternary.HEIGHT))
        look = {"cmap": list(palette), "clim": span, "clipping_colors": {"NaN": "transparent"}}
        return image, {"bokeh": look, "matplotlib": look | {"interpolation": "none"}}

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
