"""A CSV that holds people's own words, and is safe to open in a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

from engine.parsing import plain


def as_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    writer = csv.writer(text := io.StringIO(), lineterminator="\n")
    writer.writerow(header)
    writer.writerows([_as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    return "\ufeff" + text.getvalue()  # the mark makes Excel read accents


def _as_text(cell: str) -> str:
    """So that no spreadsheet takes it for a formula, even one that splits cells at semicolons or tabs."""
    cell = re.sub(r"([;\t\n]\s*\"?)(?=[=+@]|-\S)", r"\1'", re.sub(r"\r\n?", "\n", cell))
    return "'" + cell if plain(cell).startswith(("=", "+", "-", "@")) else cell
