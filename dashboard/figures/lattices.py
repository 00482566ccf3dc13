"""What the maps of the triangle share. All are for three opinions."""

from dashboard.figures.points import at_any_size, option_columns
from dashboard.jobs.shared import Shared, shared
from dashboard.words import options
from engine.chain.setting import Setting
from engine.triangle import geometry
from engine.triangle.smooth import Basin, SmoothFlow
from engine.util.arrays import Array, Ints

DIVISIONS = 150


def basins(setting: Setting) -> Shared[list[Basin]]:
    """Where the flow of a huge population ends, at η < N."""
    return shared(("basins", at_any_size(setting)), SmoothFlow(setting.p, setting.eta).basins)


def everywhere(setting: Setting) -> str:
    return f"p = {setting.p:.12g}, N = {setting.N}{options(setting)}"


def shares_table(setting: Setting, points: Ints, **columns: object) -> dict[str, object]:
    counts = geometry.nearest_counts(points.astype(float), setting.N)
    states = {f"N{d}": column for d, column in enumerate(counts.T, 1)}
    return {"p": setting.p, "N": setting.N, **states, **columns, **option_columns([setting])}


def map_table(setting: Setting, **maps: Array) -> dict[str, object]:
    points = geometry.lattice(len(next(iter(maps.values()))) - 1)
    columns = {name: grid[points[:, 0], points[:, 1]] for name, grid in maps.items()}
    return shares_table(setting, points, **columns)
