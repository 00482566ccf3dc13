"""Text as it was meant, whatever encoded it or pasted it."""

import codecs
import re
import unicodedata
from collections.abc import Iterable

from engine.util.errors import InputError, clipped

_BOMS = (
    *((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8-sig")),
    *((codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16")),
)
_LOOKALIKES = {
    "-": "−",
    "'": "‘’‚‛′ʼ´٬",
    '"': "“”„‟″«»",
    ",": "،、",
    ".": "٫。",
    ";": "؛",
    "%": "٪",
    "/": "⁄∕",
}
_ASCII = {other: sign for sign, others in _LOOKALIKES.items() for other in others}
_BY_CATEGORY = {"Zs": " ", "Zl": "\n", "Zp": "\n", "Cf": "", "Pd": "-"}
_FLAGS = dict.fromkeys(("1", "true", "yes", "on"), True) | dict.fromkeys(("0", "false", "no", "off"), False)


def decode(data: bytes) -> str:
    """The text of a file in UTF-8, UTF-16 or UTF-32, or failing those in Windows' Western code page."""
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("This is a workbook, a document or an archive: save it as CSV or plain text.")
    encoding = next((name for bom, name in _BOMS if data.startswith(bom)), None)
    if encoding is None and b"\0" in data[:200]:
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        # Names and numbers are ASCII, so a wrong guess at the code page can only garble prose.
        text = data.decode(encoding or "cp1252", errors="replace")
    return text.replace("\ufeff", "").rstrip("\0\x1a")


def plain(text: str) -> str:
    """With ASCII digits, spaces, dashes and quotes, nothing invisible, and no space at either end."""
    return (text if text.isascii() else re.sub(r"[^\0-\x7f]", lambda found: _plain(found[0]), text)).strip()


def _plain(character: str) -> str:
    # Not NFKC, which would turn 10⁸ into 108.
    if character.isdecimal():
        return str(int(character))
    if "！" <= character <= "～":
        return unicodedata.normalize("NFKC", character)
    return _ASCII.get(character, _BY_CATEGORY.get(unicodedata.category(character), character))


def bare(raw: object) -> str:
    """One plain value, without the quotes or brackets that it was pasted in."""
    return plain("" if raw is None else str(raw)).lstrip("\"'`([{ ").rstrip("\"'`)]} ")


def read_choice(name: str, raw: object, choices: Iterable[str]) -> str:
    """The choice that `raw` names, in any letter case."""
    text, choices = bare(raw), list(choices)
    close = [choice for choice in choices if bare(choice).casefold().split() == text.casefold().split()]
    if text not in choices and len(close) != 1:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {clipped(text)!r}.")
    return text if text in choices else close[0]


def read_flag(name: str, raw: object) -> bool:
    """0 or 1, true or false, yes or no, on or off."""
    if (text := bare(raw)).lower() not in _FLAGS:
        raise InputError(f"{name} must be 0 or 1, not {clipped(text)!r}.")
    return _FLAGS[text.lower()]
