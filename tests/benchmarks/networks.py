"""The kernel for networks: against a plain loop, as N grows, and the reading of a large file."""

import math
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import numba
import numpy as np

from engine import Model
from engine.sampling.network_sampler import NetworkSampler
from engine.sampling.streams import new_stream, stream_key, uniform
from engine.util.tasks import finish
from tests.benchmarks.report import figure, peak_megabytes, section, timed

NETWORKS = {"lattice": 144, "small-world": 150, "hubs": 150, "karate": 34}
NETWORKS |= {f"random:k={k}": 150 for k in (6, 20, 60)}
_SECONDS = 0.08


@numba.njit(error_model="numpy")
def _plain_loop(first, neighbours, p, start, cap, runs, stream):
    """Every step and every neighbour, with the engine's random numbers. Returns its steps and changes."""
    N, c = len(start), start.max() + 1
    opinions, heard, counts = start.copy(), np.zeros(c, np.int64), np.zeros(c, np.int64)
    steps = changes = 0
    for _ in range(runs):
        counts[:] = 0
        for agent in range(N):
            other = int(uniform(stream) * (agent + 1))
            opinions[agent] = opinions[other]
            opinions[other] = start[agent]
            counts[start[agent]] += 1
        for _ in range(cap * N):
            steps += 1
            agent = np.uint32(uniform(stream) * N)
            own = opinions[agent]
            for link in range(first[agent], first[agent + 1]):
                opinion = opinions[neighbours[np.uint32(link)]]
                heard[opinion] += (uniform(stream) < p) == (opinion == own)
            new, loudest = own, 0
            for opinion in range(c):
                if heard[opinion] >= loudest:
                    new, loudest = (np.uint8(opinion) if heard[opinion] > loudest else own), heard[opinion]
                heard[opinion] = 0
            if new != own:
                opinions[agent] = new
                counts[own] -= 1
                counts[new] += 1
                changes += 1
                if counts[new] == N:
                    break
    return steps, changes


def _plain(model, runs):
    start = np.repeat(np.arange(model.c, dtype=np.uint8), model.start)
    stream = new_stream(stream_key(1))
    return _plain_loop(*model.links.adjacency, model.p, start, model.max_sweeps, runs, stream)


def _timer(steps_of):
    """Gives a function that measures steps a second, with enough runs to fill the time."""
    runs = 1
    while timed(steps_of, runs)[0] < _SECONDS / 2:
        runs *= 2

    def speed():
        seconds, steps = timed(steps_of, runs)
        return steps / seconds

    return speed


def speeds(model, **options):
    """Steps a second, of the engine and of the plain loop: the best of nine, in turn."""
    sampler = NetworkSampler(model, 1, **options)

    def engine(runs):
        return finish(sampler.draw(0, runs))["sweeps"].clip(max=model.max_sweeps).sum() * model.N

    _plain(model, 0)
    ours, theirs = _timer(engine), _timer(lambda runs: _plain(model, runs)[0])
    return np.max([(ours(), theirs()) for _ in range(9)], axis=0)


def against_a_plain_loop():
    section("Networks against a plain loop: c = 3, the default cap, one core")
    print(f"  {'':<14}", *(f"{name:>12}" for name in NETWORKS))
    ratios, plain = {}, []
    for p in (0.2, 0.35, 0.5, 0.65, 0.8):
        pairs = [speeds(Model(p, 3, N, network=name)) for name, N in NETWORKS.items()]
        ratios[p] = [ours / theirs for ours, theirs in pairs]
        plain += [theirs / 1e6 for _, theirs in pairs]
        print(f"  p = {p:<10}", *(f"{ratio:>12.1f}" for ratio in ratios[p]), flush=True)
    figure("The plain loop, at its fastest", max(plain), "M/s", detail=f"{min(plain):.2g} at its slowest")
    figure("p = 0.8, the second slowest", sorted(ratios[0.8])[1], "×", at_least=20)
    figure("p = 0.65, the median", float(np.median(ratios[0.65])), "×", at_least=10)
    figure("The slowest at any p", min(map(min, ratios.values())), "×", at_least=0.9)


def growth():
    section("From 10,000 to 100,000 agents: a small world, c = 3, 100 sweeps")
    peaks = []
    for p in (0.35, 0.8):
        costs = []
        for N in (10_000, 100_000):
            model, runs = Model(p, 3, N, network="small-world", max_sweeps=100), 100_000 // N
            changes, sampler = _plain(model, runs)[1], NetworkSampler(model, 1)
            costs.append(min(timed(finish, sampler.draw(0, runs))[0] for _ in range(3)) / changes)
            if p == 0.8:
                tracemalloc.start()
                model.sample(1, workers=1, progress=False)
                held = model.links.pairs.nbytes + sum(each.nbytes for each in model.links.adjacency)
                peaks.append(tracemalloc.get_traced_memory()[1] + held)
                tracemalloc.stop()
        detail = f"{1e9 * costs[0]:.0f} and {1e9 * costs[1]:.0f} ns"
        figure(f"The cost of a change at p = {p}", costs[1] / costs[0], "×", at_most=3, detail=detail)
    figure("Memory", peaks[1] / peaks[0], "×", at_most=11, detail=f"{peaks[1] / 1e6:.0f} MB at the larger")


def loading():
    section("A list of a million links, between 100,000 named agents")
    ends = np.random.default_rng(1).integers(100_000, size=(10**6, 2)).tolist()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "links.csv"
        path.write_text("Source,Target,Weight\n" + "".join(f"user{a},user{b},1\n" for a, b in ends))
        began = time.perf_counter()
        code = f"from plurality import read_network; read_network({str(path)!r})"
        megabytes, _ = peak_megabytes([sys.executable, "-c", code])
        figure("Time, with the start of Python", time.perf_counter() - began, "s", at_most=10)
    figure("Memory at its peak", math.ceil(megabytes), "MB", at_most=1000)
