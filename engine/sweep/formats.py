"""How a folder names its points and lists its grids. These are stored formats, so none of it may change.

docs/sweeps.md describes them.
"""

import hashlib
import re
from typing import Any

from engine.chain.fields import OPTIONS, as_text, unusual_options
from engine.chain.setting import even_split
from engine.networks.network import Network
from engine.sweep.grid import USUAL, Grid
from engine.sweep.point import Point, fields_in_a_table

STORED_OPTIONS = {"eta": 2, "network": 3, "max_sweeps": 3, "placement": 3} | dict.fromkeys(
    ("zealots", "noise", "rule", "agreement"), 4
)
"""Each option, in its order within a name, with the first format that has it."""

FORMAT = max(STORED_OPTIONS.values())
"""The newest that this release reads. A folder keeps the oldest that can hold it, for older releases."""

_WITH_STARTS, _WITH_NETWORKS = 2, 3
_LONGEST = 40  # characters of one value in a name
_NAME = re.compile(
    r"p(?P<p>[\d.e-]+)_c(?P<c>\d+)_N(?P<N>\d+)"
    + "".join(rf"(?:_{name}(?P<{name}>[^_]+))?" for name in STORED_OPTIONS)
    + r"(?:_start(?P<start>\d+(?:-\d+)+))?"
)


def point_name(point: Point) -> str:
    """The name of the folder that holds its runs. An option at its usual value is left out."""
    options = unusual_options(point.values)
    parts = {name: options[name] for name in sorted(options, key=list(STORED_OPTIONS).index)}
    if not point.is_even:
        parts["start"] = point.start
    more = "".join(f"_{name}{_in_a_name(value)}" for name, value in parts.items())
    return f"p{point.p!r}_c{point.c}_N{point.N}{more}"


def point_named(name: str) -> Point | None:
    """Undoes `point_name`, unless a value was too long for it."""
    if not (found := _NAME.fullmatch(name)):
        return None
    try:
        c, N = int(found["c"]), int(found["N"])
        texts = found.groupdict()
        for name in ("network", "zealots"):
            texts[name] = (texts[name] or "").replace("+", ":", 1).replace("+", ",")
        texts["zealots"] = texts["zealots"].replace("-", ",")
        options = {each.name: each.read(texts[each.name], c, N) for each in OPTIONS}
        start = tuple(map(int, found["start"].split("-"))) if found["start"] else even_split(c, N)
        return Point.of(float(found["p"]), c, N, options, start)
    except ValueError:
        return None


def links_name(network: Network, N: int) -> str:
    """The name of the file that holds its links, without the ending."""
    return f"{_in_a_name(network)}_N{N}" if network.family else str(network)


def _in_a_name(value: object) -> str:
    if isinstance(value, Network):  # Windows allows no colon
        return re.sub("[:,]", "+", value)
    text = re.sub("[:,]", "+", value) if isinstance(value, str) else as_text(value).replace(",", "-")
    return text if len(text) <= _LONGEST else hashlib.sha256(text.encode()).hexdigest()[:20]


def format_of(grid: Grid) -> int:
    """The oldest format that can hold it."""
    if grid.listed:
        used = {name for point in grid.listed for name in unusual_options(point.values)}
        return max([_WITH_NETWORKS, *map(STORED_OPTIONS.__getitem__, used)])
    return max([_WITH_STARTS if grid.starts else 1, *(STORED_OPTIONS[name] for name in grid.options)])


def grid_entry(grid: Grid) -> dict[str, Any]:
    """The grid in a manifest."""
    entry = {"p": grid.p, "c": grid.c, "N": grid.N, "runs": grid.runs}
    if grid.listed:
        names = [name for name in fields_in_a_table(grid.listed) if name != "p"]
        return entry | {"points": [{name: at.values[name] for name in names} for at in grid.listed]}
    return entry if grid.is_plain else entry | {"eta": USUAL, "starts": grid.starts, **grid.options}


def grid_from(entry: dict[str, Any]) -> Grid:
    axes = {name: _tuples(entry.get(name, USUAL)) for name in STORED_OPTIONS}
    options = {name: values for name, values in axes.items() if values != USUAL}
    starts = _tuples(entry.get("starts", ()))
    listed = tuple(map(_listed_point, entry.get("points", ())))
    return Grid(
        tuple(entry["p"]), tuple(entry["c"]), tuple(entry["N"]), entry["runs"], starts, options, listed
    )


def _listed_point(values: dict[str, Any]) -> Point:
    c, N = int(values["c"]), int(values["N"])
    options = {each.name: each.read(values.get(each.name), c, N) for each in OPTIONS}
    return Point.of(0, c, N, options, tuple(values["start"]))


def _tuples(values: Any) -> tuple[Any, ...]:
    """JSON has only lists."""
    return tuple(tuple(value) if isinstance(value, list) else value for value in values)
