"""Where an iteration is heading, from a few of its iterates (reduced rank extrapolation).

At small η a population wanders before it leaves the centre, and passes over the chain settle slowly. What
is left of their error is a few slow modes, which a weighted mean of iterates cancels. The passes that follow
decide when to stop, so a poor guess costs only time.
"""

import numpy as np

from engine.util.arrays import Array

_ITERATES = 10


class Extrapolator:
    def __init__(self) -> None:
        self._seen: list[Array] = []

    def offer(self, x: Array, relative: bool = False) -> None:
        """Note an iterate, and now and then improve it in place. `relative` is for positive unknowns."""
        self._seen.append(x.copy())
        if len(self._seen) < _ITERATES:
            return
        changes, self._seen = np.diff(self._seen, axis=0), []
        changes /= x if relative else 1.0
        # Sums by einsum, since BLAS would start threads of its own.
        last, bends = changes[-1], np.diff(changes, axis=0)
        normal, wanted = (np.einsum("in,...n->i...", bends.conj(), other) for other in (bends, last))
        leap = -np.einsum("i,in->n", np.linalg.lstsq(normal, wanted, rcond=1e-14)[0], changes[1:])
        x += x * leap.clip(-0.5, None) if relative else leap
