"""`plurality reproduce`"""

from engine.cli import options
from engine.cli.output import print_table, progress_bar
from engine.model import MAX_RUNS
from engine.results import paper


def reproduce(
    runs: options.Runs = "100000", seed: options.Seed = "1", workers: options.Workers = None
) -> None:
    """Set the paper's tables and growth rates beside sampled and exact values."""
    how = (
        options.whole("runs", runs, 2, MAX_RUNS),
        options.seed_from(seed),
        options.workers_from(workers),
    )
    with progress_bar("Reproducing") as update:
        means = paper.mean_rows(*how, lambda done: update(0.7 * done))
        rates = paper.growth_rows(*how, lambda done: update(0.7 + 0.3 * done))
    print(f"arXiv:1606.03686: mean sweeps to consensus at N = {paper.TABLE_N}, {how[0]:,} runs each.")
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
