"""Every fast path against engine/rule.py. The compiled oracle of the larger tests is held to it too."""

import doctest
from random import Random

import numpy as np
import pytest

from engine import Model, rule
from engine.sampling.population import Population
from tests.literal import TIES_TO_FIRST, simulate
from tests.support import ALPHA, same_law

RUNS = 5000


@pytest.fixture(
    scope="module",
    params=[((4, 3, 3), 0.35, 10), ((2, 3, 2, 3), 0.7, 10), ((5, 3, 4), 0.3, 8), ((3, 4, 3, 3), 0.75, 10)],
    ids=str,
)
def plain(request):
    """The model, and the steps and winner of each of its runs by the rule."""
    (start, p, eta), random, ends = request.param, Random(1), []
    for _ in range(RUNS):
        opinions = np.repeat(np.arange(1, len(start) + 1), start).tolist()
        ends.append((round(rule.run(opinions, p, random, eta / sum(start)) * len(opinions)), opinions[0]))
    return Model(p, start=start, eta=eta), *np.transpose(ends)


@pytest.mark.slow
def test_the_samplers_and_the_oracle(plain):
    model, steps, winners = plain
    samples, oracle = model.sample(20_000), simulate(model.start, model.p, 20_000, 1, eta=model.eta)
    watched = [Population(model, 1, index) for index in range(RUNS)]
    for population in watched:
        population.advance([10**9])
    for sweeps, won in (
        (samples.sweeps, samples.winner),
        (oracle["sweeps"], oracle["winner"]),
        ([each.steps / model.N for each in watched], [each.winner + 1 for each in watched]),
    ):
        assert same_law(steps, np.round(np.multiply(sweeps, model.N))) > ALPHA
        assert same_law(winners, won) > ALPHA


@pytest.mark.slow
def test_the_exact_solver(plain):
    model, steps, _ = plain
    assert abs(steps.mean() - model.exact().mean.sweeps * model.N) < 4 * steps.std() / RUNS**0.5


@pytest.mark.slow
@pytest.mark.parametrize("fault", [{"tie_rule": TIES_TO_FIRST}, {"hears_itself": True}])
def test_these_comparisons_would_notice_another_rule(plain, fault):
    model, steps, _ = plain
    assert (
        same_law(
            steps,
            (simulate(model.start, model.p, 20_000, 1, eta=model.eta, **fault)["sweeps"] * model.N).round(),
        )
        < ALPHA
    )


def test_its_example_runs():
    assert doctest.testmod(rule) == (0, 4)
