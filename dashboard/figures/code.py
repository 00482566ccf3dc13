"""The few lines of Python that draw a figure."""

from collections.abc import Iterable, Mapping

from engine.chain.setting import Setting
from engine.sweep.grid import Grid


def call(function: str, *positional: str, **named: object) -> str:
    return f"{function}({', '.join([*positional, *(f'{name}={value!r}' for name, value in named.items())])})"


def model(setting: Setting) -> str:
    size: Mapping[str, object] = (
        {"c": setting.c, "N": setting.N} if setting.is_even else {"start": setting.start}
    )
    return call("Model", p=setting.p, **size, **({"eta": setting.eta} if setting.listening.sparse else {}))


def sweep(grid: Grid, seed: int, true_means: bool) -> str:
    axes: dict[str, object] = {
        "p": list(grid.p),
        **({"c": list(grid.c), "N": list(grid.N)} if grid.c else {}),
    }
    axes |= {"start": [*(["even"] if grid.c else []), *grid.starts]} if grid.starts else {}
    axes |= {"eta": [eta or "N" for eta in grid.eta]} if grid.eta != (None,) else {}
    return (
        call("Sweep", **axes, runs=grid.runs, seed=seed, **({"true_means": True} if true_means else {}))
        + ".run()"
    )


def script(lines: Iterable[str]) -> str:
    """Its last line is the figure, which a notebook shows."""
    body = "\n".join(lines)
    names = [
        name
        for name in ("Model", "Sweep", "plots", "read_summary")
        if name == "plots" or f"= {name}(" in body
    ]
    return f"from plurality import {', '.join(names)}\n\n{body}\n"
