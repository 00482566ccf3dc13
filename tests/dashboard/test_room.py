import io
import os
import time
from contextlib import suppress

import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from dashboard.paths import PACKAGE
from dashboard.protocol import actions
from dashboard.state import State
from dashboard.teaching.classroom.journal import KEPT_FOR, Journal
from dashboard.teaching.classroom.participant import Participant
from dashboard.teaching.classroom.room import Room
from dashboard.teaching.lessons.library import load
from dashboard.views.context import Context
from dashboard.views.live.tab import LiveTab
from engine import InputError
from tests.support import DATA

LESSONS, _ = load(PACKAGE)
ASKED = ("Which?", ("a", "b", "c"), 0)


def participant_in(room):
    context = Context(State())
    return Participant(room, context, LESSONS, LiveTab(context), lambda: True, lambda: None), context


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
    _, context = participant_in(room)
    context.handle(actions.Teach(room.key))
    context.handle(actions.Lead(room.key, "triangle", 2, anew=False))
    (outbox := context.outbox).take()
    with pytest.raises(InputError, match="Only the teacher" if isinstance(key, str) else "not understand"):
        context.handle(actions.read({"do": name, "key": key, **details}))
    assert (room.poll.number, room.poll.revealed, room.leading, room.race) == (2, False, True, None)
    assert outbox.take().keys() <= {"wrong_key"}


def test_a_student_learns_no_tally_before_it_is_revealed_and_cannot_vote_after():
    room = Room("")
    room.go("triangle", 1, True, *ASKED)
    student, context = participant_in(room)
    context.handle(actions.Join("a"))
    context.handle(actions.Vote(2, "triangle", 1, round=1))
    student.refresh()
    assert [context.outbox.shown["classroom"][key] for key in ("vote", "tally", "panel")] == [2, None, None]
    for late in (actions.Vote(0, "triangle", 3, round=1), actions.Vote(0, "triangle", 1, round=0)):
        with pytest.raises(InputError, match="moved on"):
            context.handle(late)
    room.poll.revealed = True
    with pytest.raises(InputError, match="closed"):
        context.handle(actions.Vote(1, "triangle", 1, round=1))
    assert room.poll.tally == [0, 0, 1]


def test_a_lesson_begun_anew_keeps_the_old_tallies_and_their_text_is_no_formula():
    room = Room("")
    for choice in (0, 1):
        room.go("triangle", 1, True, "=1+1", ("-1", "@café"), 0)
        room.vote("a", choice)
    table = pd.read_csv(io.BytesIO(room.tallies_csv().encode()))
    assert (list(table["round"]), list(table.votes)) == ([1, 1, 2, 2], [1, 0, 0, 1])
    assert (set(table.question), set(table.answer)) == ({"'=1+1"}, {"'-1", "'@café"})


def test_the_tallies_are_written_as_they_were_released(monkeypatch):
    monkeypatch.setenv("PLURALITY_LESSONS", str(DATA / "lessons-format-2"))
    room, steps = Room(""), load(PACKAGE)[0]["triangle"].steps
    for number, votes in ((1, [1, 1, 0]), (3, [2, 0])):
        step = steps[number - 1]
        room.go("triangle", number, False, step.question, step.choices, step.answer)
        for browser, choice in enumerate(votes):
            room.vote(str(browser), choice)
    assert room.tallies_csv().encode() == (DATA / "tallies-0.3.0.csv").read_bytes()


def test_the_teacher_sees_each_students_best_score_at_her_step():
    room = Room("")
    room.go("deadlock", 1, True, "", (), -1)
    teacher, panel = participant_in(room)
    panel.handle(actions.Teach(room.key))
    for browser, converted, step in (("a", 20, 1), ("a", 17, 1), ("a", 19, 1), ("b", 25, 1), ("b", 3, 2)):
        _, context = participant_in(room)
        context.handle(actions.Join(browser))
        context.handle(actions.Score(converted, "deadlock", step, round=1))
    teacher.refresh()
    assert panel.outbox.shown["classroom"]["panel"]["scores"] == [17, 25]


@pytest.fixture
def journal(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))
    return Journal(5006)


_BROWSER = st.sampled_from(["a", "é", 'b"\n', "\u2028", "\ud800"])
_RACE = {"p": 0.35, "c": 2, "N": 30, "eta": None, "start": "", "seed": 1}
_CHANGES = st.one_of(
    st.tuples(st.just("go"), st.sampled_from("xy"), st.integers(1, 2), st.booleans(), *map(st.just, ASKED)),
    st.tuples(st.sampled_from(["vote", "score"]), _BROWSER, st.integers(0, 2)),
    st.tuples(st.just("land"), _BROWSER, st.floats(-9, 9)),
    st.tuples(st.just("index_of"), _BROWSER),
    st.sampled_from([("reveal",), ("leave_lesson",), ("lead", False), ("lead", True), ("end_race",)]),
    st.just(("start_race", _RACE)),
    st.just(("restart",)),
)


def standing(room):
    poll = room.poll and vars(room.poll) | {"choices": list(room.poll.choices)}
    return poll, room.race, room.leading, room.tallies_csv()


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(_CHANGES, min_size=10, max_size=40))
def test_a_class_that_is_restarted_at_any_moment_is_the_same_as_one_that_is_not(journal, changes):
    unbroken, kept = Room(""), journal.open("", afresh=True)
    key = kept.key
    for name, *arguments in [*changes, ("restart",)]:
        if name == "restart":
            kept = journal.open("", afresh=False)
            assert (kept.key, standing(kept)) == (key, standing(unbroken))
        for room in (unbroken, kept) if name != "restart" and (unbroken.race or name != "index_of") else ():
            with suppress(InputError):
                getattr(room, name)(*arguments)


def test_only_its_owner_can_read_a_class_and_it_is_kept_for_three_hours(journal):
    key = journal.open("", afresh=False).key
    assert (journal.path.stat().st_mode & 0o077, journal.path.parent.stat().st_mode & 0o077) == (0, 0)
    for age, resumed in ((KEPT_FOR - 60, True), (KEPT_FOR + 60, False)):
        os.utime(journal.path, (time.time() - age,) * 2)
        assert (journal.open("", afresh=False).key == key, journal.resumed) == (resumed, resumed)
    key = journal.open("", afresh=False).key
    assert key not in (Journal(5007).open("", afresh=False).key, journal.open("", afresh=True).key)


def test_a_damaged_class_is_kept_as_far_as_it_goes_and_one_that_cannot_be_kept_goes_on(journal, caplog):
    room = journal.open("", afresh=False)
    room.go("x", 1, True, *ASKED)
    room.vote("a", 1)
    room.vote("b", 2)
    journal.path.write_bytes(journal.path.read_bytes()[:-4] + bytes(50))
    journal.open("", afresh=False).vote("c", 0)
    assert journal.open("", afresh=False).poll.tally == [1, 1, 0]
    journal.path.write_bytes(b"")
    room = journal.open("", afresh=False)
    assert (room.poll, "unreadable" in caplog.text) == (None, True)
    journal.path.unlink()
    room.go("x", 1, True, *ASKED)
    room.vote("a", 1)
    assert (room.poll.tally, caplog.text.count("can no longer be kept")) == ([0, 1, 0], 1)
