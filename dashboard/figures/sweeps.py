"""Curves and a heat map of a sweep's summary."""

import math
from functools import partial

from dashboard.figures import code
from dashboard.figures.figure import TableFigure
from dashboard.figures.sweep_table import NAMES, Table, Value
from dashboard.palette import DASHES, HEAT_STOPS, INK, SERIES, ramp
from dashboard.render.drawing.drawing import MARKERS, Axis, Drawing, time_columns
from dashboard.render.drawing.heatmap import Cell, add_cells, index_axis
from dashboard.state import QUANTITIES, as_parameters
from dashboard.words import powers
from engine.chain.fields import FIELDS, as_cell
from engine.sweep.point import Point
from engine.sweep.rows import Row
from engine.times import Time
from engine.util.arrays import evenly
from engine.util.errors import InputError

MAX_CELLS = 3000
_HEAT = ramp(*HEAT_STOPS, size=33)
_LABELS = {column: label for label, column in QUANTITIES.items()}
_CHANCE = "shortcut_probability"


OPTIONS = ("quantity", "along", "across", *(f"held_{axis}" for axis in NAMES))
Held = tuple[str, ...]  # a label for each axis, of which those that are drawn do not count


def _time(row: Row, quantity: str) -> Time | None:
    return row.best_mean()[0] if quantity == "mean_sweeps" else row.times.get(quantity)


def _value(row: Row, quantity: str) -> tuple[float, str]:
    """Where it is drawn, and how it is written."""
    if quantity == _CHANCE:
        chance = row.shortcut_probability
        return (math.nan, "none") if chance is None else (chance, f"{chance:.2f}")
    time = _time(row, quantity)
    return (math.nan, "none") if time is None else (time.log10, powers(time))


def _doubtful(row: Row, quantity: str) -> bool:
    return not row.trusts_mean and quantity.startswith("mean")


def _tip(row: Row, quantity: str) -> str:
    plain, better = row.times["mean_sweeps"], _time(row, quantity) is not row.times.get(quantity)
    beside = f" (the runs' own mean: {powers(plain)})" if better else ""
    return f"{row.point}: {_value(row, quantity)[1]}{beside}. {row.warning}"


def _doubt(rows: list[Row], quantity: str, marked: str) -> str:
    doubtful = [row for row in rows if _doubtful(row, quantity)]
    low = sum(quantity != "mean_sweeps" or row.best_mean()[1] is None for row in doubtful)
    if not doubtful:
        return ""
    shown = (
        f"{low} of them may be far too low: sweep with --true-means" if low else "their true mean is shown"
    )
    return f"At {marked} points rare long runs dominate the runs' own mean, and {shown}."


def _settings(row: Row) -> dict[str, object]:
    point = row.point
    return as_parameters(point.values | {"start": None if point.is_even else point.start})


def _slice(
    table: Table | None, quantity: str, along: str, across: str, held: Held
) -> tuple[Drawing, Table, list[Row]]:
    if table is None:
        raise InputError("No results yet.")
    fixed = {axis: at for axis, at in zip(NAMES, held, strict=True) if axis not in (along, across)}
    rows = table.holding(fixed)
    if len(rows) > MAX_CELLS:
        raise InputError(
            f"This slice has {len(rows):,} points and {MAX_CELLS:,} can be drawn: hold another axis."
        )
    how = "Sampled, or exact where known" if quantity == "mean_sweeps" else "Sampled"
    where = ", ".join(f"{NAMES[axis]} = {at}" for axis, at in fixed.items() if at != FIELDS[axis].usual_word)
    drawing = Drawing(" · ".join(filter(None, (how, table.source, where))))
    columns = {name: [getattr(row.point, name) for row in rows] for name in ("p", "c", "N")}
    columns |= {"runs": [row.runs for row in rows], "heavy_tail": [int(row.heavy_tail) for row in rows]}
    if quantity == _CHANCE:
        drawing.table = {**columns, _CHANCE: [row.shortcut_probability for row in rows]}
    else:
        drawing.table = {**columns, **time_columns(quantity, [row.times.get(quantity) for row in rows])}
    if quantity == "mean_sweeps":
        drawing.table = {
            **drawing.table,
            **time_columns("best_mean_sweeps", [row.best_mean()[0] for row in rows]),
        }
    others = {
        name: [as_cell(row.point.values[name]) for row in rows] for name in NAMES if name not in columns
    }
    drawing.table = {**drawing.table, **others}
    return drawing, table, rows


def _labelled(axis: str, values: list[Value]) -> Axis:
    return index_axis(NAMES[axis], [value.label for value in values], most=9 if FIELDS[axis].number else 4)


def _along(table: Table, rows: list[Row], axis: str) -> tuple[Axis, dict[Point, float]]:
    """The axis of the curves, and each point's place on it."""
    if not FIELDS[axis].number:
        values = sorted({table.on(row, axis) for row in rows})
        return _labelled(axis, values), {row.point: values.index(table.on(row, axis)) for row in rows}
    log = FIELDS[axis].log_scale
    places = {row.point: row.point.values[axis] for row in rows}
    if log:
        places = {point: math.log10(value) for point, value in places.items()}
    return Axis.around(NAMES[axis] + (" (log scale)" if log else ""), places.values(), log, axis), places


def _draw_curves(table: Table | None, quantity: str, along: str, across: str, *held: str) -> Drawing:
    drawing, table, rows = _slice(table, quantity, along, across, held)
    groups = sorted({table.on(row, across) for row in rows})
    drawing.x, places = _along(table, rows, along)
    shown = [groups[i] for i in evenly(len(groups), len(SERIES))]
    for i, group in enumerate(shown):
        own = sorted(
            (row for row in rows if table.on(row, across) == group), key=lambda row: places[row.point]
        )
        x, y = [places[row.point] for row in own], [_value(row, quantity)[0] for row in own]
        hollow, tips = [_doubtful(row, quantity) for row in own], [_tip(row, quantity) for row in own]
        name = f"{NAMES[across]} = {group.label}"
        drawing.series(name, x, y, SERIES[i], dash=DASHES[i % 5], marker=MARKERS[i], hollow=hollow, tips=tips)
        drawing.targets += [
            (a, b, _settings(row)) for a, b, row in zip(x, y, own, strict=True) if math.isfinite(b)
        ]
    if quantity == _CHANCE:
        drawing.y = Axis("shortcut probability", -0.04, 1.04, name=_CHANCE)
    else:
        drawing.y = Axis.around(
            f"{_LABELS[quantity].removeprefix('mean ' if 'two' in quantity else '')} (sweeps, log scale)",
            (y for _, y, _ in drawing.targets),
            log=True,
            name="sweeps",
        )
    notes = (
        f"{len(shown)} of {len(groups)} curves are drawn." if len(shown) < len(groups) else "",
        _doubt(rows, quantity, "hollow"),
        "Points that are zero, never or missing are not drawn."
        if any(not math.isfinite(_value(row, quantity)[0]) for row in rows)
        else "",
    )
    drawing.note = " ".join(filter(None, notes))
    return drawing


def _draw_map(table: Table | None, quantity: str, along: str, across: str, *held: str) -> Drawing:
    drawing, table, rows = _slice(table, quantity, along, across, held)
    xs, ys = (sorted({table.on(row, axis) for row in rows}) for axis in (along, across))
    finite = [value for row in rows if math.isfinite(value := _value(row, quantity)[0])]
    low, high = (0.0, 1.0) if quantity == _CHANCE or not finite else (min(finite), max(finite))
    cells = []
    for row in rows:
        value, text = _value(row, quantity)
        level = round(32 * (value - low) / ((high - low) or 1)) if math.isfinite(value) else 0
        text = text + ("*" if _doubtful(row, quantity) else "") if len(xs) <= 10 and len(ys) <= 12 else ""
        place = xs.index(table.on(row, along)), ys.index(table.on(row, across))
        cells.append(
            Cell(
                *place, INK if value == math.inf else _HEAT[level], text, _tip(row, quantity), _settings(row)
            )
        )
    add_cells(drawing, cells)
    drawing.x, drawing.y = _labelled(along, xs), _labelled(across, ys)
    for level in range(0, 33 if high > low else 1, 8):
        value = low + (high - low) * level / 32
        drawing.swatches([(f"{value:g}" if quantity == _CHANCE else powers(Time(value)), _HEAT[level])])
    drawing.swatches([("never", INK)] if any(cell.fill == INK for cell in cells) else [])
    drawing.note = _doubt(rows, quantity, "starred")
    drawing.method += f" · {_LABELS[quantity]}" + (" in sweeps" if quantity != _CHANCE else "")
    return drawing


def _python(kind: str, table: Table, quantity: str, along: str, across: str, *held: str) -> list[str]:
    fixed = {axis: at for axis, at in zip(NAMES, held, strict=True) if axis not in (along, across)}
    call = code.call(
        "plots.sweep", "summary", along=along, across=across, quantity=quantity, kind=kind, **fixed
    )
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
    caption="Darker is larger, on a log scale for times in sweeps. Click a cell to watch it.",
    draw=_draw_map,
    layers=("boxes", "labels"),
    kind="wide",
    options=OPTIONS,
    lines_of_python=partial(_python, "heatmap"),
)
