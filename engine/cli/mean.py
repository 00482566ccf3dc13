"""`plurality mean`"""

import sys
from typing import Annotated

import typer

from engine.cli import options
from engine.cli.output import print_json
from engine.cli.setting_flags import takes_a_model
from engine.model import ACCURACY, Model
from engine.progress import progress_bar
from engine.results.display import heading
from engine.results.statistics import with_interval


@takes_a_model
def mean(
    model: Model,
    seed: options.Seed = "1",
    method: Annotated[
        str, typer.Option("--method", metavar="METHOD", help="auto, exact, sampled or splitting.")
    ] = "auto",
    accuracy: Annotated[
        str | None,
        typer.Option(
            "--accuracy", metavar="SHARE", help="Go on until the interval is within this, such as 2%."
        ),
    ] = None,
    workers: options.Workers = None,
    as_json: options.Json = False,
) -> None:
    """Give the true mean, even where rare runs dominate it."""
    goal = accuracy and ACCURACY.read(accuracy, point_is_decimal=True)
    with progress_bar("Finding the mean") as update:
        found = model.mean(
            options.seed_from(seed),
            method,
            accuracy=goal or None,
            workers=options.workers_from(workers),
            progress=update,
        )
    if as_json:
        unknown = dict.fromkeys(key for key in found.fields("mean") if "_low" in key or "_high" in key)
        fields = found.fields("mean") | ({} if found.trusted else unknown)
        print_json(model, {"seed": found.seed, "method": found.method, **fields})
    else:
        print(f"{heading(model)}: {found.method}")
        print(model.never_in_words() or f"mean  {with_interval(found, found.trusted)}")
    if found.hidden:
        print(
            "Warning: some runs were unfinished at the cap. A larger --max-sweeps lets them go on.",
            file=sys.stderr,
        )
    if not found.trusted:
        can_split = found.method == "sampled" and model.is_the_papers
        cure = "--method splitting" if can_split else "--accuracy 50%, which takes longer,"
        print(
            f"Warning: this mean may be far too low, so it has no interval; {cure} finds one.",
            file=sys.stderr,
        )
