"""The CSV of each population's path, which has the rows of its figure and of its copied Python."""

from functools import partial

from dashboard import words
from dashboard.figures import runs
from dashboard.jobs.pool import SOON, Work
from dashboard.protocol import actions
from dashboard.render.drawing.drawing import Drawing
from dashboard.views.context import Context
from dashboard.views.live.shown import History, sides_of


class PathFiles:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._asked: dict[str, partial[Work]] = {}  # by the name of the file
        context.on(actions.DownloadPaths, self._ask)

    def refresh(self) -> bool:
        for name, work in list(self._asked.items()):
            if (job := self._context.jobs.ask(work, work, SOON)).done:
                del self._asked[name]
                if job.error:
                    self._context.outbox.note([f"{name} was not written. {job.error}"])
                else:
                    self._context.downloads.add(name, job.result)
        return False

    def _ask(self, action: actions.DownloadPaths) -> None:
        sides = sides_of(action.sides, self._context)
        self._asked = {_file_name(side.run): partial(_as_csv, side.run) for side in sides}


def _file_name(run: History) -> str:
    setting, options = run.setting, words.options_in_a_file_name(run.setting)
    p = "-varied" if "p" in run.changed else setting.p
    parts = [f"path_p{p}_c{setting.c}_N{setting.N}{options}_seed{run.seed}_run{run.number}"]
    if run.index % 2:
        parts.append("compared")
    if set(run.changed) - {"p"}:
        parts.append("varied")
    if run.converted:
        parts.append("persuaded")
    return "_".join(parts) + ".csv"


def _as_csv(run: History) -> Work:
    replayed = yield from run.replay()
    return Drawing("", table=runs.run_table(*replayed.path_arrays())).to_csv()
