"""Files on their way to the page. assets/page/js/page/downloads.js puts them together.

A file goes in parts, each when the page has the one before, so other messages never wait long behind it.
"""

import base64
import time
from collections import deque
from dataclasses import dataclass

from dashboard.protocol import actions
from dashboard.protocol.outbox import Outbox

_SMALLEST, _LARGEST = 2**14, 2**19  # bytes in a part
_SECONDS = 0.5  # that a part should take


@dataclass
class _Chunk:
    name: str
    data: bytes
    first: bool
    last: bool
    sent: int = 0


class Downloads:
    def __init__(self, outbox: Outbox) -> None:
        self._outbox = outbox
        self._chunks: deque[_Chunk] = deque()
        self._size = _SMALLEST
        self._sent_at: float | None = None  # of the part that is on its way

    @property
    def idle(self) -> bool:
        return not self._chunks

    def add(self, name: str, data: str | bytes, first: bool = True, last: bool = True) -> None:
        """A whole file, or one chunk of a file that is still being made."""
        self._chunks.append(_Chunk(name, data.encode() if isinstance(data, str) else data, first, last))
        self._send()

    def next_part(self, action: actions.NextPart) -> None:
        if self._sent_at is not None:
            quick = time.monotonic() - self._sent_at < _SECONDS
            self._size = min(_LARGEST, 2 * self._size) if quick else max(_SMALLEST, self._size // 2)
        self._sent_at = None
        self._send()

    def cancel(self, action: actions.CancelDownloads) -> None:
        self._chunks.clear()

    def _send(self) -> None:
        if self._sent_at is not None or not self._chunks:
            return
        chunk = self._chunks[0]
        start, chunk.sent = chunk.sent, min(len(chunk.data), chunk.sent + self._size)
        if ended := chunk.sent == len(chunk.data):
            self._chunks.popleft()
        self._sent_at = time.monotonic()
        self._outbox.tell(
            download={
                "name": chunk.name,
                "data": base64.b64encode(chunk.data[start : chunk.sent]).decode(),
                "first": chunk.first and start == 0,
                "last": chunk.last and ended,
                "done": chunk.sent / max(1, len(chunk.data)) if chunk.first and chunk.last else None,
            }
        )
