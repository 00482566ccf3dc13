"""The sampled runs of a setting on a network, and the tables that its kernel needs."""

import math

import numpy as np
from scipy.special import bdtrc

from engine.chain.setting import Setting
from engine.sampling.base_sampler import SLICE, BaseSampler, fill_as_never
from engine.sampling.binomial import binomials
from engine.sampling.dense_steps import MAX_AGENTS, WORDS, Dense, neighbour_sets
from engine.sampling.network_runs import BRANCHES, WEIGHT_BITS, Graph, Plan, Run, network_slice
from engine.sampling.streams import new_stream, stream_key
from engine.sampling.turns import start_of
from engine.util.arrays import Array, Words, padded
from engine.util.tasks import Task

IDLE = 20.0  # steps for each possible change, from which skipping them is quicker than taking them


class NetworkSampler(BaseSampler):
    """The cap is no part of the streams' name, so a longer cap only lets the unfinished runs go on."""

    def __init__(
        self,
        setting: Setting,
        seed: int,
        purpose: object = "runs",
        idle: float = IDLE,
        dense: bool | None = None,
    ) -> None:
        self._setting, self._graph = setting, _graph(setting, _is_dense(setting) if dense is None else dense)
        self._key = network_key(setting, seed, purpose, setting.p)
        self._plan = Plan(
            start_of(setting).opinions,
            np.array(setting.start, np.int64),
            not setting.placement,
            max_steps(setting),
            float(idle),
            setting.p == 0,
        )

    def fill(self, out: Array, first: int, budget: int = SLICE) -> Task[None]:
        if self._setting.why_never:
            fill_as_never(out, self._setting.living)
            return
        run, done = self._new_run(), 0
        while done < len(out):
            done += network_slice(self._graph, self._plan, run, self._key, first + done, out[done:], budget)
            yield done / len(out)

    def _prepare(self) -> None:
        """The tables are made with the sampler."""

    def _new_run(self) -> Run:
        N, c, graph = self._setting.N, self._setting.c, self._graph
        return Run(
            opinions=padded(N, np.uint8),
            around=padded(N * c, np.uint32),
            holders=padded(c * WORDS, np.uint64),
            tree=padded(int(graph.levels[-1]) + BRANCHES, np.int64),
            counts=padded(c, np.int64),
            tally=padded(c, np.int64),
            status=padded(8, np.int64),
            stream=new_stream(self._key),
        )


def network_key(setting: Setting, seed: int, *labels: object) -> Words:
    placement = setting.placement and setting.placement.partition("-")[2]
    return stream_key(seed, "network", *labels, setting.start, setting.links.shape_hash, placement)


def max_steps(setting: Setting) -> int:
    assert setting.max_sweeps is not None
    return setting.max_sweeps * setting.N


def _is_dense(setting: Setting) -> bool:
    """Dense steps are the quicker ones from about five neighbours for each opinion."""
    return setting.N <= MAX_AGENTS and 2 * len(setting.links.pairs) / setting.N >= 5 * setting.c


def _graph(setting: Setting, is_dense: bool) -> Graph:
    first, neighbours = setting.links.adjacency
    degrees, kind = np.unique(np.diff(first).astype(np.int64), return_inverse=True)
    starts = np.cumsum(degrees + 1) - (degrees + 1)
    allies = np.arange((degrees + 1).sum()) - np.repeat(starts, degrees + 1)
    chances = bdtrc(allies, np.repeat(degrees, degrees + 1), 1 - setting.p)
    sizes = [setting.N]
    while sizes[-1] > BRANCHES:
        sizes.append(math.ceil(sizes[-1] / BRANCHES))
    levels = np.cumsum([0, *(BRANCHES * size for size in sizes[1:])]).astype(np.uint64)
    weights = np.ceil(chances * 2**WEIGHT_BITS).astype(np.uint32)
    ends = setting.links.pairs.ravel().view(np.uint32)
    sets = neighbour_sets(setting.links.pairs, setting.N) if is_dense else np.empty(0, np.uint64)
    dense = Dense(sets, binomials(int(degrees[-1]) if is_dense else 1, setting.listening.rival))
    return Graph(ends, first, neighbours, starts[kind].astype(np.uint32), chances, weights, levels, dense)
