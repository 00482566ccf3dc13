"""The sampled runs of the paper's model, and the tables that its kernels need."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
from scipy.special import logsumexp

from engine.chain.listening import Listening
from engine.chain.logs import log_factorials
from engine.chain.rates import log_rates, why_stuck
from engine.sampling.base_sampler import SLICE, BaseSampler, fill_as_never
from engine.sampling.binomial import allies_and_rivals, binomials
from engine.sampling.crossings import levels
from engine.sampling.leaps import Bounds, Links
from engine.sampling.run import ALIVE, MISSES, STUCK, Run, Tables, jump, run_slice, sparse_slice
from engine.sampling.sparse_leaps import Sparse
from engine.sampling.streams import new_stream, stream_key
from engine.sampling.triples import NO_TABLE, triples
from engine.util.arrays import Array, Floats
from engine.util.cache import TABLES
from engine.util.tasks import Task


class Sampler(BaseSampler):
    """The runs of one setting and seed. Run i has its own stream, named by all of these and i."""

    def __init__(
        self, listening: Listening, start: Sequence[int], seed: int, purpose: object = "runs"
    ) -> None:
        self.listening = listening
        self.start = np.array(start, np.int64)
        reach = [listening.reach] if listening.sparse else []
        self._key = stream_key(seed, purpose, float(listening.p), self.start.tolist(), *reach)

    def fill(self, out: Array, first: int, budget: int = SLICE) -> Task[None]:
        counts = self.start[self.start > 0]
        if len(counts) == 1:
            out[:] = (0.0, -np.inf, 0.0, -np.inf, 0, self.start.argmax() + 1)
            return
        if why_stuck(counts.tolist(), self.listening):
            fill_as_never(out, counts.tolist())
            return
        tables, run, done = self._tables(), self._new_run(), 0
        work = (
            partial(sparse_slice, tables, self._sparse())
            if self.listening.sparse
            else partial(run_slice, tables)
        )
        while done < len(out):
            done += work(run, self.start, self._key, first + done, out[done:], budget)
            if run.status[ALIVE] > 2 and run.status[MISSES] >= STUCK:
                jump(run, *_exact_moves(tuple(run.counts[: run.status[ALIVE]].tolist()), self.listening))
            yield done / len(out)

    def _prepare(self) -> None:
        if self.listening.p < 1:
            self._tables()

    def _tables(self) -> Tables:
        N, listening = int(self.start.sum()), self.listening
        many = np.count_nonzero(self.start) > 2
        links = Links(float(listening.p), *listening.ally, log_factorials(N))
        rivals = binomials(N if many else 1, listening.rival)
        return Tables(links, rivals, triples(N, listening) if many else NO_TABLE, levels(N, listening))

    def _sparse(self) -> Sparse:
        N, room, listening = int(self.start.sum()), len(self.start) + 16, self.listening
        tables = allies_and_rivals(N if np.count_nonzero(self.start) > 2 else 1, listening)
        chances = math.exp(listening.ally.hit), math.exp(listening.rival.hit)
        return Sparse(*chances, *tables, log_factorials(N), np.zeros(room, np.int64)[8:])

    def _new_run(self) -> Run:
        c = len(self.start)
        # Rows of one block with spare ends, so that no other thread writes to their cache lines.
        ints, floats = np.zeros((6, c + 16), np.int64)[1:], np.zeros((4, c + 16))[1:]
        bounds = Bounds(np.zeros((c + 2, c + 8))[1:], floats[1], ints[3])
        opinions = np.empty(self.start.sum() + 128, np.uint8)[64:-64]
        return Run(ints[0], ints[1], opinions, ints[2], floats[0], new_stream(self._key), bounds)


@TABLES.memoize
def _exact_moves(counts: tuple[int, ...], listening: Listening) -> tuple[Floats, float]:
    logs = log_rates(counts, listening).ravel()
    total = float(logsumexp(logs))
    return np.exp(logs - total), total
