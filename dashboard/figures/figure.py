"""What the definition of a figure consists of."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from typing import Literal

from dashboard.jobs.pool import Work
from dashboard.render.drawing.drawing import Drawing
from dashboard.state import State
from engine.chain.setting import Setting


@dataclass(frozen=True)
class Figure:
    """`compute(*inputs)` is background work, which may yield partial data.

    `draw(data, *inputs, *options)` is quick, and runs again when only the options change. `sparse` is the
    title and the caption at η < N, where they differ. `plurality.plots` has a function of the same `name`,
    which takes a model and these `arguments`.
    """

    name: str
    title: str
    caption: str
    inputs: Callable[[State], tuple[Hashable, ...]]
    compute: Callable[..., Work] | None
    draw: Callable[..., Drawing]
    layers: tuple[str, ...]
    kind: Literal["chart", "wide", "triangle"] = "chart"
    options: Callable[[State], tuple[Hashable, ...]] = lambda state: ()
    arguments: Callable[[State], Mapping[str, object]] = lambda state: {}
    sparse: tuple[str, str] | None = None
    stage: str = "solving"  # of the warm-up

    def title_at(self, setting: Setting) -> str:
        return self.sparse[0] if self.sparse and setting.listening.sparse else self.title


def seeded(state: State) -> dict[str, object]:
    return {"seed": state.seed}
