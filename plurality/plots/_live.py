"""The figures of the Live tab."""

import re
import textwrap
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from dashboard import words
from dashboard.figures import leaders as two_camps
from dashboard.figures import network as on_network
from dashboard.figures import runs, times, triangle_map
from dashboard.jobs import shared
from dashboard.palette import ACCENT, SERIES
from dashboard.pins import MAX_PINS
from dashboard.render.drawing.drawing import Drawing
from dashboard.render.export.path import path_curve
from engine.backends import Offer
from engine.model import Model
from engine.parsing import read_choice
from engine.progress import Watcher
from engine.results.display import counted
from engine.results.samples import Samples
from engine.sampling import paths
from engine.sampling.seeds import as_seed
from engine.simulation import Simulation
from engine.times import as_time
from engine.util.arrays import Floats, Ints
from engine.util.errors import InputError, shown, whole_number
from plurality.plots._common import computed, figure, prepare, require_model

if TYPE_CHECKING:
    from pandas import DataFrame


def triangle(
    model: Model,
    show: str | None = "rate",
    *,
    corners: Sequence[int] | None = None,
    at: Simulation | Sequence[int] | None = None,
    progress: Watcher = None,
) -> Any:
    """The ternary frame, with the map of W(1→2) ("rate"), the "blocks", or with None no map.

    With "leaders" it is shaded as `leaders` is.
    For c > 3 the `corners` are three opinions of your choice, or else A, B and C, which `path` explains.
    `at` marks a point: some counts, or where a `Model.simulation` stands, whose corners it then takes.
    """
    require_model(model)
    held = {2: [0, 1, -1], 3: [0, 1, 2]}.get(model.c) if corners is None else _corners(corners, model.c)
    if at is not None:
        counts = np.array(
            model.replace(
                c=model.c, placement=None, zealots=None, start=at.counts if isinstance(at, Simulation) else at
            ).start
        )
        held = held or (
            runs.corners_of(at) if isinstance(at, Simulation) else runs.holders(counts[None])[0].tolist()
        )
    if show is None:
        drawing, title = Drawing(words.label(model), corners=held, grid=True), ""
    else:
        require_model(model, Offer.MAP)
        kind = read_choice("show", show, ("rate", "blocks", "leaders"))
        found = computed("Solving", triangle_map.triangle_map(model, kind), progress)
        drawing, title = found.drawing(held, several=model.c > 3, pale=True), triangle_map.TITLE
    if at is not None and held:
        runs.add_point(drawing, counts, held)
    return figure(drawing, "triangle", title)


def _corners(corners: object, c: int) -> list[int]:
    """As opinions from 0."""
    given = list(corners) if isinstance(corners, Iterable) and not isinstance(corners, str) else []
    held = [whole_number("each of corners", opinion, 1, c) - 1 for opinion in given]
    if not len(held) == len(set(held)) == 3:
        raise InputError(f"corners must be three different opinions, not {shown(corners)}.")
    return held


def path(trajectory: "DataFrame | Simulation", label: str = "", *, earlier: bool = False) -> Any:
    """A `Model.trajectory` or a `Model.simulation` in the triangle, to lay over `triangle`.

    For c > 3 the corners go to the three largest opinions, and the path breaks when one is overtaken.
    An `earlier` run is thin and grey, as on the page.
    """
    sweeps, counts = _read(trajectory)
    points, breaks = runs.places(counts)
    ends = runs.holders(counts)[-1] if counts.shape[1] > 3 and not earlier else ()
    caption = "\n".join(f"{'ABC'[i]} ends as opinion {holder + 1}" for i, holder in enumerate(ends))
    prepare()
    look = runs.EARLIER if earlier else (ACCENT, 2.4)
    return path_curve(points, breaks, runs.run_table(sweeps, counts), label, caption, look)


def leaders(
    model: Model,
    run: "DataFrame | Simulation | None" = None,
    *,
    earlier: "Iterable[DataFrame | Simulation]" = (),
) -> Any:
    """The runner-up's share against the leader's, for any c, with the trap and the path as N → ∞.

    `run` is a `Model.trajectory` or a `Model.simulation` of this model to draw on it, and `earlier` runs are
    thin and grey behind that. At η < N there are only the runs.
    """
    require_model(model, Offer.MAP)
    drawing, behind = two_camps.picture(model), [_read(each)[1] for each in earlier]
    if run is not None:
        sweeps, counts = _read(run)
        for rows in (counts, *behind):
            if (size := (rows.shape[1], int(rows[0].sum()))) != (model.c, model.N):
                raise InputError(
                    f"A run with c = {size[0]} and N = {size[1]} is not one of {words.label(model)}."
                )
        now = run.counts if isinstance(run, Simulation) else counts[-1]
        two_camps.add_run(drawing, sweeps, counts, now, behind)
    elif behind:
        raise InputError("earlier runs are drawn behind a run: give one of them as run.")
    return figure(drawing, "chart", two_camps.TITLE)


def shares(trajectory: "DataFrame | Simulation") -> Any:
    """Each opinion's share over the time of a `Model.trajectory` or a `Model.simulation`."""
    return figure(runs.shares(*_read(trajectory)), "chart", runs.SHARES_TITLE)


def agents(
    model: Model | Simulation,
    sweeps: float = 0,
    *,
    seed: object = 1,
    run: int = 1,
    changes: bool = False,
    progress: Watcher = None,
) -> Any:
    """The agents of a `Model.simulation` as they stand, or of a model's run after so many sweeps.

    With `changes`, those who have just changed their minds are ringed, and the title counts all changes.
    """
    simulation, time = _run_at(model, sweeps, seed, run, progress)
    ringed = simulation.just_changed if changes else None
    drawing = runs.agents(simulation.opinions - 1, simulation.model.c, ringed=ringed)
    runs.mark_zealots(drawing, simulation.zealots)
    drawing.method = f"{words.label(simulation.model)}, after {time} sweeps"
    if changes:
        drawing.method += f"\n{counted(simulation.changes, 'changed mind')}"
    return figure(drawing, "chart", runs.AGENTS_TITLE)


def network(
    model: Model | Simulation, sweeps: float = 0, *, seed: object = 1, run: int = 1, progress: Watcher = None
) -> Any:
    """As `agents`, but on their network, with darker links between rivals. Pointing at an agent names it."""
    setting = model.model if isinstance(model, Simulation) else model
    require_model(setting)
    if setting.network is None:
        raise InputError("This model has no network: everyone can hear everyone.")
    computed("Laying out", shared.laid_out(setting.network, setting.N), progress)  # a refusal comes first
    simulation, time = _run_at(model, sweeps, seed, run, progress)
    drawing = computed("Drawing", on_network.draw(setting, simulation.opinions - 1), progress)
    runs.mark_zealots(drawing, simulation.zealots)
    drawing.method = "\n".join(textwrap.wrap(f"{words.label(setting)}, after {time} sweeps", 70))
    return figure(drawing, "chart", on_network.TITLE)


def rivals(run: Simulation) -> Any:
    """The share of links that join rivals in a `Model.simulation` on a network, beside what chance gives."""
    if not isinstance(run, Simulation):
        raise InputError(f"This figure is drawn from a Model.simulation, not {shown(run)}.")
    return figure(on_network.rivals(run), "chart", on_network.RIVALS_TITLE)


def _run_at(
    model: Model | Simulation, sweeps: float, seed: object, run: int, progress: Watcher
) -> tuple[Simulation, str]:
    """The run to draw, and its time in words."""
    if isinstance(model, Simulation):
        if (sweeps, seed, run) != (0, 1, 1):
            raise InputError(
                "A simulation is drawn as it stands: advance it, and give no sweeps, seed or run."
            )
        simulation, time = model, words.clock(model.time)
    else:
        require_model(model, Offer.WATCHING)
        marks = paths.evenly_spaced(as_time(sweeps).sweeps, model.N, 2)
        simulation = Simulation(model, as_seed(seed), paths.watched_index(run))
        computed("Stepping", simulation.counts_at(marks), progress)
        time = f"{marks[-1] / model.N:,.2f}"
    return simulation, time


def ecdf(
    samples: Samples | Iterable[Samples],
    *more: Samples,
    exact: bool | Sequence[bool] = True,
    reference: bool = False,
    deadline: float | None = None,
    pinned: Samples | Iterable[Samples] = (),
    watched: float | None = None,
    progress: Watcher = None,
) -> Any:
    """The share of runs finished by each time, with its 95 % band, for one `Model.sample` or up to eight.

    `exact` adds the exact curve where there is one, for all samples or with a flag for each. `reference`
    adds that of two even camps, or on a network that of everyone hearing everyone.
    Up to four `pinned` samples get a plain curve, as the page's pins do.
    `deadline` and `watched`, the time of one run, are marked by lines. So is a cap that has left runs
    unfinished, and the curve then levels off under 100 %.
    """
    if samples is None or any(each is None for each in more):
        raise InputError(
            "ecdf was given None. A Dashboard's `samples` is None until its page has drawn some runs at its "
            "settings, as during Run All. `app.model.sample(app.runs, app.seed)` gives the same runs at once."
        )
    sets: list[Any] = [*(samples if isinstance(samples, Iterable) else [samples]), *more]
    if not 0 < len(sets) <= len(SERIES) or not all(isinstance(each, Samples) for each in sets):
        raise InputError(f"ecdf takes from 1 to {len(SERIES)} results of Model.sample, not {shown(samples)}.")
    pins: list[Any] = list(pinned) if isinstance(pinned, Iterable) else [pinned]
    if len(pins) > MAX_PINS or not all(isinstance(each, Samples) for each in pins):
        raise InputError(f"pinned takes up to {MAX_PINS} results of Model.sample, not {shown(pinned)}.")
    if len(shares := {each.model.agreement for each in (*sets, *pins)}) > 1:
        raise InputError(
            f"Times to different shares cannot be compared: give all the models agreement={min(shares)}."
        )
    flags = list(exact) if isinstance(exact, Iterable) else [exact] * len(sets)
    if len(flags) != len(sets):
        raise InputError(f"exact takes True or False, or one of them for each sample, not {shown(exact)}.")
    lines = (None if time is None else as_time(time).log10 for time in (deadline, watched))
    drawing = computed("Solving", times.figure(sets, pins, flags, reference, *lines), progress)
    first = sets[0].model
    drawing.method = " · ".join(
        filter(None, [words.label(first) if len(sets) == 1 else "", first.never_in_words()])
    )
    return figure(drawing, "chart", times.title_at(first))


def _read(trajectory: "DataFrame | Simulation") -> tuple[Floats, Ints]:
    if isinstance(trajectory, Simulation):
        return trajectory.path_arrays()
    names = [name for name in map(str, getattr(trajectory, "columns", ())) if re.fullmatch(r"n\d+", name)]
    if len(names) < 2 or "sweep" not in trajectory or not len(trajectory):
        raise InputError("This figure is drawn from the table of Model.trajectory, with sweep, n1, n2, ….")
    return trajectory["sweep"].to_numpy(float), trajectory[names].to_numpy(np.int64)
