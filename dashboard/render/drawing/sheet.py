"""A figure that stands alone."""

from dataclasses import dataclass

from dashboard.render.drawing.drawing import Drawing


@dataclass(frozen=True)
class Sheet:
    """`panels` stand side by side, by their names. `zoom` is a chart's left, right, bottom and top."""

    title: str
    settings: str
    kind: str
    panels: dict[str, Drawing]
    zoom: list[float] | None = None
