"""Where a list divides, when commas and spaces may also stand inside its numbers."""

import re

from engine.parsing.numerals import tidy
from engine.parsing.text import bare

COMMAS = r" ?,[ ,]*"
SPACES = r" ?,? "
COMMAS_WITH_SPACES = r" ?, "
BOTH = r"[ ,]+"


def sections(raw: object) -> list[str]:
    """The tidy texts between the separators that no number holds: semicolons, bars, tabs and line ends."""
    texts = (tidy(text).strip(", ") for text in re.split(r"[;|\t\r\n]", bare(raw)))
    return [text for text in texts if text]


def divide(text: str, separator: str) -> list[str]:
    """The items, or none if this would cut the zeros off a number such as 1,000 or 0,05."""
    items = re.split(separator, text)
    padded = [bool(re.match(r"0\d", item)) for item in items]
    cuts = re.findall(separator, text)
    if not padded[0] and any(zero and len(cut) == 1 for zero, cut in zip(padded[1:], cuts, strict=True)):
        return []
    return items
