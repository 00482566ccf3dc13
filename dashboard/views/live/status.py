"""The sentences that say how a watched run stands, for the frames of one batch."""

import math

import numpy as np

from dashboard import words
from dashboard.protocol.messages import End, Status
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
    if setting.is_the_papers:
        status = _from_counts(frames, setting)
    elif population.keeps_going:
        status = {0: words.going_on()}
    elif reason := population.now.why_never:
        status = {0: words.stuck(reason)}
    else:
        status = _beyond_the_paper(frames, setting)
    if population.winner is not None:
        status[last] = words.victory(population.winner, total, setting.agreement)
    elif population.done and (kind := status[max(status)]["kind"]) != "stuck":
        status[last] = words.unfinished(Time.of(setting.max_sweeps or 0), in_echo_chambers=kind == "echo")
    return status


def end_of(population: Population, total: Time, skipped: bool) -> End | None:
    """A noisy run never comes to rest, so it can go on after it has agreed."""
    if not population.done:
        return None
    agreed = population.winner is not None
    return {
        "log10": max(total.log10, -9.0),
        "clock": words.clock(total),
        "skipped": skipped,
        "agreed": agreed,
        "can_go_on": agreed and not skipped and population.setting.noise > 0,
    }


def _beyond_the_paper(frames: Frames, setting: Setting) -> dict[int, Status]:
    """A frame's state is the number of opinions that are left, where that says something."""
    echo_chambers, unsettled = -1, 0
    states = np.count_nonzero(frames.counts, axis=1)
    if setting.noise or setting.zealots:
        states[:] = unsettled
    if setting.network and (communities := communities_of(setting.links)) is not None:
        states[in_echo_chambers(communities, frames.opinions)] = echo_chambers
    said = {echo_chambers: words.echo_chambers(), unsettled: words.not_yet(setting.agreement)}
    return {
        frame: said.get(states[frame]) or words.status(int(states[frame]), None)
        for frame in np.flatnonzero(np.diff(states, prepend=-2)).tolist()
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
