"""Reads the block of data at the end of a saved file. assets/page/js/lessons/work/file.js writes it."""

import base64
import json
import re
from dataclasses import fields
from typing import Any

from dashboard.teaching.homework.work import Answer, Work
from engine.util.errors import InputError

FORMAT = 2
START = re.compile(r"\[Plurality\s+data,\s+format\s+(\d{1,9})[^\]]{0,200}\]")
END = re.compile(r"\[End\s+of\s+Plurality\s+data\]")
_EDITED = "The text was edited after it was saved. These are the answers as they were saved."


def read(version: int, encoded: str, readable: str) -> Work | None:
    """None if the block is damaged. `readable` is the text above it."""
    if version > FORMAT:
        raise InputError(f"it is in format {version}, which needs a later version of Plurality")
    try:
        data = json.loads(base64.b64decode(re.sub(r"\s", "", encoded), validate=True))
        texts = {name: _typed(data[name], str) for name in ("student", "date", "title", "words")}
        answers = tuple(
            Answer(**{field.name: _typed(each[field.name], field.type) for field in fields(Answer)})
            for each in data["answers"]
        )
        edited = readable.strip() and data["checksum"] != _checksum(readable)
    except (ValueError, LookupError, TypeError, RecursionError):
        return None
    return Work(**texts, answers=answers, note=_EDITED if edited else "")


def _typed(value: Any, kind: Any) -> Any:
    if type(value) is not kind:
        raise TypeError
    # A browser can hold half of a surrogate pair, which no file can.
    return value.encode(errors="replace").decode() if isinstance(value, str) else value


def _checksum(text: str) -> int:
    total = 0
    for letter in re.findall("[A-Za-z0-9]", text):
        total = (31 * total + ord(letter)) % 1_000_000_007
    return total
