"""One visitor's views: the page's four tabs, the sidebar beside them, and the files that they offer."""

from collections.abc import Sequence

from dashboard.protocol import actions
from dashboard.views.analysis.tabs import FigureTab, ScalingTab, TheoryTab
from dashboard.views.context import Context, View
from dashboard.views.live.panes import PANES
from dashboard.views.live.path_files import PathFiles
from dashboard.views.live.tab import LiveTab
from dashboard.views.save_menu import SaveMenu
from dashboard.views.sidebar import Sidebar
from dashboard.views.sweep.download import ZipButton
from dashboard.views.sweep.tab import SweepTab


class Tabs:
    def __init__(self, context: Context) -> None:
        self._context = context
        self.sidebar, self.live = Sidebar(context), LiveTab(context)
        theory, scaling, sweep = TheoryTab(context), ScalingTab(context), SweepTab(context)
        self._by_name: dict[str, View] = {
            "live": _LiveWithFigures(context, self.live, (theory, scaling, sweep)),
            "theory": theory,
            "scaling": scaling,
            "sweep": sweep,
        }
        panes = {pane.file: pane(context, self.live) for pane in PANES.values()}
        save_menu = SaveMenu(context, panes | theory.views | scaling.views | sweep.views)
        self.downloads: list[View] = [ZipButton(context, sweep), save_menu, PathFiles(context)]

    @property
    def current(self) -> View:
        return self._by_name[self._context.values["tab"]]


class _LiveWithFigures:
    """The Live tab, and those figures of the other tabs that a lesson shows among its panes."""

    def __init__(self, context: Context, live: LiveTab, others: Sequence[FigureTab]) -> None:
        self._live, self._others = live, others
        self._names: set[str] = set()
        context.on(actions.ShowFigures, self._choose)

    def refresh(self) -> bool:
        for tab in self._others:
            if own := self._names & tab.views.keys():
                tab.refresh(own)
        return self._live.refresh()

    def _choose(self, action: actions.ShowFigures) -> None:
        self._names = set(action.names)
