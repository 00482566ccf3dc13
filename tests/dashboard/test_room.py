"""Who may do what in a class, and what a late or doubled action does."""

import io

import pandas as pd
import pytest

from dashboard.teaching.classroom import tables
from dashboard.teaching.classroom.room import Place, Room
from tests.classroom import Page, counted, lesson_text, read_lessons
from tests.support import DATA

PET, COLOUR, FRUIT = ("Pet?", ["Cat", "Dog"]), ("Colour?", ["Red", "Blue"]), ("Fruit?", ["Apple", "Fig"])


@pytest.fixture
def file(tmp_path, monkeypatch):
    monkeypatch.setenv("PLURALITY_LESSONS", str(tmp_path))
    (tmp_path / "mine.toml").write_text(lesson_text(PET, COLOUR, FRUIT))
    return tmp_path / "mine.toml"


@pytest.fixture
def teacher(file):
    """Her class is at the second step of her lesson."""
    page = Page(Room("http://127.0.0.1/dashboard"))
    page.lead("mine", 2)
    page.look()
    return page


PRESSES = {
    "next": lambda page: page.lead("mine", page.at["step"] + 1),
    "back": lambda page: page.lead("mine", page.at["step"] - 1),
    "choose": lambda page: page.lead("triangle", anew=True),
    "close": lambda page: page.lead("", anew=True),
    "reveal": lambda page: page.press("reveal", at=page.at),
    "release": lambda page: page.press("release", released=page.seen["leading"]),
    "race": Page.race,
}


@pytest.mark.parametrize("key", [None, "", "é", ["x"]])
def test_each_action_of_the_teacher_needs_the_key_even_after_it_was_given_once(teacher, key):
    before = list(teacher.room.calls())
    for name, details in {
        **{name: {} for name in ("teach", "tallies", "class-times")},
        "reveal": {"at": teacher.at},
        "lead": {"lesson": "shortcut", "step": 2, "anew": True, "at": teacher.at},
        "release": {"released": True},
        "race": {"running": True, "at": teacher.at, "races": 0},
        "dismiss-warning": {"warning": ""},
    }.items():
        assert ("Only the teacher" if isinstance(key, str) else "not understand") in teacher.send(
            name, key=key, **details
        )
    assert (list(teacher.room.calls()), teacher.look().keys() <= {"wrong_key"}) == (before, True)


@pytest.mark.parametrize("name", PRESSES)
@pytest.mark.parametrize("racing", [False, True])
def test_a_press_that_arrives_twice_counts_once(teacher, name, racing):
    if racing:
        teacher.race()
        teacher.look()
    before = list(teacher.room.calls())
    assert PRESSES[name](teacher) is None
    once = list(teacher.room.calls())
    assert PRESSES[name](teacher) is None
    assert list(teacher.room.calls()) == once != before


@pytest.mark.parametrize("name", ["back", "choose", "close", "race", "reveal"])
def test_a_late_press_leaves_the_step_that_the_class_has_reached_alone(teacher, name):
    Page(room := teacher.room).lead("mine", 3)  # from another tab of hers
    refusal = PRESSES[name](teacher)
    assert (room.place, room.poll.revealed, room.race) == (("mine", 1, 3), False, None)
    assert room.polls["mine", 1, 2].revealed if name == "reveal" else "already moved" in refusal


def test_a_late_end_spares_a_later_race_and_her_last_choice_of_lesson_wins(teacher):
    teacher.race()
    teacher.look()
    other = Page(room := teacher.room)
    for _ in range(2):
        other.race()
        other.look()
    teacher.race()
    assert room.race.number == 2
    assert [teacher.lead(name, anew=True) for name in ("triangle", "homophily")] == [None, None]
    assert room.place == ("homophily", 1, 1)


def test_a_student_learns_no_tally_before_it_is_revealed_and_cannot_vote_after(teacher):
    student = Page(teacher.room, "a")
    student.vote("Blue")
    student.look()
    assert [student.seen[key] for key in ("vote", "tally", "panel")] == [1, None, None]
    for other in ({"step": 1}, {"round": 0}, {"version": "of an earlier class"}):
        assert "moved on" in student.send("vote", choice=0, at=student.at | other)
    teacher.press("reveal", at=teacher.at)
    assert ("closed" in student.vote("Red"), student.vote("Blue")) == (True, None)
    assert counted(teacher.room) == {("Colour?", "Blue"): 1}


def test_the_class_keeps_its_copy_until_she_begins_again_and_a_page_is_sent_each_copy_once(teacher, file):
    early = Page(room := teacher.room, "early")
    file.write_text(lesson_text(("Pet?", ["Dog", "Cat"])))
    late, reloaded = Page(room, "late"), Page(room)
    assert (early.step, late.step, reloaded.panel["edited"]) == (teacher.step, teacher.step, True)
    late.vote("Red")
    early.context.change(lesson="mine", step=2)

    reloaded.lead("mine", anew=True)
    assert [list(page.look()["lessons"]) for page in (early, late, reloaded)] == [["mine"]] * 3
    assert (early.guide.step.question, reloaded.panel["edited"]) == ("Pet?", False)
    early.vote("Cat")
    assert early.look().keys() == {"classroom"}
    assert counted(room) == {("Colour?", "Red"): 1, ("Pet?", "Cat"): 1}


def test_a_file_that_is_broken_or_gone_leaves_the_class_where_it_is(teacher, file):
    file.write_text("broken")
    assert "mine.toml, line 1" in teacher.lead("mine", anew=True)
    file.unlink()
    assert "must be one of" in teacher.lead("mine", anew=True)
    teacher.lead("mine", 3)
    assert Page(teacher.room, "late").step["question"] == "Fruit?"


def test_a_step_keeps_its_curve_and_the_times_can_be_saved(teacher):
    teacher.race()
    students = [Page(room := teacher.room, name) for name in "abc"]
    assert len({student.seen["run"]["index"] for student in students}) == 3
    room.land(1, "a", 2.0)
    room.land(1, "b", 1.0)
    for step, curve in ((3, None), (2, [1.0, 2.0])):
        teacher.lead("mine", step)
        teacher.look()
        assert (teacher.seen["race"], teacher.panel["curve"] and teacher.panel["curve"]["times"]) == (
            None,
            curve,
        )
    table = pd.read_csv(io.BytesIO(tables.times(room).encode()))
    assert (list(table.sweeps.fillna(0)), set(table.step), set(table.p)) == ([10, 100, 0], {2}, {0.35})


def test_a_lesson_begun_anew_keeps_the_old_tallies_and_their_text_is_no_formula(teacher, file):
    file.write_text(lesson_text(("=1+1", ["-1", "@cafe"])))
    for words in ("-1", "@cafe"):
        teacher.lead("mine", anew=True)
        teacher.look()
        Page(teacher.room, "a").vote(words)
    table = pd.read_csv(io.BytesIO(tables.tallies(teacher.room).encode()))
    assert (list(table["round"]), list(table.votes)) == ([2, 2, 3, 3], [1, 0, 0, 1])
    assert (set(table.question), set(table.answer)) == ({"'=1+1"}, {"'-1", "'@cafe"})


def test_the_tallies_are_written_as_they_were_released(monkeypatch):
    monkeypatch.setenv("PLURALITY_LESSONS", str(DATA / "lessons-format-2"))
    room, steps = Room(""), read_lessons()[0]["triangle"].steps
    for number, votes in ((1, [1, 1, 0]), (3, [2, 0])):
        step, place = steps[number - 1], Place("triangle", 1, number)
        room.go(place, step.question, step.choices, step.answer)
        for browser, choice in enumerate(votes):
            room.vote(place, str(browser), choice)
    assert tables.tallies(room).encode() == (DATA / "tallies-0.3.0.csv").read_bytes()


def test_the_teacher_sees_each_students_best_score_at_her_step(teacher):
    for browser, converted, step in (("a", 20, 2), ("a", 17, 2), ("a", 19, 2), ("b", 25, 2), ("b", 3, 1)):
        Page(teacher.room, browser).send("score", converted=converted, at=teacher.at | {"step": step})
    teacher.look()
    assert (teacher.panel["scores"], Page(teacher.room, "a").seen["score"]) == ([17, 25], 17)
