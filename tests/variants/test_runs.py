"""Zealots, noise and the other rules, against dense solves, the plain rule and known values."""

import math
from random import Random

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from engine import InputError, LimitError, Model, rule
from engine.backends import backend_for
from engine.chain.fields import RULE
from engine.sampling.variant_sampler import VariantSampler
from engine.util.tasks import finish
from tests.dense import Chain, errors_off, lowest_wins_a_tie
from tests.support import ALPHA, REFERENCE, same_law

LONG = {"max_sweeps": 10**6}
each_rule = pytest.mark.parametrize("name", RULE.choices)
with_and_without = pytest.mark.parametrize(("zealot", "noise"), [(0, 0), (1, 0), (0, 0.15), (1, 0.15)])


def sampled_and_watched(model):
    """The times of each, and whether opinion 1 won."""
    runs = model.sample(30_000)
    watched = [backend_for(model).watched_run(1, index) for index in range(1000)]
    times = np.array([finish(run.skip()).sweeps for run in watched])
    return (runs.sweeps, runs.winner == 1), (times, np.array([run.winner == 0 for run in watched]))


def off(sample, solved):
    return max(errors_off(sample[0], solved[0]), errors_off(sample[1], solved[2]))


@each_rule
@with_and_without
@pytest.mark.parametrize("has_network", [True, False])
def test_three_opinions_agree_with_a_dense_solve_that_tells_a_wrong_rule(name, zealot, noise, has_network):
    graph, state = nx.house_graph() if has_network else nx.complete_graph(5), (0, 1, 2, 0, 1)
    variant = rule.Variant(name, [1] * zealot, noise, agreement=0.8)
    own = {"start": (2, 2, 1), "zealots": (0, zealot)}
    if has_network:
        own = {"network": graph, "placement": {agent: d + 1 for agent, d in enumerate(state)}}
        own["zealots"] = {1: 2} if zealot else None
    sampled, watched = sampled_and_watched(Model(0.6, rule=name, noise=noise, agreement=0.8, **own, **LONG))
    solved = Chain(graph, 0.6, 3, variant).solve(state)
    assert max(off(sampled, solved), off(watched, solved)) < 4
    for fault in ({"hears_itself": True}, {"decide": lowest_wins_a_tie}):
        assert off(sampled, Chain(graph, 0.6, 3, variant, **fault).solve(state)) > 4


@pytest.mark.parametrize("zealot", [0, 1])
def test_the_voters_short_way_at_one_half_agrees_with_a_dense_solve(zealot):
    graph, state = nx.lollipop_graph(3, 2), (0, 1, 2, 0, 1)
    placement, zealots = {agent: d + 1 for agent, d in enumerate(state)}, {4: 2} if zealot else None
    model = Model(0.5, network=graph, placement=placement, rule="voter", zealots=zealots, agreement=1, **LONG)
    solved = Chain(graph, 0.5, 3, rule.Variant("voter", [4] * zealot)).solve(state)
    assert max(off(sample, solved) for sample in sampled_and_watched(model)) < 4


@each_rule
@with_and_without
def test_two_opinions_are_exact(name, zealot, noise):
    state, variant = (0, 0, 0, 1, 1, 1, 1), rule.Variant(name, [0] * zealot, noise, agreement=0.85)
    model = Model(0.3, start=(3, 4), rule=name, zealots=(zealot, 0), noise=noise, agreement=0.85)
    chain, exact = Chain(nx.complete_graph(7), 0.3, 2, variant), model.exact()
    solved = chain.solve(state)
    assert (exact.mean.sweeps, exact.sd.sweeps, exact.winner_probabilities[0]) == pytest.approx(solved)
    assert model.mean().sweeps == exact.mean.sweeps
    assert model.cdf([1, 3, 10]) == pytest.approx(
        [chain.ended_by(state, 7 * t) for t in (1, 3, 10)], abs=1e-3
    )
    assert max(off(sample, solved) for sample in sampled_and_watched(model)) < 4


@each_rule
def test_with_a_reach_and_zealots_the_runs_are_those_of_the_plain_rule(name):
    random, variant = Random(1), rule.Variant(name, (0, 6), 0.05, range(3), agreement=0.7)
    starts = ([0] * 6 + [1] * 4 + [2] * 2 for _ in range(1200))
    slow = np.array([rule.run(start, 0.4, random, 8 / 12, max_sweeps=4, variant=variant) for start in starts])
    model = Model(
        0.4, start=(6, 4, 2), eta=8, rule=name, zealots=(1, 1), noise=0.05, agreement=0.7, max_sweeps=4
    )
    fast = model.sample(20_000).sweeps
    assert 0.02 < np.isinf(fast).mean() < 0.9
    assert same_law(slow.clip(max=5), fast.clip(max=5)) > ALPHA


@each_rule
@pytest.mark.parametrize(
    ("p", "start", "noise", "cap", "runs"),
    [
        (0.3, (1,) * 6 + (2,) * 6, 0.1, 60, 15_000),
        (0.75, (3,) * 11 + (0, 1), 0, 60, 15_000),
        (0.5, (2, 1, 1, 1), 0, 30, 15_000),
        (0.1, (2,) * 5, 0, 20, 30_000),
        (1, (3, 1, 1, 0), 0.0014, 500, 15_000),
        (0.7, (27,) * 10, 0, 15, 400),  # more agents than one table of binomials covers
    ],
)
def test_many_opinions_on_counts_are_like_those_that_hear_agent_by_agent(name, p, start, noise, cap, runs):
    """A complete graph takes the plain steps that the dense solves check."""
    model = Model(
        p, start=start, rule=name, zealots=(1,), noise=noise, agreement=0.6 if p < 1 else 0.8, max_sweeps=cap
    )
    fast, slow = (
        model.sample(runs),
        Model(**model.as_dict() | {"network": nx.complete_graph(model.N)}).sample(runs),
    )
    assert np.isfinite(slow.sweeps).mean() > 0.2
    for field in ("sweeps", "sweeps_to_two", "minority_at_two", "winner"):
        assert same_law(*(np.minimum(each.records[field], 999) for each in (fast, slow))) > ALPHA, field


@each_rule
def test_two_large_camps_drawn_at_once_are_like_those_that_take_every_step(name):
    """A third opinion that nobody holds makes a setting take plain steps."""
    options = {"eta": 100, "rule": name, "zealots": (12, 5), "agreement": 0.8}
    two = Model(0.46, start=(140, 160), **options)
    drawn, stepped = two.sample(20_000), Model(0.46, start=(140, 160, 0), **options, **LONG).sample(1500)
    assert min(same_law(drawn.sweeps, stepped.sweeps), same_law(drawn.winner, stepped.winner)) > ALPHA
    assert errors_off(drawn.sweeps, two.exact().mean.sweeps) < 4
    assert two.cdf(np.quantile(drawn.sweeps, [0.1, 0.5, 0.9])) == pytest.approx([0.1, 0.5, 0.9], abs=0.012)


def test_the_known_means_of_the_barbell():
    for case in REFERENCE["barbell_variants"]:
        model = Model(0.65, start=(2, 2, 2), network=nx.barbell_graph(3, 0), **case["options"], **LONG)
        assert errors_off(model.sample(60_000).sweeps, case["mean_sweeps"]) < 4, case


def test_zealots_end_the_restless_stand_off_and_noise_the_frozen_one():
    for case in REFERENCE["cures"]:
        exact = Model(case["p"], 2, 150, **case["options"]).exact()
        assert exact.mean.sweeps == pytest.approx(case["mean_sweeps"], abs=case["within"]), case
        if "first_wins" in case:
            assert exact.winner_probabilities[0] == pytest.approx(case["first_wins"], abs=0.005)


@pytest.mark.parametrize("start", [(45, 15), (30, 20, 10), (6,) * 10])
def test_the_voter_rule_has_its_closed_form_and_its_chances_of_winning(start):
    """The closed form leaves out the turns in which nobody is heard, which here have the chance 2⁻⁵⁹."""
    N, model = sum(start), Model(0.5, start=start, rule="voter")
    mean = (N - 1) / N * (N - 1 - sum((n - j) / (N - j) for n in start for j in range(1, n)))
    runs = model.sample(5000)
    assert max(errors_off(runs.sweeps, mean), errors_off(runs.winner == 1, start[0] / N)) < 4
    if len(start) == 2:
        assert (model.exact().mean.sweeps, model.exact().winner_probabilities[0]) == pytest.approx(
            (mean, start[0] / N)
        )


def test_a_stand_off_too_long_for_a_float_is_still_sampled_and_solved():
    model = Model(0.95, 2, 3000, zealots=(10, 0))
    mean, runs = model.exact().mean, model.sample(2000)
    assert mean.log10 > 400
    assert errors_off(10 ** (runs.records["log10_sweeps"] - mean.log10), 1) < 4


@given(
    st.sampled_from([0, 0.01, 0.3, 0.5, 0.8, 1]),
    st.lists(st.tuples(st.integers(0, 9), st.integers(0, 2)), min_size=2, max_size=3),
    st.sampled_from([0, 0.01, 1]),
    st.sampled_from(RULE.choices),
    st.sampled_from([0.51, 0.7, 0.9, 1]),
)
def test_any_setting_is_sampled_and_watched_and_its_zealots_stay(p, camps, noise, name, agreement):
    start, zealots = [free + fixed for free, fixed in camps], [fixed for _, fixed in camps]
    assume(sum(start) >= len(start))
    model = Model(p, start=start, zealots=zealots, noise=noise, rule=name, agreement=agreement)
    runs, run = model.sample(20, workers=1), model.simulation()
    assert not np.isnan(runs.sweeps).any()
    assert ("never" in runs.outcome) == bool(model.why_never)
    if len(start) == 2:
        assert model.exact().mean.never == bool(model.why_never)
    before = run.opinions[run.zealots]
    assert np.bincount(before - 1, minlength=len(start)).tolist() == zealots
    assert (run.advance(20).opinions[run.zealots] == before).all()
    assert (run.outcome == "agreed") == (max(run.counts) >= agreement * sum(start) - 1e-9)


@pytest.mark.parametrize(
    ("network", "name"), [(None, "three"), (None, "plurality"), ("small-world", "three")]
)
def test_a_run_depends_on_neither_workers_nor_slices_and_a_higher_agreement_extends_it(network, name):
    model = Model(0.55, 12, 40, network=network, zealots=(2, 0), noise=0.01, rule=name, max_sweeps=50)
    runs = model.sample(200, workers=1)
    assert (model.sample(200, workers=3).records == runs.records).all()
    assert (finish(VariantSampler(model, 1).draw(0, 200, budget=50)) == runs.records).all()
    assert (model.replace(agreement=0.7).sample(200).sweeps <= runs.sweeps).all()


def test_the_defaults_are_the_papers_model():
    assert Model(0.35, 3, 150, zealots=(0, 0), noise=0, rule="plurality", agreement="100%") == Model(
        0.35, 3, 150
    )


def test_the_agreement_follows_zealots_and_noise_unless_it_was_given():
    plain = Model(0.35, 3, 150)
    assert (plain.replace(noise=0.1).agreement, plain.replace(rule="voter").agreement) == (0.9, 1)
    assert plain.replace(zealots="5").replace(zealots=None) == plain
    assert plain.replace(noise=0.1, agreement="90 %").replace(noise=0).agreement == 0.9
    assert (plain.replace(noise=0.1).max_sweeps, plain.replace(noise=0.1).replace(c=2).max_sweeps) == (
        1000,
        None,
    )
    assert Model(0.5, 2, 100, agreement=0.55).needed == 55  # where 0.55 * 100 is 55.00000000000001


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"agreement": 0.5}, "over 50"),
        ({"noise": 2}, "noise"),
        ({"rule": "votr"}, "voter"),
        ({"zealots": "51,0"}, "too few for 51 zealots"),
        ({"zealots": "1,1,1,1"}, "only c = 3"),
        ({"zealots": "1.5"}, "a number for each opinion"),
        ({"zealots": "hubs:3"}, "Only on a network"),
        ({"zealots": "Zed=1", "network": "ring"}, "no agent 'Zed'"),
    ],
)
def test_bad_values_are_refused_with_their_cause(options, cause):
    with pytest.raises(InputError, match=cause):
        Model(0.35, 3, 150, **options)


def test_an_agreement_that_is_ruled_out_is_never_at_once():
    for model, cause in (
        (Model(0.35, 3, 150, zealots=(20, 20)), "at most 130 agents"),
        (Model(1, 2, 150, rule="voter"), "p = 1"),
    ):
        assert cause in model.why_never
        assert (set(model.sample(3).outcome), model.mean().never) == ({"never"}, True)
    assert not Model(1, 2, 20, noise=0.1).exact().mean.never


def test_what_rests_on_the_papers_rates_is_refused():
    two, three = (Model(0.35, c, 150, noise=0.01) for c in (2, 3))
    for ask in (three.exact, lambda: three.cdf(1), two.nudge, two.rates, lambda: three.flow(1)):
        with pytest.raises(LimitError, match="for a variant"):
            ask()
    assert three.sample(20).summary.refined_mean is None


def test_zealots_on_a_network_are_the_best_connected_or_named():
    for zealots in ("hubs:1,1", {33: 1, 0: 2}, "33=1, 0=2"):
        run = Model(0.5, 2, network="karate", zealots=zealots).simulation().advance(5)
        held = dict(zip(np.array(run.names)[run.zealots].tolist(), run.opinions[run.zealots], strict=True))
        assert ({int(name): d for name, d in held.items()}) == {33: 1, 0: 2}


def test_noise_acts_on_a_run_on_its_way_and_a_zealot_cannot_be_converted():
    run = Model(0.99, 2, 100, zealots=(5, 0)).simulation().advance(10)
    assert run.changes == 0
    run.noise = 1
    assert abs(run.advance(10).changes - 475) < 4 * math.sqrt(250)
    with pytest.raises(InputError, match="zealot"):
        run.convert(run.zealots, 2)
