"""Links from an adjacency matrix, and whether a table is one."""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np

from engine.networks.links import MAX_LINKS, Links, links_of, require_size
from engine.networks.rows import NUMBER, Row
from engine.util.arrays import Array, Floats
from engine.util.errors import InputError

_NO_LINK = ("", "-", "na", "nan", "false")
_TITLE_ROWS = 3


class Square(NamedTuple):
    values: Floats
    names: Sequence[Hashable] | None

    @property
    def is_surely_a_matrix(self) -> bool:
        """A list of n links with n columns is square too, but has neither names on top nor only 0 and 1."""
        return self.names is not None or len(self.values) > 5 or bool(np.isin(self.values, (0, 1)).all())

    @property
    def may_be_a_matrix(self) -> bool:
        return self.is_surely_a_matrix or len(self.values) > 3 or not self.values.diagonal().any()


def from_matrix(matrix: Any, names: Sequence[Hashable] | None = None) -> Links:
    """Of SciPy or numpy. Without names, the agents are numbered from 0."""
    from scipy.sparse import coo_matrix

    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"An adjacency matrix must be square, not {' by '.join(map(str, matrix.shape))}.")
    require_size(matrix.shape[0], 0)
    cells = coo_matrix(matrix, copy=True)
    cells.sum_duplicates()
    kept = (cells.data != 0) & (cells.data == cells.data)
    rows, columns = cells.row[kept].astype(np.int64), cells.col[kept].astype(np.int64)
    if len(rows) > 2 * MAX_LINKS + matrix.shape[0]:
        require_size(0, (len(rows) - matrix.shape[0]) // 2)
    # Each link is there twice, which is no repeat.
    codes = np.unique(np.minimum(rows, columns) * matrix.shape[0] + np.maximum(rows, columns))
    pairs: Array = np.column_stack(np.divmod(codes, matrix.shape[0]))
    one_way = 2 * len(codes) - np.count_nonzero(rows == columns) > len(rows)
    notes = ["directions"] if one_way else []
    notes += ["weights"] if (cells.data[kept] != 1).any() else []
    return links_of(range(matrix.shape[0]) if names is None else names, pairs, notes=notes)


def square_in(rows: list[Row]) -> Square | None:
    """The table as a square of numbers, with names above it, beside it, both or neither."""
    width = max(map(len, rows[:2000]))
    if len(rows) > width + 1 + _TITLE_ROWS and width < 2000:
        return None
    for title in range(min(_TITLE_ROWS + 1, len(rows) - 1)):
        if square := _named_square(rows[title:]) or _plain_square(rows[title:]):
            return square
        if len(rows[title]) == width:
            break
    return None


def _named_square(rows: list[Row]) -> Square | None:
    """With names above and beside it. The corner may have a word, be empty, or be missing."""
    top, *body = rows
    beside, above = [row[0] for row in body], list(top[-len(body) :])
    if (
        len(top) - len(body) not in (0, 1)
        or not len(body) == len(set(beside)) > 1
        or set(above) != set(beside)
    ):
        return None
    if top[0] and max(map(len, body)) <= len(body):
        return None
    if (values := _numbers([row[1:] for row in body], len(body))) is None:
        return None
    if top[0] and all(map(NUMBER.fullmatch, top)) and len(top) > len(body) and len(body) < 5:
        return None  # so small a table of numbers matches by chance
    column_of = {name: place for place, name in enumerate(above)}
    return Square(values[:, [column_of[name] for name in beside]], beside)


def _plain_square(rows: list[Row]) -> Square | None:
    """With names on one side at most."""
    count, width = len(rows), max(map(len, rows))
    if width == count and (values := _numbers(rows, count)) is not None:
        return Square(values, None)
    names, values = None, None
    if width == count - 1:
        names, values = rows[0], _numbers(rows[1:], width)
    elif width == count + 1:
        names, values = tuple(row[0] for row in rows), _numbers([row[1:] for row in rows], count)
    if names is None or values is None or not len(values) == len(set(names)) > 1:
        return None
    # A header above a short list of links looks much the same, so the numbers must look like a matrix too.
    is_regular = not values.diagonal().any() and np.array_equal(values, values.T)
    return Square(values, names) if len(values) > 5 or (len(values) > 2 and is_regular) else None


def _numbers(rows: Sequence[Row], width: int) -> Floats | None:
    """An empty cell is 0. None if any cell is not a number."""
    values, known = np.zeros((len(rows), width)), dict.fromkeys(_NO_LINK, 0.0) | {"true": 1.0}
    for place, row in enumerate(rows):
        for cell in set(row) - known.keys():
            if cell.lower() not in known and not NUMBER.fullmatch(cell):
                return None
            known[cell] = known[cell.lower()] if cell.lower() in known else float(cell.replace(",", "."))
        if len(row) > width:
            return None
        values[place, : len(row)] = [known[cell] for cell in row]
    return values
