import math

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from engine import Model
from engine.sampling.population import Population
from engine.triangle import flow, geometry

points = st.tuples(*[st.floats(0.02, 1)] * 3).map(lambda x: np.array(x) / sum(x))


def active(x, p):
    return {
        (a, b) for a, b in geometry.MOVES if (1 - p) * x[b - 1] > p * x[a - 1] and x[b - 1] > x[5 - a - b]
    }


def area(polygon):
    x, y = polygon[:, 0], polygon[:, 1]
    return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1))  # the triangle's is 1


@given(st.one_of(st.sampled_from([0, 0.5, 1]), st.floats(0.01, 0.49), st.floats(0.51, 0.99)))
def test_blocks_tile_the_triangle_and_name_their_moves(p):
    blocks = geometry.blocks(p)
    assert sum(area(block.corners) for block in blocks) == pytest.approx(1)
    for block in blocks:
        assert active(block.centre, p) == set(block.moves)


def test_blocks_have_the_papers_numbers():
    moves = {block.number: set(block.moves) for block in geometry.blocks(0.35)}
    assert sorted(moves) == list(range(1, 10))
    assert (moves[1], moves[4], moves[7]) == (
        {(1, 2), (3, 2)},
        {(1, 2), (3, 2), (2, 3)},
        {(2, 1), (3, 1), (1, 3)},
    )
    assert [block.number for block in geometry.blocks(0.7)] == [1, 2, 3, *[None] * 6, 10]


@pytest.mark.parametrize("p", [0.2, 0.35, 0.7])
def test_the_boundary_is_where_the_exact_rate_turns_on(p):
    sides = geometry.boundary(1, 2, p, 90_000)
    assert len(sides) == 2
    for x, y, _ in np.concatenate(sides):
        assert y == pytest.approx(max((x - 1 / 90_000) * p / (1 - p), (1 - x) / 2))
    for middle in np.mean(sides, axis=1):
        rate = Model(p, start=geometry.nearest_counts(middle, 90_000)).rates()[0, 1]
        assert 0.3 < rate / middle[0] < 0.7


@pytest.mark.parametrize(("p", "counts"), [(0.3, (3, 0, 0)), (0.5, (0, 0, 0)), (0.7, (0, 3, 6))])
def test_attractors_stay_put(p, counts):
    found = geometry.attractors(p)
    assert (len(found.midpoints), len(found.stretches), len(found.frozen)) == counts
    inside = [
        found.midpoints,
        0.9 * found.stretches[:, 0] + 0.1 * found.stretches[:, 1],
        0.99 * found.frozen + 0.01 / 3,
    ]
    shares = np.concatenate([geometry.CORNERS, *inside])
    np.testing.assert_allclose(flow.advance(shares, p, math.inf), shares, atol=1e-12)


def test_closed_forms_of_blocks_1_and_4():
    t = np.array([0, 0.1, 1, 3])
    one, four = Model(0.35, start=(10, 70, 20)).flow(t), Model(0.2, start=(20, 42, 38)).flow(t)
    np.testing.assert_allclose(one[:, :2].T, [0.1 * np.exp(-t), 1 - 0.3 * np.exp(-t)])
    np.testing.assert_allclose(four[:, :2].T, [0.2 * np.exp(-t), 0.5 - 0.08 * np.exp(-2 * t)])


@given(points, st.floats(0.05, 0.95))
def test_flow_against_small_euler_steps(start, p):
    assume(np.diff(np.sort(start)).min() > 0.01)
    nudged = [flow.basin(start[None], p + shift)[0] for shift in (-0.005, 0, 0.005)]
    assume(len(set(nudged)) == 1)
    x = start.copy()
    for _ in range(2000):
        for a, b, moved in [(a, b, x[a - 1] / 1000) for a, b in active(x, p)]:
            x[a - 1] -= moved
            x[b - 1] += moved
    np.testing.assert_allclose(flow.advance(start[None], p, 2.0)[0], x, atol=0.01)


def test_p_star_divides_polarisation_from_consensus():
    for shift, end in ((-1e-6, [0.5, 0.5, 0]), (1e-6, [1, 0, 0])):
        assert Model(math.sqrt(6) - 2 + shift, 3, 300).flow([math.inf])[0] == pytest.approx(end)
    assert pytest.approx(0.4495, abs=1e-4) == flow.P_STAR


@pytest.mark.parametrize("p", [0.3, 0.47, 0.6])
def test_a_large_population_follows_the_flow(p):
    model = Model(p, start=(42_000, 34_000, 24_000))
    counts = Population(model, seed=1).advance([100_000, 200_000, 300_000]).counts
    np.testing.assert_allclose(counts / model.N, model.flow([1, 2, 3]), atol=0.015)


@given(points, st.integers(3, 3000))
def test_nearest_counts(shares, N):
    counts = geometry.nearest_counts(shares, N)
    assert counts.sum() == N
    assert np.abs(counts - shares * N).max() < 1
