"""The page's own way to a handout."""

from functools import partial

from dashboard.jobs import warmup
from dashboard.page.handout.plan import warnings_for
from dashboard.page.handout.recording import handout
from dashboard.protocol import actions
from dashboard.teaching.lessons.lesson import Lesson
from dashboard.views.context import Context
from engine.chain.setting import Setting


class HandoutButton:
    def __init__(self, context: Context, lessons: dict[str, Lesson]) -> None:
        self._context, self._lessons = context, lessons
        self._asked: tuple[str, Setting] | None = None
        context.on(actions.Handout, self._ask)
        context.on(actions.CancelHandout, self._cancel)

    def refresh(self) -> bool:
        outbox, progress = self._context.outbox, 0.0
        if self._asked is not None and not warmup.awaited():
            name, setting = self._asked
            lesson = self._lessons.get(name)
            job = self._context.jobs.ask(self._asked, partial(handout, name, lesson, setting))
            progress = job.progress
            if job.done:
                self._asked = None
                if job.error:
                    outbox.note([job.error])
                else:
                    self._context.downloads.add(f"plurality-{name or f'N{setting.N}'}.html", job.result)
                    outbox.note(warnings_for(lesson, setting) if lesson else [])
        outbox.flags(recording=self._asked is not None)
        outbox.text(recording=f"{progress:.0%}")
        return False

    def _ask(self, action: actions.Handout) -> None:
        self._context.networks.require(self._context.state.network)
        self._asked = self._context.state.lesson, self._context.state.setting

    def _cancel(self, action: actions.CancelHandout) -> None:
        self._asked = None
