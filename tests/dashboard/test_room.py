import io
from dataclasses import replace

import pandas as pd
import pytest

from dashboard.classroom.place import Place
from dashboard.classroom.room import Room
from dashboard.lessons.library import load
from dashboard.live.tab import LiveTab
from dashboard.messages import actions
from dashboard.paths import PACKAGE
from dashboard.state import State
from dashboard.view import Context
from engine import InputError

LESSONS, _ = load(PACKAGE)
STEP = LESSONS["triangle"].steps[0]


def place_in(room):
    context = Context(State())
    return Place(room, context, LESSONS, LiveTab(context), lambda: True, lambda: None), context


@pytest.mark.parametrize(
    ("name", "details"),
    [
        *((name, {}) for name in ("teach", "reveal", "tallies")),
        ("lead", {"lesson": "shortcut", "step": 2, "anew": True}),
        ("release", {"released": True}),
        ("race", {"running": True}),
    ],
)
@pytest.mark.parametrize("key", [None, "", "é", ["x"]])
def test_each_action_of_the_teacher_needs_the_key_even_after_it_was_given_once(name, details, key):
    room = Room("http://127.0.0.1/dashboard")
    _, context = place_in(room)
    context.handle(actions.Teach(room.key))
    context.handle(actions.Lead(room.key, "triangle", 1, anew=False))
    (outbox := context.outbox).take()
    with pytest.raises(InputError, match="Only the teacher" if isinstance(key, str) else "not understand"):
        context.handle(actions.read({"do": name, "key": key, **details}))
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
    student, context = place_in(room)
    context.handle(actions.Join("a"))
    context.handle(actions.Vote(2, "triangle", 1, round=1))
    student.refresh()
    assert [context.outbox.shown["classroom"][key] for key in ("vote", "tally", "desk")] == [2, None, None]
    for late in (actions.Vote(0, "triangle", 3, round=1), actions.Vote(0, "triangle", 1, round=0)):
        with pytest.raises(InputError, match="moved on"):
            context.handle(late)
    room.poll.revealed = True
    with pytest.raises(InputError, match="closed"):
        context.handle(actions.Vote(1, "triangle", 1, round=1))
    assert room.poll.tally == [0, 0, 1]


def test_a_lesson_begun_anew_keeps_the_old_tallies_and_their_text_is_no_formula():
    room, step = Room(""), replace(STEP, question="=1+1", choices=("-1", "@café"))
    for choice in (0, 1):
        room.go("triangle", 1, step, anew=True)
        room.vote("a", choice)
    table = pd.read_csv(io.BytesIO(room.tallies_csv().encode()))
    assert (list(table["round"]), list(table.votes)) == ([1, 1, 2, 2], [1, 0, 0, 1])
    assert (set(table.question), set(table.answer)) == ({"'=1+1"}, {"'-1", "'@café"})
