"""How often a tab gets a frame. Under load frames become rarer; they are never queued."""

from concurrent.futures import ThreadPoolExecutor
from typing import Any

FASTEST = 1 / 30
IDLE = 0.1
_SHARE = 0.45  # of the server's time that frames may take
_MAX_UNANSWERED = 3

FRAME_THREAD = ThreadPoolExecutor(1, "plurality-frames")
"""Advances the watched runs, so that a frame never waits behind a long job."""


class Pacer:
    """Shares the server's time equally among the tabs that are playing."""

    def __init__(self) -> None:
        self.playing: set[int] = set()
        self._cost = 0.002

    def record(self, seconds: float) -> None:
        self._cost += 0.02 * (min(seconds, 0.02) - self._cost)

    @property
    def interval(self) -> float:
        return max(FASTEST, len(self.playing) * self._cost / _SHARE)

    @property
    def draws_per_frame(self) -> int:
        """The most that one watched run may compute for one frame: about 5 ms when it is alone."""
        return 1_200_000 // max(1, len(self.playing) // 2)


PACER = Pacer()


class Line:
    """The socket to one browser. A ping follows each frame, and its pong shows that the frame arrived.

    Bokeh has no public view of this, so the private names that it takes are all in this class.
    """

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
        return any(c._ping_count - 1 - c._socket.latest_pong >= _MAX_UNANSWERED for c in self._connections())

    def mark(self) -> None:
        for connection in self._connections():
            if connection._socket.ws_connection and not connection._socket.ws_connection.is_closing():
                connection.send_ping()
