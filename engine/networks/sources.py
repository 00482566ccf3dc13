"""Links from whatever a user has. Only the commands and Python may call what opens a file."""

import gzip
import io
import os
import warnings
import zlib
from collections.abc import Iterator, Set
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from engine.networks.graphs import from_graph, from_graph_file
from engine.networks.links import MAX_LINKS, Links, require_size
from engine.networks.lists import from_frame, from_rows
from engine.networks.matrices import from_matrix, square_in
from engine.networks.rows import table_of
from engine.parsing import decode
from engine.util.errors import InputError, LimitError, shown

FORMS = ("auto", "links", "matrix")
MAX_BYTES = 400 * 10**6


def links_from(source: Any, form: str = "auto") -> Links:
    """`form` says whether a table is a list of links or a matrix."""
    if isinstance(source, str | os.PathLike):
        try:
            return from_text(text_of(Path(source)), form)
        except InputError as error:
            raise type(error)(f"{source}: {error}") from None
    if hasattr(source, "is_multigraph"):
        return from_graph(source)
    if hasattr(source, "tocoo"):
        return from_matrix(source)
    import pandas

    if hasattr(source, "to_dicts"):  # of polars
        source = pandas.DataFrame(source.to_dict(as_series=False))
    if isinstance(source, Set | Iterator):  # such as a graph's edges
        source = list(islice(source, 2 * MAX_LINKS + 1))
        require_size(0, (len(source) + 1) // 2)
    if isinstance(source, list | tuple | np.ndarray) and np.ndim(np.array(source, object)) == 2:
        source = pandas.DataFrame(source)
    if not isinstance(source, pandas.DataFrame):
        raise InputError(
            "network must be a family such as 'small-world', a file, a networkx graph, a SciPy matrix or a "
            f"DataFrame of links, not {shown(source)}."
        )
    if form == "links" or (form == "auto" and not _is_a_matrix(source)):
        return from_frame(source)
    if set(source.index) == set(source.columns):
        source = source[source.index]
    return from_matrix(_numbers_of(source), source.index.tolist())


def _is_a_matrix(frame: Any) -> bool:
    if len(frame) != len(frame.columns) or set(frame.index) != set(frame.columns):
        return False
    if frame.index.tolist() != list(range(len(frame))):
        return True
    square = (
        square_in([tuple(map(str, row)) for row in frame.to_numpy().tolist()[:6]]) if len(frame) < 6 else None
    )
    return len(frame) > 5 or (square is not None and _read_as_a_matrix(square))


def _numbers_of(frame: Any) -> Any:
    try:
        return frame.to_numpy(float, na_value=0)
    except (TypeError, ValueError):
        raise InputError("An adjacency matrix must hold only numbers.") from None


def text_of(path: Path) -> str:
    try:
        with path.expanduser().open("rb") as file:
            return text_in(file, MAX_BYTES)
    except OSError as error:
        raise InputError(f"It cannot be read: {error.strerror or error}.") from None


def text_in(file: io.BufferedReader, most_bytes: int) -> str:
    """It may be packed with gzip."""
    try:
        opened: Any = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file
        data = opened.read(most_bytes + 1)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"It cannot be read: {error}.") from None
    if len(data) > most_bytes:
        raise LimitError(f"It is larger than the limit of {most_bytes // 10**6} MB.")
    return decode(data)


def from_text(text: str, form: str = "auto") -> Links:
    if text.startswith("%%MatrixMarket"):
        return _from_matrix_market(text)
    if (links := from_graph_file(text)) is not None:
        return links
    if "\0" in text[:10_000] or text.lstrip().startswith(("{", "[", "<", "digraph ", "graph ", "%PDF")):
        raise InputError("It is none of a list of links, a matrix, GraphML, GEXF, GML and Pajek.")
    table = table_of(text)
    square = None if form == "links" else square_in(table.rows)
    if square is not None and (form == "matrix" or _read_as_a_matrix(square)):
        return from_matrix(square.values, square.names or list(map(str, range(len(square.values)))))
    is_wide = len(table.rows[-1]) > 5 and {*table.rows[-1][1:], *table.rows[len(table.rows) // 2][1:]} <= {
        "0",
        "1",
    }
    if form == "matrix" or (is_wide and form == "auto"):
        raise InputError(
            "A matrix must be a square of numbers, with the same names above it and beside it, or none."
        )
    return from_rows(table)


def _read_as_a_matrix(square: Any) -> bool:
    if square.may_be_a_matrix and not square.is_surely_a_matrix:
        raise InputError(
            "It could be a matrix or a list of links. Say which, with --network-form matrix or links, or in "
            "Python with read_network(…, form=…). A header of source,target also marks a list."
        )
    return bool(square.is_surely_a_matrix)


def _from_matrix_market(text: str) -> Links:
    """Its agents are numbered from 1."""
    from scipy.io import mminfo, mmread

    try:
        rows, _, entries, *_ = mminfo(io.BytesIO(data := text.encode()))
        require_size(rows, entries // 2)
        with warnings.catch_warnings(
            action="ignore", category=DeprecationWarning
        ):  # either of its types will do
            matrix = mmread(io.BytesIO(data))
    except InputError:
        raise
    except (ValueError, TypeError) as error:
        raise InputError(f"It looks like Matrix Market, but cannot be read as that: {error}.") from None
    return from_matrix(matrix, [str(agent + 1) for agent in range(rows)])
