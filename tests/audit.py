"""Settings that the exact solver reaches, and how the other methods fare there."""

import numpy as np

from engine import Model


def settings(count, seed, sizes, sparse=False):
    """Even and uneven starts in turn. `sizes` gives the largest N for each c."""
    random = np.random.default_rng(seed)
    for i in range(count):
        c = list(sizes)[i % len(sizes)]
        p, N = round(random.uniform(0.05, 0.95), 2), int(random.integers(sizes[c] // 5, sizes[c] + 1))
        uneven = 1 + random.multinomial(N - c, random.dirichlet([random.choice([3, 30])] * c))
        eta = round(8 * (N / 8) ** random.random()) if sparse else N
        yield Model(p, c, N, eta=eta) if i // len(sizes) % 2 else Model(p, start=uneven, eta=eta)


def holds(mean, exact):
    return mean.low.log10 - 1e-9 <= exact.log10 <= mean.high.log10 + 1e-9


def audit(models, **options):
    """Whether splitting's interval holds, its factor off, and whether a plain interval holds if shown."""
    rows = []
    for seed, model in enumerate(models):
        exact, split = model.exact().mean, model.mean(seed, "splitting", **options)
        plain = model.sample((100, 1000, 10_000)[seed % 7 % 3], seed, workers=1).summary
        shown = holds(plain.mean, exact) if plain.trusts_mean else np.nan
        rows.append((split.trusted and holds(split, exact), 10 ** abs(split.log10 - exact.log10), shown))
    return np.array(rows, float).T
