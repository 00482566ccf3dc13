"""Saves figures in a process of its own, which starts on first use and ends after a long rest.

Matplotlib is not thread-safe and holds the GIL, and HoloViews takes seconds to import.
"""

import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from subprocess import PIPE
from typing import IO, Protocol, cast

from dashboard.jobs.pool import Pool, Work
from dashboard.paths import PACKAGE
from dashboard.protocol import actions
from dashboard.render.drawing.sheet import Sheet
from engine.util.errors import LimitError

_IDLE = 600  # seconds
_LONGEST = 120  # seconds for one file, which leaves time to start the process on a slow machine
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
            answer = self._ask(self._process, pickle.dumps((sheet, form)))
            self._timer = _later(_IDLE, self._rest)
        if isinstance(answer, Exception):
            raise answer
        return answer

    def _ask(self, process: subprocess.Popen[bytes], request: bytes) -> bytes | Exception:
        """A process that fails is replaced at the next request, so only this file is lost."""
        requests, answers = cast(IO[bytes], process.stdin), cast(IO[bytes], process.stdout)
        began, watchdog = time.monotonic(), _later(_LONGEST, process.kill)
        try:
            requests.write(request)
            requests.flush()
            return cast(bytes | Exception, pickle.load(answers))
        except (OSError, EOFError, pickle.UnpicklingError):
            self._stop()
            if time.monotonic() - began >= _LONGEST:
                return LimitError(f"Drawing it took more than {_LONGEST} seconds.")
            return LimitError("The process that was drawing it stopped. Try again.")
        finally:
            watchdog.cancel()

    def _rest(self) -> None:
        with self._lock:
            self._stop()

    def _stop(self) -> None:
        if self._process is not None:
            self._process.kill()
            self._process.communicate()
        self._process = None


def _later(seconds: float, function: Callable[[], None]) -> threading.Timer:
    timer = threading.Timer(seconds, function)
    timer.daemon = True
    timer.start()
    return timer


_PROCESS = _RenderProcess()


def saved(sheet: Sheet, form: str) -> Work:
    """The file's bytes."""
    yield _WAITING
    return _PROCESS.render(sheet, form)
