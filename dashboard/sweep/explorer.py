"""Curves and a heat map of a sweep's summary."""

import math
from dataclasses import dataclass

from dashboard.analysis.drawing import MARKERS, Axis, Drawing, Figure, time_columns
from dashboard.analysis.heatmap import Cell, add_cells, index_axis
from dashboard.live.words import powers
from dashboard.plots.palette import DASHES, HEAT_STOPS, INK, SERIES, ramp
from dashboard.state import State
from engine.results.times import Time
from engine.sweep.rows import Row
from engine.util.arrays import evenly
from engine.util.errors import InputError

AXES = ("p", "c", "N")
MAX_CELLS = 3000
_HEAT = ramp(*HEAT_STOPS, size=33)
_CHANCE = "shortcut_probability"


@dataclass(frozen=True, eq=False)
class Table:
    source: str
    rows: tuple[Row, ...]
    complete: bool = True

    def values(self, axis: str) -> list[float]:
        return sorted({_on(row, axis) for row in self.rows})


def held_axis(along: str, across: str) -> str:
    return next(axis for axis in AXES if axis not in (along, across))


def _on(row: Row, axis: str) -> float:
    return row.point[AXES.index(axis)]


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
    beside = f" (the runs' own mean: {powers(plain)})" * better
    return (
        "p = {:.12g}, c = {}, N = {}: ".format(*row.point)
        + f"{_value(row, quantity)[1]}{beside}. {row.warning}"
    )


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
    return dict(zip(AXES, row.point, strict=True))


def _slice(
    table: Table | None, quantity: str, along: str, across: str, held: str
) -> tuple[Drawing, list[Row]]:
    if table is None:
        raise InputError("Run a preview or upload a summary.csv to fill this figure.")
    axis = held_axis(along, across)
    rows = [row for row in table.rows if repr(_on(row, axis)) == held]
    if len(rows) > MAX_CELLS:
        raise InputError(
            f"This slice has {len(rows):,} points and {MAX_CELLS:,} can be drawn: hold another axis."
        )
    how = "Sampled, with exact or true means where it has them" if quantity == "mean_sweeps" else "Sampled"
    drawing = Drawing(f"{how} · {table.source} · {axis} = {held}")
    columns = {name: [_on(row, name) for row in rows] for name in AXES}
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
    return drawing, rows


def _draw_curves(
    data: None, table: Table | None, quantity: str, along: str, across: str, held: str
) -> Drawing:
    drawing, rows = _slice(table, quantity, along, across, held)
    groups = sorted({_on(row, across) for row in rows})
    shown = [groups[i] for i in evenly(len(groups), len(SERIES))]
    for i, group in enumerate(shown):
        own = [row for row in rows if _on(row, across) == group]
        x, y = [_on(row, along) for row in own], [_value(row, quantity)[0] for row in own]
        hollow, tips = [_doubtful(row, quantity) for row in own], [_tip(row, quantity) for row in own]
        name = f"{across} = {group:.12g}"
        drawing.series(name, x, y, SERIES[i], dash=DASHES[i % 5], marker=MARKERS[i], hollow=hollow, tips=tips)
        drawing.targets += [
            (a, b, _settings(row)) for a, b, row in zip(x, y, own, strict=True) if math.isfinite(b)
        ]
    drawing.x = Axis.around(along, (_on(row, along) for row in rows))
    if quantity == _CHANCE:
        drawing.y = Axis("shortcut probability", -0.04, 1.04)
    else:
        drawing.y = Axis.around("sweeps (log scale)", (y for _, y, _ in drawing.targets), log=True)
    notes = (
        f"{len(shown)} of {len(groups)} curves are drawn." * (len(shown) < len(groups)),
        _doubt(rows, quantity, "hollow"),
        "Points that are zero, never or missing are not drawn."
        * any(not math.isfinite(_value(row, quantity)[0]) for row in rows),
    )
    drawing.note = " ".join(filter(None, notes))
    return drawing


def _draw_map(data: None, table: Table | None, quantity: str, along: str, across: str, held: str) -> Drawing:
    drawing, rows = _slice(table, quantity, along, across, held)
    xs, ys = (sorted({_on(row, axis) for row in rows}) for axis in (along, across))
    finite = [value for row in rows if math.isfinite(value := _value(row, quantity)[0])]
    low, high = (0.0, 1.0) if quantity == _CHANCE or not finite else (min(finite), max(finite))
    cells = []
    for row in rows:
        value, text = _value(row, quantity)
        level = round(32 * (value - low) / ((high - low) or 1)) if math.isfinite(value) else 0
        text = text + "*" * _doubtful(row, quantity) if len(xs) <= 10 and len(ys) <= 12 else ""
        place = xs.index(_on(row, along)), ys.index(_on(row, across))
        cells.append(
            Cell(
                *place, INK if value == math.inf else _HEAT[level], text, _tip(row, quantity), _settings(row)
            )
        )
    add_cells(drawing, cells)
    drawing.x, drawing.y = index_axis(along, xs), index_axis(across, ys)
    for level in range(0, 33 if high > low else 1, 8):
        value = low + (high - low) * level / 32
        drawing.swatches([(f"{value:g}" if quantity == _CHANCE else powers(Time(value)), _HEAT[level])])
    drawing.swatches([("never", INK)] * any(cell.fill == INK for cell in cells))
    drawing.note = _doubt(rows, quantity, "starred")
    return drawing


def _options(state: State) -> tuple[str, ...]:
    return state.quantity, state.along, state.across, state.held


FIGURES = (
    Figure(
        "curves",
        "The sweep as curves",
        "Look for where curves cross or bend: that is where a finer sweep pays. Click a point to watch it.",
        lambda state: (),
        None,
        _draw_curves,
        ("lines", "points"),
        options=_options,
    ),
    Figure(
        "heatmap",
        "The sweep as a heat map",
        "Darker is larger, on a log scale for times in sweeps. Click a cell to watch it.",
        lambda state: (),
        None,
        _draw_map,
        ("boxes", "labels"),
        "wide",
        _options,
    ),
)
