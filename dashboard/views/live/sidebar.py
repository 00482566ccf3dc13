"""What is said beside the sliders, whichever tab is open."""

from dashboard import words
from dashboard.jobs import warmup
from dashboard.state import setting_of
from dashboard.views.context import Context
from engine.chain.setting import Setting


class Sidebar:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._described: Setting | None = None

    def refresh(self) -> bool:
        setting, outbox = setting_of(self._context.values), self._context.outbox
        outbox.flags(warming=not warmup.ready("solving", setting), awaited=warmup.awaited(setting))
        if self._described != setting:
            outbox.text(hearing=words.hearing(setting))
            if warmup.ready("watching", setting):
                outbox.text(outlook=words.outlook(setting))
                self._described = setting
        return False
