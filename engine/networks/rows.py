"""A text file as rows of cells, whatever parts the cells."""

import csv
import io
import re
from collections.abc import Iterable
from typing import NamedTuple

from engine.networks.links import MAX_LINKS
from engine.util.errors import InputError, LimitError

Row = tuple[str, ...]
NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?")
_DATA_OF_NETWORKX = re.compile(r"[ \t,;]+\{[^{}\n]*\}[ \t]*$", re.MULTILINE)
_WEIGHT_IN_DATA = re.compile(r"""['"]weight['"]: *(?:np\.\w+\()?([-+\d.eE]+)""")
_SAMPLE = 500  # lines


class Table(NamedTuple):
    """`notes` say what was set aside. `commented` is the last comment above the rows: perhaps a header."""

    rows: list[Row]
    notes: list[str]
    commented: Row = ()


def table_of(text: str) -> Table:
    """Empty rows, and empty cells at the end of a row, are left out."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if (
        text.count("\n") > 2 * MAX_LINKS + 10_000
        and len(re.findall(r"\n(?=.)", text)) > 2 * MAX_LINKS + 10_000
    ):
        raise LimitError(
            f"A network may have {MAX_LINKS:,} links, and this file has over twice as many lines."
        )
    notes: list[str] = []
    if "{" in text:
        text, notes = _without_data(text)
    if " -" in text:
        text = re.sub(r" +(?:--|->|<->) +", "\t", text)
    lines = [line for line in text.split("\n") if line.strip(" \t,;|") and not line.startswith("sep=")]
    if not lines:
        raise InputError(
            "It is empty. A network's file has a line for each link, with the two agents' names."
        )
    has_marks = "#" in text or "%" in text
    marked = [has_marks and line.lstrip().startswith(("#", "%")) for line in lines]
    plain = [line for line, is_marked in zip(lines, marked, strict=True) if not is_marked]
    delimiter = _delimiter((plain or lines)[:_SAMPLE] + plain[_SAMPLE:][-_SAMPLE:])
    rows = _split(plain, delimiter)
    if len(plain) == len(lines):
        return Table(rows, notes)
    if not rows or any(cell.startswith("#") and cell[1:2].strip() for row in rows for cell in row[1:2]):
        # The names are hashtags, so only a # with a blank after it begins a comment.
        return Table(
            _split((line for line in lines if not re.match(r"\s*(%|#\s|#$)", line)), delimiter), notes
        )
    above = [lines[marked.index(False) - 1].lstrip("#% \t")] if marked[0] else []
    comments = len(lines) - len(plain)
    notes.append(f"{comments:,} comment line{'s' if comments > 1 else ''}")
    return Table(rows, notes, *_split(above, delimiter))


def _without_data(text: str) -> tuple[str, list[str]]:
    """networkx writes a link as 1 2 {'weight': 3}. One of weight zero becomes a note, and no link."""
    weights: list[float] = []

    def line_without_data(line: str) -> str:
        if not (data := _DATA_OF_NETWORKX.search(line)):
            return line
        if weight := _WEIGHT_IN_DATA.search(data[0]):
            weights.append(float(weight[1]) if NUMBER.fullmatch(weight[1]) else 1)
            return line[: data.start()] if weights[-1] else ""
        return line[: data.start()]

    text = "\n".join(map(line_without_data, text.split("\n")))
    zeros = weights.count(0)
    return text, (["weights"] if weights else []) + ([f"{zeros:,} of weight zero"] if zeros else [])


def _delimiter(sample: list[str]) -> str:
    """A blank stands for any mix of blanks and tabs."""
    bare = [re.sub(r'"[^"]*"', "x", line).rstrip() for line in sample]

    def holds_for_most(matches: Iterable[object]) -> bool:
        return 2 * sum(map(bool, matches)) > len(bare)

    has_gaps = any("\t\t" in line or line.startswith("\t") for line in bare)
    if not has_gaps and holds_for_most(
        len(words) > 1 and all(map(NUMBER.fullmatch, words)) for words in map(str.split, bare)
    ):
        return " "
    for delimiter in "\t;|":
        if holds_for_most(delimiter in line for line in bare):
            return delimiter
    decimal_weights = holds_for_most(re.fullmatch(r"[^\s,]+ +[^\s,]+ +\d+(,\d+)?", line) for line in bare)
    return "," if not decimal_weights and 2 * sum("," in line for line in bare) >= len(bare) else " "


def _split(lines: Iterable[str], delimiter: str) -> list[Row]:
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    reader = csv.reader(io.StringIO("\n".join(lines)), delimiter=delimiter, skipinitialspace=True)
    try:
        return [
            row if row[-1] else _trimmed(row) for cells in reader if (row := tuple(map(str.strip, cells)))
        ]
    except csv.Error as error:
        raise InputError(f"It cannot be read as a table: {error}.") from None


def _trimmed(row: Row) -> Row:
    return row[: max((place + 1 for place, cell in enumerate(row) if cell), default=1)]
