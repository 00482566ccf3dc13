"""`plurality run`"""

import sys
from contextlib import nullcontext, redirect_stdout
from typing import Annotated

import typer

from engine.cli import options
from engine.cli.output import print_json, print_table
from engine.cli.setting_flags import takes_a_model
from engine.model import MAX_RUNS, Model
from engine.progress import progress_bar
from engine.results.display import counted, heading
from engine.results.samples import Samples
from engine.results.statistics import Estimate, summary_rows
from engine.times import NEVER
from engine.util.errors import InputError
from engine.util.files import csv_file, named_file, output

_NO_MEAN = Estimate(NEVER, NEVER, NEVER)  # whose fields are all null


@takes_a_model
def run(
    model: Model,
    runs: options.Runs = "1000",
    seed: options.Seed = "1",
    workers: options.Workers = None,
    out: Annotated[
        str | None, typer.Option("--out", metavar="CSV", help="Write one row a run; - prints them.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Sample consensus times, however long they are, or up to a cap where one is needed."""
    if out == "-" and as_json:
        raise InputError("--out - and --json would both print: give one, or name a file.")
    # The file first, so that no sampling is wasted.
    with nullcontext() if out is None else output("--out", named_file(out), csv_file) as file:
        with progress_bar("Sampling") as update:
            samples = model.sample(
                options.whole("runs", runs, 1, MAX_RUNS),
                options.seed_from(seed),
                workers=options.workers_from(workers),
                progress=update,
            )
        if file is not None:
            samples.write_csv(file)
    with redirect_stdout(sys.stderr if out == "-" else sys.stdout):
        (_print_json if as_json else _print_text)(samples)
    for warning in samples.summary.warnings if as_json or not model.why_never else ():
        print(f"Warning: {warning}", file=sys.stderr)
    if samples.summary.heavy_tail and not model.max_sweeps:
        print("`plurality mean` finds the true mean at these settings.", file=sys.stderr)


def _print_json(samples: Samples) -> None:
    summary = samples.summary
    fields = {
        "seed": samples.seed,
        "runs": summary.runs,
        **summary.mean.fields("mean"),
        **summary.median.fields("median_sweeps"),
        **(summary.refined_mean or _NO_MEAN).fields("refined_mean"),
        **summary.mean_to_two.fields("mean_sweeps_to_two"),
        "shortcut_probability": summary.shortcut_probability,
        "winner_probabilities": summary.winner_probabilities.tolist(),
        "winner_intervals": summary.winner_intervals.tolist(),
        "heavy_tail": summary.heavy_tail,
        "warnings": summary.warnings,
        "unfinished": summary.unfinished,
    }
    print_json(samples.model, fields)


def _print_text(samples: Samples) -> None:
    summary = samples.summary
    print(f"{heading(samples.model)}: {counted(summary.runs, 'run')} of seed {samples.seed}")
    if samples.model.why_never:
        print(samples.model.never_in_words())
        return
    print_table(summary_rows(summary), align="<")
