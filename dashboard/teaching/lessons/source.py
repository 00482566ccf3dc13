"""TOML as a teacher saves it from a word processor or Notepad."""

import codecs
import json
import re
import tomllib
from typing import Any

from dashboard.teaching.lessons.mistakes import diagnose, with_plain_headers
from engine.parsing import decode, plain
from engine.util.errors import InputError

_OPENING, _CLOSING = '"“”„«»', '"“”»«'
_PIECE = re.compile(
    rf"""(?P<kept>\#.*|\"\"\"(?:\\.|[^\\])*?\"\"\"(?!")|'''[\s\S]*?''')
    |[{_OPENING}]{{3}}\n?(?P<long>[\s\S]*?)[{_CLOSING}]{{3}}
    |(?P<straight>(?:"(?:\\.|[^"\\\n])*"|'[^'\n]*')(?=\s*(?:[,\]}}\#=.]|$)))
    |^(?P<key>[^\S\n]*\w+[^\S\n]*=[^\S\n]*)[{_OPENING}‘‚'](?P<line>.*)[{_CLOSING}’‘'][^\S\n]*$(?<!["“”]{{2}})
    |[{_OPENING}‘‚'](?P<short>.*?)[{_CLOSING}’‘'](?=\s*(?:[,\]}}\#]|$))
    |=[^\S\n]*(?P<bare>[^\s{_OPENING}‘‚'\[{{\#].*?)(?=\s*(?:,\s*[^\W\d]\w*\s*=|,?\s*}}|\#|$))
    |(?P<other>[^\x00-\x7f])""",
    re.VERBOSE | re.MULTILINE,
)


def decoded(data: bytes) -> str:
    if not data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) and b"\0" not in data:
        try:
            data.decode()
        except UnicodeDecodeError:  # its words would be garbled by a wrong guess at the code page
            raise InputError("it is not in UTF-8: choose that encoding when you save it") from None
    text = re.sub(r"\r{1,3}\n|\r", "\n", decode(data))
    text = re.sub(r"\A\s*```\w*$|^```\s*\Z", "", text, flags=re.MULTILINE)  # as copied from a page
    if text.startswith("{\\rtf"):
        raise InputError("it is in rich text format: save it as plain text")
    return text


def parse(text: str) -> dict[str, Any]:
    """Fractions stay text, for the reader of typed numbers: `runs = 2.000` must not become 2."""
    text = with_plain_headers(text)
    try:
        return tomllib.loads(text, parse_float=str)
    except tomllib.TOMLDecodeError:
        mended = _PIECE.sub(_mended, text)
    try:
        return tomllib.loads(mended, parse_float=str)
    except tomllib.TOMLDecodeError as error:
        raise diagnose(text, str(error)) from None


def _mended(piece: re.Match[str]) -> str:
    """Curly quotes become straight, and an unquoted value such as 0,25 or 60% becomes text."""
    for name in ("long", "line", "short", "bare"):
        if piece[name] is not None:
            lead = "= " if name == "bare" else plain(piece["key"] or "")
            return lead + json.dumps(piece[name], ensure_ascii=False) + "\n" * piece[0].count("\n")
    return plain(piece[0]).replace("η", "eta") if piece["other"] else piece[0]
