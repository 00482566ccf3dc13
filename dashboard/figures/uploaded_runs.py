"""The summary and ECDF of an uploaded CSV of runs."""

from dashboard.figures import code
from dashboard.figures.by_opinions import draw_ecdfs
from dashboard.figures.figure import TableFigure
from dashboard.figures.sweep_table import Table
from dashboard.palette import SERIES
from dashboard.render.drawing.drawing import Drawing, time_columns
from dashboard.words import label, powers
from engine.sweep.rows import Row
from engine.times import Time
from engine.util.arrays import Floats
from engine.util.errors import InputError


def _summary(row: Row) -> str:
    times = ", ".join(f"{name} {powers(row.times[f'{name}_sweeps'])}" for name in ("median", "mean"))
    again = "".join(f" To repeat them: {command}" for command in row.commands[:2])
    return f"{row.runs:,} runs, {times} sweeps. {powers(row.warning)}{again}"


def left_out(settings: int) -> str:
    return f"{len(SERIES)} of the {settings} settings are drawn." if settings > len(SERIES) else ""


def _draw(table: Table | None) -> Drawing:
    rows = [(row, row.ecdf) for row in (table.rows if table else ()) if row.ecdf is not None]
    if table is None or not rows:
        raise InputError("Upload a CSV of runs to fill this figure.")
    shown = rows[: len(SERIES)]
    drawing = Drawing(f"Sampled · {table.source}", " ".join(_summary(row) for row, _ in shown))
    drawing.note = f"{drawing.note} {left_out(len(rows))}".strip()
    repeated = len({row.point for row, _ in shown}) < len(shown)  # in files of several seeds
    curves: dict[str, tuple[Floats, Floats]] = {}
    for row, corners in shown:
        name = label(row.point.setting) + (f", seed {row.seed}" if repeated and row.seed is not None else "")
        curves[f"{name} ({len(curves) + 1})" if name in curves else name] = corners
    draw_ecdfs(drawing, curves)
    drawing.table = {
        "setting": [name for name, (x, _) in curves.items() for _ in x],
        **time_columns("sweeps", [Time(time) for x, _ in curves.values() for time in x.tolist()]),
        "share_finished": [share for _, y in curves.values() for share in y.tolist()],
    }
    return drawing


RUNS = TableFigure(
    name="runs",
    title="The uploaded runs",
    caption="The share of runs that had reached consensus by each time.",
    draw=_draw,
    layers=("lines",),
    lines_of_python=lambda table: [code.call("plots.runs", repr(table.source))],
)
