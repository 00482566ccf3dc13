"""Batches of frames of a watched run, for the browser's player.

The player says where the run stands and how fast it plays, and gets the frames that follow. Nothing is
kept here between two batches, so the player may drop what it has not shown and go on from any frame.
"""

import base64
import json
import time
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from dashboard.jobs.shared import RESULTS
from dashboard.protocol import actions
from dashboard.protocol.encoding import Encoded, packed
from dashboard.protocol.messages import CHANGED, End, FrameBatch
from dashboard.state import SETTING_NAMES, SPEEDS, State
from dashboard.views.live.status import end_of, statuses
from engine.backends import Offer, backend_for
from engine.chain.setting import Setting
from engine.networks.mixing import rival_share
from engine.sampling.network_population import NetworkPopulation
from engine.sampling.population import Frames, Population
from engine.times import MoreThan, Time
from engine.util.errors import InputError, whole_number
from engine.util.tasks import Task

FRAME_RATE = 60
_FEWEST, _MOST = 40, 400  # frames in a batch
_SKIP_FRAMES = 200
_DRAWS = 30_000_000  # a second, shared by all the runs that play as fast as possible
_SLICE = 1_000_000  # draws between two yields
_hurried: dict[object, float] = {}  # when each of those runs last asked
_trial = State()  # used again and again, since the first change to a new one is slow


@dataclass(frozen=True)
class Ask:
    """`rate` is in steps a second. `opinions` is None for the run's own start."""

    setting: Setting
    seed: int
    index: int
    rate: float
    seconds: float = 2.5
    step: int = 0
    opinions: bytes | None = None
    skip: bool = False
    endless: bool = False

    @classmethod
    def of(cls, action: actions.GetFrames, owner: object) -> "Ask":
        setting, seed, speed = checked(action.setting, seed=action.seed, speed=action.speed)
        backend_for(setting).require(Offer.SKIP if action.skip else Offer.WATCHING)
        opinions = None if action.opinions is None else opinions_of(action.opinions, setting)
        index, step = (
            whole_number("index", action.index, 0, 2**52),
            whole_number("step", action.step, 0, 2**52),
        )
        rate = SPEEDS[speed - 1].rate(setting.N)
        if speed == len(SPEEDS):
            rate = max(SPEEDS[-2].rate(setting.N), min(rate, _share(owner) / (setting.c + 3)))
        seconds, endless = 1.0 if action.soon else 2.5, action.endless and not action.skip
        return cls(setting, seed, index, rate, seconds, step, opinions, action.skip, endless)


def opinions_of(sent: str, setting: Setting) -> bytes:
    opinions = base64.b64decode(sent)
    if len(opinions) != setting.N or max(opinions) >= setting.c:
        raise InputError("These opinions do not belong to this run.")
    return opinions


def checked(fields: Mapping[str, Any], **others: int) -> tuple[Setting, int, int]:
    """The setting that a page has sent, with a seed and a speed, held to the limits of the controls."""
    return _checked(json.dumps({name: fields.get(name) for name in SETTING_NAMES} | others))


@lru_cache(maxsize=512)  # a player sends the same with each batch, and so does a led class
def _checked(asked: str) -> tuple[Setting, int, int]:
    if problems := _trial.change(json.loads(asked)):
        raise InputError(problems[0])
    return _trial.setting, _trial.seed, _trial.speed


def _share(owner: object) -> float:
    now = _hurried[owner] = time.monotonic()
    for gone in [other for other, asked in _hurried.items() if now - asked > 5]:
        del _hurried[gone]
    return _DRAWS / len(_hurried)


def marks(first: int, N: int, rate: float, seconds: float) -> list[int]:
    """The step numbers of a batch's frames, from `first` on.

    There is one for each refresh of the screen, and at least sixty while a run doubles in length, so
    that even a run that is over in a moment leaves a whole trail.
    """
    steps, stride = [first], int(rate / FRAME_RATE)
    while len(steps) < _FEWEST or (len(steps) < _MOST and steps[-1] < first + rate * seconds):
        steps.append(steps[-1] + max(1, min(stride, max(N, steps[-1]) // 60)))
    return steps


class Answer(NamedTuple):
    batch: Encoded[FrameBatch]
    ended: End | None


def answer(ask: Ask) -> Task[Answer]:
    """It is kept for some seconds, since those who follow a teacher all ask for the same."""
    found: Answer | None = RESULTS.get(ask)
    if found is None:
        made = yield from batch(ask)
        found = Answer(Encoded.of(made), made["end"])
        RESULTS.put(ask, found, briefly=True)
    return found


def batch(ask: Ask) -> Task[FrameBatch]:
    """Its first frame is where the run stands."""
    population = backend_for(ask.setting).watched_run(ask.seed, ask.index)
    if ask.opinions is not None:
        population.resume(ask.step, np.frombuffer(ask.opinions, np.uint8))
    if ask.endless:
        population.keep_going()
    if ask.skip and ask.setting.max_sweeps and not population.now.why_never:
        # Every step has to be taken, so the charts may as well have some frames of the way.
        first = population.steps
        steps = first - 1 + np.geomspace(1, max(1, population.last_step - first + 1), _SKIP_FRAMES).round()
        return (yield from filmed(population, sorted(set(steps.astype(int).tolist())), 0))
    if ask.skip:
        return (yield from skipped(population))
    return (
        yield from filmed(population, marks(population.steps, population.N, ask.rate, ask.seconds), ask.rate)
    )


def filmed(population: Population, steps: list[int], rate: float) -> Task[FrameBatch]:
    if steps[-1] > population.last_step:
        last = max(steps[0], int(population.last_step))
        steps = [*(step for step in steps if step < last), last]
    draws, pieces = (steps[-1] - steps[0]) * (len(population.counts) + 3), []
    for piece in np.array_split(steps, min(len(steps), 1 + draws // _SLICE)):
        pieces.append(population.advance(piece))
        if population.winner is not None:
            break
        yield 0.0
    return _for_the_player(_joined(pieces), population, rate, Time.of(population.steps / population.N))


def skipped(population: Population) -> Task[FrameBatch]:
    """Where the run stands, and then its end. A run that is stuck has no end."""
    before = population.advance([population.steps])
    total = yield from population.skip()
    frames = _joined([before, population.advance([population.steps])])
    frames.steps[-1] += 1  # so that it counts as later
    return _for_the_player(frames, population, 0, total.bound if isinstance(total, MoreThan) else total, True)


def _joined(pieces: list[Frames]) -> Frames:
    return Frames(*map(np.concatenate, zip(*pieces, strict=True)))


def _for_the_player(
    frames: Frames, population: Population, rate: float, total: Time, skipped: bool = False
) -> FrameBatch:
    differences = frames.opinions.copy()
    differences[1:] ^= frames.opinions[:-1]
    differences[1:][frames.changed[1:]] |= CHANGED  # the first frame holds plain opinions
    made: FrameBatch = {
        "rate": rate,
        "steps": frames.steps.tolist(),
        "opinions": packed(differences),
        "changes": frames.changes.tolist(),
        "last": frames.last.tolist(),
        "status": statuses(frames, population, total),
        "end": end_of(population, total, skipped),
    }
    if population.zealots.any():
        made["zealots"] = np.flatnonzero(population.zealots).tolist()
    if isinstance(population, NetworkPopulation):
        made["heard"] = population.heard(frames)
        made["rivals"] = rival_share(population.setting.links, frames.opinions).round(4).tolist()
    return made
