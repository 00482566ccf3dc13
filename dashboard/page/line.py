"""The socket to one browser.

Bokeh has no public way to send several changes as one message, or to tell whether a message has
arrived. The private names that this takes are all in this file, which is why Bokeh's version is pinned.
"""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any

from bokeh.core.serialization import Serializer
from bokeh.document import Document
from bokeh.document.events import (
    ColumnDataChangedEvent,
    ColumnsStreamedEvent,
    DocumentPatchedEvent,
    MessageSentEvent,
)
from bokeh.protocol.messages.patch_doc import patch_doc

_MAX_UNANSWERED = 3
_DATA_ONLY = (ColumnDataChangedEvent, ColumnsStreamedEvent, MessageSentEvent)


def _patch(document: Document, changes: list[Any]) -> Any:
    if document.models._new_models or not all(isinstance(change, _DATA_ONLY) for change in changes):
        return patch_doc.create(changes)
    # Bokeh would list every model of the document first, which is a fifth of the cost of a frame.
    known = {
        change.msg_data.model if isinstance(change, MessageSentEvent) else change.model for change in changes
    }
    serializer = Serializer(references=known)
    message = patch_doc(patch_doc.create_header(), {}, {"events": serializer.encode(changes)})
    message.add_buffers(*serializer.buffers)
    return message


class Line:
    def __init__(self, session_context: Any) -> None:
        self._context = session_context

    def _connections(self) -> list[Any]:
        session = self._context.session
        return [] if session is None else list(session._subscribed_connections)

    @property
    def connected(self) -> bool:
        return bool(self._connections())

    @property
    def behind(self) -> bool:
        """A ping follows each frame, and its pong shows that the frame has arrived."""
        return any(c._ping_count - 1 - c._socket.latest_pong >= _MAX_UNANSWERED for c in self._connections())

    @asynccontextmanager
    async def one_message(self, document: Document) -> AsyncIterator[None]:
        """Send the changes made inside together and in order, so that no frame is seen half done."""
        document.hold("collect")
        try:
            yield
        finally:
            held = document.callbacks._held_events
            changes = [event for event in held if isinstance(event, DocumentPatchedEvent)]
            held[:] = [event for event in held if not isinstance(event, DocumentPatchedEvent)]
            document.unhold()
        if changes and (connections := self._connections()):
            message = _patch(document, changes)
            for connection in connections:
                await _send(connection, message)


async def _send(connection: Any, message: Any) -> None:
    socket = connection._socket
    if _is_open(socket):
        if connection._ping_count < 3:
            socket.set_nodelay(True)  # or TCP holds frames back, to send them in pairs
        await socket.send_message(message)
    if _is_open(socket):
        connection.send_ping()


def _is_open(socket: Any) -> bool:
    return socket.ws_connection is not None and not socket.ws_connection.is_closing()
