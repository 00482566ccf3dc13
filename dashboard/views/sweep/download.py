"""The folder of a sweep that ran here, as a zip. Each chunk is made once the one before is on its way."""

import re
from collections.abc import Iterator
from functools import partial
from pathlib import PurePosixPath, PureWindowsPath

from dashboard.protocol import actions
from dashboard.views.context import Context
from dashboard.views.sweep.tab import SweepTab
from engine.sweep.archive import zipped
from engine.util.errors import InputError
from engine.util.tasks import Task

_CHUNK = 2**20  # bytes, at least


class ZipButton:
    def __init__(self, context: Context, tab: SweepTab) -> None:
        self._context, self._tab = context, tab
        self._source: Iterator[float | bytes] | None = None
        self._token = object()  # names the jobs of one zip
        self._name, self._chunks, self._progress = "", 0, 0.0
        context.on(actions.Zip, self._ask)
        context.on(actions.CancelZip, self._cancel)
        context.on(actions.CancelDownloads, self._cancel)

    def refresh(self) -> bool:
        context, outbox = self._context, self._context.outbox
        if self._source is not None:
            job = context.jobs.ask((self._token, self._chunks), partial(_chunk, self._source))
            self._progress = max(self._progress, job.progress)
            if job.done and job.error:
                self._source = None
                outbox.note([f"The zip was not written. {job.error}"])
            elif job.done and context.downloads.idle:
                data, last = job.result
                context.downloads.add(f"{self._name}.zip", data, first=not self._chunks, last=last)
                self._source, self._chunks = None if last else self._source, self._chunks + 1
        outbox.flags(zipping=self._source is not None)
        outbox.text(zipping=f"{self._progress:.0%}")
        return False

    def _ask(self, action: actions.Zip) -> None:
        if not (drawn := self._tab.table and self._tab.table.drawn):
            raise InputError("There is a folder to save only once a sweep or a preview has finished here.")
        out = self._context.state.sweep_out
        inside = path_in_zip(out)
        self._name, self._token = inside.name, object()
        self._source, self._chunks, self._progress = zipped(str(inside), *drawn), 0, 0.0
        if inside != PurePosixPath(out):
            self._context.outbox.note(
                [f"The zip holds the folder {inside}. The command looks for it at {out}."]
            )

    def _cancel(self, action: object) -> None:
        self._source = None


def path_in_zip(out: str) -> PurePosixPath:
    """The folder where the command will look for it, in names that any system can unpack.

    A zip cannot lead out of the place where it is unpacked, so such a path keeps only its last part.
    """
    path = PureWindowsPath(out)  # which takes either slash
    leads_out = path.anchor or ".." in path.parts or out.startswith("~")
    parts = [path.name] if leads_out or not path.parts else path.parts
    return PurePosixPath(*(re.sub(r'[\0-\x1f<>:"|?*]', "_", part).rstrip(". ") or "sweep" for part in parts))


def _chunk(source: Iterator[float | bytes]) -> Task[tuple[bytes, bool]]:
    """The next bytes, and whether they are the last."""
    data, last = b"", True
    for yielded in source:
        if not isinstance(yielded, bytes):
            yield yielded
        elif len(data := data + yielded) >= _CHUNK:
            last = False
            break
    return data, last
