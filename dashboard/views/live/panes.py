"""The list of the Live tab's panes, each with what it needs, the figure that it saves, and its Python.

Only the page knows where its runs stand, so it sends them with each request.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import ClassVar

import numpy as np

from dashboard import words
from dashboard.figures import code, runs, times, triangle_map
from dashboard.palette import SERIES
from dashboard.protocol import actions
from dashboard.protocol.messages import Curve
from dashboard.render.drawing.drawing import Drawing
from dashboard.render.drawing.sheet import Sheet
from dashboard.state import State
from dashboard.views.context import Context
from dashboard.views.live.tab import LiveTab
from engine.backends import Offer
from engine.chain.setting import Setting
from engine.util.errors import InputError

_EVERY_STEP = 200_000  # up to so many steps, the copied Python asks for each


@dataclass(frozen=True)
class _Run:
    setting: Setting
    name: str  # what tells it from the other population, if there is one
    watched: actions.Watched

    @property
    def counts(self) -> np.ndarray:
        return np.array(self.watched["counts"])

    @property
    def sweeps(self) -> np.ndarray:
        return np.array(self.watched["steps"]) / self.setting.N


class Pane(ABC):
    name: ClassVar[str]  # in a lesson, and its data-pane in live.html
    file: ClassVar[str]  # of a saved figure, and of its save menu
    needs: ClassVar[tuple[Offer, ...]]

    def __init__(self, context: Context, live: LiveTab) -> None:
        self._context, self._live = context, live

    @abstractmethod
    def sheet(self, action: actions.Save) -> Callable[[], Sheet]:
        """Takes what is on screen now. The function that it returns is for any thread."""

    @abstractmethod
    def python(self, action: actions.Save) -> str: ...

    @property
    def _state(self) -> State:
        return self._context.state

    def _runs(self, action: actions.Save) -> list[_Run]:
        state, found = self._state, []
        for setting, watched in zip(state.settings, action.runs, strict=False):
            rows = [*watched["counts"], *(row for run in watched["earlier"] for row in run)]
            if watched["counts"] and all((len(row), sum(row)) == (setting.c, setting.N) for row in rows):
                found.append(
                    _Run(setting, words.contrast(setting, state.versus) if state.compare else "", watched)
                )
        if len(found) < len(state.settings):
            raise InputError("This figure has no picture yet.")
        return found

    def _settings(self, shown: list[_Run]) -> str:
        each = " · ".join(f"{words.label(run.setting)}, after {run.watched['clock']} sweeps" for run in shown)
        mixed = " · p changed on the way" if any(run.watched["mixed"] for run in shown) else ""
        if converted := sum(run.watched["converted"] for run in shown):
            mixed += f" · {converted:,} converted by hand"
        return f"{each} · seed {self._state.seed}, run {shown[0].watched['number']}{mixed}"

    def _map(self, side: int, run: _Run, pale: bool = False) -> Drawing:
        if (found := self._live.maps.get(side)) is None:
            raise InputError("This figure has no picture yet.")
        return found.drawing(run.watched["corners"], several=run.setting.c > 3, pale=pale)

    def _trajectory(self, run: _Run) -> list[str]:
        steps, named = run.watched["steps"][-1], {"seed": self._state.seed, "run": run.watched["number"]}
        points = {"points": None} if steps <= _EVERY_STEP else {}
        return [
            *self._model(run),
            f"path = {code.call('model.trajectory', repr(steps / run.setting.N), **named, **points)}",
        ]

    def _model(self, run: _Run) -> list[str]:
        lines = []
        if run.watched["mixed"]:
            lines.append("# On the page, p changed on the way. This run has the last p throughout.")
        if run.watched["converted"]:
            lines.append("# On the page, agents were converted by hand. This run is left alone.")
        if self._state.compare:
            lines.append("# This is the first of the page's two populations.")
        return [*lines, f"model = {code.model(run.setting)}"]

    def _triangle(self, run: _Run, mapped: bool) -> str:
        corners = {"corners": [holder + 1 for holder in run.watched["corners"]]} if run.setting.c > 3 else {}
        return code.call("plots.triangle", "model", show=self._state.overlay if mapped else None, **corners)


class PathPane(Pane):
    name, file, needs = "triangle", "run", (Offer.WATCHING,)

    def sheet(self, action: actions.Save) -> Callable[[], Sheet]:
        shown, panels = self._runs(action), {}
        for side, run in enumerate(shown):
            panels[run.name] = (
                self._map(side, run, pale=True)
                if self._state.underlay
                else Drawing("", corners=run.watched["corners"])
            )
        return partial(
            self._with_paths, Sheet(runs.PATH_TITLE, self._settings(shown), "triangle", panels), shown
        )

    def _with_paths(self, sheet: Sheet, shown: list[_Run]) -> Sheet:
        for run, drawing, colour in zip(shown, sheet.panels.values(), SERIES, strict=False):
            drawing.grid, drawing.note = True, f"{runs.MANY if run.setting.c > 3 else ''} {drawing.note}"
            runs.add_earlier(drawing, list(map(np.array, run.watched["earlier"])))
            runs.add_path(drawing, f"path at {run.name}" if run.name else "path", run.counts, colour)
            runs.add_point(drawing, np.array(run.watched["now"]), run.watched["corners"])
        return sheet

    def python(self, action: actions.Save) -> str:
        run = self._runs(action)[0]
        return code.script(
            [*self._trajectory(run), f"{self._triangle(run, self._state.underlay)} * plots.path(path)"]
        )


class SharesPane(Pane):
    name, file, needs = "shares", "shares", (Offer.WATCHING,)

    def sheet(self, action: actions.Save) -> Callable[[], Sheet]:
        shown = self._runs(action)
        settings = self._settings(shown)
        return lambda: Sheet(
            runs.SHARES_TITLE,
            settings,
            "chart",
            {run.name: runs.shares(run.sweeps, run.counts) for run in shown},
        )

    def python(self, action: actions.Save) -> str:
        return code.script([*self._trajectory(self._runs(action)[0]), "plots.shares(path)"])


class AgentsPane(Pane):
    name, file, needs = "agents", "agents", (Offer.WATCHING,)

    def sheet(self, action: actions.Save) -> Callable[[], Sheet]:
        run = self._runs(action)[0]
        settings, watched = self._settings([run]), run.watched

        def draw() -> Sheet:
            drawing = runs.agents(
                np.array(watched["opinions"]), run.setting.c, watched["listener"], watched["heard"]
            )
            drawing.note = watched["tally"][:500]
            return Sheet(runs.AGENTS_TITLE, settings, "chart", {"": drawing})

        return draw

    def python(self, action: actions.Save) -> str:
        run = self._runs(action)[0]
        sweeps, named = repr(float(run.sweeps[-1])), {"seed": self._state.seed, "run": run.watched["number"]}
        return code.script([*self._model(run), code.call("plots.agents", "model", sweeps, **named)])


class MapPane(Pane):
    name, file, needs = "map", "regions", (Offer.MAP,)

    def sheet(self, action: actions.Save) -> Callable[[], Sheet]:
        run = self._runs(action)[0]
        runs.add_point(drawing := self._map(0, run), np.array(run.watched["now"]), run.watched["corners"])
        return partial(Sheet, triangle_map.TITLE, self._settings([run]), "triangle", {"": drawing})

    def python(self, action: actions.Save) -> str:
        run = self._runs(action)[0]
        return code.script([f"model = {code.model(run.setting)}", self._triangle(run, mapped=True)])


class EcdfPane(Pane):
    name, file, needs = "times", "ecdf", (Offer.SAMPLES,)

    def sheet(self, action: actions.Save) -> Callable[[], Sheet]:
        state, shown = self._state, self._context.outbox.shown
        self._sizes()
        said, solved, sampled = shown["texts"], shown["solved"], shown["sampled"]
        curves: dict[str, Sequence[Curve | None]] = {
            "sampled": sampled["curves"],
            "pinned": action.pins,
            "exact": [solved["exact"]],
            "reference": [solved["reference"]],
        }
        watched = action.runs[0]["log10"] if action.runs else None
        settings = f"{' · '.join(map(words.label, state.settings))} · seed {state.seed} · {said['runs']} runs"
        lead = f"At {said['contrast']}: median" if state.compare else "Median"
        note = f"{lead} {said['median']} sweeps; mean {said['mean']}{said['method']}."

        remarks = said["by_deadline"], said["remark"]

        def draw() -> Sheet:
            drawing = times.draw(curves, sampled["deadline"], watched)
            drawing.note = " ".join([note, *remarks])
            return Sheet(times.TITLE, settings, "chart", {"": drawing})

        return draw

    def python(self, action: actions.Save) -> str:
        state, names = self._state, ["runs", "others"][: len(self._state.settings)]
        lines = [
            f"{name} = {code.model(setting)}.{code.call('sample', runs=size, seed=state.seed)}"
            for name, setting, size in zip(names, state.settings, self._sizes(), strict=True)
        ]
        options = ({"reference": True} if state.reference else {}) | (
            {"deadline": state.deadline} if state.deadline else {}
        )
        return code.script([*lines, code.call("plots.ecdf", *names, **options)])

    def _sizes(self) -> list[int]:
        if len(sizes := self._live.times.sizes) < len(self._state.settings):
            raise InputError("There are no runs at these settings yet.")
        return sizes


PANES: dict[str, type[Pane]] = {
    pane.name: pane for pane in (AgentsPane, PathPane, MapPane, EcdfPane, SharesPane)
}
