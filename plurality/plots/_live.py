"""The figures of the Live tab."""

import re
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import holoviews as hv
import numpy as np

from dashboard import words
from dashboard.figures import runs, times, triangle_map
from dashboard.jobs import shared
from dashboard.palette import ACCENT, INK, SERIES
from dashboard.protocol.messages import Curve
from dashboard.render.drawing.drawing import Drawing
from dashboard.render.export import elements, styles
from engine.backends import Offer, backend_for
from engine.chain.setting import Setting
from engine.model import Model
from engine.parsing import read_choice
from engine.progress import Watcher
from engine.results import statistics
from engine.results.samples import Samples
from engine.sampling import paths
from engine.sampling.seeds import as_seed
from engine.times import as_time
from engine.util.arrays import Floats, Ints
from engine.util.errors import InputError, shown, whole_number
from plurality.plots._common import computed, figure, prepare, require_model

if TYPE_CHECKING:
    from pandas import DataFrame

_CORNERS = 2000  # of an ECDF, at most


def triangle(
    model: Model, show: str | None = "rate", *, corners: Sequence[int] | None = None, progress: Watcher = None
) -> Any:
    """The ternary frame, with the map of W(1→2) ("rate"), the "blocks", or with None no map.

    For c > 3 the `corners` are three opinions of your choice, or else A, B and C, which `path` explains.
    """
    require_model(model)
    if corners is not None and len(set(corners)) != 3:
        raise InputError(f"corners must be three different opinions, not {shown(corners)}.")
    held = [whole_number("each of corners", n, 1, model.c) - 1 for n in corners] if corners else None
    held = held or {2: [0, 1, -1], 3: [0, 1, 2]}.get(model.c)
    if show is None:
        return figure(Drawing(words.label(model), corners=held, grid=True), "triangle", "")
    require_model(model, Offer.MAP)
    kind = read_choice("show", show, ("rate", "blocks"))
    found = computed("Solving", triangle_map.triangle_map(model, kind), progress)
    return figure(found.drawing(held, several=model.c > 3, pale=True), "triangle", triangle_map.TITLE)


def path(trajectory: "DataFrame", label: str = "") -> Any:
    """A `Model.trajectory` in the triangle, to lay over `triangle`.

    For c > 3 the corners go to the three largest opinions, and the path breaks when one is overtaken.
    """
    (sweeps, counts), drawing = _read(trajectory), Drawing("")
    points, breaks = runs.places(counts)
    drawing.table = {**runs.run_table(sweeps, counts), "x": points[:, 0], "y": points[:, 1]}
    columns = {
        name: np.insert(np.array(column, float), breaks, np.nan) for name, column in drawing.table.items()
    }
    prepare()
    x, y = map(elements.dimension, elements.TRIANGLE_AXES)
    curve = hv.Curve(columns, x, [y, *list(columns)[:-2]], group="Path", label=label)
    options = elements.plot_options(drawing, "triangle", "")
    for each in options[0].values():
        del each["title"]  # so that the triangle's stands
    curve = styles.styled(curve, *options, styles.line(ACCENT, 2.4, "solid"))
    if counts.shape[1] <= 3:
        return curve
    ends = runs.holders(counts)[-1]
    key = [
        (0.1, 0.86 - 0.055 * i, f"{'ABC'[i]} ends as opinion {holder + 1}") for i, holder in enumerate(ends)
    ]
    key_labels = styles.styled(hv.Labels(key, [x, y], "text"), *options, styles.text(INK))
    return elements.Overlay([curve, key_labels]).with_table(drawing.columns())


def shares(trajectory: "DataFrame") -> Any:
    """Each opinion's share over the time of a `Model.trajectory`."""
    return figure(runs.shares(*_read(trajectory)), "chart", runs.SHARES_TITLE)


def agents(
    model: Model, sweeps: float = 0, *, seed: object = 1, run: int = 1, progress: Watcher = None
) -> Any:
    """The agents of the run that the page plays for this seed, after so many sweeps."""
    require_model(model, Offer.WATCHING)
    population = backend_for(model).watched_run(as_seed(seed), paths.watched_index(run))
    marks = paths.evenly_spaced(as_time(sweeps).sweeps, model.N, 2)
    computed("Stepping", paths.path(population, marks), progress)
    drawing = runs.agents(population.opinions.astype(np.int64), model.c)
    drawing.method = f"{words.label(model)}, after {marks[-1] / model.N:,.2f} sweeps"
    return figure(drawing, "chart", runs.AGENTS_TITLE)


def ecdf(
    samples: Samples | Iterable[Samples],
    *more: Samples,
    exact: bool = True,
    reference: bool = False,
    deadline: float | None = None,
    progress: Watcher = None,
) -> Any:
    """The share of runs finished by each time, with its 95 % band, for one `Model.sample` or up to eight.

    `exact` adds the exact curve where there is one, and `reference` that of two even camps.
    """
    sets: list[Any] = [*(samples if isinstance(samples, Iterable) else [samples]), *more]
    if not 0 < len(sets) <= len(SERIES) or not all(isinstance(each, Samples) for each in sets):
        raise InputError(f"ecdf takes from 1 to {len(SERIES)} results of Model.sample, not {shown(samples)}.")
    first, names = sets[0].model, _names(sets)

    def solved(setting: Setting, label: str) -> Curve:
        found: Curve = computed("Solving", times.exact_curve(setting, label), progress)
        return found

    curves: dict[str, Sequence[Curve | None]] = {
        "sampled": [
            times.curve(name or "sampled, 95% band", *statistics.ecdf(each.log10_sweeps, _CORNERS))
            | {"band": statistics.ecdf_band(len(each))}
            for name, each in zip(names, sets, strict=True)
        ],
        "exact": [
            solved(each.model, f"{name}, exact" if name else "exact")
            if exact and shared.has_curve(each.model)
            else None
            for name, each in zip(names, sets, strict=True)
        ],
    }
    two = first.replace(c=2, start=None)
    if reference and two.start not in [each.model.start for each in sets]:
        require_model(two, Offer.EXACT)
        curves["reference"] = [solved(two, times.reference_label(first))]
    drawing = times.draw(curves, None if deadline is None else as_time(deadline).log10)
    drawing.method = " · ".join(
        filter(None, [words.label(first) if len(sets) == 1 else "", first.never_in_words()])
    )
    return figure(drawing, "chart", times.TITLE)


def _names(sets: list[Samples]) -> list[str]:
    """What tells the samples apart."""
    parts = [
        [*words.label(each.model).split(", "), f"seed {each.seed}", f"{len(each):,} runs"] for each in sets
    ]
    return [", ".join(part for part in own if not all(part in other for other in parts)) for own in parts]


def _read(trajectory: "DataFrame") -> tuple[Floats, Ints]:
    names = [name for name in map(str, getattr(trajectory, "columns", ())) if re.fullmatch(r"n\d+", name)]
    if len(names) < 2 or "sweep" not in trajectory or not len(trajectory):
        raise InputError("This figure is drawn from the table of Model.trajectory, with sweep, n1, n2, ….")
    return trajectory["sweep"].to_numpy(float), trajectory[names].to_numpy(np.int64)
