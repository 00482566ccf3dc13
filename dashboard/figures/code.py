"""The few lines of Python that draw a figure."""

from collections.abc import Iterable, Sequence

from engine.chain.fields import FIELDS, VARIANTS, unusual_options
from engine.chain.setting import Setting
from engine.sweep.grid import Grid
from engine.sweep.point import Point


def call(function: str, *positional: str, **named: object) -> str:
    return f"{function}({', '.join([*positional, *(f'{name}={value!r}' for name, value in named.items())])})"


def model(setting: Setting) -> str:
    size = {"c": setting.c, "N": setting.N} if setting.is_even else {"start": setting.start}
    options = {name: value for name, value in setting.options.items() if value != FIELDS[name].default}
    if not setting.agreement_is_given:  # so that it follows a change on the way, as on the page
        options.pop("agreement", None)
    return call("Model", p=setting.p, **size, **options)


def sweep(grid: Grid, seed: int, true_means: bool) -> str:
    arguments: dict[str, object] = {"p": list(grid.p)}
    if grid.listed:
        arguments |= _axes_of(grid.listed)
    if grid.c:
        arguments |= {"c": list(grid.c), "N": list(grid.N)}
    if grid.starts:
        arguments["start"] = ["even", *grid.starts] if grid.c else list(grid.starts)
    for name, values in grid.options.items():
        arguments[name] = [FIELDS[name].usual_word if value is None else value for value in values]
    arguments |= {"runs": grid.runs, "seed": seed}
    if true_means:
        arguments["true_means"] = True
    return call("Sweep", **arguments) + ".run()"


def _axes_of(points: Sequence[Point]) -> dict[str, object]:
    """Those of a sweep with networks or variants, which has only a list of its points."""
    axes: dict[str, object] = {}
    if any(point.network for point in points):
        axes["network"] = list(dict.fromkeys(point.network or "everyone" for point in points))
    if any(reaches := list(dict.fromkeys(unusual_options(point.values).get("eta") for point in points))):
        axes["eta"] = [eta or "N" for eta in reaches]
    if even := sorted({point.c for point in points if point.is_even}):
        axes["c"] = even
    if sizes := sorted({point.N for point in points if not (point.network and point.network.N)}):
        axes["N"] = sizes
    if starts := sorted({point.start for point in points if not point.is_even}):
        axes["start"] = ["even", *starts] if even else starts
    for option in VARIANTS:
        values = list(dict.fromkeys(option.at_any_size(point.values[option.name]) for point in points))
        if any(option.name in unusual_options(point.values) for point in points):
            axes[option.name] = values if len(values) > 1 else values[0]
    return axes


def script(lines: Iterable[str]) -> str:
    """Its last line is the figure, which a notebook shows."""
    body = "\n".join(lines)
    names = [
        name
        for name in ("Model", "Sweep", "plots", "read_summary")
        if name == "plots" or f"= {name}(" in body
    ]
    return f"from plurality import {', '.join(names)}\n\n{body}\n"
