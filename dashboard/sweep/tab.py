"""The Sweep tab: plan a sweep, preview it, and explore a finished one. It opens no path on the server."""

import base64
import binascii
import io
import math
import zlib
from collections.abc import Callable
from functools import partial
from typing import Any

from dashboard.analysis import explorer, uploaded_runs
from dashboard.analysis.explorer import AXES, Table, held_axis
from dashboard.analysis.figures import FigureTab
from dashboard.page.view import Context, Message
from dashboard.state import State
from dashboard.work import memory, warmup
from dashboard.work.pool import Work
from engine.chain.setting import Setting
from engine.cli.output import counted
from engine.sampling.sampler import Sampler
from engine.sweep.estimate import estimate
from engine.sweep.grid import Grid, command
from engine.sweep.reader import read_summary
from engine.sweep.rows import Row
from engine.sweep.summary import summarise, write_rows
from engine.util.arrays import evenly
from engine.util.errors import InputError
from engine.util.tasks import core_count, part

FIGURES = (uploaded_runs.FIGURE, *explorer.FIGURES)
MAX_UPLOAD = 20 * 10**6  # the page's largest export of runs
MAX_PACKED = 8 * 10**6  # the same deflated and in base64, with room to spare
MAX_ROWS = 10_000
PREVIEW_RUNS, PREVIEW_SHAPE, PREVIEW_N = 200, (7, 4, 3), 3000
PREVIEW_POINTS = math.prod(PREVIEW_SHAPE)


class SweepTab(FigureTab):
    def __init__(self, context: Context) -> None:
        super().__init__(context, FIGURES)
        self._suggested = _ranges_around(context.state)
        self._loading: Callable[[], Work] | None = None
        self._table: Table | None = None
        self._arranged: tuple[Any, ...] = (None, "", "")
        self.actions |= {
            "around": self._around,
            "preview": self._preview,
            "cancel": self._cancel,
            "upload": self._upload,
        }

    def refresh(self) -> bool:
        self._suggest()
        if warmup.ready():
            self._plan()
            self._load()
        else:
            self.context.outbox.text(cost="Waiting for the engine to warm up…")
        self._arrange()
        rows = self._table.rows if self._table else ()
        self.context.outbox.flags(exported=bool(rows) and rows[0].ecdf is not None, single=len(rows) == 1)
        self.refresh_figures(extra=(self._table,))
        return False

    def _suggest(self) -> None:
        """A range follows the sliders until the user writes in it."""
        state, before, self._suggested = (
            self.context.state,
            self._suggested,
            _ranges_around(self.context.state),
        )
        for name, text in self._suggested.items():
            if getattr(state, name) in ("", before[name]):
                setattr(state, name, text)

    def _asked(self) -> tuple[str, str, str, int]:
        state = self.context.state
        return state.sweep_p, state.sweep_c, state.sweep_N, state.sweep_runs

    def _plan(self) -> None:
        state, asked = self.context.state, self._asked()
        job = self.context.jobs.ask(("cost", asked), partial(_cost, *asked))
        problem = job.error or ("" if state.sweep_out else "Name a folder for the results.")
        line = command(*asked, state.seed, state.sweep_out) if job.result and not problem else ""
        line += " --true-means" * bool(line and state.sweep_means)
        self.context.outbox.text(
            cost=problem or (job.result or "Checking…") + " True means take longer." * state.sweep_means,
            command=line,
        )
        self.context.outbox.flags(plan="bad" if problem else "good" if line else "pending")

    def _load(self) -> None:
        outbox, loading = self.context.outbox, self._loading
        if loading is not None:
            job = self.context.jobs.ask(loading, loading)
            done = job.done  # read first, so that the result below is then the final one
            self._table = job.result or self._table
            outbox.text(loaded=f"Working… {job.progress:.0%}")
            if done:
                self._loading = None
                outbox.text(
                    loaded=job.error
                    or f"Showing {counted(len(job.result.rows), 'point')} from {job.result.source}."
                )
                outbox.once("refused" if job.error else "accepted", "table", True)
                outbox.flags(refused=bool(job.error))
        outbox.flags(loading=self._loading is not None)

    def _arrange(self) -> None:
        """Keep the two drawn axes different, and the held one on a value that the table has."""
        state, table = self.context.state, self._table
        if self._arranged == (table, state.along, state.across, state.held):
            return
        is_new = table is not self._arranged[0]
        if table and is_new and table.complete and len(table.values(state.along)) == 1:
            state.along = max(AXES, key=lambda axis: len(table.values(axis)))
        if state.along == state.across:
            moved = "across" if state.along != self._arranged[1] else "along"
            setattr(state, moved, next(axis for axis in AXES if axis != state.along))
        axis = held_axis(state.along, state.across)
        values = table.values(axis) if table else []
        if values and state.held not in map(repr, values):
            state.held = repr(min(values, key=lambda value: abs(value - getattr(state, axis))))
        self.context.outbox.show(
            "options", "held", [(repr(value), f"{axis} = {value:.12g}") for value in values]
        )
        self.context.outbox.once("value", "held", state.held)
        self._arranged = (table, state.along, state.across, state.held)

    def _around(self, message: Message) -> None:
        self.context.state.param.update(dict.fromkeys(self._suggested, ""))

    def _preview(self, message: Message) -> None:
        state = self.context.state
        self._loading, self._table = partial(_preview, *self._asked(), state.seed, state.N), None
        self.context.outbox.flags(refused=False)

    def _cancel(self, message: Message) -> None:
        self._loading = None
        self.context.outbox.text(loaded="Cancelled.")

    def _upload(self, message: Message) -> None:
        self._loading = partial(_uploaded, str(message.get("name"))[:80], message.get("deflated"))


def _ranges_around(state: State) -> dict[str, str]:
    near = [p for i in range(-2, 3) if 0 <= (p := round(state.p + 0.05 * i, 9)) <= 1]
    cs = sorted({2, state.c, min(state.c + 2, state.N)})
    sizes = sorted({max(cs[-1], state.N // 2), state.N, 2 * state.N})
    return {
        "sweep_p": f"{near[0]:.9g}:{near[-1]:.9g}:0.05",
        "sweep_c": ",".join(map(str, cs)),
        "sweep_N": ",".join(map(str, sizes)),
    }


def _cost(p: str, c: str, N: str, runs: int) -> Work:
    grid = Grid.parse(p, c, N, runs)
    size = f"{len(grid):,} points and {grid.total_runs:,} runs"
    yield f"{size}: timing a few…"
    cost = yield from estimate(grid)
    return f"{size}: {cost.describe(core_count())}, as measured on this server."


def _preview(p: str, c: str, N: str, runs: int, seed: int, near: int) -> Work:
    """The first runs of the sweep itself, at an evenly thinned grid."""
    full = Grid.parse(p, c, N, runs)
    if not (sizes := tuple(size for size in full.N if size <= PREVIEW_N)):
        raise InputError(f"A preview goes up to N = {PREVIEW_N}, and every N of this sweep is larger.")
    axes: list[Any] = [full.p, full.c, sizes]
    ps, cs, sizes = (
        tuple(axis[i] for i in evenly(len(axis), most))
        for axis, most in zip(axes, PREVIEW_SHAPE, strict=True)
    )
    grid = Grid(ps, cs, sizes, min(runs, PREVIEW_RUNS))
    source, table = f"a preview with {grid.runs} runs at each", None
    rows: list[Row] = []
    for point in sorted(grid, key=lambda point: abs(point[2] - near)):
        setting, done = Setting(*point), len(rows) / len(grid)
        records = yield from part(Sampler(setting.p, setting.start, seed).draw(0, grid.runs), done, done)
        cells = yield from part(summarise(point, seed, partial(list, [records])), done, done)
        write_rows(text := io.StringIO(), [cells])
        rows += read_summary(text.getvalue().encode())
        yield (table := Table(source, tuple(sorted(rows, key=lambda row: row.point)), len(rows) == len(grid)))
    return table


def _uploaded(name: str, deflated: object) -> Work:
    yield 0.0
    try:
        if not isinstance(deflated, str) or len(deflated) > MAX_PACKED:
            raise InputError(f"The file is larger than the limit of {MAX_UPLOAD / 1e6:g} MB.")
        inflater = zlib.decompressobj()
        data = inflater.decompress(base64.b64decode(deflated), MAX_UPLOAD + 1)
        if not inflater.eof and len(data) <= MAX_UPLOAD:
            raise zlib.error
        rows = read_summary(data, MAX_UPLOAD)
        if len(rows) > MAX_ROWS:
            raise InputError(f"The file has {len(rows):,} points, and the page takes {MAX_ROWS:,}.")
        return Table(name, tuple(rows))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except (binascii.Error, zlib.error):
        raise InputError(f"{name} did not arrive whole: try again.") from None
    finally:
        memory.release()
