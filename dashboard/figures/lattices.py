"""What the maps of the triangle share. All are for three opinions."""

from dashboard.state import State
from engine.chain.setting import Setting
from engine.triangle import geometry
from engine.util.arrays import Array, Ints

DIVISIONS = 150


def even_three(state: State) -> tuple[Setting]:
    """The inputs of a map over every start."""
    return (Setting(state.p, 3, state.N, eta=state.eta),)


def everywhere(setting: Setting) -> str:
    return f"p = {setting.p:.12g}, N = {setting.N}{setting.eta_in_words()}"


def shares_table(setting: Setting, points: Ints, **columns: object) -> dict[str, object]:
    counts = geometry.nearest_counts(points.astype(float), setting.N)
    states = {f"N{d}": column for d, column in enumerate(counts.T, 1)}
    return {"p": setting.p, "N": setting.N, **states, **columns, "eta": setting.eta}


def map_table(setting: Setting, **maps: Array) -> dict[str, object]:
    points = geometry.lattice(len(next(iter(maps.values()))) - 1)
    columns = {name: grid[points[:, 0], points[:, 1]] for name, grid in maps.items()}
    return shares_table(setting, points, **columns)
