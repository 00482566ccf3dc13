"""The one model of a tab's Bokeh document: JSON goes up in one property, and down in the other.

The plots are documents of their own, which the browser fills. So a tab costs the server next to
nothing, and the same plots work with no server at all. assets/page/js/server/connection.js is the other end.
"""

import json
from collections.abc import Callable
from typing import Any

from bokeh.core.properties import String
from bokeh.document import Document
from bokeh.model import DataModel

from dashboard.page.outbox import News


class Wire(DataModel):
    up = String()
    down = String()


class Channel:
    """Each text is [number, content]. The number makes it differ from the last, so that it is sent."""

    def __init__(self, document: Document, receive: Callable[[Any], None]) -> None:
        self._wire, self._sent = Wire(name="wire"), 0
        self._wire.on_change("up", lambda name, old, new: receive(json.loads(new)[1]))
        document.add_root(self._wire)

    def send(self, news: News) -> None:
        """Needs the document's lock, which its callbacks hold."""
        if news:
            self._sent += 1
            self._wire.down = json.dumps([self._sent, news], allow_nan=False, separators=(",", ":"))
