"""One channel between a tab's state and its HTML controls.

The controls are native elements, so they have names, work by keyboard and cost the server nothing to
build. What the server shows travels as text, which the page never reads as markup.
"""

from collections import deque
from collections.abc import Callable
from typing import Any

from bokeh.document import Document
from panel.custom import JSComponent
from panel.models.esm import ESMEvent

_INBOX = 64


class Bridge(JSComponent):
    """Keeps what the page should show, and sends only what changed. It is the document's first root."""

    _esm = "export function render({model}) { window.plurality.connect(model) }"

    def __init__(self, on_message: Callable[[], None]) -> None:
        super().__init__(width=0, height=0, margin=0)
        self._on_message = on_message
        self._inbox: deque[dict[str, Any]] = deque(maxlen=_INBOX)
        self._shown: dict[tuple[str, str], object] = {}
        self._outgoing: dict[str, dict[str, object]] = {}

    def root_in(self, document: Document) -> Any:
        """As `server_doc` does, but without the extra roots that it adds."""
        model = self._documents[document] = self.get_root(document, preprocess=False)
        document.on_session_destroyed(self._server_destroy)
        return model

    def _handle_msg(self, data: object) -> None:
        if isinstance(data, dict):
            self._inbox.append(data)
            self._on_message()

    def received(self) -> list[dict[str, Any]]:
        return [self._inbox.popleft() for _ in range(len(self._inbox))]

    def show(self, kind: str, name: str, value: object) -> None:
        """`kind` names the handler in assets/page/js/bridge.js."""
        if (kind, name) not in self._shown or self._shown[kind, name] != value:
            self._shown[kind, name] = value
            self.once(kind, name, value)

    def once(self, kind: str, name: str, value: object) -> None:
        self._outgoing.setdefault(kind, {})[name] = value

    def text(self, **slots: str) -> None:
        for name, value in slots.items():
            self.show("text", name, value)

    def flags(self, **flags: object) -> None:
        for name, value in flags.items():
            self.show("flag", name, value)

    def note(self, sentences: list[str]) -> None:
        if sentences:
            self.once("note", "note", " ".join(sentences))

    def download(self, name: str, text: str) -> None:
        self.once("download", name, text)

    def repeat_all(self) -> None:
        for (kind, name), value in self._shown.items():
            self.once(kind, name, value)

    def flush(self, document: Document) -> bool:
        if not self._outgoing:
            return False
        outgoing, self._outgoing = self._outgoing, {}
        document.callbacks.send_event(ESMEvent(model=document.roots[0], data=outgoing))
        return True
