"""Saves a figure as a file, or gives the Python that draws it."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

from dashboard.fields import setting_of
from dashboard.jobs.pool import SOON, Work
from dashboard.protocol import actions
from dashboard.render.export.saving import Source, saved
from dashboard.views.availability import unavailable
from dashboard.views.context import Context
from dashboard.views.live.panes import PANES
from engine.sweep.recipes import with_files
from engine.util.errors import InputError

_MOST = 8  # files that one tab may be waiting for


class SaveMenu:
    def __init__(self, context: Context, sources: Mapping[str, Source]) -> None:
        self._context, self._sources = context, sources
        self._asked: dict[Callable[[], Work], str] = {}  # with the name of its file
        self._lost: list[str] = []  # A note replaces the one before, so each names all that were lost.
        context.on(actions.Save, self._ask)

    def refresh(self) -> bool:
        context = self._context
        for work, name in list(self._asked.items()):
            if (job := context.jobs.ask(work, work, SOON)).done:
                del self._asked[work]
                if job.error:
                    self._lost.append(f"{name} was not saved. {job.error}")
                    context.outbox.note(list(self._lost))
                else:
                    context.downloads.add(name, job.result)
        if not self._asked:
            self._lost.clear()
        context.outbox.flags(saving=bool(self._asked))
        return False

    def _ask(self, action: actions.Save) -> None:
        if (source := self._sources.get(action.figure)) is None or len(action.zoom) not in (0, 4):
            raise InputError("There is no such figure.")
        self._context.networks.require(self._context.values["network"])
        hidden = unavailable(setting_of(self._context.values))
        reasons = hidden.figures | {PANES[name].file: why for name, why in hidden.panes.items()}
        if action.figure in reasons:
            raise InputError(reasons[action.figure])
        if action.form == "python":
            self._context.outbox.tell(python=with_files(source.python(action), self._context.networks.files))
        elif len(self._asked) >= _MOST:
            raise InputError("Wait for the figures that are being saved.")
        else:
            self._asked[partial(_file, source.sheet(action), action)] = (
                f"plurality-{action.figure}.{action.form}"
            )


def _file(sheet: Work, action: actions.Save) -> Work:
    return (yield from saved(replace((yield from sheet), zoom=action.zoom or None), action.form))
