"""Saves figures in a process of its own, which starts on first use and ends after a long rest.

Matplotlib is not thread-safe and holds the GIL, and HoloViews takes seconds to import.
"""

import os
import pickle
import subprocess
import sys
import threading
from subprocess import PIPE
from typing import IO, Protocol, cast

from dashboard.jobs.pool import Pool, Work
from dashboard.paths import PACKAGE
from dashboard.protocol import actions
from dashboard.render.drawing.sheet import Sheet

_IDLE = 600  # seconds
# Ctrl-C is for the server, whose end closes our input.
_START = (
    "import signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); sys.path.insert(0, sys.argv[1]); "
    "from dashboard.render.export.files import main; main()"
)
_WAITING = Pool(1)


class Source(Protocol):
    """A figure on a page."""

    def sheet(self, action: actions.Save) -> Work:
        """Takes what is on screen now, and returns the work that makes a `Sheet` of it on any thread."""

    def python(self, action: actions.Save) -> str: ...


class _RenderProcess:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None
        self._timer: threading.Timer | None = None

    def render(self, sheet: Sheet, form: str) -> bytes:
        with self._lock:
            if self._timer is not None:
                self._timer.cancel()
            if self._process is None or self._process.poll() is not None:
                command = [sys.executable, "-P", "-c", _START, str(PACKAGE.parent)]
                environment = os.environ | {"MPLBACKEND": "agg"}
                self._process = subprocess.Popen(command, env=environment, stdin=PIPE, stdout=PIPE)
            requests, answers = cast(IO[bytes], self._process.stdin), cast(IO[bytes], self._process.stdout)
            requests.write(pickle.dumps((sheet, form)))
            requests.flush()
            answer: bytes | Exception = pickle.load(answers)
            self._timer = threading.Timer(_IDLE, self._rest)
            self._timer.daemon = True
            self._timer.start()
        if isinstance(answer, Exception):
            raise answer
        return answer

    def _rest(self) -> None:
        with self._lock:
            if self._process is not None:
                self._process.communicate()
            self._process = None


_PROCESS = _RenderProcess()


def saved(sheet: Sheet, form: str) -> Work:
    """The file's bytes."""
    yield _WAITING
    return _PROCESS.render(sheet, form)
