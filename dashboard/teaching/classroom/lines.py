"""The lines of a class's journal, and how a room is rebuilt from those that can still be read.

A line is a call that changed the room, in JSON: `[CHECKSUM, NUMBER, NAME, ARGUMENT, …]`. The checksum shows
that it is whole, and the numbers show that none is missing.
"""

import json
import re
import zlib
from collections.abc import Sequence
from typing import Any

from dashboard.teaching.classroom.room import CHANGES, MAX_BROWSERS, Place, Room

_START = re.compile(r'\["[0-9a-f]{8}", \d+, "')
_UNUSABLE = (ValueError, TypeError, LookupError, AttributeError)


def write(number: int, call: Sequence[object]) -> bytes:
    return f"{json.dumps([_checksum([number, *call]), number, *call])}\n".encode()


def _checksum(content: list[object]) -> str:
    return f"{zlib.crc32(json.dumps(content).encode()):08x}"


def replay(data: bytes, room: Room) -> tuple[bool, bool]:
    """Make each call that can be read. Returns whether there was any, and whether that was all of them."""
    text = data.decode("utf-8-sig", errors="replace")
    if text.startswith('{"key": '):
        return _replay_release_0_5(text, room)
    calls, whole = _calls(text)
    for _, (name, *arguments) in sorted(calls.items()):
        try:
            getattr(room, CHANGES[CHANGES.index(name)])(*arguments)
        except _UNUSABLE:
            whole = False
    return bool(calls), whole and bool(calls) and len(calls) == max(calls) + 1


def _calls(text: str) -> tuple[dict[int, list[Any]], bool]:
    """By their numbers. A line is found by its start, since the damage may be to the line end before it."""
    calls, read_to, whole, decoder = {}, 0, True, json.JSONDecoder()
    for start in _START.finditer(text):
        try:
            (checksum, number, *call), end = decoder.raw_decode(text, start.start())
        except ValueError:
            continue
        if checksum == _checksum([number, *call]):
            whole &= not text[read_to : start.start()].strip()
            calls[number], read_to = call, end
    return calls, whole and not text[read_to:].strip()


def _replay_release_0_5(text: str, room: Room) -> tuple[bool, bool]:
    """Its calls do not name their step, so after one that is damaged, none counts until the next step."""
    whole = True
    for line in text.splitlines():
        try:
            _make_old_call(json.loads(line), room)
        except _UNUSABLE:
            whole = False
            room.leave_lesson()
    return True, whole


def _make_old_call(call: object, room: Room) -> None:
    place, race = room.place, room.race
    match call:
        case {"key": str(key)}:
            room.set_key(key)
        case ["go", str(lesson), int(step), bool(anew), str(question), list(choices), int(answer)]:
            round = max(1, room.rounds_of(lesson) + anew)
            room.go(Place(lesson, round, step), question, choices, answer)
        case ["vote" | "score" as name, str(browser), int(value)] if place:
            getattr(room, name)(place, browser, value)
        case ["reveal"] if place:
            room.reveal(place)
        case ["leave_lesson" | "end_race" | "lead" as name, *arguments]:
            getattr(room, name)(*arguments)
        case ["start_race", dict(controls)]:
            room.start_race(len(room.races) + 1, place, controls)
        case ["index_of", str(browser)] if race:
            room.add_runner(race.number, browser, 2 * (race.number * MAX_BROWSERS + len(race.runners)))
        case ["land", str(browser), float(log10)] if race:
            room.land(race.number, browser, log10)
        case _:
            raise ValueError("not a call of release 0.5.0")
