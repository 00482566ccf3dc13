"""The Theory tab."""

from dashboard.figures import mechanism, moves, triangles
from dashboard.views.analysis.figure_view import FigureTab
from dashboard.views.context import Context
from dashboard.words import powers

FIGURES = (triangles.FIGURES[0], *moves.FIGURES, *triangles.FIGURES[1:], *mechanism.FIGURES)


class TheoryTab(FigureTab):
    def __init__(self, context: Context) -> None:
        super().__init__(context, FIGURES)

    def refresh(self) -> bool:
        state = self.context.state
        self.context.outbox.text(
            frame=f"{triangles.cloud_times(state.setting)[state.frame]:.2f} sweeps",
            threshold=powers(f"{10**state.threshold:.2g}"),
        )
        self.context.outbox.flags(three=state.c == 3)
        self.refresh_figures()
        return False
