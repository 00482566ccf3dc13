"""What is said of the setting whichever tab is open: the words beside the sliders, and what is hidden."""

from dashboard import words
from dashboard.fields import setting_of
from dashboard.jobs import warmup
from dashboard.views.availability import unavailable
from dashboard.views.context import Context
from engine.chain.setting import Setting


class Sidebar:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._described: Setting | None = None

    def refresh(self) -> bool:
        setting, outbox = setting_of(self._context.values), self._context.outbox
        outbox.flags(warming=not warmup.ready("solving", setting), awaited=warmup.awaited(setting))
        if self._described != setting and not self._context.networks.lacks(setting.network):
            hidden = unavailable(setting)
            outbox.show(
                unavailable={"figures": hidden.figures, "panes": hidden.panes, "controls": hidden.controls}
            )
            outbox.text(
                hearing=words.hearing(setting), variant=words.variant(setting), goal=words.goal(setting)
            )
            if warmup.ready("explaining", setting):
                outbox.text(outlook=words.outlook(setting))
                self._described = setting
        return False
