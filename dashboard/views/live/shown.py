"""One description of what the Live tab shows, from which a pane's saved file and its Python are both made.

The page knows where its runs stand and what was done to them, and sends that with each request. A run is
then played again from its seed, here for a file and by the copied lines for Python.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from dashboard import words
from dashboard.fields import LIVE
from dashboard.figures import code
from dashboard.figures.times import told_apart
from dashboard.jobs.pool import LONG
from dashboard.jobs.shared import Shared
from dashboard.protocol import actions
from dashboard.state import settings_of
from dashboard.views.context import Context
from dashboard.views.live.frames import checked
from engine.chain.setting import Setting, rounded_p
from engine.sampling import paths
from engine.simulation import Simulation
from engine.util.errors import InputError, whole_number

NO_PICTURE = "This figure has no picture yet."


@dataclass(frozen=True)
class History:
    """A run from its start to where it stands. `setting` is that at its start."""

    setting: Setting
    seed: int
    index: int
    changes: Sequence[actions.Change]
    step: int
    skipped: bool
    endless: bool = False

    @classmethod
    def of(cls, run: actions.Watched) -> Self:
        setting, seed, _ = checked(run["setting"], seed=run["seed"])
        step = whole_number("step", run["step"], 0, 2**52)
        paths.require_reach(step / setting.N, setting.N)
        if (steps := [change["step"] for change in run["changes"]]) != sorted(steps) or not all(
            0 <= each <= step for each in steps
        ):
            raise InputError("The changes to this run are not in order.")
        return cls(
            setting,
            seed,
            whole_number("index", run["index"], 0, 2**50),
            run["changes"],
            step,
            run["skipped"],
            run["endless"],
        )

    @property
    def number(self) -> int:
        return self.index // 2 + 1

    @property
    def changed(self) -> list[str]:
        """The live fields that changed on the way."""
        return [name for name in LIVE if any(name in _live(change) for change in self.changes)]

    @property
    def converted(self) -> int:
        return sum(len(change["agents"]) for change in self.changes)

    def replay(self) -> Shared[Simulation]:
        if self.step > 100 * paths.QUICK_STEPS:
            yield LONG
        run, reached = Simulation(self.setting, self.seed, self.index), 0
        if self.endless:
            run.keep_going()
        for change in self.changes:
            yield from run.stepping(change["step"] - reached)
            reached = change["step"]
            if change["live"] is None:
                run.convert(change["agents"], change["opinion"] + 1)
            for name, value in _live(change).items():
                setattr(run, name, value)
        yield from run.stepping(self.step - reached)
        if self.skipped:
            yield from run.skipping()
        return run

    def python(self, name: str, model: str) -> list[str]:
        """The lines that leave the same in the variable `name`, given the code of `setting`."""
        second = {"second": True} if self.index % 2 else {}
        lines, reached = (
            [f"{name} = {model}.{code.call('simulation', seed=self.seed, run=self.number, **second)}"],
            0,
        )

        if self.endless:
            lines.append(f"{name}.keep_going()")

        def advance_to(step: int) -> list[str]:
            return [f"{name}.advance({step - reached} / {self.setting.N})"] if step > reached else []

        for change in self.changes:
            lines += advance_to(change["step"])
            reached = change["step"]
            if change["live"] is None:
                lines.append(f"{name}.convert({change['agents']}, opinion={change['opinion'] + 1})")
            lines += [f"{name}.{field} = {value}" for field, value in _live(change).items()]
        lines += advance_to(self.step)
        return [*lines, f"{name}.skip()"] if self.skipped else lines

    def in_words(self, replayed: Simulation) -> str:
        """Its setting and time, and whatever happened to it that these do not say."""
        time = f"after {words.clock(replayed.time)} sweeps"
        if self.skipped:
            end = "consensus" if replayed.outcome == "agreed" else "the cap"
            time = f"skipped at {self.step / self.setting.N:,.2f} sweeps to {end} {time}"
        parts = [words.label(replayed.model), time]
        if self.changed:
            parts.append(f"{' and '.join(self.changed)} changed on the way")
        if self.converted:
            parts.append(f"{self.converted:,} converted by hand")
        return ", ".join(parts)


def _live(change: actions.Change) -> dict[str, float]:
    """All live fields are chances."""
    return {name: rounded_p(value) for name, value in (change["live"] or {}).items() if name in LIVE}


def with_live_fields(setting: Setting, of: Setting) -> Setting:
    return setting.replace(**{name: getattr(of, name) for name in LIVE})


@dataclass(frozen=True)
class Side:
    """One population. `setting` is that of the controls, and in a comparison `name` tells it apart."""

    setting: Setting
    name: str
    run: History
    earlier: Sequence[History]
    counts: Sequence[int]
    corners: Sequence[int]
    log10: float | None  # the run's time, unless it belongs to no one setting


def sides_of(described: Sequence[actions.ShownSide], context: Context) -> list[Side]:
    """Refused while the page still shows the runs of other settings."""
    values, settings = context.values, settings_of(context.values)
    names = (
        told_apart([words.contrast(each, values["versus"]) for each in settings])
        if values["compare"]
        else [""]
    )
    if len(described) < len(settings):
        raise InputError(NO_PICTURE)
    sides = []
    for setting, name, shown in zip(settings, names, described, strict=False):
        run, counts, corners = History.of(shown["run"]), shown["counts"], shown["corners"]
        fits = (len(counts), sum(counts), len(corners)) == (setting.c, setting.N, 3) and max(
            corners
        ) < setting.c
        if not fits or (with_live_fields(run.setting, of=setting), run.seed) != (setting, values["seed"]):
            raise InputError(NO_PICTURE)
        earlier = list(map(History.of, shown["earlier"]))
        sides.append(Side(setting, name, run, earlier, counts, corners, shown["log10"]))
    return sides
