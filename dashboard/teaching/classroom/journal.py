"""Keeps a class on disk, so that it outlives its server.

The first line holds the teacher's key, and each later one a call that changed the room, in JSON. A line is
written before its page hears of the change, so whatever a page was told survives even a killed server.
"""

import json
import logging
import os
import tempfile
import time
from contextlib import suppress
from pathlib import Path

from dashboard.teaching.classroom.room import CHANGES, Room

KEPT_FOR = 3 * 3600  # seconds from the server's last sign of life
_MAX_BYTES = 50 * 10**6  # a day's votes of a large class take about one


class Journal:
    """There is one for each port, as the teacher's link has the port in it."""

    def __init__(self, port: int) -> None:
        state = os.environ.get("XDG_STATE_HOME") or os.path.expanduser("~/.local/state")
        self.path = Path(state).absolute() / "plurality" / f"class-{port}.jsonl"
        self.resumed = False

    def open(self, link: str, afresh: bool) -> Room:
        """The class that was kept, or else a new one."""
        self._forget_old_classes()
        room, calls = (None, []) if afresh else self._replay(link)
        self.resumed, room = room is not None, room or Room(link)
        try:
            self._begin([json.dumps({"key": room.key}), *calls])
        except OSError as error:
            _warn(f"cannot be kept in {self.path.parent} ({error.strerror})")
        else:
            room.record = lambda *call: self._append(room, json.dumps(call))
        return room

    def touch(self) -> None:
        """A sign of life, for a class in which nothing changes for a while."""
        with suppress(OSError):
            os.utime(self.path)

    def _forget_old_classes(self) -> None:
        with suppress(OSError):
            for file in self.path.parent.glob("class-*"):
                if time.time() - file.stat().st_mtime > KEPT_FOR:
                    file.unlink()

    def _replay(self, link: str) -> tuple[Room | None, list[str]]:
        """As far as the lines make sense: a power cut may leave the last one half written."""
        try:
            found = self.path.stat()
            if hasattr(os, "getuid") and found.st_uid != os.getuid():
                raise ValueError("it belongs to another user")
            if time.time() - found.st_mtime > KEPT_FOR:
                return None, []
            first, *lines = self.path.read_text(encoding="utf-8", errors="replace").splitlines()
            room = Room(link, str(json.loads(first)["key"]))
        except (FileNotFoundError, NotADirectoryError):
            return None, []
        except (OSError, ValueError, TypeError, KeyError) as error:
            logging.getLogger(__name__).warning("The last class, in %s, is unreadable: %s", self.path, error)
            return None, []
        calls = []
        with suppress(ValueError, TypeError, KeyError, AssertionError):
            for line in lines:
                name, *arguments = json.loads(line)
                getattr(room, CHANGES[CHANGES.index(name)])(*arguments)
                calls.append(line)
        return room, calls

    def _begin(self, lines: list[str]) -> None:
        """In a new file, which only its owner can read."""
        self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        handle, partial = tempfile.mkstemp(prefix="class-", dir=self.path.parent)
        with open(handle, "w", encoding="utf-8") as file:
            file.writelines(f"{line}\n" for line in lines)
        os.replace(partial, self.path)

    def _append(self, room: Room, line: str) -> None:
        try:
            # Never a new file, which would have the usual permissions and no key.
            with open(os.open(self.path, os.O_WRONLY | os.O_APPEND), "a", encoding="utf-8") as file:
                if file.tell() > _MAX_BYTES:
                    raise OSError(0, "it has grown too large")
                file.write(f"{line}\n")
        except OSError as error:
            room.record = lambda *call: None
            _warn(f"can no longer be kept in {self.path} ({error.strerror})")


def _warn(problem: str) -> None:
    logging.getLogger(__name__).warning("The class %s. It goes on, but a restart may lose it.", problem)
