"""JSON, in which what many tabs are sent is encoded only once."""

import base64
import json
import secrets
import zlib
from dataclasses import dataclass
from typing import Generic, TypedDict, TypeVar

from engine.util.arrays import Array

T = TypeVar("T")
_PLACEHOLDER = secrets.token_hex(16)  # which no user's text holds


@dataclass(frozen=True)
class Encoded(Generic[T]):
    """A value as its JSON. It may stand anywhere in a message, and the page gets the value."""

    text: str

    @staticmethod
    def of(value: T) -> "Encoded[T]":
        return Encoded(encoded(value))


def encoded(value: object) -> str:
    ready: list[str] = []

    def set_aside(part: Encoded[object]) -> str:
        ready.append(part.text)
        return _PLACEHOLDER

    text = json.dumps(value, allow_nan=False, separators=(",", ":"), default=set_aside)
    around = text.split(f'"{_PLACEHOLDER}"')
    return "".join(before + part for before, part in zip(around, [*ready, ""], strict=True))


class Packed(TypedDict):
    """A table of bytes, deflated and in base64."""

    shape: list[int]
    deflated: str


def packed(rows: Array) -> Packed:
    """Runs of equal bytes are all that this looks for, which is quick."""
    deflater = zlib.compressobj(1, strategy=zlib.Z_RLE)
    data = deflater.compress(rows.tobytes()) + deflater.flush()
    return {"shape": list(rows.shape), "deflated": base64.b64encode(data).decode()}
