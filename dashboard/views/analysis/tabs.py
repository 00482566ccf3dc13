"""The tabs that consist of figures."""

from collections.abc import Collection, Iterable

from dashboard.fields import setting_of
from dashboard.figures import catalogue, triangles
from dashboard.views.analysis.figure_view import BaseView, FigureView
from dashboard.views.availability import unavailable
from dashboard.views.context import Context
from dashboard.words import powers

_PAPER_ONLY = "for the paper's model only, with its own rule and no network"


class FigureTab:
    def __init__(self, context: Context, views: Iterable[BaseView]) -> None:
        self.context = context
        self.views = {view.figure.name: view for view in views}

    def refresh(self, only: Collection[str] | None = None) -> bool:
        """`only` names the figures that are seen, where a lesson shows some of them on the Live tab."""
        for view in self._seen(only):
            view.refresh()
        return False

    def _hidden_in_words(self) -> str:
        hidden = unavailable(setting_of(self.context.values)).figures
        titles = [f"“{view.figure.title}”" for name, view in self.views.items() if name in hidden]
        if len(titles) == len(self.views):
            return f"All the figures of this tab are {_PAPER_ONLY}."
        return (
            f"Some figures are hidden, since they are {_PAPER_ONLY}: {', '.join(titles)}." if titles else ""
        )

    def _seen(self, only: Collection[str] | None) -> list[BaseView]:
        hidden = unavailable(setting_of(self.context.values)).figures
        return [
            view for name, view in self.views.items() if name not in hidden and (only is None or name in only)
        ]


class TheoryTab(FigureTab):
    def __init__(self, context: Context) -> None:
        super().__init__(context, (FigureView(figure, context) for figure in catalogue.THEORY))

    def refresh(self, only: Collection[str] | None = None) -> bool:
        values = self.context.values
        self.context.outbox.text(
            frame=f"{triangles.cloud_times(setting_of(values))[values['frame']]:.2f} sweeps",
            theory_hidden=self._hidden_in_words(),
            threshold=powers(f"{10 ** values['threshold']:.2g}"),
        )
        self.context.outbox.flags(three=values["c"] == 3)
        return super().refresh(only)


class ScalingTab(FigureTab):
    def __init__(self, context: Context) -> None:
        super().__init__(context, (FigureView(figure, context) for figure in catalogue.SCALING))

    def refresh(self, only: Collection[str] | None = None) -> bool:
        views = self._seen(only)
        for view in views:
            view.refresh(running=self.context.values["scaling"] or only is not None)
        self.context.outbox.text(scaling_hidden=self._hidden_in_words())
        self.context.outbox.flags(scaled=all(view.complete for view in views))
        return False
