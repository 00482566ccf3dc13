"""The tab for sweeps: plan one, run it if it is short, and explore it. It opens no path on the server."""

from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from dashboard.fields import FIELDS, OPTIONS
from dashboard.figures import catalogue, sweep_quantities, sweeps
from dashboard.figures.sweep_table import Table
from dashboard.jobs import warmup
from dashboard.jobs.pool import Work, refused
from dashboard.protocol import actions
from dashboard.state import State
from dashboard.views.analysis.figure_view import TableView
from dashboard.views.analysis.tabs import FigureTab
from dashboard.views.context import Context
from dashboard.views.sweep import sources
from engine.chain.fields import as_text
from engine.parsing.start import each_start, read_start
from engine.results.display import counted
from engine.sweep.recipes import Recipe
from engine.util.errors import InputError


class SweepTab(FigureTab):
    """A new plan is previewed, and then run whole if it fits, unless an uploaded file is on show."""

    def __init__(self, context: Context) -> None:
        super().__init__(
            context, (TableView(figure, context, lambda: self._shown) for figure in catalogue.SWEEP)
        )
        self.table: Table | None = None
        self._shown: Table | None = None  # the same, with the places of the sliders
        self._suggested = _ranges_around(context.state)
        self._loading: Callable[[], Work] | None = None
        self._followed: Recipe | None = None  # the plan that was last begun
        self._whole_is_due = self._uploaded = False
        self._arranged: tuple[Any, ...] = (None, None, "", "")
        context.on(
            actions.Around, lambda action: context.state.param.update(dict.fromkeys(self._suggested, ""))
        )
        context.on(actions.Preview, lambda action: self._preview(then_whole=False))
        context.on(actions.RunSweep, lambda action: self._preview(then_whole=True))
        context.on(actions.CancelSweep, self._cancel)
        context.on(actions.Upload, self._upload)

    def refresh(self, only: Collection[str] | None = None) -> bool:
        state = self.context.state
        self._suggest()
        swept = any(getattr(state, f"sweep_{option.name}") for option in OPTIONS)
        is_beyond = any(
            getattr(state, f"sweep_{option.name}") for option in OPTIONS if not option.always_listed
        )
        stages = ["splitting" if state.sweep_means or swept else "solving"]
        if all(map(warmup.ready, [*stages, "networks", "variants"] if is_beyond else stages)):
            verdict = self._plan()
            self._load()
            if self._loading is None and self._whole_is_due and verdict is not None:
                self._whole_is_due = False
                if verdict.fits:
                    self._loading = partial(sources.whole, self._recipe(), state.N, self.table)
                    self._load()
            self.context.outbox.flags(loading=self._loading is not None or self._whole_is_due)
        else:
            self.context.outbox.text(cost="Waiting for the engine to warm up…")
        self._arrange()
        rows = self.table.rows if self.table else ()
        self.context.outbox.flags(exported=bool(rows) and rows[0].ecdf is not None, single=len(rows) == 1)
        self.context.outbox.flags(drawn=bool(self.table and self.table.drawn))
        return super().refresh(only)

    def _suggest(self) -> None:
        """A range follows the sliders until the user writes in it."""
        state, before = self.context.state, self._suggested
        self._suggested = _ranges_around(state)
        for name, text in self._suggested.items():
            if getattr(state, name) in ("", before[name]):
                setattr(state, name, text)

    def _recipe(self) -> Recipe:
        state = self.context.state
        axes = tuple((name, getattr(state, f"sweep_{name}")) for name in FIELDS)
        return Recipe(axes, state.sweep_runs, state.seed, state.sweep_means, self.context.networks.files)

    def _plan(self) -> sources.Verdict | None:
        """None until the plan is known to be valid, and has been timed."""
        state, recipe, outbox = self.context.state, self._recipe(), self.context.outbox
        job = self.context.jobs.ask(("cost", recipe), partial(self._cost, recipe))
        verdict: sources.Verdict | None = job.result if job.done and not job.error else None
        problem = job.error or ("" if state.sweep_out else "Name a folder for the results.")
        line = getattr(recipe, state.sweep_as)(state.sweep_out) if job.result and not problem else ""
        outbox.text(cost=problem or (job.result.words if job.result else "Checking…"), command=line)
        outbox.flags(plan="bad" if problem else "good" if line else "pending")
        outbox.flags(fits=bool(verdict and verdict.fits))
        if recipe != self._followed and not self._uploaded:
            if self._loading is not None or self._whole_is_due:
                self._loading, self._whole_is_due, self._followed = None, False, None
                outbox.text(loaded="Stopped, since the plan has changed.")
            if job.result and not job.error:
                self._preview(then_whole=True)
        self._whole_is_due &= not job.error
        return verdict

    def _cost(self, recipe: Recipe) -> Work:
        try:
            self._require_networks(recipe)
        except InputError as error:
            return refused(error)
        return sources.cost(recipe)

    def _require_networks(self, recipe: Recipe) -> None:
        for network in recipe.networks():
            self.context.networks.require(network)

    def _load(self) -> None:
        outbox, loading = self.context.outbox, self._loading
        if loading is None:
            return
        job = self.context.jobs.ask(loading, loading)
        done = job.done  # read first, so that the result below is then the final one
        self.table = job.result or self.table
        doing = (
            "Reading" if self._uploaded else "Previewing" if self._is_preview else "Running the whole sweep"
        )
        outbox.text(loaded=f"{doing}… {job.progress:.0%}")
        outbox.show(progress=round(job.progress, 2))
        if done:
            self._loading = None
            found = job.result
            outbox.text(
                loaded=job.error or f"Showing {counted(len(found.rows), 'point')} from {found.source}."
            )
            outbox.tell(accepted=not job.error)
            outbox.flags(refused=bool(job.error))

    @property
    def _is_preview(self) -> bool:
        return getattr(self._loading, "func", None) is sources.preview

    def _arrange(self) -> None:
        """Keep the two drawn axes different, and offer the values at which the others can be held."""
        state, outbox = self.context.state, self.context.outbox
        if self._arranged == self._arrangement():
            return
        old_table, old_near, old_quantity, old_along = self._arranged[:4]
        if (self.table, self._near()) != (old_table, old_near):
            self._shown = self.table and replace(self.table, near=self._near())
        table = self._shown and sweep_quantities.rows_with(self._shown, state.quantity)
        sizes = {axis: len(table.values(axis)) if table else 0 for axis in FIELDS}
        varied = sorted(FIELDS, key=lambda axis: -sizes[axis])
        if table and table.complete and (self.table, state.quantity) != (old_table, old_quantity):
            for name, other in (("along", "none"), ("across", "along")):
                better = next(axis for axis in varied if axis != getattr(state, other, None))
                if sizes[getattr(state, name)] == 1 < sizes[better]:
                    setattr(state, name, better)
        if state.along == state.across:
            moved = "across" if state.along != old_along else "along"
            setattr(state, moved, next(axis for axis in varied if axis != state.along))
        others = (axis for axis in FIELDS if axis not in (state.along, state.across))
        wanted = {axis: getattr(state, f"held_{axis}") for axis in others}
        held = table.held(wanted) if table else {}
        for axis, field in FIELDS.items():
            at, values = held.get(axis, ("", []))
            # A menu shows the choice that has the state's value, so the one that is drawn must have it.
            options = [
                (
                    wanted[axis] if label == at else label,
                    f"{field.symbol} = {label}" if field.number else label,
                )
                for _, label in values
            ]
            outbox.show(options={f"held_{axis}": options})
        self._arranged = self._arrangement()

    def _near(self) -> dict[str, float]:
        return {axis: _place_of(self.context.state, axis) for axis in FIELDS}

    def _arrangement(self) -> tuple[Any, ...]:
        return (self.table, self._near(), *(self.context.values[name] for name in sweeps.OPTIONS))

    def _preview(self, then_whole: bool) -> None:
        self._suggest()
        self._require_networks(self._recipe())
        self._followed, self._uploaded, self._whole_is_due = self._recipe(), False, then_whole
        self._loading, self.table = partial(sources.preview, self._followed, self.context.state.N), None
        self.context.outbox.flags(refused=False)

    def _cancel(self, action: actions.CancelSweep) -> None:
        self._loading, self._whole_is_due, self._followed = None, False, self._recipe()
        self.context.outbox.text(loaded="Cancelled.")

    def _upload(self, action: actions.Upload) -> None:
        self._loading = partial(sources.uploaded, action.name[:80], action.deflated)
        self._uploaded, self._whole_is_due = True, False


def _place_of(state: State, axis: str) -> float:
    """Where the sliders stand on an axis. An even start comes first, and an option's usual value last."""
    if not FIELDS[axis].number:
        return 0 if axis == "start" else 1e9
    return 1e9 if (value := getattr(state, axis)) is None else float(value)


def _ranges_around(state: State) -> dict[str, str]:
    """Starts that are typed bring their own c, and counts their own N."""
    near = [p for i in range(-2, 3) if 0 <= (p := round(state.p + 0.05 * i, 9)) <= 1]
    cs = sorted({2, state.c, min(state.c + 2, state.N)})
    sizes = sorted({max(cs[-1], state.eta or 0, state.N // 2), state.N, 2 * state.N})
    needs_c, needs_N = _axes_needed(state.sweep_start)
    if (network := state.setting.network) or state.zealots:  # which may not fit other sizes
        sizes, needs_N = [state.N], needs_N and not (network and network.N)
    if state.zealots:
        cs = [state.c]
    asked = {option.name: getattr(state, option.name) for option in OPTIONS}
    return {
        "sweep_p": f"{near[0]:.9g}:{near[-1]:.9g}:0.05",
        "sweep_c": as_text(cs) if needs_c else "",
        "sweep_N": as_text(sizes) if needs_N else "",
        **{
            f"sweep_{name}": "" if value == FIELDS[name].default else as_text(value)
            for name, value in asked.items()
        },
    }


def _axes_needed(typed: str) -> tuple[bool, bool]:
    starts = each_start(typed)
    with suppress(InputError):
        return None in starts, any(raw is None or read_start(raw, 1000).shares for raw in starts)
    return True, True
