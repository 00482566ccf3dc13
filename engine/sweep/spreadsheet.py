"""Cells and numbers from a CSV file as spreadsheets save it, in any language."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterable
from decimal import Decimal

from engine.errors import InputError

Line = tuple[int, list[str]]

_BOMS = (
    *((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8-sig")),
    *((codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16")),
)
_NOISE = str.maketrans({"−": "-", **dict.fromkeys(" \u00a0\u202f\u2009'’")})
_NUMBER = {
    mark: re.compile(
        rf"[+-]?((\d+|[1-9]\d{{0,2}}(\{group}\d{{2,3}})*\{group}\d{{3}})(\{mark}\d*)?|\{mark}\d+)(e[+-]?\d{{1,6}})?%?"
    )
    for mark, group in ((".", ","), (",", "."))
}


def decode(data: bytes) -> str:
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("This is a workbook or an archive, not a CSV file: save the sheet as CSV.")
    encoding = next((name for bom, name in _BOMS if data.startswith(bom)), None)
    if encoding is None and b"\0" in data[:200]:
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        # Names and numbers are ASCII, so a wrong guess at the code page can only garble a note.
        text = data.decode(encoding or "cp1252", errors="replace")
    return text.replace("\ufeff", "").rstrip("\0\x1a")


def column_name(cell: str) -> str:
    return re.sub(r"[\s_-]+", "_", cell.strip().lower())


def table(text: str, is_header: Callable[[list[str]], bool]) -> list[Line]:
    """The header and the non-empty rows below it, with their line numbers. Empty if no header is found."""
    lines = io.StringIO(text, newline=None).readlines()
    for skipped, line in enumerate(lines[:100]):
        for delimiter in ",;\t|":
            (_, cells), *_ = _rows([line[:20_000]], delimiter, 0) or [(0, [])]
            if is_header([column_name(cell) for cell in cells]):
                return _rows(lines[skipped:], delimiter, skipped)
    return []


def _rows(lines: list[str], delimiter: str, skipped: int) -> list[Line]:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [(skipped + reader.line_num, [cell.strip() for cell in row]) for row in reader]
    except csv.Error as error:
        raise InputError(f"Line {skipped + reader.line_num} is not valid CSV: {error}.") from None
    return [row for row in rows if any(row[1])]


def number(cell: str, mark: str) -> Decimal | None:
    """The value of a cell if `mark` is the decimal mark, or None if it is not a number then."""
    text = cell.translate(_NOISE).lower()
    if text in ("inf", "infinity", "∞"):
        return Decimal("inf")
    if not _NUMBER[mark].fullmatch(text):
        return None
    value = Decimal(text.rstrip("%").replace("," if mark == "." else ".", "").replace(",", "."))
    return value / 100 if text.endswith("%") else value


def decimal_mark(cells: Iterable[tuple[int, str]]) -> str:
    """'.' or ',', from the cells that can be read in only one way. Never a guess."""
    proof: dict[str, tuple[int, str]] = {}
    doubtful = None
    for line, cell in cells:
        if "," not in cell and ("." in proof or "." not in cell):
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
