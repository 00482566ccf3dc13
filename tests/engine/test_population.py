import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import Model
from engine.population import Population
from engine.tasks import finish
from tests.literal import simulate
from tests.support import ALPHA, same_law


@pytest.mark.parametrize("skip", [False, True])
def test_watched_runs_against_the_literal_simulator(skip):
    model, ends = Model(0.35, start=(7, 4, 6)), []
    for index in range(4000):
        population = Population(model, 1, index)
        population.advance(10 if skip else 10**9)
        finish(population.skip())
        ends.append((round(population.time.sweeps * 17), population.winner + 1))
    literal = simulate(model.start, model.p, 20_000, 1)
    assert same_law(np.array(ends)[:, 0], (literal["sweeps"] * 17).round()) > ALPHA
    assert same_law(np.array(ends)[:, 1], literal["winner"]) > ALPHA


@given(st.floats(0, 1), st.integers(2, 8), st.integers(20, 300))
def test_a_shown_step_is_the_step_that_happened(p, c, N):
    population = Population(Model(p, c, N), seed=1)
    for _ in range(9):
        before = population.opinions.copy()
        population.advance(1)
        step = population.last_step()
        assert step.agent not in step.links
        assert len(set(step.links)) == len(step.links)
        assert tuple(np.bincount(before[step.links], minlength=c)) == step.heard
        unique = step.heard.count(max(step.heard)) == 1
        assert (step.before, step.after) == (
            before[step.agent],
            np.argmax(step.heard) if unique else step.before,
        )
        before[step.agent] = step.after
        assert (population.opinions == before).all()
        assert (np.bincount(before, minlength=c) == population.counts).all()


def test_the_speed_does_not_change_the_history():
    slow, fast = (Population(Model(0.35, 3, 150), seed=4) for _ in range(2))
    rows = np.concatenate([slow.advance(1) for _ in range(300)])
    assert (fast.advance(300, points=7) == rows[[42, 85, 128, 171, 214, 257, 299]]).all()


def test_a_frozen_population_melts_when_p_falls():
    population = Population(Model(0.95, 3, 300), seed=1)
    population.advance(3000)
    assert list(population.counts) == [100, 100, 100]
    assert (population.trap().kind, population.trap().until) == ("frozen", "the next change")
    population.p = 0.5
    population.advance(10**6)
    assert population.winner is not None


def test_traps_tell_their_wait():
    model = Model(0.35, 2, 900)
    assert Population(model, 1).trap().kind == "polarised"
    assert Population(model, 1).trap().wait == model.exact().mean
    assert Population(Model(0.5, 2, 900), 1).trap() is None
    stuck = Population(Model(0, 3, 9), 1)
    finish(stuck.skip())
    assert stuck.trap().wait.never
    assert stuck.winner is None
