"""What a tab's page should show, and what of that has yet to be sent. All of it is plain JSON.

Text travels as text, and the page never reads it as markup.
"""

import base64
import zlib
from typing import Any

from engine.util.arrays import Array

News = dict[str, dict[str, Any]]
"""By kind, then by name. The page's scripts listen for each kind with `on(kind, …)`."""


class Outbox:
    def __init__(self) -> None:
        self.shown: News = {}
        self._unsent: News = {}

    def show(self, kind: str, name: str, value: object) -> None:
        """Sent only when it changes."""
        shown = self.shown.setdefault(kind, {})
        if name not in shown or (shown[name] is not value and shown[name] != value):
            shown[name] = value
            self.once(kind, name, value)

    def once(self, kind: str, name: str, value: object) -> None:
        self._unsent.setdefault(kind, {})[name] = value

    def text(self, **slots: str) -> None:
        for name, value in slots.items():
            self.show("text", name, value)

    def flags(self, **flags: object) -> None:
        for name, value in flags.items():
            self.show("flag", name, value)

    def note(self, sentences: list[str]) -> None:
        if sentences:
            earlier = self._unsent.get("note", {}).values()
            self.once("note", "note", " ".join(dict.fromkeys([*earlier, *sentences])))

    def download(self, name: str, text: str) -> None:
        self.once("download", name, text)

    def take(self) -> News:
        news, self._unsent = self._unsent, {}
        return news


def packed(rows: Array) -> dict[str, Any]:
    """A table of bytes, deflated. Runs of equal bytes are all that it looks for, which is quick."""
    deflater = zlib.compressobj(1, strategy=zlib.Z_RLE)
    data = deflater.compress(rows.tobytes()) + deflater.flush()
    return {"shape": list(rows.shape), "deflated": base64.b64encode(data).decode()}
