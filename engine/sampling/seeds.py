"""Whatever numpy takes as a seed, as one of our whole numbers."""

from typing import Any

import numpy as np

from engine.sampling.streams import MAX_SEED
from engine.util.errors import real, whole_number


def as_seed(seed: Any) -> int:
    """A seed up to `MAX_SEED` is itself. None gives a fresh one, and a generator its next one."""
    if isinstance(seed, np.random.RandomState):
        return int(seed.randint(MAX_SEED + 1, dtype=np.int64))
    if seed is None or isinstance(seed, np.random.Generator | np.random.BitGenerator):
        return int(np.random.default_rng(seed).integers(MAX_SEED + 1))
    parts = (
        list(seed)
        if isinstance(seed, list | tuple | np.ndarray) and real(seed) is None and np.ndim(seed)
        else []
    )
    if isinstance(seed, int | np.integer) and seed > MAX_SEED:
        parts = [seed]
    if parts and all(isinstance(part, int | np.integer) and part >= 0 for part in parts):
        seed = np.random.SeedSequence([int(part) for part in parts])
    if isinstance(seed, np.random.SeedSequence):
        return int(seed.generate_state(1, np.uint64)[0]) % (MAX_SEED + 1)
    return whole_number("seed", seed, 0, MAX_SEED)
