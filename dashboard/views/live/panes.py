"""The list of the Live tab's panes, each with what it needs, the figure that it saves, and its Python.

Both of those come from the same description, which is in `shown`.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from dashboard import words
from dashboard.fields import LIVE, setting_of
from dashboard.figures import code, leaders, network, runs, times, triangle_map
from dashboard.jobs.shared import Shared
from dashboard.palette import SERIES
from dashboard.protocol import actions
from dashboard.render.drawing.drawing import Drawing
from dashboard.render.drawing.sheet import Sheet
from dashboard.state import overlay_of
from dashboard.views.context import Context
from dashboard.views.live.shown import History, Side, sides_of
from dashboard.views.live.tab import LiveTab
from engine.backends import Offer, backend_for
from engine.results.samples import Samples
from engine.simulation import Simulation
from engine.times import Time

_MODELS, _RUNS = ("model", "other_model"), ("run", "other_run")  # each population's variables in Python


class Pane(ABC):
    name: ClassVar[str]  # in a lesson, and its data-pane in live.html
    file: ClassVar[str]  # of a saved figure, and of its save menu
    needs: ClassVar[tuple[Offer, ...]]

    def __init__(self, context: Context, live: LiveTab) -> None:
        self._context, self._live = context, live

    @abstractmethod
    def sheet(self, action: actions.Save) -> Shared[Sheet]:
        """Takes what is on screen now, and returns the work that draws it on any thread."""

    @abstractmethod
    def python(self, action: actions.Save) -> str: ...


class PathPane(Pane):
    name, file, needs = "triangle", "run", (Offer.WATCHING,)

    def sheet(self, action: actions.Save) -> Shared[Sheet]:
        sides, overlay = sides_of(action.sides, self._context), self._overlay

        def draw() -> Shared[Sheet]:
            panels, replayed = {}, (yield from _replayed(sides))
            for side, run, colour in zip(sides, replayed, SERIES, strict=False):
                corners, several = runs.corners_of(run), side.setting.c > 3
                drawing = Drawing("", corners=corners)
                if overlay:
                    found = yield from triangle_map.triangle_map(side.setting, overlay)
                    drawing = found.drawing(corners, several, pale=True)
                drawing.grid, drawing.note = True, f"{runs.MANY} {drawing.note}" if several else drawing.note
                for history in side.earlier:
                    runs.add_earlier(drawing, (yield from history.replay()).path_arrays()[1])
                runs.add_path(
                    drawing, f"path at {side.name}" if side.name else "path", run.path_arrays()[1], colour
                )
                runs.add_point(drawing, np.array(run.counts), corners)
                panels[side.name] = drawing
            return Sheet(runs.PATH_TITLE, _in_words(sides, replayed), "triangle", panels)

        return draw()

    def python(self, action: actions.Save) -> str:
        sides = sides_of(action.sides, self._context)
        lines, figures = _replaying(sides), []
        for side, model, run in zip(sides, _MODELS, _RUNS, strict=False):
            layers = [f"plots.triangle({model}, show={self._overlay!r}, at={run})"]
            for history in side.earlier:
                earlier = f"{run}_{history.number}"
                lines += _history_lines(history, earlier, side, model)
                layers.append(f"plots.path({earlier}, earlier=True)")
            figures.append(" * ".join([*layers, f"plots.path({run})"]))
        return code.script([*lines, " + ".join(figures)])

    @property
    def _overlay(self) -> str | None:
        values = self._context.values
        has_map = not backend_for(setting_of(values)).why_not(Offer.MAP)
        return overlay_of(values) if values["underlay"] and has_map else None


class SharesPane(Pane):
    name, file, needs = "shares", "shares", (Offer.WATCHING,)

    def sheet(self, action: actions.Save) -> Shared[Sheet]:
        sides = sides_of(action.sides, self._context)

        def draw() -> Shared[Sheet]:
            replayed = yield from _replayed(sides)
            panels = {
                side.name: runs.shares(*run.path_arrays()) for side, run in zip(sides, replayed, strict=True)
            }
            return Sheet(runs.SHARES_TITLE, _in_words(sides, replayed), "chart", panels)

        return draw()

    def python(self, action: actions.Save) -> str:
        sides = sides_of(action.sides, self._context)
        return code.script(
            [*_replaying(sides), " + ".join(f"plots.shares({run})" for run in _RUNS[: len(sides)])]
        )


class AgentsPane(Pane):
    """A comparison shows who has just changed. A single population shows whom the last agent heard."""

    name, file, needs = "agents", "agents", (Offer.WATCHING,)

    def sheet(self, action: actions.Save) -> Shared[Sheet]:
        sides, step = sides_of(action.sides, self._context), action.step

        def draw() -> Shared[Sheet]:
            panels, replayed = {}, (yield from _replayed(sides))
            for side, run in zip(sides, replayed, strict=True):
                listener, heard = (
                    (step["listener"], step["heard"]) if step and side is sides[0] else (None, [])
                )
                ringed = run.just_changed if len(sides) > 1 else None
                if side.setting.network:
                    drawing = yield from network.draw(side.setting, run.opinions - 1, listener, heard)
                else:
                    drawing = runs.agents(run.opinions - 1, run.model.c, listener, heard, ringed)
                runs.mark_zealots(drawing, run.zealots)
                if len(sides) > 1:
                    poll = " : ".join(map(str, run.counts))
                    minds = words.changed_minds(run.changes, side.run.step)
                    drawing.note = f"At {side.name} the camps are {poll}, after {minds}."
                if step and side is sides[0]:
                    drawing.note += f" {step['tally'][:500]}"
                panels[side.name] = drawing
            title = network.TITLE if sides[0].setting.network else runs.AGENTS_TITLE
            return Sheet(title, _in_words(sides, replayed), "chart", panels)

        return draw()

    def python(self, action: actions.Save) -> str:
        lines = _replaying(sides := sides_of(action.sides, self._context))
        if action.step:
            lines.append("# The page also draws whom the last agent heard. This figure has the agents alone.")
        if sides[0].setting.network:
            return code.script([*lines, " + ".join(f"plots.network({run})" for run in _RUNS[: len(sides)])])
        both = " + ".join(f"plots.agents({run}, changes=True)" for run in _RUNS)
        return code.script([*lines, "plots.agents(run)" if len(sides) == 1 else both])


class RivalsPane(Pane):
    name, file, needs = "rivals", "rivals", (Offer.WATCHING, Offer.LINKS)

    def sheet(self, action: actions.Save) -> Shared[Sheet]:
        sides = sides_of(action.sides, self._context)

        def draw() -> Shared[Sheet]:
            replayed = yield from _replayed(sides)
            panels = {side.name: network.rivals(run) for side, run in zip(sides, replayed, strict=True)}
            return Sheet(network.RIVALS_TITLE, _in_words(sides, replayed), "chart", panels)

        return draw()

    def python(self, action: actions.Save) -> str:
        sides = sides_of(action.sides, self._context)
        return code.script(
            [*_replaying(sides), " + ".join(f"plots.rivals({run})" for run in _RUNS[: len(sides)])]
        )


class MapPane(Pane):
    """It shows the first population only."""

    name, file, needs = "map", "regions", (Offer.MAP,)

    def sheet(self, action: actions.Save) -> Shared[Sheet]:
        side, overlay = sides_of(action.sides, self._context)[0], overlay_of(self._context.values)
        if overlay == "leaders":
            return _leaders_sheet(side)

        def draw() -> Shared[Sheet]:
            found = yield from triangle_map.triangle_map(side.setting, overlay)
            drawing = found.drawing(side.corners, several=side.setting.c > 3)
            runs.add_point(drawing, np.array(side.counts), side.corners)
            replayed = yield from _replayed([side])
            return Sheet(triangle_map.TITLE, _in_words([side], replayed), "triangle", {"": drawing})

        return draw()

    def python(self, action: actions.Save) -> str:
        side, overlay = sides_of(action.sides, self._context)[0], overlay_of(self._context.values)
        if overlay == "leaders":
            return _leaders_python(side)
        options = {"show": overlay, "at": tuple(side.counts)}
        if side.setting.c > 3:
            options["corners"] = [holder + 1 for holder in side.corners]
        return code.script(
            [f"model = {code.model(side.setting)}", code.call("plots.triangle", "model", **options)]
        )


class EcdfPane(Pane):
    name, file, needs = "times", "ecdf", (Offer.SAMPLES,)

    def sheet(self, action: actions.Save) -> Shared[Sheet]:
        values, said = self._context.values, self._context.outbox.shown["texts"]
        sampled, pinned = self._live.times.on_screen()
        deadline, watched = values["deadline"] and Time.of(values["deadline"]).log10, self._watched(action)
        labels = " · ".join(words.label(samples.model) for samples in sampled)
        settings = f"{labels} · seed {values['seed']} · {len(sampled[0]):,} runs"
        lead = f"At {said['contrast']}: median" if values["compare"] else "Median"
        note = f"{lead} {said['median']} sweeps; mean {said['mean']}{said['method']}."

        def draw() -> Shared[Sheet]:
            exact = [True, False][: len(sampled)]
            drawing = yield from times.figure(sampled, pinned, exact, values["reference"], deadline, watched)
            drawing.note = " ".join([note, said["by_deadline"], said["remark"]])
            return Sheet(times.title_at(sampled[0].model), settings, "chart", {"": drawing})

        return draw()

    def python(self, action: actions.Save) -> str:
        values, (sampled, pinned) = self._context.values, self._live.times.on_screen()
        names = ["runs", "others"][: len(sampled)]
        lines = [f"{name} = {_sampling(samples)}" for name, samples in zip(names, sampled, strict=True)]
        options: dict[str, object] = {}
        if pinned:
            lines += ["pins = [", *(f"    {_sampling(samples)}," for samples in pinned), "]"]
            names.append("pinned=pins")
        if values["compare"]:
            options["exact"] = [True, False]
        if values["reference"]:
            options["reference"] = True
        if values["deadline"]:
            options["deadline"] = values["deadline"]
        if (watched := self._watched(action)) is not None:
            options["watched"] = (
                Time(watched).sweeps if watched < 300 else f"{10 ** (watched % 1):.12f}e{int(watched)}"
            )
        return code.script([*lines, code.call("plots.ecdf", *names, **options)])

    def _watched(self, action: actions.Save) -> float | None:
        return action.sides[0]["log10"] if action.sides else None


def _leaders_sheet(side: Side) -> Shared[Sheet]:
    drawing, earlier = leaders.picture(side.setting), []
    for history in side.earlier:
        earlier.append((yield from history.replay()).path_arrays()[1])
    run = yield from side.run.replay()
    leaders.add_run(drawing, *run.path_arrays(), run.counts, earlier)
    return Sheet(leaders.TITLE, _in_words([side], [run]), "chart", {"": drawing})


def _leaders_python(side: Side) -> str:
    lines, names = _replaying([side]), [f"run_{history.number}" for history in side.earlier]
    for history, name in zip(side.earlier, names, strict=True):
        lines += _history_lines(history, name, side, "model")
    earlier = f", earlier=[{', '.join(names)}]" if names else ""
    return code.script([*lines, f"plots.leaders(model, run{earlier})"])


def _replayed(sides: Sequence[Side]) -> Shared[list[Simulation]]:
    replayed = []
    for side in sides:
        replayed.append((yield from side.run.replay()))
    return replayed


def _in_words(sides: Sequence[Side], replayed: Sequence[Simulation]) -> str:
    each = (side.run.in_words(run) for side, run in zip(sides, replayed, strict=True))
    return f"{' · '.join(each)} · seed {sides[0].run.seed}, run {sides[0].run.number}"


def _replaying(sides: Sequence[Side]) -> list[str]:
    """The lines that define each population's model, and its run as it stands."""
    lines = []
    for side, model, run in zip(sides, _MODELS, _RUNS, strict=False):
        lines += [f"{model} = {code.model(side.setting)}", *_history_lines(side.run, run, side, model)]
    return lines


def _history_lines(history: History, name: str, side: Side, model: str) -> list[str]:
    began = {
        field: value
        for field in LIVE
        if (value := getattr(history.setting, field)) != getattr(side.setting, field)
    }
    return history.python(name, f"{model}.{code.call('replace', **began)}" if began else model)


def _sampling(samples: Samples) -> str:
    return f"{code.model(samples.model)}.{code.call('sample', runs=len(samples), seed=samples.seed)}"


PANES: dict[str, type[Pane]] = {
    pane.name: pane for pane in (AgentsPane, PathPane, MapPane, EcdfPane, SharesPane, RivalsPane)
}
