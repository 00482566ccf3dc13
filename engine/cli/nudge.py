"""`plurality nudge`"""

from typing import Annotated

import typer

from engine.cli import options
from engine.cli.output import print_json, print_table
from engine.cli.setting_flags import takes_a_model
from engine.exact.nudge import nudge_rows
from engine.model import Model
from engine.progress import progress_bar
from engine.results.display import heading


@takes_a_model
def nudge(
    model: Model,
    within: Annotated[
        str, typer.Option("--within", metavar="SWEEPS", help="The longest mean time that will do.")
    ] = "10",
    as_json: options.Json = False,
) -> None:
    """Find the fewest agents to convert, so that consensus comes soon."""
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
