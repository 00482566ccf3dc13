"""What a sweep costs beyond its sampling."""

import tempfile
from pathlib import Path

import numpy as np

from engine import Model
from engine.sweep.estimate import estimate
from engine.sweep.folder import Folder
from engine.sweep.grid import Grid
from engine.sweep.runner import run_sweep
from engine.sweep.workers import cluster, local
from engine.util.cores import core_count
from engine.util.tasks import finish
from tests.benchmarks.report import figure, peak_megabytes, section, timed
from tests.cluster import dask_cluster
from tests.support import BIN


def _sweep(grid, workers):
    with tempfile.TemporaryDirectory() as folder:
        return timed(run_sweep, Folder(Path(folder)), grid, 1, workers, solve=False)[0]


def _command(*axes):
    with tempfile.TemporaryDirectory() as folder:
        flags = [
            text
            for pair in zip(("--p", "--c", "--N", "--runs"), map(str, axes), strict=True)
            for text in pair
        ]
        seconds, (megabytes, _) = timed(peak_megabytes, [BIN / "plurality", "sweep", *flags, "--out", folder])
    return seconds, megabytes


def throughput():
    section("A sweep of 24 points × 60,000 runs against the sampler alone: two workers, median of 3 rounds")
    grid, rounds = Grid.parse("0.30:0.45:0.05", "2,3,5", "60,150", 60_000), []
    with dask_cluster() as (address, _):
        _sweep(
            Grid.parse("0.3:0.4:0.02", "3,5", "60", 20_000), cluster(address)
        )  # loads the kernels everywhere
        for _ in range(3):
            alone = sum(
                timed(Model(point.p, point.c, point.N).sample, grid.runs, workers=2)[0] for point in grid
            )
            rounds.append([100 * alone / _sweep(grid, workers) for workers in (local(2), cluster(address))])
    here, on_dask = np.median(rounds, axis=0)
    figure("locally", here, "%", at_least=85)
    figure("on Dask", on_dask, "%", at_least=70)


def scaling():
    section("Whole `plurality sweep` commands")
    start_up = _command(0.35, 3, 150, 1)[0]
    (short, small), (long, large) = (_command(0.35, 3, 150, runs) for runs in (10**6, 10**7))
    ratio = (long - start_up) / (short - start_up)
    figure("time for ten times the runs, less start-up", ratio, "×", 7, 13, f"{short:.1f} s to {long:.1f} s")
    figure(
        "memory for ten times the runs",
        large / small,
        "×",
        at_most=1.1,
        detail=f"{small:.0f} MB to {large:.0f} MB",
    )
    for axes in (
        ("0.30:0.45:0.05", "2,3,5", "60,150", 50_000),
        ("0.1:0.9:0.1", "2,3,10", "100,1000,3000", 300),
    ):
        grid = Grid.parse(*axes)
        predicted, taken = finish(estimate(grid)).seconds(core_count()), _command(*axes)[0]
        detail = f"{predicted:.1f} s for {taken:.1f} s"
        figure(f"estimate over time taken, {len(grid)} points", predicted / taken, "×", 0.5, 2, detail)
