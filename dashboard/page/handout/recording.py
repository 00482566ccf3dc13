"""Record what a handout plays, within its size. assets/page/js/recorded.js reads it."""

import base64
import json
import zlib
from collections.abc import Generator
from typing import Any, TypeVar

from dashboard.fields import FIELDS, for_the_player
from dashboard.jobs.pool import LATER, Work
from dashboard.page import template
from dashboard.page.handout import scenes
from dashboard.page.handout.plan import plan, recordable
from dashboard.protocol.messages import FrameBatch, Tables
from dashboard.state import SPEEDS, State
from dashboard.teaching.lessons.guide import report
from dashboard.teaching.lessons.lesson import Lesson
from dashboard.views.live.frames import filmed, skipped
from engine.backends import backend_for
from engine.chain.fields import C, P
from engine.chain.setting import Setting
from engine.sampling.population import Population
from engine.util.errors import InputError
from engine.util.tasks import Task, relay

T = TypeVar("T")
MAX_BYTES = 6 * 10**6
RUNS = 3  # at each setting, played in turn
_FRAMES = 60  # in a batch
_MOST_FOR_A_RUN = 60_000  # bytes


def handout(name: str, lesson: Lesson | None, setting: Setting) -> Work:
    """The page, as text. Without a lesson it has sliders for p and c, and the rest of the setting stays."""
    lesson = lesson and recordable(lesson)
    planned = plan(
        lesson, setting if setting.zealots else setting.replace(p=P.default, c=C.default, start=None)
    )
    wanted = [(number, *scene) for number, step in enumerate(planned, 1) for scene in step.scenes()]
    parts: dict[str, int] = {}  # what scenes share, such as a map, is stored once
    recording: dict[str, Any] = {
        "stops": [step.stops for step in planned],
        "scenes": [],
        "runs": [],
        "measured": [],
    }
    runs: dict[tuple[Setting, int, int, str], bool] = {}
    for i, (number, own, positions) in enumerate(wanted):
        state, step = State(**own), lesson.steps[number - 1] if lesson else None
        message = yield from _at(0.8 * i / len(wanted), scenes.shown_at(state, planned[number - 1]))
        stored = _numbered(message | {"values": {"start": state.start, "runs": state.runs}}, parts)
        recording["scenes"].append([[(number, *position) for position in positions], stored])
        for side, own_setting in enumerate(state.settings):
            fields = own_setting.values | for_the_player(own_setting, state.values())
            key = (own_setting, state.seed, side, json.dumps([fields[name] for name in FIELDS]))
            runs[key] = runs.get(key, False) or (step is not None and own == step.controls)
    recording["parts"] = list(map(json.loads, parts))
    for number, step in enumerate(lesson.steps if lesson else (), 1):
        lines = []
        for measure in step.measures:
            lines.append((yield from _at(0.8, measure.take()))[1])
        recording["measured"].append(report(name, number, step, lines))

    # A lesson's own runs are those that get watched, so each has the room of eight others.
    room = 0.72 * (MAX_BYTES - len(_page(name, lesson, wanted[0][1], recording).encode()))
    share = room / RUNS / sum(8 if main else 1 for main in runs.values())
    for i, ((own_setting, seed, side, named), main) in enumerate(runs.items()):
        size, recorded = min(_MOST_FOR_A_RUN, share * (8 if main else 1)), []
        for index in range(side, 2 * RUNS, 2):
            work = _record(backend_for(own_setting).watched_run(seed, index), size)
            recorded.append((yield from _at(0.8 + 0.2 * i / len(runs), work)))
        recording["runs"].append([[*json.loads(named), seed, side], recorded])
    page = _page(name, lesson, planned[0].controls, recording)
    if len(page.encode()) > MAX_BYTES:
        raise InputError(f"This lesson does not fit in {MAX_BYTES / 1e6:g} MB: split it into shorter ones.")
    return page


def _numbered(message: dict[str, Any], parts: dict[str, int]) -> dict[str, object]:
    """With each item replaced by its place among the `parts`."""

    def place(item: object) -> int:
        return parts.setdefault(json.dumps(item), len(parts))

    return {
        kind: {name: place(entry) for name, entry in item.items()}
        if kind in Tables.__annotations__
        else place(item)
        for kind, item in message.items()
    }


def _at(done: float, work: Generator[Any, None, T]) -> Generator[Any, None, T]:
    return relay(work, lambda yielded: LATER if yielded is LATER else done)


def _record(population: Population, size: float) -> Task[list[FrameBatch]]:
    """Single steps at first, then ever wider frames, and a skip to the end once the room is used up."""
    batches: list[FrameBatch] = []
    N, spacing = population.N, 1
    usual = max(1, round(N * max(1, 25_000 / size) / 100))
    while not population.done and population.steps < 1000 * N:
        before = population.steps, population.opinions.copy()
        marks = [population.steps + spacing * frame for frame in range(_FRAMES + 1)]
        batch = yield from filmed(population, marks, SPEEDS[-1].rate(N))
        size -= len(zlib.compress(json.dumps(batch).encode(), 1))
        if size < 0 and batches:
            population.resume(*before)
            break
        batches.append(batch)
        spacing = max(usual, usual * population.steps // (8 * N))
    if not population.done and (last := (yield from skipped(population)))["end"]:
        batches.append(last)
    return batches


def _page(name: str, lesson: Lesson | None, controls: dict[str, Any], recording: dict[str, Any]) -> str:
    state = State(**controls)
    if lesson:
        state.param.update(lesson.steps[0].opening, lesson=name)
    packed = base64.b64encode(zlib.compress(json.dumps(recording, separators=(",", ":")).encode())).decode()
    return template.handout(state, {name: lesson} if lesson else {}, packed)
