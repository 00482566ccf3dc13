"""The figures of the tab for sweeps."""

from typing import TYPE_CHECKING, Any

from dashboard.figures import sweeps, uploaded_runs
from dashboard.figures.sweep_table import NAMES, Table
from dashboard.state import State
from engine.parsing import read_choice
from engine.sweep.reader import PathLike, each_path, read_paths
from engine.sweep.tables import rows_of
from engine.util.errors import InputError
from plurality.plots._common import figure

if TYPE_CHECKING:
    from pandas import DataFrame


def sweep(
    summary: "DataFrame",
    along: str | None = None,
    across: str | None = None,
    *,
    quantity: str = "mean_sweeps",
    kind: str = "curves",
    **held: object,
) -> Any:
    """The table of `Sweep.run` or `read_summary`, as "curves" or a "heatmap" over two of its axes.

    By default those are the two with the most values. Hold any other that has several, as in `N=150`.
    `quantity` is "mean_sweeps" (the best that the table has), "median_sweeps", "mean_sweeps_to_two" or
    "shortcut_probability".
    """
    table = Table("", tuple(rows_of(summary)))
    if len({row.point for row in table.rows}) != len(table.rows) or not table.rows:
        raise InputError("The table must have one row for each point: it is empty, or has several seeds.")
    fixed = {_axis("an axis that is held", name): _label(value) for name, value in held.items()}
    along, across = (name and _axis(role, name) for role, name in (("along", along), ("across", across)))
    varied = sorted(
        NAMES.keys() - {along, across, *fixed},
        key=lambda axis: (-len(table.values(axis)), list(NAMES).index(axis)),
    )
    along, across = along or varied.pop(0), across or varied.pop(0)
    if along == across or {along, across} & fixed.keys():
        raise InputError("along, across and what is held must all be different axes.")
    at: dict[str, str] = {}
    for axis in sorted(NAMES.keys() - {along, across}, key=lambda axis: (axis not in fixed, axis)):
        labels = [value.label for value in table.values(axis, at)]
        at[axis] = fixed.get(axis, labels[0])
        if at[axis] not in labels or (axis not in fixed and len(labels) > 1):
            raise InputError(
                f"Hold {axis} at one of its values, as in {axis}={labels[0]!r}: {', '.join(labels[:12])}."
            )
    definition = sweeps.FIGURES[read_choice("kind", kind, ("curves", "heatmap")) == "heatmap"]
    column = read_choice("quantity", quantity, list(State.param.quantity.objects))
    drawing = definition.draw(None, table, column, along, across, tuple(at.get(axis, "") for axis in NAMES))
    return figure(drawing, definition.kind, "")


def runs(path: PathLike) -> Any:
    """The ECDF of each setting in a CSV of runs."""
    (file,) = each_path(path)[:1]
    drawing = uploaded_runs.FIGURE.draw(None, Table(file.name, tuple(read_paths([file]).rows)))
    return figure(drawing, "chart", "")


def _axis(role: str, name: str) -> str:
    return read_choice(role, "eta" if name == "η" else name, list(NAMES))


def _label(value: object) -> str:
    return f"{value:.12g}" if isinstance(value, float) else "N" if value is None else str(value)
