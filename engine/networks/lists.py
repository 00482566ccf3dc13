"""Links from a list of them: the rows of a file, or a DataFrame."""

import re
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from engine.networks.columns import columns_of, header_among, named_ends
from engine.networks.links import Links, links_of
from engine.networks.rows import NUMBER, Row, Table
from engine.util.errors import InputError, clipped

_MOST_COLUMNS = 200


def from_rows(table: Table) -> Links:
    rows, notes, header = table.rows, list(table.notes), None
    if (place := header_among(rows)) is not None:
        header, rows = rows[place], [row for row in rows[place + 1 :] if row != rows[place]]
        notes += ["the title"] if place else []
        notes.append(f"the header {clipped(', '.join(header))!r}")
    elif named_ends(table.commented):
        header = table.commented
    if header is None:
        rows = _without_preamble(rows, notes)
    if not rows:
        raise InputError("It has a header, but no links.")
    width = max(map(len, rows))
    if header and width == len(header) + 1 and len(rows[0]) == width:  # R names no column for its rows' names
        header = ("", *header)
    columns = [[row[at] if at < len(row) else "" for row in rows] for at in range(min(width, _MOST_COLUMNS))]
    (one, other), weight = columns_of(header, columns)
    _refuse_stray_names(rows, header, columns, max(one, other))
    ends = _without_decimal_zeros(columns[one], columns[other])
    return _links(
        ends, None if weight is None else columns[weight], notes, more=width > 2 + (weight is not None)
    )


def _without_preamble(rows: list[Row], notes: list[str]) -> list[Row]:
    """A title, or a first row that gives the numbers of agents and of links."""
    while len(rows) > 2 and _is_a_title(rows[0], rows[1:]):
        notes.append(f"the title {clipped(' '.join(rows[0]))!r}")
        rows = rows[1:]
    first, rest = rows[0], rows[1:]
    if (
        len(rest) > 2
        and 2 <= len(first) <= 3
        and all(map(str.isdecimal, first))
        and int(first[-1]) == len(rest)
    ):
        agents = {cell for row in rest for cell in row[:2]}
        may_be_a_link = len(first) == len(rest[0]) and set(first[:2]) <= agents
        if set(first[:-1]) == {str(len(agents))} and not may_be_a_link:
            notes.append("the first row, which gives its size")
            return rest
    return rows


def _is_a_title(row: Row, below: list[Row]) -> bool:
    """A lone cell that names no agent, or words of another width above agents who have numbers."""
    usual = below[len(below) // 2]
    if len(row) == 1 < len(usual):
        return not any(row[0] in other for other in below)
    are_numbered = all(NUMBER.fullmatch(cell) for other in (usual, *below[4:999]) for cell in other[:2])
    return are_numbered and not NUMBER.fullmatch(row[0]) and len(row) != len(usual)


def _refuse_stray_names(
    rows: list[Row], header: Row | None, columns: Sequence[Sequence[str]], last: int
) -> None:
    """A name with a blank or a comma in it, and no quotes, has spilt into a cell that other rows lack."""
    for place in range(len(header) if header else last + 1, len(columns)):
        spilt = next((row for row in rows if len(row) > place and not NUMBER.fullmatch(row[place])), None)
        if spilt and (header or "" in columns[place]):
            raise InputError(
                f"The line {clipped(' '.join(spilt))!r} has more cells than the others. "
                "Put quotes around a name that has a blank or a comma."
            )


def _without_decimal_zeros(*columns: Sequence[str]) -> list[Sequence[str]]:
    """pandas writes a column of whole numbers as 7.0 if a cell was empty, and the other column as 7."""
    have_them = [all(re.fullmatch(r"(\d+\.0)?", cell) for cell in column) for column in columns]
    if sum(have_them) != 1:
        return list(columns)
    return [[cell[:-2] for cell in own] if has else own for own, has in zip(columns, have_them, strict=True)]


def from_frame(frame: Any) -> Links:
    """Of pandas. The agents keep the values that they have there."""
    if frame.empty:
        raise InputError("This table has no links.")
    header = list(map(str, frame.columns))
    cells = [
        frame.iloc[:, at].astype(object).where(frame.iloc[:, at].notna(), "").tolist()
        for at in range(len(header))
    ]
    texts = [[_as_text(cell) for cell in column] for column in cells]
    is_unnamed = header == [str(at) for at in range(len(header))]
    (one, other), weight = columns_of(None if is_unnamed else header, texts)
    ends = [
        [int(cell) if isinstance(cell, float) and cell.is_integer() else cell for cell in cells[at]]
        for at in (one, other)
    ]
    return _links(
        ends, None if weight is None else texts[weight], [], more=len(header) > 2 + (weight is not None)
    )


def _as_text(cell: object) -> str:
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)


def _links(
    ends: Sequence[Sequence[Hashable]], weights: Sequence[str] | None, notes: list[str], more: bool
) -> Links:
    """A row with one name, or with a weight of zero, still names its agents."""
    one, other = ends
    names = [name for name in dict.fromkeys([*one, *other]) if name != ""]
    position = {name: place for place, name in enumerate(names)} | {"": -1}
    pairs = np.column_stack(
        [np.fromiter(map(position.get, column), np.int64, len(one)) for column in (one, other)]
    )
    kept = (pairs >= 0).all(axis=1)
    if incomplete := np.count_nonzero(~kept):
        notes.append(f"{incomplete:,} row{'s' if incomplete > 1 else ''} with only one name")
    if weights is not None:
        zeros = {
            cell for cell in set(weights) if NUMBER.fullmatch(cell) and not float(cell.replace(",", "."))
        }
        is_zero = np.fromiter(map(zeros.__contains__, weights), bool, len(weights))
        notes += ["weights", *([f"{np.count_nonzero(is_zero):,} of weight zero"] if zeros else [])]
        kept &= ~is_zero
    return links_of(names, pairs[kept], notes=[*notes, *(["other columns"] if more else [])])
