"""The list of figures, by the tab that shows them and in their order there."""

from dashboard.figures import (
    by_friends,
    by_opinions,
    by_reach,
    by_size,
    camp_size,
    dots,
    homophily,
    mechanism,
    moves,
    nudges,
    speedup,
    sweeps,
    trap_chance,
    triangles,
    uploaded_runs,
)
from dashboard.figures.figure import BaseFigure

THEORY = (
    triangles.CLOUD,
    moves.RATE,
    moves.BLOCKS,
    moves.FLOW,
    triangles.TIMES,
    triangles.WINNERS,
    mechanism.LAW,
    mechanism.SPLIT,
    trap_chance.TRAP_CHANCE,
    camp_size.CAMP_SIZE,
)
SCALING = (
    homophily.HOMOPHILY,
    by_opinions.OPINIONS,
    dots.DOTS,
    by_opinions.ECDFS,
    by_size.GROWTH,
    by_size.SHORTCUT,
    by_reach.REACH,
    by_friends.FRIENDS,
    nudges.NUDGE,
    speedup.SPEEDUP,
)
SWEEP = (uploaded_runs.RUNS, sweeps.CURVES, sweeps.HEATMAP)

FIGURES: dict[str, BaseFigure] = {figure.name: figure for figure in (*THEORY, *SCALING, *SWEEP)}
