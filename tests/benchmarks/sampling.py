"""The sampler and the exact solver. Every ratio is between two things timed in turn, in this run."""

import itertools
import subprocess
import sys
import time
import tracemalloc

import numpy as np

from engine import Model
from engine.util.cache import TABLES
from tests.benchmarks.report import figure, peak_megabytes, section, timed
from tests.literal import simulate, simulate_by_skips
from tests.support import BIN

ROUNDS = 7
GRID = list(
    itertools.product(
        (0, 0.01, 0.1, 0.35, 0.45, 0.5, 0.65, 0.9, 0.99, 1), (2, 3, 4, 10, 20), (20, 151, 900, 3000)
    )
)
TARGETS = {(3, 0.35): 250, (2, 0.35): 500, (3, 0.65): 1000, (10, 0.35): 20}


def against_the_literal_simulator():
    section(f"Runs a second against the literal simulator: one core, N = 150, median of {ROUNDS} rounds")
    simulate((3, 3), 0.5, 1, 1)
    for (c, p), target in TARGETS.items():
        model, rounds = Model(p, c, 150), []
        mean = model.sample(200_000).sweeps.mean()
        for seed in range(ROUNDS):
            seconds, slow = timed(simulate, model.start, p, int(3000 / mean), seed)
            # The baseline's own sample is small, so its time a step is scaled to a run of mean length.
            step = seconds / (slow["sweeps"].sum() * 150)
            run = timed(model.sample, 30_000, seed, workers=1)[0] / 30_000
            rounds.append((step * mean * 150 / run, step * 1e6, run * 1e6))
        ratio, step, run = np.median(rounds, axis=0)
        figure(
            f"c = {c}, p = {p}",
            ratio,
            "×",
            target,
            detail=f"{run:.1f} µs a run; baseline {step:.2f} µs a step",
        )


def with_few_heard():
    section(f"The same at η = 10, c = 3, N = 900, p = 0.3: median of {ROUNDS} rounds")
    model = Model(0.3, 3, 900, eta=10)
    steps = model.exact().mean.sweeps * 900
    for name, baseline, runs in (
        ("a coin for each link", simulate, 2),
        ("skipping from link to link", simulate_by_skips, 20),
    ):
        baseline((5, 5), 0.5, 1, 1, eta=8)
        rounds = []
        for seed in range(ROUNDS):
            seconds, slow = timed(baseline, model.start, 0.3, runs, seed, eta=10)
            step, run = (
                seconds / (slow["sweeps"].sum() * 900),
                timed(model.sample, 2000, seed, workers=1)[0] / 2000,
            )
            rounds.append((step * steps / run, step * 1e6, run * 1e6))
        ratio, step, run = np.median(rounds, axis=0)
        figure(name, ratio, "×", 20, detail=f"{run:.0f} µs a run; baseline {step:.2f} µs a step")


def the_sliders_with_few_heard():
    section("The first 100 runs at η < N: one core, tables included")
    cells = []
    chances, sizes = (
        (0, 0.1, 0.25, 0.3, 0.4, 0.5, 0.7, 0.9, 0.95, 0.99),
        ((3, 240), (10, 900), (3, 3000), (20, 3000)),
    )
    for p, (c, N), eta in itertools.product(chances, sizes, (8, 20, 50, 200, 2999)):
        TABLES.clear()
        cells.append((timed(Model(p, c, N, eta=min(eta, N - 1)).sample, 100, workers=1)[0], p, c, N, eta))
    seconds, *cell = max(cells)
    figure(
        f"worst of {len(cells)}",
        seconds,
        "s",
        at_most=3,
        detail="p = {}, c = {}, N = {}, η = {}".format(*cell),
    )


def two_workers():
    section("Two workers against one")
    model, ratios = Model(0.35, 3, 150), []
    for seed in range(ROUNDS):
        (one, a), (two, b) = (timed(model.sample, 200_000, seed, workers=workers) for workers in (1, 2))
        assert a.records.tobytes() == b.records.tobytes()
        ratios.append(one / two)
    figure("throughput, with identical numbers", np.median(ratios), "×", at_least=1.8)


def advancing_by_sweeps():
    section("A simulation of N = 1500, advanced by 1000 sweeps")
    model, ratios = Model(0.25, 3, 1500), []
    for seed in range(ROUNDS):
        whole, cut = model.simulation(seed), model.simulation(seed)
        at_once, _ = timed(whole.advance, 1000, progress=False)
        by_ones, _ = timed(list, map(cut.advance, [1] * 1000))
        assert (cut.sweeps, cut.counts) == (1000, whole.counts)
        ratios.append(by_ones / at_once)
    figure("one sweep at a time, against all at once", np.median(ratios), "×", at_most=2)


def _grid():
    Model(1e-9, 4, 8).sample(1)
    for p, c, N in GRID:
        TABLES.clear()
        began = time.perf_counter()
        assert Model(p, c, N).sample(100, workers=1).summary.runs == 100
        print(time.perf_counter() - began, p, c, N)


def the_sliders_range():
    section("The first 100 runs over 200 settings: one core, tables included")
    command = [sys.executable, "-c", "from tests.benchmarks.sampling import _grid; _grid()"]
    megabytes, output = peak_megabytes(command)
    report_grid([tuple(map(float, line.split())) for line in output.splitlines()], megabytes)


def report_grid(cells, megabytes):
    for name, largest, limit in (("worst", 3000, 5), ("worst with N ≤ 151", 151, 0.5)):
        seconds, *cell = max(cell for cell in cells if cell[3] <= largest)
        figure(name, seconds, "s", at_most=limit, detail="p = {:g}, c = {:g}, N = {:g}".format(*cell))
    figure("process memory", megabytes, "MB", at_most=1000)


def growth_with_size():
    section("From N = 3000 to N = 30,000")
    for c, p in ((2, 0.35), (3, 0.35), (3, 0.65), (10, 0.35), (10, 0.65)):
        costs = []
        for N in (3000, 30_000):
            TABLES.clear()
            tracemalloc.start()
            Model(p, c, N).sample(1, workers=1)
            memory = tracemalloc.get_traced_memory()[1] / 1e6
            tracemalloc.stop()
            costs.append((timed(Model(p, c, N).sample, 100, workers=1)[0] * 10, memory))
        (small, small_memory), (large, large_memory) = costs
        detail = f"{small:.2g} ms to {large:.2g} ms; memory {small_memory:.1f} MB to {large_memory:.1f} MB"
        figure(f"time a run, c = {c}, p = {p}", large / small, "×", detail=detail)


def exact_solver():
    section("Exact moments, warm")
    Model(0.3, 3, 30).exact()
    for N, limit in ((150, 0.2), (900, 3)):
        seconds, p = max((timed(Model(p, 3, N).exact)[0], p) for p in (0.1, 0.35, 0.45, 0.5, 0.65, 0.99))
        figure(f"c = 3, N = {N}, slowest of six p", seconds, "s", at_most=limit, detail=f"p = {p}")
    seconds, p = max((timed(Model(p, 3, 150).nudge)[0], p) for p in (0.1, 0.35, 0.45, 0.5, 0.65, 0.99))
    figure("nudge, c = 3, N = 150, slowest of six p", seconds, "s", at_most=1, detail=f"p = {p}")
    for c, N in ((3, 1500), (5, 150), (10, 62), (50, 51)):
        command = [BIN / "plurality", "exact", "--c", str(c), "--N", str(N)]
        seconds, (megabytes, _) = timed(peak_megabytes, command)
        figure(
            f"memory at the limit c = {c}, N = {N}", megabytes, "MB", at_most=2000, detail=f"{seconds:.0f} s"
        )
    seconds, _ = timed(subprocess.run, [BIN / "plurality", "reproduce"], capture_output=True, check=True)
    figure("plurality reproduce", seconds, "s", at_most=60)
