"""`plurality reproduce`"""

from typing import Annotated

import typer

from engine import paper
from engine.chain.fields import ETA
from engine.cli import options
from engine.cli.output import print_table
from engine.model import MAX_RUNS
from engine.progress import progress_bar
from engine.results.display import heading
from engine.util.errors import InputError


def reproduce(
    runs: options.Runs = "100000",
    seed: options.Seed = "1",
    workers: options.Workers = None,
    eta: Annotated[
        str | None,
        typer.Option(
            "--eta",
            metavar="ETA",
            help="N for the paper, or 10 for the first author's notebooks. [default: N]",
        ),
    ] = None,
) -> None:
    """Set the paper's tables and growth rates beside sampled and exact values."""
    how = (
        options.whole("runs", runs, 2, MAX_RUNS),
        options.seed_from(seed),
        options.workers_from(workers),
    )
    if ETA.means_everyone(eta):
        _print_paper(*how)
    elif ETA.read(eta, paper.SPARSE.c, paper.SPARSE.N) == paper.SPARSE.eta:
        _print_sparse(*how)
    else:
        raise InputError(
            "Figures are published only for eta = N and eta = 10; `plurality run` takes any eta."
        )


def _print_sparse(runs: int, seed: int, workers: int) -> None:
    with progress_bar("Reproducing") as update:
        shares = paper.sparse_shares(runs, seed, workers, update)
    print(f"github.com/dwuab/vote8: {heading(paper.SPARSE)}, {runs:,} runs.\n")
    rows: list[tuple[object, ...]] = [("sweeps, rounded up", "published", "sampled", "95 % margin")]
    for ((low, high), published), share in zip(paper.SPARSE_SHARES.items(), shares, strict=True):
        margin = 1.96 * (share * (1 - share) / runs) ** 0.5
        rows.append((f"{low} to {high - 1}", *(f"{x:.3f}" for x in (published, share, margin))))
    print_table(rows)


def _print_paper(runs: int, seed: int, workers: int) -> None:
    with progress_bar("Reproducing") as update:
        means = paper.mean_rows(runs, seed, workers, lambda done: update(0.7 * done))
        rates = paper.growth_rows(runs, seed, workers, lambda done: update(0.7 + 0.3 * done))
    print(f"arXiv:1606.03686: mean sweeps to consensus at N = {paper.TABLE_N}, {runs:,} runs each.")
    for title, settings in paper.TABLES.items():
        print(f"\n{title}")
        rows: list[tuple[object, ...]] = [("p", "c", "published", "sampled", "95 % interval", "exact")]
        for p, c in settings:
            row = means[p, c]
            mean, low, high = (
                f"{t.sweeps:.2f}" for t in (row.sampled.value, row.sampled.low, row.sampled.high)
            )
            exact = "too many states" if row.exact is None else f"{row.exact.sweeps:.3f}"
            rows.append((p, c, row.published, mean, f"{low} to {high}", exact))
        print_table(rows)
    print(f"\nGrowth rates a in ⟨T⟩ ∼ exp(aN) at p = {paper.GROWTH_P}")
    rows = [("time", "N fitted", "published", "sampled", "95 % interval", "exact")]
    for rate in rates:
        interval = f"{rate.sampled - rate.margin:.4f} to {rate.sampled + rate.margin:.4f}"
        fitted = f"{rate.sizes[0]} to {rate.sizes[-1]}"
        rows.append(
            (
                rate.name,
                fitted,
                rate.published or "none",
                f"{rate.sampled:.4f}",
                interval,
                f"{rate.exact:.4f}",
            )
        )
    print_table(rows)
