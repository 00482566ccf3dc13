"""One visitor's views: the page's four tabs, the sidebar beside them, and the files that they offer."""

from dashboard.views.analysis.save_menu import SaveMenu
from dashboard.views.analysis.scaling import ScalingTab
from dashboard.views.analysis.theory import TheoryTab
from dashboard.views.context import Context, View
from dashboard.views.live.panes import PANES
from dashboard.views.live.sidebar import Sidebar
from dashboard.views.live.tab import LiveTab
from dashboard.views.sweep.download import ZipButton
from dashboard.views.sweep.tab import SweepTab


class Tabs:
    def __init__(self, context: Context) -> None:
        self._context = context
        self.sidebar, self.live = Sidebar(context), LiveTab(context)
        theory, scaling, sweep = TheoryTab(context), ScalingTab(context), SweepTab(context)
        self._by_name: dict[str, View] = {
            "live": self.live,
            "theory": theory,
            "scaling": scaling,
            "sweep": sweep,
        }
        panes = {name: pane(context, self.live) for name, pane in PANES.items()}
        save_menu = SaveMenu(context, panes | theory.views | scaling.views | sweep.views)
        self.downloads: list[View] = [ZipButton(context, sweep), save_menu]

    @property
    def current(self) -> View:
        return self._by_name[self._context.values["tab"]]
