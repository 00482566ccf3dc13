"""`Sweep`, which runs a grid of settings, for Python and for the command alike."""

from collections.abc import Iterable
from contextlib import nullcontext
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

from engine.chain.fields import FIELDS
from engine.progress import Update, Watcher, watching
from engine.results.display import counted, html_table
from engine.sampling.seeds import as_seed
from engine.sweep.folder import Folder
from engine.sweep.grid import Grid
from engine.sweep.point import fields_in_a_table, natural_order
from engine.sweep.reader import PathLike
from engine.sweep.runner import Status, run_sweep
from engine.sweep.tables import frame_of, warn_of
from engine.sweep.workers import cluster, local
from engine.util.cores import thread_count
from engine.util.errors import InputError, real, shown
from engine.util.files import refuse_other_formats
from engine.util.signals import stopping_as_ctrl_c

if TYPE_CHECKING:
    from pandas import DataFrame


class Sweep:
    """`runs` runs at every combination of p, c, N, start, η, network, zealots, noise and rule.

    An axis is a number, a sequence, or text such as "0.3:0.45:0.05". `start` is one start or a list of them:
    counts, shares that apply to each N, or "even". Among the values of `eta`, "N" or None is the paper's.
    Without c or N, the starts imply them, or else they are 3 and 150.

    `network` and `placement` are each what `Model` takes, or a list of those. Any argument of a family may
    be a list or a range, as in "random:k=6,20,seed=1:5", and "everyone" is the paper's model.

    `zealots` is what `Model` takes, or a list of those. All points have one `agreement`, which by default is
    90 % if any has zealots or noise.

    Where the mean of a point's runs cannot be trusted and its exact mean takes only seconds, that is added
    to the summary, unless `solve` is false.

    >>> Sweep(p="0.3:0.4:0.05", N=[60, 150], start=["even", (0.5, 0.3, 0.2)], eta=[10, "N"])
    Sweep(24 points of 1,000 runs, seed 1)
    """

    def __init__(
        self,
        p: object = 0.35,
        c: object = None,
        N: object = None,
        start: object = None,
        eta: object = None,
        runs: int | str = 1000,
        seed: object = 1,
        *,
        true_means: bool = False,
        solve: bool = True,
        network: object = None,
        max_sweeps: object = None,
        placement: object = None,
        zealots: object = None,
        noise: object = None,
        rule: object = None,
        agreement: object = None,
    ) -> None:
        if isinstance(seed, Iterable) and not isinstance(seed, str) and real(seed) is None:
            raise InputError(
                f"A sweep has one seed, not {shown(seed)}. To replicate it, run it once for each seed into a "
                "folder of its own, and give read_summary those folders."
            )
        options = {"eta": eta, "network": network, "max_sweeps": max_sweeps, "placement": placement}
        options |= {"zealots": zealots, "noise": noise, "rule": rule, "agreement": agreement}
        self.grid = Grid.parse(p, c, N, runs, start, **options)
        if true_means and self.grid.listed:
            raise InputError(
                "True means rest on the paper's exact rates, which hold only where everyone can hear "
                "everyone, by the paper's rules."
            )
        self.seed, self.true_means, self.solve = as_seed(seed), true_means, solve

    def __len__(self) -> int:
        return len(self.grid)

    def __repr__(self) -> str:
        return f"Sweep({size_in_words(self.grid)}, seed {self.seed})"

    def _repr_html_(self) -> str:
        rows, names = [], fields_in_a_table(self.grid.listed)
        for name, field in FIELDS.items():
            found = {point.values[name] for point in self.grid}
            if name not in names or found == {None}:
                continue
            values = sorted(found - {None}, key=natural_order)
            listed = ", ".join(map(str, [field.usual_word] * (None in found) + values[:12]))
            rows.append((field.symbol, f"{listed}, …" if len(values) > 12 else listed))
        return html_table(f"A sweep: {size_in_words(self.grid)}, seed {self.seed}", rows)

    def run(
        self,
        out: PathLike | None = None,
        workers: int | None = None,
        scheduler: Any = None,
        *,
        progress: Watcher = None,
    ) -> "DataFrame":
        """The summary, with a row for each point. `scheduler` is a Dask cluster, a client, or an address.

        With `out`, the runs are kept in that folder, as `plurality sweep` keeps them. Only what it lacks is
        drawn, and the summary covers all that it holds.

        >>> summary = Sweep(p=0.35, c=[2, 3, 10], N=150, runs=2000).run()
        >>> summary.sort_values("median_sweeps").c.tolist()
        [10, 3, 2]
        """
        place = TemporaryDirectory() if out is None else nullcontext(out)
        with place as path, watching("Sweeping", progress) as update:
            status = fill(self, folder_at(path), workers, scheduler, update)
        warn_of(status.notes)
        return frame_of(status.rows)


def size_in_words(grid: Grid) -> str:
    return f"{counted(len(grid), 'point')} of {counted(grid.runs, 'run')}"


def folder_at(out: PathLike) -> Folder:
    if str(out).strip() in ("", "-"):
        raise InputError("out must name the folder for the results.")
    refuse_other_formats(path := Path(out).expanduser())
    return Folder(path)


def fill(sweep: Sweep, folder: Folder, workers: int | None, scheduler: Any, update: Update) -> Status:
    if workers is not None and scheduler is not None:
        raise InputError("Give workers or a scheduler, not both: a cluster brings its own workers.")
    total = folder.adopt(sweep.grid).total_runs

    def report(status: Status) -> None:
        means = f" and {status.means_done:,} of {status.means:,} means" if status.means else ""
        saved = f"{total - status.runs + status.runs_done:,} of {total:,} runs{means} saved"
        update(status.work_done / max(1, status.work), saved if status.threads else "Waiting for workers")

    connect = local(thread_count(workers)) if scheduler is None else cluster(scheduler)
    with stopping_as_ctrl_c():
        return run_sweep(folder, sweep.grid, sweep.seed, connect, report, sweep.true_means, sweep.solve)
