"""The sentences that say how a watched run stands, for the frames of one batch."""

import math

import numpy as np

from dashboard import words
from dashboard.protocol.messages import Status
from engine.backends import backend_for
from engine.chain.setting import Setting
from engine.chain.traps import Trap
from engine.networks.mixing import communities_of, in_echo_chambers
from engine.sampling.population import Frames, Population
from engine.times import Time

_LOOK_EVERY = 15  # frames, for a trap


def statuses(frames: Frames, population: Population, total: Time) -> dict[int, Status]:
    """By frame, wherever the sentence before no longer fits. `total` is the run's time, if it has ended."""
    setting, last = population.setting, len(frames.steps) - 1
    status = _on_a_network(frames, setting) if setting.network else _from_counts(frames, setting)
    if population.winner is not None:
        status[last] = words.victory(population.winner, total)
    elif population.done and (kind := status[max(status)]["kind"]) != "stuck":
        status[last] = words.unfinished(total, in_echo_chambers=kind == "echo")
    return status


def _on_a_network(frames: Frames, setting: Setting) -> dict[int, Status]:
    if setting.p == 1:
        return {0: words.stuck("at p = 1 nobody hears a rival")}
    communities, alive = communities_of(setting.links), np.count_nonzero(frames.counts, axis=1)
    echo = False if communities is None else in_echo_chambers(communities, frames.opinions)
    states = np.where(echo, 0, alive)
    return {
        frame: words.status(int(states[frame]), None) if states[frame] else words.echo_chambers()
        for frame in np.flatnonzero(np.diff(states, prepend=-1)).tolist()
    }


def _from_counts(frames: Frames, setting: Setting) -> dict[int, Status]:
    """A trap may be announced late, but never for too long."""
    status: dict[int, Status] = {}
    said: tuple[int, Trap | None] = (0, None)
    fitting: set[tuple[int, ...]] = set()  # a trapped population keeps coming back to the same few counts
    backend = backend_for(setting)
    for frame, row in enumerate(frames.counts.tolist()):
        alive = len(row) - row.count(0)
        if alive == 1 or (alive == said[0] and said[1] is None and frame % _LOOK_EVERY):
            continue
        if (key := tuple(row)) in fitting:
            continue
        held = backend.trap(row)
        if alive != said[0] or not _alike(held, said[1]):
            status[frame], said, fitting = words.status(alive, held), (alive, held), set()
        fitting.add(key)
    return status


def _alike(one: Trap | None, other: Trap | None) -> bool:
    """Within what "about" allows."""
    if one is None or other is None:
        return one is other
    return one.kind == other.kind and math.isclose(one.wait.log10, other.wait.log10, abs_tol=0.04)
