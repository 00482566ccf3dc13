import io
from dataclasses import replace

import pandas as pd
import pytest

from dashboard.classroom.place import Place
from dashboard.classroom.room import Room
from dashboard.lessons.library import load
from dashboard.live.tab import LiveTab
from dashboard.page.view import Context
from dashboard.paths import PACKAGE
from dashboard.state import State
from engine import InputError

LESSONS, _ = load(PACKAGE)
STEP = LESSONS["triangle"].steps[0]


def place_in(room):
    context = Context(State())
    return Place(room, context, LESSONS, LiveTab(context), lambda: True, lambda: None), context.outbox


@pytest.mark.parametrize("action", ["teach", "lead", "reveal", "release", "race", "tallies"])
@pytest.mark.parametrize("key", [None, "", "é", ["x"]])
def test_each_action_of_the_teacher_needs_the_key_even_after_it_was_given_once(action, key):
    room = Room("http://127.0.0.1/dashboard")
    place, outbox = place_in(room)
    place.actions["teach"]({"key": room.key})
    place.actions["lead"]({"key": room.key, "lesson": "triangle", "step": 1})
    outbox.take()
    with pytest.raises(InputError, match="Only the teacher"):
        place.actions[action](
            {"key": key, "lesson": "shortcut", "step": 2, "released": True, "running": True}
        )
    assert (room.poll.step, room.poll.revealed, room.leading, room.race, outbox.take()) == (
        STEP,
        False,
        True,
        None,
        {},
    )


def test_a_student_learns_no_tally_before_it_is_revealed_and_cannot_vote_after():
    room = Room("")
    room.go("triangle", 1, STEP, anew=True)
    student, outbox = place_in(room)
    student.actions["join"]({"browser": "a"})
    student.actions["vote"]({"choice": 2, "at": ["triangle", 1]})
    student.refresh()
    assert (outbox.shown["class"]["class"]["tally"], "teacher" in outbox.shown["class"]["class"]) == (
        None,
        False,
    )
    with pytest.raises(InputError, match="moved on"):
        student.actions["vote"]({"choice": 0, "at": ["triangle", 3]})
    room.poll.revealed = True
    with pytest.raises(InputError, match="closed"):
        student.actions["vote"]({"choice": 1, "at": ["triangle", 1]})
    assert room.poll.tally == [0, 0, 1]


def test_a_lesson_begun_anew_keeps_the_old_tallies_and_their_text_is_no_formula():
    room, step = Room(""), replace(STEP, question="=1+1", choices=("-1", "@café"))
    for choice in (0, 1):
        room.go("triangle", 1, step, anew=True)
        room.vote("a", choice)
    table = pd.read_csv(io.BytesIO(room.tallies_csv().encode()))
    assert (list(table["round"]), list(table.votes)) == ([1, 1, 2, 2], [1, 0, 0, 1])
    assert (set(table.question), set(table.answer)) == ({"'=1+1"}, {"'-1", "'@café"})
