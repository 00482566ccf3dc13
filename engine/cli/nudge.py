"""`plurality nudge`"""

from typing import Annotated

import typer

from engine.cli import options
from engine.cli.output import print_json, print_table
from engine.exact.nudge import nudge_rows
from engine.progress import progress_bar
from engine.results.display import heading


def nudge(
    p: options.P = "0.35",
    c: options.C = None,
    N: options.N = None,
    start: options.Start = None,
    eta: options.Eta = None,
    within: Annotated[
        str, typer.Option("--within", metavar="SWEEPS", help="The longest mean time that will do.")
    ] = "10",
    as_json: options.Json = False,
) -> None:
    """Find the fewest agents to convert, so that consensus comes soon."""
    model = options.model_from(p, c, N, start, eta)
    with progress_bar("Solving") as update:
        result = model.nudge(within, progress=update)
    if as_json:
        fields = {
            **result.mean.fields("mean_sweeps"),
            **result.within.fields("within_sweeps"),
            "converted": result.converted,
            "counts": result.counts,
            **result.nudged_mean.fields("nudged_mean_sweeps"),
        }
        print_json(model, fields)
        return
    print(f"{heading(model)}: exact")
    print_table(nudge_rows(result), align="<")
