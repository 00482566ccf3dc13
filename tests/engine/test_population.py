from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import Model
from engine.chain.listening import Listening
from engine.chain.traps import trap
from engine.sampling.population import Population
from engine.util.tasks import finish
from tests.literal import simulate
from tests.support import ALPHA, same_law


@pytest.mark.slow
@pytest.mark.parametrize("eta", [8, 17])
@pytest.mark.parametrize("skip", [False, True])
def test_watched_runs_against_the_literal_simulator(skip, eta):
    model, ends = Model(0.35, start=(7, 4, 6), eta=eta), []
    for index in range(4000):
        population = Population(model, 1, index)
        population.advance([10 if skip else 10**9])
        ends.append((round(finish(population.skip()).sweeps * 17), population.winner + 1))
    literal = simulate(model.start, model.p, 20_000, 1, eta=eta)
    assert same_law(np.array(ends)[:, 0], (literal["sweeps"] * 17).round()) > ALPHA
    assert same_law(np.array(ends)[:, 1], literal["winner"]) > ALPHA


@given(st.floats(0, 1), st.integers(2, 8), st.integers(20, 300))
def test_a_shown_step_is_the_step_that_happened(p, c, N):
    population = Population(Model(p, c, N), seed=1)
    for _ in range(9):
        before = population.opinions.copy()
        ((agent, own, *heard),) = population.advance([population.steps + 1]).last.tolist()
        assert own == before[agent]
        assert (heard <= np.bincount(np.delete(before, agent), minlength=c)).all()
        before[agent] = np.argmax(heard) if heard.count(max(heard)) == 1 else own
        assert (population.opinions == before).all()
        assert (np.bincount(before, minlength=c) == population.counts).all()


def test_a_run_is_the_same_however_it_is_cut_and_wherever_it_is_taken_up():
    slow, fast, resumed = (Population(Model(0.35, 3, 150), seed=4) for _ in range(3))
    every, marks = slow.advance(range(301)), [43, 86, 200, 300]
    resumed.resume(40, every.opinions[40])
    for population in (fast, resumed):
        frames = population.advance(marks)
        for name in ("steps", "opinions", "counts", "last"):
            assert (getattr(frames, name) == getattr(every, name)[marks]).all()


@given(st.floats(0, 1), st.integers(2, 5), st.lists(st.integers(1, 90), min_size=1, max_size=5))
def test_the_kernel_counts_each_change_that_single_steps_show(p, c, gaps):
    model, marks = Model(p, c, 30), np.cumsum(gaps)
    every = Population(model, seed=1).advance(range(marks[-1] + 1)).opinions
    differs = every[1:] != every[:-1]
    frames = Population(model, seed=1).advance(marks)
    for row, (first, last) in enumerate(pairwise([0, *frames.steps])):
        assert frames.changes[row] == differs[:last].sum()
        assert (frames.changed[row] == differs[first:last].any(axis=0)).all()
    run = model.simulation(1).advance(marks[0] / 30)
    run.p = p
    run.advance((marks[-1] - marks[0]) / 30)
    assert (run.changes, run.just_changed.tolist()) == (differs.sum(), differs[-10:].any(axis=0).tolist())


def test_a_frozen_population_melts_when_p_falls():
    population = Population(Model(0.95, 3, 300), seed=1)
    population.advance([3000])
    assert list(population.counts) == [100, 100, 100]
    held = trap(population.counts.tolist(), population.listening)
    assert (held.kind, held.until) == ("frozen", "the next change")
    lower = Population(Model(0.5, 3, 300), seed=1)
    lower.resume(population.steps, population.opinions)
    frames = lower.advance([10**6, 2 * 10**6])
    assert (frames.steps.tolist(), frames.counts.max()) == ([lower.steps], 300)


def test_traps_tell_their_wait():
    held = trap((450, 450), Listening(0.35))
    assert (held.kind, held.wait) == ("polarised", Model(0.35, 2, 900).exact().mean)
    assert trap((450, 450), Listening(0.5)) is None
    stuck = Population(Model(0, 3, 9), 1)
    assert finish(stuck.skip()).never
    assert trap((3, 3, 3), Listening(0)).wait.never
    assert stuck.winner is None
