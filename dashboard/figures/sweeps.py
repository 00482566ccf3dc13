"""Curves and a heat map of a sweep's summary."""

import math
import re
from collections import defaultdict
from functools import partial

from dashboard.fields import as_parameters
from dashboard.figures import code
from dashboard.figures.figure import TableFigure
from dashboard.figures.sweep_quantities import Quantity, Reading, quantity_at, rows_with
from dashboard.figures.sweep_table import NAMES, Table, Value
from dashboard.palette import DASHES, GRID, HEAT_STOPS, INK, SERIES, ramp
from dashboard.render.drawing.drawing import MARKERS, Axis, Drawing
from dashboard.render.drawing.heatmap import Cell, add_cells, cell_text, index_axis
from dashboard.render.drawing.legend import round_swatches, shade
from engine.chain.fields import FIELDS, as_cell, listed
from engine.sweep.point import Point, fields_in_a_table
from engine.sweep.rows import Row
from engine.util.arrays import evenly
from engine.util.errors import InputError

_HEAT = ramp(*HEAT_STOPS, size=33)

OPTIONS = ("quantity", "along", "across", *(f"held_{axis}" for axis in NAMES if FIELDS[axis].on_page))
Held = tuple[str, ...]  # the label that is wanted on each axis, of which those that are drawn do not count


def _tip(row: Row, reading: Reading) -> str:
    return f"{row.point}: {reading.words}. {row.warning}"


def _settings(row: Row) -> dict[str, object]:
    point = row.point
    return as_parameters(listed(point.values) | {"start": None if point.is_even else point.start})


def _fixed(table: Table, name: str, along: str, across: str, held: Held) -> dict[str, str]:
    """The label at which each axis that is not drawn is held."""
    wanted = {axis: at for axis, at in zip(NAMES, held, strict=False) if axis not in (along, across)}
    return {axis: at for axis, (at, _) in rows_with(table, name).held(wanted).items()}


def _slice(
    whole: Table | None, name: str, along: str, across: str, held: Held
) -> tuple[Drawing, Table, list[Row], Quantity]:
    if whole is None:
        raise InputError("No results yet.")
    fixed, table = _fixed(whole, name, along, across, held), rows_with(whole, name)
    rows = table.holding(fixed)
    quantity = quantity_at(rows, whole, name)
    where = ", ".join(f"{NAMES[axis]} = {at}" for axis, at in fixed.items() if at != FIELDS[axis].usual_word)
    drawing = Drawing(" · ".join(filter(None, (quantity.method, table.source, where))))
    columns = {axis: [getattr(row.point, axis) for row in rows] for axis in ("p", "c", "N")}
    columns |= {"runs": [row.runs for row in rows], "heavy_tail": [int(row.heavy_tail) for row in rows]}
    in_the_table = fields_in_a_table([row.point for row in rows])
    axes = (axis for axis in NAMES if axis not in columns and axis in in_the_table)
    others = {axis: [as_cell(row.point.values[axis]) for row in rows] for axis in axes}
    others |= {"unfinished": [row.unfinished for row in rows]} if "max_sweeps" in in_the_table else {}
    drawing.table = columns | quantity.columns | others
    return drawing, table, rows, quantity


def _labelled(axis: str, values: list[Value], upright: bool = False) -> Axis:
    labels = [value.label for value in values]
    if axis != "network":
        return index_axis(NAMES[axis], labels, most=9 if FIELDS[axis].number else 4)
    name, labels = _without_what_is_shared(labels)
    return index_axis(name, labels, most=24 if upright else max(3, 72 // max(map(len, labels), default=1)))


def _without_what_is_shared(networks: list[str]) -> tuple[str, list[str]]:
    """The name of their axis, which has the family and the arguments that all share, and the rest of each."""
    parts = [re.split("[:,]", network) for network in networks]
    families = [own for own in parts if len(own) > 1]
    shared = (
        [part for part in (families or [[]])[0] if all(part in own for own in families)]
        if len(families) > 1
        else []
    )
    labels = [" ".join(part for part in own if part not in shared) for own in parts]
    return f"network ({', '.join(shared)})" if shared else "network", labels


def _along(table: Table, rows: list[Row], axis: str) -> tuple[Axis, dict[Point, float]]:
    """The axis of the curves, and each point's place on it."""
    if not FIELDS[axis].number or any(row.point.values[axis] in (None, 0) and axis != "p" for row in rows):
        values = sorted({table.on(row, axis) for row in rows})
        return _labelled(axis, values), {row.point: values.index(table.on(row, axis)) for row in rows}
    log = FIELDS[axis].log_scale
    places = {row.point: row.point.values[axis] for row in rows}
    if log:
        places = {point: math.log10(value) for point, value in places.items()}
    return Axis.around(NAMES[axis] + (" (log scale)" if log else ""), places.values(), log, axis), places


def _draw_curves(whole: Table | None, name: str, along: str, across: str, *held: str) -> Drawing:
    drawing, table, rows, quantity = _slice(whole, name, along, across, held)
    drawing.x, places = _along(table, rows, along)
    curves = defaultdict(list)
    for row, reading in sorted(zip(rows, quantity.readings, strict=True), key=lambda it: places[it[0].point]):
        curves[table.on(row, across)].append((row, reading))
    groups = sorted(curves)
    shown = [groups[i] for i in evenly(len(groups), len(SERIES))]
    for i, group in enumerate(shown):
        own = curves[group]
        x, y = [places[row.point] for row, _ in own], [reading.value for _, reading in own]
        hollow, tips = [reading.doubtful for _, reading in own], [_tip(*each) for each in own]
        label = f"{NAMES[across]} = {group.label}"
        drawing.series(
            label, x, y, SERIES[i], dash=DASHES[i % 5], marker=MARKERS[i], hollow=hollow, tips=tips
        )
        drawing.targets += [
            (a, b, _settings(row)) for a, b, (row, _) in zip(x, y, own, strict=True) if math.isfinite(b)
        ]
    heights = quantity.span or (y for _, y, _ in drawing.targets)
    drawing.y = Axis.around(quantity.axis_label, heights, quantity.log, quantity.axis_name)
    left_out = any(not math.isfinite(it.value) and it.words != "withheld" for it in quantity.readings)
    notes = (
        f"{len(shown)} of {len(groups)} curves are drawn." if len(shown) < len(groups) else "",
        quantity.note("hollow"),
        "Points that are zero, never or missing are not drawn." if left_out else "",
    )
    drawing.note = " ".join(filter(None, notes))
    return drawing


def _draw_map(whole: Table | None, name: str, along: str, across: str, *held: str) -> Drawing:
    drawing, table, rows, quantity = _slice(whole, name, along, across, held)
    xs, ys = (sorted({table.on(row, axis) for row in rows}) for axis in (along, across))
    column, line = ({value: index for index, value in enumerate(values)} for values in (xs, ys))
    finite = [reading.value for reading in quantity.readings if math.isfinite(reading.value)]
    low, high = quantity.span or (min(finite, default=0), max(finite, default=0))
    cells = []
    for row, reading in zip(rows, quantity.readings, strict=True):
        value = reading.value
        fill = GRID if math.isnan(value) else INK if value == math.inf else shade(_HEAT, value, low, high)
        text = cell_text(value, quantity.log, len(xs), len(ys))
        star = "*" if reading.doubtful and text else ""  # in front, or it would read as part of a power
        place = column[table.on(row, along)], line[table.on(row, across)]
        cells.append(Cell(*place, fill, star + text, _tip(row, reading), _settings(row)))
    add_cells(drawing, cells)
    drawing.x, drawing.y = _labelled(along, xs), _labelled(across, ys, upright=True)
    drawing.swatches(round_swatches(_HEAT, low, high, quantity.log) if finite else [])
    fills = {cell.fill for cell in cells}
    drawing.swatches(entry for entry in ((quantity.infinite, INK), ("no value", GRID)) if entry[1] in fills)
    drawing.note = quantity.note("starred" if any(cell.text for cell in cells) else "some")
    drawing.method += f" · {quantity.label}"
    return drawing


def _python(kind: str, table: Table, name: str, along: str, across: str, *held: str) -> list[str]:
    fixed = _fixed(table, name, along, across, held)
    fixed = {
        axis: at for axis, at in fixed.items() if FIELDS[axis].always_listed or len(table.values(axis)) > 1
    }
    call = code.call("plots.sweep", "summary", along=along, across=across, quantity=name, kind=kind, **fixed)
    return [f"summary = {table.python}", call]


CURVES = TableFigure(
    name="curves",
    title="The sweep as curves",
    caption="Look for where curves cross or bend: that is where a finer sweep pays. Click a point to watch "
    "it.",
    draw=_draw_curves,
    layers=("lines", "points"),
    options=OPTIONS,
    lines_of_python=partial(_python, "curves"),
)
HEATMAP = TableFigure(
    name="heatmap",
    title="The sweep as a heat map",
    caption="Darker is larger, on a log scale for times and speed-ups. Click a cell to watch it.",
    draw=_draw_map,
    layers=("boxes", "labels"),
    kind="wide",
    options=OPTIONS,
    lines_of_python=partial(_python, "heatmap"),
)
