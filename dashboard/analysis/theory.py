"""The Theory tab."""

import time

from dashboard.analysis import mechanism, triangles
from dashboard.analysis.figures import FigureTab
from dashboard.page.view import Context
from dashboard.state import FRAMES

_FRAME_SECONDS = 0.12


class TheoryTab(FigureTab):
    def __init__(self, context: Context) -> None:
        super().__init__(context, (*triangles.FIGURES, *mechanism.FIGURES))
        self._stepped = 0.0

    async def refresh(self) -> bool:
        state, now = self.context.state, time.monotonic()
        if state.animating and self.views["cloud"].drawing and now - self._stepped > _FRAME_SECONDS:
            state.frame, self._stepped = (state.frame + 1) % (FRAMES + 1), now
        self.context.bridge.text(
            frame=f"{triangles.cloud_times(state.p)[state.frame]:.2f} sweeps",
            threshold=f"{10**state.threshold:.2g}",
        )
        self.context.bridge.flags(three=state.c == 3)
        await self.refresh_figures()
        return bool(state.animating)
