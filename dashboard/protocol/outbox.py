"""What a tab's page should show, and what of that has yet to be sent."""

import json
from collections.abc import Mapping
from typing import Any, Unpack, cast

from dashboard.protocol.encoding import encoded
from dashboard.protocol.messages import Flags, Message, Tables, Texts

_TABLES = frozenset(Tables.__annotations__)
_NOTHING = object()


class Outbox:
    def __init__(self) -> None:
        self._shown: dict[str, Any] = {}
        self._unsent: dict[str, Any] = {}
        self._notes: dict[str, None] = {}  # in order, and each once

    @property
    def shown(self) -> dict[str, Any]:
        """As the page has it."""
        return dict(json.loads(encoded(self._shown)))

    def show(self, **message: Unpack[Message]) -> None:
        """What stays on the page. It is sent only when it changes."""
        for kind, value in cast(dict[str, Any], message).items():
            if kind not in _TABLES:
                self._unsent |= _changes(self._shown, {kind: value})
            elif changed := _changes(self._shown.setdefault(kind, {}), value):
                self._unsent.setdefault(kind, {}).update(changed)

    def tell(self, **message: Unpack[Message]) -> None:
        """What has just happened. It is sent each time, and not kept."""
        for kind, value in cast(dict[str, Any], message).items():
            self._unsent[kind] = self._unsent.get(kind, {}) | value if kind in _TABLES else value

    def text(self, **texts: Unpack[Texts]) -> None:
        self.show(texts=texts)

    def flags(self, **flags: Unpack[Flags]) -> None:
        self.show(flags=flags)

    def note(self, sentences: list[str]) -> None:
        self._notes |= dict.fromkeys(sentences)

    def take(self) -> Message:
        if self._notes:
            self.tell(note=" ".join(self._notes))
        message, self._unsent, self._notes = self._unsent, {}, {}
        return cast(Message, message)


def _changes(shown: dict[str, Any], latest: Mapping[str, Any]) -> dict[str, Any]:
    """Bring `shown` up to date, and return the entries that differed."""
    changed = {
        name: value
        for name, value in latest.items()
        if (old := shown.get(name, _NOTHING)) is not value and old != value
    }
    shown |= changed
    return changed
