"""Each hand-made draw against scipy's law."""

import math

import numba
import numpy as np
import pytest
from scipy import stats

from engine.chain.listening import Listening
from engine.chain.logs import log_factorials
from engine.sampling.binomial import binomial, binomials
from engine.sampling.streams import bits, new_stream, stream_key
from engine.sampling.variates import any_binomial, exponential, gamma, hypergeometric, normal, poisson
from tests.support import ALPHA, compiled

pytestmark = pytest.mark.slow  # each kind of draw is compiled here
DRAWS = 2_000_000


@numba.njit
def _repeat(draw, stream, *arguments):
    out = np.empty(DRAWS)
    for i in range(DRAWS):
        out[i] = draw(stream, *arguments)
    return out


def _binomial(stream, table, n):
    return binomial(table, n, bits(stream), stream)


def check(law, draw, *arguments):
    values = _repeat(compiled(draw), new_stream(stream_key(1)), *arguments)
    tails = np.geomspace(2e-5, 0.01, 8)
    edges = np.unique(law.ppf(np.concatenate([tails, np.linspace(0.02, 0.98, 49), 1 - tails])))
    expected = np.diff(law.cdf(edges), prepend=0, append=1) * DRAWS
    observed = np.bincount(np.searchsorted(edges, values), minlength=len(expected))
    assert observed[expected == 0].sum() == 0
    assert stats.chisquare(observed[expected > 0], expected[expected > 0]).pvalue > ALPHA


def test_xoshiro_against_plain_integers():
    def turn(x, k):
        return (x << k | x >> (64 - k)) % 2**64

    stream = new_stream(stream_key(5), 7)
    s = stream.tolist()
    for _ in range(50):
        assert compiled(bits)(stream) == (turn((s[0] + s[3]) % 2**64, 23) + s[0]) % 2**64
        shifted = (s[1] << 17) % 2**64
        for target, source in ((2, 0), (3, 1), (1, 2), (0, 3)):
            s[target] ^= s[source]
        s[2], s[3] = s[2] ^ shifted, turn(s[3], 45)


def test_exponential_and_normal():
    check(stats.expon(), exponential)
    check(stats.norm(), normal)


@pytest.mark.parametrize("shape", [1.0, 2.0, 3.0, 40.0, 1e14])
def test_gamma(shape):
    check(stats.gamma(shape) if shape < 1e9 else stats.norm(shape, math.sqrt(shape)), gamma, shape)


@pytest.mark.parametrize("mean", [0.01, 0.9, 13.9, 14.0, 250.0, 1e5, 1e15])
def test_poisson(mean):
    check(stats.poisson(mean) if mean < 1e9 else stats.norm(mean, math.sqrt(mean)), poisson, mean)


@pytest.mark.parametrize(("good", "bad", "drawn"), [(5, 3, 4), (900, 150, 160), (40, 60, 95)])
def test_hypergeometric(good, bad, drawn):
    check(stats.hypergeom(good + bad, good, drawn), hypergeometric, good, bad, drawn, log_factorials(2000))


@pytest.mark.parametrize(
    ("n", "p"), [(1, 0.3), (10, 0.5), (50, 0.35), (255, 0.004), (256, 0.999), (2999, 0.65), (100_000, 0.5)]
)
def test_binomial(n, p):
    check(stats.binom(n, 1 - p), _binomial, binomials(n, Listening(p).rival), n)


@pytest.mark.parametrize("n", [0, 255, 700])
def test_certain_binomials(n):
    for p, heard in ((0.0, n), (1.0, 0)):
        assert set(
            np.unique(
                _repeat(compiled(_binomial), new_stream(stream_key(1)), binomials(700, Listening(p).rival), n)
            )
        ) == {heard}


@pytest.mark.parametrize(("n", "chance"), [(1, 0.3), (40, 0.01), (900, 0.004), (60, 0.97), (50_000, 0.3)])
def test_a_binomial_of_any_chance(n, chance):
    check(stats.binom(n, chance), any_binomial, n, chance, log_factorials(n))
