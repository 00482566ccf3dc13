"""The Scaling tab."""

from dashboard.figures import by_opinions, by_reach, by_size, nudges, speedup
from dashboard.views.analysis.figure_view import FigureTab
from dashboard.views.context import Context

FIGURES = (*by_opinions.FIGURES, *by_size.FIGURES, *by_reach.FIGURES, *nudges.FIGURES, *speedup.FIGURES)


class ScalingTab(FigureTab):
    def __init__(self, context: Context) -> None:
        super().__init__(context, FIGURES)

    def refresh(self) -> bool:
        self.refresh_figures(running=self.context.state.scaling)
        self.context.outbox.flags(scaled=all(view.complete for view in self.views.values()))
        return False
