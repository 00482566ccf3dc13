"""How often a tab gets a frame. Under load frames become rarer; they are never queued."""

import time
from concurrent.futures import ThreadPoolExecutor

FASTEST = 1 / 28
IDLE = 0.1
_SHARE = 0.72  # of the server's thread
_MAX_COST = 0.012

FRAME_THREAD = ThreadPoolExecutor(1, "plurality-frames")
"""Advances the watched runs, so that a frame never waits behind a long job."""


class Pacer:
    """Spaces the frames of all playing tabs so that the server's thread keeps time for input and arrivals.

    It is made, and used, on that thread.
    """

    def __init__(self) -> None:
        self._playing: set[int] = set()
        self._cost = 0.002  # of a frame, in seconds on the server's thread
        self._frames, self._busy = 0, time.thread_time()

    def note(self, tab: int, playing: bool) -> None:
        (self._playing.add if playing else self._playing.discard)(tab)
        self._frames += playing
        if self._frames >= 30:
            busy = time.thread_time()
            self._cost += 0.3 * (min(_MAX_COST, (busy - self._busy) / self._frames) - self._cost)
            self._frames, self._busy = 0, busy

    @property
    def interval(self) -> float:
        return max(FASTEST, len(self._playing) * self._cost / _SHARE)

    @property
    def draws_per_frame(self) -> int:
        """The most that one watched run may compute for one frame: about 5 ms when it is alone."""
        return 1_200_000 // max(1, len(self._playing) // 2)


PACER = Pacer()
