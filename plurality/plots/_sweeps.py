"""The figures of the tab for sweeps."""

from typing import TYPE_CHECKING, Any

from dashboard.figures import sweeps, uploaded_runs
from dashboard.figures.sweep_table import NAMES, Table
from dashboard.state import QUANTITIES
from engine.chain.fields import FIELDS, as_text, field_name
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
    named = {_axis("an axis that is held", name): value for name, value in held.items()}
    fixed = {axis: _label(axis, value) for axis, value in named.items()}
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
    definition = (
        sweeps.CURVES if read_choice("kind", kind, ("curves", "heatmap")) == "curves" else sweeps.HEATMAP
    )
    column = read_choice("quantity", quantity, list(QUANTITIES.values()))
    drawing = definition.draw(table, column, along, across, *(at.get(axis, "") for axis in NAMES))
    return figure(drawing, definition.kind, "")


def runs(path: PathLike) -> Any:
    """The ECDF of each setting in a CSV of runs."""
    (file,) = each_path(path)[:1]
    drawing = uploaded_runs.RUNS.draw(Table(file.name, tuple(read_paths([file]).rows)))
    return figure(drawing, "chart", "")


def _axis(role: str, name: str) -> str:
    return read_choice(role, field_name(name), list(NAMES))


def _label(axis: str, value: object) -> str:
    if value is None:
        return FIELDS[axis].usual_word
    return f"{value:.12g}" if isinstance(value, float) else as_text(value)
