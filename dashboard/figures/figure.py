"""What the definition of a figure consists of. docs/development.md says how to add one.

A figure is a function of a setting and of its own options. Each option has the name of one of the page's
parameters, but a figure never sees the page: `plurality.plots` draws it from the same definition.
"""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from dashboard.figures import code
from dashboard.figures.sweep_table import Table
from dashboard.jobs.pool import Work
from dashboard.render.drawing.drawing import Drawing
from engine.backends import Offer
from engine.chain.setting import Setting

Options = Mapping[str, Any]


@dataclass(frozen=True, kw_only=True)
class BaseFigure:
    name: str  # of its files, and of its function in `plurality.plots`
    title: str
    caption: str
    draw: Callable[..., Drawing]  # it is quick, and runs again whenever an option changes
    layers: tuple[str, ...]  # those of `drawing.LAYERS` that it uses
    kind: Literal["chart", "wide", "triangle"] = "chart"
    options: tuple[str, ...] = ()  # the names of the last arguments of `draw`
    needs: tuple[Offer, ...] = ()
    sparse: tuple[str, str] | None = None  # the title and the caption at η < N, where they differ

    def title_at(self, setting: Setting) -> str:
        return self.sparse[0] if self.sparse and setting.listening.sparse else self.title

    def option_values(self, options: Options) -> tuple[Hashable, ...]:
        return tuple(options[name] for name in self.options)


@dataclass(frozen=True, kw_only=True)
class Figure(BaseFigure):
    """A figure of a setting: `draw(data, *inputs, *options)`, where `compute(*inputs)` gives the data.

    The inputs are the `subject` of the setting, and then the seed if the figure is `seeded`. A subject has
    fixed values in the fields that make no difference to the figure, so that their sliders restart nothing.
    """

    compute: Callable[..., Work]  # in the background, and it may yield partial data
    subject: Callable[[Setting], Setting] = lambda setting: setting
    seeded: bool = False
    arguments: Callable[..., Mapping[str, object]] = lambda setting, *options: {}  # the options, in Python
    stage: str = "solving"  # of the warm-up

    def inputs(self, setting: Setting, options: Options) -> tuple[Any, ...]:
        return (self.subject(setting), options["seed"]) if self.seeded else (self.subject(setting),)

    def python(self, setting: Setting, options: Options) -> list[str]:
        arguments = dict(self.arguments(setting, *self.option_values(options)))
        if self.seeded:
            arguments["seed"] = options["seed"]
        call = code.call(f"plots.{self.name}", "model", **arguments)
        return [f"model = {code.model(setting)}", call]


@dataclass(frozen=True, kw_only=True)
class TableFigure(BaseFigure):
    """A figure of a sweep's results: `draw(table, *options)`, where the table may still be None."""

    lines_of_python: Callable[..., list[str]]  # with the same arguments

    def python(self, table: Table, options: Options) -> list[str]:
        return self.lines_of_python(table, *self.option_values(options))
