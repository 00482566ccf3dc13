"""Runs on a network, against exact values, the plain rule and the paper's model."""

import copy
import math
import pickle
import subprocess
import sys
from random import Random

import networkx as nx
import numpy as np
import pytest

from engine import InputError, LimitError, Model, Time, rule
from engine.sampling.network_population import NetworkPopulation
from engine.sampling.network_sampler import NetworkSampler
from engine.times import MoreThan
from engine.util.tasks import finish
from tests.dense import Chain, errors_off, lowest_wins_a_tie
from tests.support import ALPHA, REFERENCE, agreement, same_law

WAYS = {
    "skipping": {"idle": 0, "dense": False},
    "stepping": {"idle": math.inf, "dense": False},
    "switching": {"idle": 6, "dense": False},
    "dense": {"dense": True},
}
SMALL = {"ring": nx.cycle_graph(6), "star": nx.star_graph(5), "barbell": nx.barbell_graph(3, 0)}
OTHERS = {"house": nx.house_graph(), "wheel": nx.wheel_graph(5), "lollipop": nx.lollipop_graph(4, 1)}


def draw(model, runs, way=None, **options):
    return finish(NetworkSampler(model, 1, **WAYS.get(way, {})).draw(0, runs, **options))


@pytest.mark.parametrize("way", WAYS)
def test_the_exact_means_of_six_agents(way):
    for case in REFERENCE["networks"]:
        model = Model(case["p"], start=case["start"], network=SMALL[case["network"]], max_sweeps=10**6)
        assert errors_off(draw(model, 40_000, way)["sweeps"], case["mean_sweeps"]) < 4, case


@pytest.mark.parametrize(("name", "p"), [("house", 0.2), ("wheel", 0.8), ("lollipop", 0.55)])
def test_a_dense_solve_agrees_and_tells_a_wrong_tie_rule_and_an_agent_that_hears_itself(name, p):
    state = (0, 1, 2, 0, 1)
    model = Model(
        p, network=OTHERS[name], placement={a: d + 1 for a, d in enumerate(state)}, max_sweeps=10**6
    )
    (sweeps, _, wins), *if_wrong = (
        Chain(OTHERS[name], p, 3, **fault).solve(state)
        for fault in ({}, {"decide": lowest_wins_a_tie}, {"hears_itself": True})
    )
    watched = [NetworkPopulation(model, 1, index) for index in range(10_000)]
    times = np.array([finish(run.skip()).sweeps for run in watched])
    samples = [(times, np.array([run.winner == 0 for run in watched]))]
    samples += [(runs["sweeps"], runs["winner"] == 1) for runs in (draw(model, 60_000, it) for it in WAYS)]
    for times, won in samples:
        assert max(errors_off(times, sweeps), errors_off(won, wins)) < 4
        for sweeps_if_wrong, _, wins_if_wrong in if_wrong:
            assert max(errors_off(times, sweeps_if_wrong), errors_off(won, wins_if_wrong)) > 4


@pytest.mark.parametrize(("p", "c"), [(0.3, 3), (0.7, 5)])
def test_a_complete_graph_is_the_papers_model(p, c):
    model, paper = (
        Model(p, c, network=nx.complete_graph(20), max_sweeps=10**6),
        Model(p, c, 20).sample(20_000),
    )
    for way in WAYS:
        assert agreement(draw(model, 20_000, way), paper.records) > ALPHA


def test_the_ways_agree_with_each_other_on_hubs_and_with_the_plain_rule():
    large = Model(0.6, 4, 300, network="hubs")
    plain = finish(NetworkSampler(large, 2, idle=math.inf).draw(0, 1500))
    assert agreement(plain, draw(large, 1500, "skipping")) > ALPHA
    full = Model(0.7, 8, 256, network="random:k=20")  # every word of a set of bits, and two of random bits
    assert (
        agreement(finish(NetworkSampler(full, 2, dense=False).draw(0, 3000)), draw(full, 3000, "dense"))
        > ALPHA
    )
    graph, random = nx.lollipop_graph(4, 3), Random(1)
    neighbours = [list(graph[agent]) for agent in graph]
    starts = (random.sample([0, 0, 0, 1, 1, 2, 2], 7) for _ in range(1500))
    slow = np.array([rule.run(start, 0.4, random, network=neighbours, max_sweeps=8) for start in starts])
    fast = Model(0.4, 3, network=graph, max_sweeps=8).sample(20_000).sweeps
    assert 0.1 < np.isinf(fast).mean() < 0.9
    assert same_law(slow.clip(max=9), fast.clip(max=9)) > ALPHA


def test_a_run_depends_on_neither_workers_nor_slices_nor_the_order_of_rows_and_a_longer_cap_extends_it():
    links = [(f"a{one}", f"a{other}") for one, other in nx.karate_club_graph().edges]
    model = Model(0.75, 3, network=links, max_sweeps=200)
    runs = model.sample(200, workers=1)
    mixed = [pair[:: Random(i).choice((1, -1))] for i, pair in enumerate(Random(1).sample(links, len(links)))]
    assert model.replace(network=mixed) == model == pickle.loads(pickle.dumps(model))
    assert (model.replace(network=mixed).sample(200, workers=3).records == runs.records).all()
    assert (draw(model, 200, budget=50) == runs.records).all()
    longer, ended = model.replace(max_sweeps=2000).sample(200), runs.outcome == "agreed"
    assert 20 < ended.sum() < (longer.outcome == "agreed").sum()
    assert (longer.records[ended] == runs.records[ended]).all()
    assert longer.sweeps[~ended].min() > 200


def test_an_unfinished_run_gives_no_plausible_number():
    runs = Model(0.85, 3, network="karate", max_sweeps=100).sample(400)
    summary, frame, stopped = runs.summary, runs.to_frame(), runs.outcome == "unfinished"
    assert 0.5 < summary.unfinished == stopped.mean() < 1
    assert np.isinf(runs.sweeps[stopped]).all()
    assert (runs.winner[stopped] == 0).all()
    assert (frame.sweeps.mean(), frame.winner.isna().tolist()) == (math.inf, stopped.tolist())
    assert (str(summary.median), summary.median.never, summary.mean.never) == ("more than 100", False, False)
    assert summary.mean.value.bound.sweeps == pytest.approx(runs.sweeps.clip(max=100).mean())
    assert (summary.refined_mean, summary.shortcut_probability, summary.trusts_mean) == (None, None, False)
    assert math.isnan(Time.of(5) / summary.median)
    assert "never" not in repr(runs) + runs._repr_html_() + repr(runs.model.mean()) + summary.mean.in_words()
    for again in (copy.deepcopy(summary.median), pickle.loads(pickle.dumps(summary.median))):
        assert (type(again), again.bound) == (MoreThan, 100)


def test_runs_that_never_end_and_those_that_have_ended_at_the_start():
    assert set(Model(1, 2, network="karate").sample(5).outcome) == {"never"}
    assert Model(1, 2, network="karate").mean().never
    triangle = Model(0, 3, network=nx.complete_graph(3)).sample(5)  # each hears one of each rival
    assert (set(triangle.outcome), triangle.summary.median.never) == ({"never"}, True)
    assert (
        Model(0.5, start=(0, 34), network="karate").sample(3).records[["sweeps", "winner"]].tolist()
        == [(0, 2)] * 3
    )


def test_the_mean_is_sampled_and_what_is_only_the_papers_is_refused():
    case = REFERENCE["networks"][0]
    model = Model(case["p"], start=case["start"], network=SMALL[case["network"]])
    mean = model.mean(accuracy=0.01, workers=2)
    assert (mean.method, mean) == ("sampled", model.mean(accuracy=0.01, workers=1))
    assert mean.sweeps == pytest.approx(case["mean_sweeps"], rel=0.02)
    for ask in (model.exact, model.nudge, model.rates, lambda: model.cdf(1), lambda: model.flow(1)):
        with pytest.raises(LimitError, match="only where everyone can hear everyone"):
            ask()
    with pytest.raises(LimitError, match="Splitting needs them too"):
        model.mean(method="splitting")


def test_a_simulation_hears_only_neighbours_keeps_names_and_stops_at_the_cap():
    model = Model(
        0.5,
        network=[("Cy", "Bo"), ("Bo", "Al"), ("Cy", "Di")],
        placement={"Al": "tea", "Bo": "tea", "Cy": "tea", "Di": "milk"},
    )
    run = model.simulation()
    assert dict(zip(run.names, run.opinions.tolist(), strict=True)) == {"Al": 2, "Bo": 2, "Cy": 2, "Di": 1}
    for index in range(50):
        last = NetworkPopulation(model, 1, index).advance(range(1, 9)).last
        assert (last[:, 2:].sum(axis=1) <= np.array([1, 2, 2, 1])[last[:, 0]]).all()
    slow = Model(0.95, 3, network="karate", max_sweeps=20)
    whole, parts, skipped = slow.simulation().advance(math.inf), slow.simulation(), slow.simulation().skip()
    while not parts.done:
        parts.advance(3)
    for each in (whole, parts, skipped):
        assert (each.outcome, each.sweeps, each.opinions.tolist()) == (
            "unfinished",
            20,
            whole.opinions.tolist(),
        )
    assert tuple(slow.trajectory(20).iloc[-1, 1:]) == whole.counts
    with pytest.raises(InputError, match="max_sweeps = 20"):
        slow.trajectory(21)


@pytest.mark.slow
def test_the_papers_model_imports_no_networkx():
    code = "import sys, plurality; plurality.Model(0.3, 3, 30).sample(1); sys.exit('networkx' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
