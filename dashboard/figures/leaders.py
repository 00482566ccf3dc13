"""The runner-up's share against the leader's: a picture of a run that is true for any c.

assets/page/js/live/leaders.js draws the watched run on it.
"""

from collections.abc import Sequence

import numpy as np

from dashboard.figures.runs import EARLIER
from dashboard.palette import ACCENT, CLOSE_FILL, INK, MUTED, SECOND, WATCHED
from dashboard.render.drawing.drawing import Axis, Drawing
from dashboard.words import label
from engine.chain.setting import Setting
from engine.triangle import leaders
from engine.triangle.laws import critical_opinions
from engine.util.arrays import Floats, Ints

TITLE = "The two largest camps"


def picture(setting: Setting) -> Drawing:
    """All but the run. Its table is the large-N path, which like the rest is known only for η = N."""
    drawing = Drawing(label(setting), "The trap and the large-N path are known only for η\u00a0=\u00a0N.")
    drawing.x = Axis("leader's share", 0, 1.03, ticks={0: "0", 0.5: "50%", 1: "100%"}, name="leader")
    drawing.y = Axis(
        "runner-up's share", -0.02, 0.53, ticks={0: "0", 0.25: "25%", 0.5: "50%"}, name="runner_up"
    )
    _add_line(drawing, leaders.ALL_POINTS, MUTED, 1)
    if not setting.listening.sparse:
        _add_trap(drawing, setting.p)
        _add_flow(drawing, setting)
    _add_mark(drawing, "consensus", leaders.CONSENSUS, "circle")
    return drawing


def add_run(
    drawing: Drawing, sweeps: Floats, counts: Ints, now: Sequence[int], earlier: Sequence[Ints]
) -> None:
    """Each run is its rows of counts. After a skip, the point `now` lies beyond the last row."""
    for run in earlier:
        _add_line(drawing, leaders.two_largest(run), *EARLIER)
    if earlier:
        drawing.outline("earlier runs", [], *EARLIER)
    _add_rows(drawing, "run", sweeps, path := leaders.two_largest(counts))
    drawing.series("the run", path[:, 0], path[:, 1], ACCENT)
    x, y = leaders.two_largest(np.array([now])).T.tolist()
    drawing.add("points", x=x, y=y, colour=INK, fill=WATCHED, marker="circle", tip="", size=11)


def shade_in_words(p: float) -> str:
    return "leader's agents leave" if p < 0.5 else "runner-up holds out"


def _add_trap(drawing: Drawing, p: float) -> None:
    if p == 0.5:
        return
    x, y = leaders.close_region(p).T.tolist()
    meaning = shade_in_words(p)
    drawing.add("areas", xs=[x], ys=[y], text=meaning, colour=CLOSE_FILL)
    drawing.swatches([(meaning, CLOSE_FILL)])
    if p < 0.5:
        _add_mark(drawing, "two-camp trap", leaders.LEVEL, "square")
    else:
        drawing.series("frozen stretch", x[1:], y[1:], INK, width=5)


def _add_flow(drawing: Drawing, setting: Setting) -> None:
    sweeps, path = leaders.flow_path(setting.start, setting.p)
    if np.ptp(path, axis=0).max() > 1e-9:
        drawing.series("path as N → ∞", path[:, 0], path[:, 1], SECOND, dash="dashed")
    drawing.note = _outcome(setting, path)
    _add_rows(drawing, "flow", sweeps, path)


def _add_rows(drawing: Drawing, curve: str, sweeps: Floats, path: Floats) -> None:
    leader, runner_up = path.T.tolist()
    rows = {"curve": [curve] * len(path), "sweep": sweeps.tolist(), "leader": leader, "runner_up": runner_up}
    drawing.table = {name: [*drawing.table.get(name, ()), *column] for name, column in rows.items()}


def _outcome(setting: Setting, path: Floats) -> str:
    """Where the large-N path ends, and why."""
    p, (leader, runner_up) = setting.p, path[0]
    if p == 1:
        return "Nobody ever changes."
    if np.allclose(path[-1], leaders.CONSENSUS):
        if runner_up * max(p, 1 - p) <= leader * min(p, 1 - p) or p == 0.5:
            return "The leader only gains, and wins."
        return f"The dashed path dips out of the shade{_threshold(setting, True)}, and the leader wins."
    if p < 0.5:
        return f"The dashed path stays in the shade{_threshold(setting, False)}. Chance can take a run out."
    if np.allclose(path[-1], path[0]):
        return "The camps are frozen until chance gives one a lead."
    return "Small camps give way, but the runner-up holds out."


def _threshold(setting: Setting, escapes: bool) -> str:
    """c* is the reason from an even start under heterophily, unless a lead of one agent tips the path."""
    critical = critical_opinions(setting.p)
    if setting.p > 0.5 or not setting.is_even or critical > 100 or escapes != (setting.c > critical):
        return ""
    return f", as c\u00a0{'>' if escapes else '<'}\u00a0{critical:.3g}"


def _add_line(drawing: Drawing, points: Floats, colour: str, width: float) -> None:
    x, y = points.T.tolist()
    drawing.add("lines", xs=[x], ys=[y], colour=colour, width=width, dash="solid")


def _add_mark(drawing: Drawing, name: str, point: Floats, marker: str) -> None:
    x, y = point.tolist()
    drawing.add("points", x=[x], y=y, colour=INK, fill=INK, marker=marker, tip=name)
    drawing.key(name, marker)
