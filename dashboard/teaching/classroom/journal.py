"""Keeps a class on disk, so that it outlives its server.

Each change is added to the file before any page hears of it, so whatever a page was told survives even a
killed server. When that fails, the teacher is told, and the whole file is written again as soon as possible.
"""

import logging
import os
import tempfile
import time
from collections.abc import Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path

from dashboard.teaching.classroom import lines
from dashboard.teaching.classroom.room import Room
from dashboard.teaching.lessons.lesson import Lesson

KEPT_FOR = 3 * 3600  # seconds from the server's last sign of life
_MOST_ADDED = 20 * 10**6  # bytes, after which the file is written again without the votes that were replaced
_log = logging.getLogger(__name__)


class Journal:
    """There is one for each port, as the teacher's link has the port in it."""

    def __init__(self, port: int) -> None:
        state = os.environ.get("XDG_STATE_HOME") or os.path.expanduser("~/.local/state")
        self.path = Path(state).absolute() / "plurality" / f"class-{port}.jsonl"
        self.resumed = False
        # It says that the journal lacks some changes. It is empty, so even a full disk may have room for it.
        self._marker = self.path.with_suffix(".incomplete")
        self._room = Room("")
        self._move_to: Path | None = None  # for a file that could not all be read, and is still in the way
        self._lines = self._size = self._added = 0

    def open(self, link: str, afresh: bool, lessons: Mapping[str, Lesson]) -> Room:
        """The class that was kept, or else a new one."""
        self._forget_old_classes()
        self._room, self.resumed, self._move_to = Room(link), False, None
        if not afresh and (warning := self._read()):
            self._room.warn(warning)
        self._room.replace_lost_copies(lessons)
        self._rewrite()
        self._room.record = self._add
        return self._room

    def check(self) -> None:
        """Try again after a failure. It is also a sign of life, for a class in which nothing changes."""
        with suppress(OSError):
            os.utime(self.path)
            if not self._room.unsaved and self.path.stat().st_size == self._size:
                return
        self._rewrite()

    def _forget_old_classes(self) -> None:
        with suppress(OSError):
            for file in self.path.parent.glob("class-*"):
                with suppress(OSError):
                    # The marker is not touched, and lasts as long as its journal does.
                    dated = file.with_suffix(".jsonl") if file.with_suffix(".jsonl").exists() else file
                    if time.time() - dated.stat().st_mtime > KEPT_FOR:
                        file.unlink()

    def _read(self) -> str:
        """Rebuild the room as far as the file goes. Returns a warning if that is not all of it."""
        try:
            found = self.path.stat()
            if hasattr(os, "getuid") and found.st_uid != os.getuid():
                raise OSError(0, "it belongs to another user")
            if time.time() - found.st_mtime > KEPT_FOR:
                return ""
            data = self.path.read_bytes()
        except (FileNotFoundError, NotADirectoryError):
            return ""
        except OSError as error:
            return self._set_aside(f"cannot be read ({error.strerror}), so this is a new class")
        new_key = self._room.key
        self.resumed, whole = lines.replay(data, self._room)
        if not self.resumed:
            return self._set_aside(f"is {'damaged' if data.strip() else 'empty'}, so this is a new class")
        if not whole:
            link = ", and the teacher's link is a new one" if self._room.key == new_key else ""
            return self._set_aside(
                f"is damaged. The class goes on with all that could be read. Some votes may be missing{link}"
            )
        if self._marker.exists():
            return (
                "Before the restart, the class could not be saved for a time. Its last votes may be missing."
            )
        return ""

    def _set_aside(self, problem: str) -> str:
        names = (self.path.with_name(f"{self.path.stem}-damaged-{number}.jsonl") for number in count(1))
        self._move_to = next(name for name in names if not os.path.lexists(name))
        return f"The file of the last class {problem}. The old file is kept as {self._move_to}."

    def _add(self, *call: object) -> None:
        if self._room.unsaved or self._added > _MOST_ADDED:
            return self._rewrite()
        line = lines.write(self._lines, call)
        try:
            # Never a new file, which would have the usual permissions and no key.
            flags = os.O_WRONLY | os.O_APPEND | getattr(os, "O_BINARY", 0)
            with open(os.open(self.path, flags), "ab") as file:
                if file.tell() != self._size:
                    raise OSError(0, "another program has changed it")
                file.write(line)
        except OSError:
            return self._rewrite()
        self._lines, self._size, self._added = (
            self._lines + 1,
            self._size + len(line),
            self._added + len(line),
        )

    def _rewrite(self) -> None:
        written = [lines.write(number, call) for number, call in enumerate(self._room.calls())]
        try:
            self._replace(data := b"".join(written))
        except OSError as error:
            with suppress(OSError):
                self._marker.touch(0o600)
            self._report(
                f"The class is not being saved in {self.path.parent} ({error.strerror}). It goes on, and "
                "saving resumes when it can. Until then, a restart would lose the latest votes."
            )
        else:
            self._lines, self._size, self._added = len(written), len(data), 0
            with suppress(OSError):
                self._marker.unlink()
            self._report("")

    def _replace(self, data: bytes) -> None:
        """With a new file, which only its owner can read."""
        self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        handle, partial = tempfile.mkstemp(prefix="class-", dir=self.path.parent)
        try:
            with open(handle, "wb") as file:
                file.write(data)
                file.flush()
                os.fsync(handle)
            if self._move_to and os.path.lexists(self.path):
                os.replace(self.path, self._move_to)
            self._move_to = None
            os.replace(partial, self.path)
        finally:
            with suppress(OSError):
                os.unlink(partial)

    def _report(self, problem: str) -> None:
        if problem != self._room.unsaved:
            _log.warning(problem or "The class is being saved again, and nothing was lost.")
        self._room.unsaved = problem
