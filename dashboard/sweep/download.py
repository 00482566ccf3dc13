"""The folder of a sweep that ran here, as a zip. Each parcel is sent once the page has the one before."""

import base64
import re
from collections.abc import Iterator
from functools import partial

from dashboard.page.view import Action, Context, Message
from dashboard.sweep.tab import SweepTab
from engine.sweep.archive import zipped
from engine.util.errors import InputError
from engine.util.tasks import Task

_PARCEL = 2**20  # bytes, at least


class ZipButton:
    def __init__(self, context: Context, tab: SweepTab) -> None:
        self._context, self._tab = context, tab
        self._source: Iterator[float | bytes] | None = None
        self._token = object()  # names the jobs of one zip
        self._name, self._sent, self._received, self._progress = "", 0, 0, 0.0
        self.actions: dict[str, Action] = {"zip": self._ask, "parcel": self._next, "cancel-zip": self._cancel}

    def refresh(self) -> bool:
        outbox = self._context.outbox
        if self._source is not None and self._sent == self._received:
            job = self._context.jobs.ask((self._token, self._sent), partial(_parcel, self._source))
            self._progress = max(self._progress, job.progress)
            if job.done and job.error:
                self._source = None
                outbox.note([f"The zip was not written. {job.error}"])
            elif job.done:
                data, last = job.result
                outbox.once("parcel", f"{self._name}.zip", {"data": data, "number": self._sent, "last": last})
                self._source, self._sent = None if last else self._source, self._sent + 1
        outbox.flags(zipping=self._source is not None)
        outbox.text(zipping=f"{self._progress:.0%}")
        return False

    def _ask(self, message: Message) -> None:
        if not (drawn := self._tab.table and self._tab.table.drawn):
            raise InputError("There is a folder to save only once a sweep or a preview has finished here.")
        self._name, self._token = folder_name(self._context.state.sweep_out), object()
        self._source, self._sent, self._received, self._progress = zipped(self._name, *drawn), 0, 0, 0.0

    def _next(self, message: Message) -> None:
        self._received = self._sent

    def _cancel(self, message: Message) -> None:
        self._source = None


def folder_name(out: str) -> str:
    """The last part of the path, as any system can unpack it."""
    last = re.split(r"[/\\]", out.rstrip("/\\"))[-1]
    return re.sub(r'[\0-\x1f<>:"|?*]', "_", last).strip(". ") or "sweep"


def _parcel(source: Iterator[float | bytes]) -> Task[tuple[str, bool]]:
    """The next bytes in base64, and whether they are the last."""
    data, last = b"", True
    for news in source:
        if not isinstance(news, bytes):
            yield news
        elif len(data := data + news) >= _PARCEL:
            last = False
            break
    return base64.b64encode(data).decode(), last
