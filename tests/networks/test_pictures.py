"""Where agents are drawn, whom a step has heard, and how opinions are mixed."""

from collections import Counter

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist

from engine import Model, rule
from engine.backends import backend_for
from engine.networks import mixing
from engine.networks.families import FAMILIES
from engine.networks.layout import layout
from engine.util.tasks import finish


@pytest.mark.parametrize(
    "network", [*FAMILIES, nx.path_graph(3), nx.star_graph(40), nx.complete_graph(12)], ids=str
)
def test_agents_do_not_overlap_and_friends_are_near(network):
    model = Model(0.5, 2, 150 if isinstance(network, str) and network != "karate" else None, network=network)
    places = finish(layout(model.network, model.N)).places
    assert np.array_equal(places, finish(layout(model.network, model.N)).places)
    assert pdist(places).min() > 0.75
    if isinstance(network, str):
        lengths = np.hypot(*np.diff(places[model.links.pairs], axis=1)[:, 0].T)
        assert np.median(lengths) < 0.75 * np.median(pdist(places))


def test_two_communities_stand_apart():
    model = Model(0.5, 2, 150, network="communities:outside=3")
    across = finish(layout(model.network, 150)).places[:, 0]
    left, right = sorted([across[:75], across[75:]], key=np.mean)
    assert left.max() < right.min()


def test_the_neighbours_who_are_shown_as_heard_are_those_that_decided_the_step():
    model = Model(0.3, 4, 60, network="hubs")
    population, graph = backend_for(model).watched_run(1, 0), nx.Graph(model.links.pairs.tolist())
    frames = population.advance(range(1, 300))
    for heard, opinions, (agent, before, *tally) in zip(
        population.heard(frames), frames.opinions.tolist(), frames.last.tolist(), strict=True
    ):
        voices = [opinions[other] for other in heard]
        assert set(heard) <= set(graph[agent])
        assert (Counter(voices), rule.decide(before, voices)) == (
            Counter(dict(enumerate(tally))),
            opinions[agent],
        )


@given(st.lists(st.integers(0, 2), min_size=15, max_size=15), st.integers(0, 14))
def test_mixing_against_plain_counting(noise, kept):
    opinions = [noise[agent] if agent >= kept else noise[agent // 5] for agent in range(15)]
    links = Model(0.5, 2, 15, network="communities:groups=3,inside=3").links
    tops = [Counter(opinions[first : first + 5]).most_common(1)[0] for first in (0, 5, 10)]
    is_echo = len({top for top, _ in tops}) == 3 and all(count >= 4 for _, count in tops)
    rows = np.array([opinions], np.uint8)
    assert mixing.in_echo_chambers(mixing.communities_of(links), rows).tolist() == [is_echo]
    assert mixing.rival_share(links, rows)[0] == np.mean([opinions[a] != opinions[b] for a, b in links.pairs])
    pairs = [a != b for i, a in enumerate(opinions) for b in opinions[:i]]
    assert mixing.rival_share_by_chance(np.bincount(opinions)[None])[0] == pytest.approx(np.mean(pairs))


def test_echo_chambers_need_four_in_five():
    rows = np.array([[0, 0, 0, 0, 1, 1, 1, 1, 1, 2], [0, 0, 0, 1, 1, 1, 1, 1, 1, 1], [1] * 10], np.uint8)
    assert mixing.in_echo_chambers(np.repeat([0, 1], 5), rows).tolist() == [True, False, False]


@pytest.mark.parametrize("p", [0.1, 0.35, 0.5, 0.9])
def test_friends_grow_alike_at_any_p(p):
    links = Model(p, 3, 400, network="lattice").simulation().advance(20).rival_links.iloc[-1]
    assert links.share < links.by_chance - 0.05
