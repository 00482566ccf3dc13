"""Results, which go to standard output."""

import json
from collections.abc import Iterable, Mapping, Sequence

from engine.chain.fields import FIELDS, as_text, listed, unusual_options
from engine.chain.setting import Setting
from engine.sweep.point import Point
from engine.version import __version__


def print_json(model: Setting, fields: Mapping[str, object]) -> None:
    never = {"never": model.why_never is not None, "reason": model.why_never}
    head = dict.fromkeys(("p", "c", "N", "start")) | listed(model.values)  # the order of the first release
    head["agreement"] = model.agreement
    print(json.dumps({**head, **fields, **never, "version": __version__}, allow_nan=False))


def print_table(rows: Iterable[Sequence[object]], align: str = ">") -> None:
    """Plain columns that are never wrapped or cut, whatever the width of the terminal."""
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        print("  ".join(f"{cell:{align}{width}}" for cell, width in zip(row, widths, strict=True)).rstrip())


def point_columns(points: Sequence[Point]) -> tuple[str, ...]:
    """A table of plain points needs only p, c and N. Others leave out the options that no point uses."""
    if all(point.is_plain for point in points):
        return tuple(FIELDS)[:3]
    used = {name for point in points for name in unusual_options(point.values)}
    return tuple(name for name, field in FIELDS.items() if field.always_listed or name in used)


def point_cells(point: Point, columns: Sequence[str]) -> tuple[object, ...]:
    values = point.values
    return tuple(
        FIELDS[name].usual_word if values[name] is None else as_text(values[name]) or "?" for name in columns
    )
