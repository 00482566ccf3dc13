"""Cells and numbers from a CSV file as spreadsheets save it, in any language."""

import csv
import io
import re
from collections.abc import Callable, Iterable
from decimal import Decimal

from engine.chain.fields import field_name
from engine.parsing import numerals, plain
from engine.util.errors import InputError

Line = tuple[int, tuple[str, ...]]  # tuples, which the garbage collector need not visit


def column_name(cell: str) -> str:
    return field_name(re.sub(r"[\s_-]+", "_", plain(cell).lower()))


def table(text: str, is_header: Callable[[list[str]], bool]) -> list[Line]:
    """The header and the non-empty rows below it, with their line numbers. Empty if no header is found."""
    lines = io.StringIO(text, newline=None).readlines()
    for skipped, line in enumerate(lines[:100]):
        for delimiter in ",;\t|":
            (_, cells), *_ = _rows([line[:20_000]], delimiter, 0) or [(0, ())]
            if is_header([column_name(cell) for cell in cells]):
                return _rows(lines[skipped:], delimiter, skipped)
    return []


def _rows(lines: list[str], delimiter: str, skipped: int) -> list[Line]:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [(skipped + reader.line_num, tuple(map(str.strip, row))) for row in reader]
    except csv.Error as error:
        raise InputError(f"Line {skipped + reader.line_num} is not valid CSV: {error}.") from None
    return [row for row in rows if any(row[1]) and row[1] != ("```",)]


def number(cell: str, mark: str) -> Decimal | None:
    """The value of a cell if `mark` is the decimal mark, or None if it is not a number then."""
    return numerals.number(numerals.tidy(cell).removeprefix("'"), mark)


def decimal_mark(cells: Iterable[tuple[int, str]]) -> str:
    """'.' or ',', from the cells that can be read in only one way. Never a guess."""
    proof: dict[str, tuple[int, str]] = {}
    doubtful = None
    for line, cell in cells:
        if ("," not in cell or "," in proof) and ("." not in cell or "." in proof):
            continue
        point, comma = number(cell, "."), number(cell, ",")
        if (point is None) != (comma is None):
            proof.setdefault("," if point is None else ".", (line, cell))
        elif point != comma:
            doubtful = doubtful or (line, cell)
    if len(proof) == 2:
        raise InputError(
            "The file mixes decimal points (line {}: {!r}) with decimal commas (line {}: {!r}); "
            "use one of them throughout.".format(*proof["."], *proof[","])
        )
    if doubtful and not proof:
        raise InputError(
            "Line {}: {!r} could have a decimal mark or a thousands separator, and nothing else in the "
            "file says which; save it without thousands separators.".format(*doubtful)
        )
    return next(iter(proof), ".")
