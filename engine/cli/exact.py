"""`plurality exact`"""

from typing import Annotated

import typer

from engine.cli import options
from engine.cli.output import print_json, print_table
from engine.cli.setting_flags import takes_a_model
from engine.exact.moments import exact_rows
from engine.model import Model
from engine.progress import progress_bar
from engine.results.display import heading
from engine.times import NEVER, SWEEPS, as_time


@takes_a_model
def exact(
    model: Model,
    cdf_at: Annotated[
        str | None, typer.Option("--cdf-at", metavar="SWEEPS", help="Times such as 5,10,30 for the CDF.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Solve for the consensus time, with no sampling."""
    times = [] if cdf_at is None else [as_time(t) for t in SWEEPS.exact_list(cdf_at, point_is_decimal=True)]
    with progress_bar("Solving") as update:
        # The CDF has the tighter limit, so it goes first: a refusal then comes at once.
        share = 0.5 if times else 0.0
        chances = model.cdf(times, progress=lambda done: update(share * done)).tolist() if times else []
        result = model.exact(progress=lambda done: update(share + (1 - share) * done))
        winners = result.winner_probabilities
    if as_json:
        fields = {
            **result.mean.fields("mean_sweeps"),
            **result.sd.fields("sd_sweeps"),
            **result.mean_to_two.fields("mean_sweeps_to_two"),
            **(result.prediction or NEVER).fields("prediction_sweeps"),
            "shortcut_probability": result.shortcut_probability,
            "winner_probabilities": None if winners is None else winners.tolist(),
            "cdf_at": [time.fields("sweeps") for time in times],
            "cdf": chances,
            "minority_law": result.minority_law.tolist(),
        }
        print_json(model, fields)
        return
    print(f"{heading(model)}: exact")
    if model.why_never:
        print(model.never_in_words())
        return
    rows = exact_rows(result)
    rows += [(f"consensus within {t} sweeps", f"{x:.3f}") for t, x in zip(times, chances, strict=True)]
    if winners is not None:
        rows += [(f"opinion {number} wins", f"{chance:.6f}") for number, chance in enumerate(winners, 1)]
    print_table(rows, align="<")
