"""Random bits: xoshiro256++ (Blackman and Vigna), one stream a run.

A numpy Generator takes longer to create than a small run takes to finish, so streams are four words
that a kernel can seed by itself.
"""

import hashlib

import numpy as np

from engine.util.arrays import Words
from engine.util.errors import whole_number
from engine.util.jit import inline, kernel

MAX_SEED = 10**15 - 1  # spreadsheets keep fifteen digits
_U = np.uint64
State = tuple[np.uint64, np.uint64, np.uint64, np.uint64]


def stream_key(seed: int, *labels: object) -> Words:
    """Name a family of streams. Different labels give independent families."""
    name = repr((whole_number("seed", seed, 0, MAX_SEED), *labels))
    return np.frombuffer(hashlib.sha256(name.encode()).digest(), "<u8").astype(np.uint64)


def new_stream(key: Words, index: int = 0) -> Words:
    stream = np.zeros(32, np.uint64)[14:18]  # padded, so that no two threads share a cache line
    seed_stream(stream, key, index)
    return stream


@kernel
def seed_stream(stream: Words, key: Words, index: int) -> None:
    """Start stream number `index` of a family, through the SplitMix64 finaliser."""
    for i in range(4):
        z = key[i] + _U(index) * _U(0x9E3779B97F4A7C15)
        z = (z ^ (z >> _U(30))) * _U(0xBF58476D1CE4E5B9)
        z = (z ^ (z >> _U(27))) * _U(0x94D049BB133111EB)
        stream[i] = z ^ (z >> _U(31))


@inline
def next_bits(state: State) -> tuple[np.uint64, State]:
    a, b, c, d = state
    total = a + d
    c, d = c ^ a, d ^ b
    after = a ^ d, b ^ c, c ^ (b << _U(17)), (d << _U(45)) | (d >> _U(19))
    return ((total << _U(23)) | (total >> _U(41))) + a, after


@inline
def bits(stream: Words) -> np.uint64:
    word, (stream[0], stream[1], stream[2], stream[3]) = next_bits(
        (stream[0], stream[1], stream[2], stream[3])
    )
    return word


@inline
def to_unit(word: np.uint64) -> float:
    """The top 53 bits as a number in [0, 1)."""
    return float(np.int64(word >> _U(11))) * 2.0**-53


@inline
def uniform(stream: Words) -> float:
    return to_unit(bits(stream))
