"""The figures of the tab for sweeps."""

import textwrap
from typing import TYPE_CHECKING, Any

from dashboard.figures import sweeps, uploaded_runs
from dashboard.figures.sweep_quantities import rows_with
from dashboard.figures.sweep_table import NAMES, Table
from dashboard.render.drawing.drawing import Drawing
from dashboard.state import QUANTITIES
from engine.chain.field_kinds import Option
from engine.chain.fields import FIELDS, as_text, field_name
from engine.parsing import read_choice
from engine.sweep.frames import lines_of, number_in, row_of
from engine.sweep.reader import PathLike, each_path, read_paths
from engine.sweep.rows import TIMES, TRUE_TIMES
from engine.sweep.tables import warn_of
from engine.util.errors import InputError
from plurality.plots._common import figure

if TYPE_CHECKING:
    from pandas import DataFrame

_NOTE_WIDTH = 70  # characters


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
    `quantity` is "mean_sweeps" (the best that the table has), any other column, or "speed_up" or
    "median_speed_up": the time with two opinions over that with c, by the best mean or by the median.
    """
    whole, column = _table(summary, quantity)
    table = rows_with(whole, column)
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
        if not (labels := [value.label for value in table.values(axis, at)]):
            break  # no row has this quantity, and the figure says why
        at[axis] = fixed.get(axis, labels[0])
        if at[axis] not in labels or (axis not in fixed and len(labels) > 1):
            raise InputError(
                f"Hold {axis} at one of its values, as in {axis}={labels[0]!r}: {', '.join(labels[:12])}."
            )
    definition = (
        sweeps.CURVES if read_choice("kind", kind, ("curves", "heatmap")) == "curves" else sweeps.HEATMAP
    )
    drawing = definition.draw(whole, column, along, across, *(at.get(axis, "") for axis in NAMES))
    return figure(_with_note(drawing), definition.kind, "")


def runs(path: PathLike) -> Any:
    """The ECDF of each setting in a CSV of runs, or in all that match a pattern such as "task-*.csv"."""
    files = each_path(path)
    rows, gaps = read_paths(files)
    warn_of(gaps)
    if not all(row.ecdf for row in rows):
        raise InputError(f"{path} is a sweep or its summary, not a CSV of runs: plots.sweep draws it.")
    drawing = uploaded_runs.RUNS.draw(
        Table(files[0].name if len(files) == 1 else f"{len(files)} files", tuple(rows))
    )
    drawing.note = uploaded_runs.left_out(len(rows))
    return figure(_with_note(drawing), "chart", "")


def _table(summary: object, quantity: str) -> tuple[Table, str]:
    """The rows, and the name of the quantity. A column that we do not know is taken as it stands."""
    lines = lines_of(summary)
    present = {name for line in lines for name in line}
    known = (*TIMES, *TRUE_TIMES, "shortcut_probability")
    is_own = quantity in present and quantity not in known
    if not is_own and quantity not in known:
        try:
            quantity = read_choice("quantity", quantity, list(QUANTITIES.values()))
        except InputError as error:
            raise InputError(f"{error} It may also be a column of the table that has numbers.") from None
    if quantity in ("mean_sweeps", "speed_up") and not is_own:  # a mean that the user has emptied
        column = "mean_sweeps" if "mean_sweeps" in present else "log10_mean_sweeps"
        lines = [line for line in lines if column in line]
    rows = tuple(row_of(line, present) for line in lines)
    if len({row.point for row in rows}) != len(rows) or not rows:
        raise InputError("The table must have one row for each point: it is empty, or has several seeds.")
    if not is_own:
        return Table("", rows), quantity
    values = {row.point: number_in(line, quantity) for row, line in zip(rows, lines, strict=True)}
    return Table("", rows, columns={quantity: values}), quantity


def _with_note(drawing: Drawing) -> Drawing:
    """The page has the note under the figure. Here it goes with the title."""
    note = drawing.note.replace("--true-means", "true_means=True")
    drawing.method = "\n".join([drawing.method, *textwrap.wrap(note, _NOTE_WIDTH)])
    return drawing


def _axis(role: str, name: str) -> str:
    return read_choice(role, field_name(name), list(NAMES))


def _label(axis: str, value: object) -> str:
    if value is None:
        return FIELDS[axis].usual_word
    if isinstance(option := FIELDS[axis], Option):
        value = option.at_any_size(value) or option.usual_word
    return f"{value:.12g}" if isinstance(value, float) else as_text(value)
