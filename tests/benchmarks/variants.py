"""Zealots, noise and the other rules: across the sliders, against a literal loop, and against graph-tool."""

import itertools
import os
import subprocess
import tempfile
from pathlib import Path

import numba
import numpy as np

from engine import Model
from engine.backends import backend_for
from engine.chain.fields import NOISE, RULE
from engine.sampling.streams import new_stream, stream_key, uniform
from engine.util.tasks import finish
from tests.benchmarks.report import figure, section, timed

_ONE_CORE = {"workers": 1, "progress": False}
# It answers each line with the seconds that so many sweeps took. It never stops at agreement.
_GRAPH_TOOL = """
import sys, time
import graph_tool, graph_tool.dynamics, numpy
graph_tool.openmp_set_num_threads(1)
graph = graph_tool.Graph(numpy.load(sys.argv[1]), directed=False)
print(graph_tool.__version__.split()[0], flush=True)
for line in sys.stdin:
    state, began = graph_tool.dynamics.VoterState(graph, q=3), time.perf_counter()
    state.iterate_async(niter=int(line) * graph.num_vertices())
    print(time.perf_counter() - began, flush=True)
"""


@numba.njit(error_model="numpy")
def _literal(opinions, zealots, c, p, noise, rule, steps, stream):
    """A coin for every other agent, with no branch in that loop. It does not stop at agreement."""
    N, heard, voices = len(opinions), np.zeros(c, np.int64), np.zeros(3, np.int64)
    for _ in range(steps):
        agent = int(uniform(stream) * N)
        if agent < zealots:
            continue
        if uniform(stream) < noise:
            opinions[agent] = int(uniform(stream) * c)
            continue
        own = opinions[agent]
        heard[:] = 0
        for other in range(N):
            heard[opinions[other]] += ((uniform(stream) < p) == (opinions[other] == own)) & (other != agent)
        loudest, total, ties = heard.argmax(), heard.sum(), 0
        if rule == 0:
            for count in heard:
                ties += count == heard[loudest]
            opinions[agent] = loudest if ties == 1 else own
        elif total:
            for draw in range(1 if rule == 1 else 3):
                place, voices[draw] = int(uniform(stream) * total), 0
                while place >= heard[voices[draw]]:
                    place -= heard[voices[draw]]
                    voices[draw] += 1
            opinions[agent] = voices[1] if rule == 2 and voices[1] == voices[2] else voices[0]


def _speed_up(model):
    """The median of five rounds in turn, each of 100 runs, once the sampler has its tables."""
    start, ratios = np.repeat(np.arange(model.c, dtype=np.uint8), model.start), []
    rules = sum(model.zealot_counts), model.c, model.p, model.noise, RULE.choices.index(model.rule)
    sampler = backend_for(model).sampler(1)
    for seed in range(6):
        ours, runs = timed(finish, sampler.draw(100 * seed, 100))
        steps = runs["sweeps"].clip(max=model.max_sweeps).sum() * model.N
        theirs = timed(_literal, start.copy(), *rules, 50_000, new_stream(stream_key(seed)))[0] / 50_000
        ratios.append(theirs * steps / ours)
    return float(np.median(ratios[1:]))


def against_a_literal_loop():
    section("100 runs of a variant against a literal loop: N = 150, everyone in earshot, one core")
    chances, ratios = (0.01, 0.2, 0.35, 0.5, 0.65, 0.8, 0.99), {}
    print(f"  {'':<32}", *(f"{f'p = {p}':>9}" for p in chances))
    noises = [{"noise": noise} for noise in (0.01, NOISE.stops[-1])]
    for c, options in itertools.product(
        (2, 3, 10, 20), ({"zealots": 5}, *noises, {"rule": "voter"}, {"rule": "three"})
    ):
        row = ratios[c, *options.values()] = [_speed_up(Model(p, c, 150, **options)) for p in chances]
        print(f"  {f'c = {c}, {options}':<32}", *(f"{ratio:>9.3g}" for ratio in row), flush=True)
    for c in (2, 3, 10, 20):
        own = np.array([row for key, row in ratios.items() if key[0] == c])
        figure(f"c = {c}, the slowest", own.min(), "×", at_least=10, detail=f"median {np.median(own):.3g}")


def the_sliders_range():
    section("The first 100 runs of a variant, at N = 150 on one core")
    for name, hearing in (
        ("everyone", {}),
        ("η = 8", {"eta": 8}),
        ("a random network, k = 60", {"network": "random:k=60"}),
    ):
        cells = [
            (timed(model.sample, 100, **_ONE_CORE)[0], model)
            for p, c, noise, rule in itertools.product(
                (0.05, 0.5, 0.95), (2, 3, 20), (0, NOISE.stops[-1]), RULE.choices
            )
            for model in [Model(p, c, 150, zealots=5, noise=noise, rule=rule, **hearing)]
        ]
        seconds, at = max(cells, key=lambda cell: cell[0])
        detail = f"p = {at.p}, c = {at.c}, noise = {at.noise}, {at.rule}"
        figure(f"{name}, slowest of {len(cells)}", seconds, "s", at_most=5, detail=detail)


def against_graph_tool():
    section("The voter rule against graph-tool's VoterState: N = 10,000, c = 3, p = ½, one core")
    if not (python := os.environ.get("GRAPH_TOOL_PYTHON")):
        return print("  Not measured: set GRAPH_TOOL_PYTHON to a Python that has graph-tool.")
    for network in ("lattice", "random:k=6"):
        model, ratios = Model(0.5, 3, 10_000, network=network, rule="voter"), []
        with tempfile.TemporaryDirectory() as folder:
            np.save(links := Path(folder) / "links.npy", model.links.pairs.astype(np.int64))
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
            with subprocess.Popen([python, "-c", _GRAPH_TOOL, links], **pipes) as peer:
                version = peer.stdout.readline().strip()
                for seed in range(7):
                    ours, runs = timed(model.sample, 3, seed, **_ONE_CORE)
                    sweeps = round(runs.sweeps.clip(max=model.max_sweeps).sum())
                    print(sweeps, file=peer.stdin, flush=True)
                    ratios.append(float(peer.stdout.readline()) / ours)
        detail = f"{sweeps / ours:,.0f} sweeps a second; graph-tool {version}"
        figure(f"{network}, the median of 7", float(np.median(ratios)), "×", at_least=1, detail=detail)
    return None
