"""A class outlives its server, or its teacher is told what is missing."""

import errno
import os
import random
import shutil
import time
from collections import Counter
from itertools import count
from pathlib import Path

import pytest

from dashboard.teaching.classroom import journal as journal_module
from dashboard.teaching.classroom.journal import KEPT_FOR, Journal
from dashboard.teaching.classroom.room import Place
from tests.classroom import Page, counted, lesson_text, start
from tests.support import DATA

STEPS = [("Pet?", ["Cat", "Dog"]), ("Colour?", ["Red", "Blue"])]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Of the teacher's lessons."""
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))
    monkeypatch.setenv("PLURALITY_LESSONS", str(tmp_path))
    monkeypatch.setattr(os, "fsync", lambda handle: None)  # which only takes time here
    (tmp_path / "mine.toml").write_text(lesson_text(*STEPS))
    return tmp_path


@pytest.fixture
def disk(monkeypatch):
    """Each of its next `failures` writes stops halfway."""

    class Disk:
        failures = 0

    class File:
        def __init__(self, *arguments):
            self._file = open(*arguments)  # noqa: SIM115
            self.tell, self.flush = self._file.tell, self._file.flush

        def __enter__(self):
            return self

        def __exit__(self, *error):
            self._file.close()

        def write(self, data):
            self._file.write(data[: len(data) // 2] if Disk.failures else data)
            if Disk.failures:
                Disk.failures -= 1
                raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(journal_module, "open", File, raising=False)
    return Disk


def class_with_votes():
    """Five for Cat, and then three for Blue."""
    journal, room = start(afresh=True)
    teacher = Page(room)
    for step, choice, voters in ((1, 0, 5), (2, 1, 3)):
        teacher.lead("mine", step)
        teacher.look()
        for browser in ["a", "é", 'b"\n', "\u2028", "\ud800"][:voters]:
            room.vote(room.place, browser, choice)
    return journal, room


ALL_VOTES = {("Pet?", "Cat"): 5, ("Colour?", "Blue"): 3}


def test_only_its_owner_can_read_a_class_and_it_is_kept_for_three_hours():
    journal, room = start()
    assert (journal.path.stat().st_mode & 0o077, journal.path.parent.stat().st_mode & 0o077) == (0, 0)
    for age, resumed in ((KEPT_FOR - 60, True), (KEPT_FOR + 60, False)):
        os.utime(journal.path, (time.time() - age,) * 2)
        journal, again = start()
        assert (again.key == room.key, journal.resumed, again.warning) == (resumed, resumed, "")
    assert again.key not in (Journal(5007).open("", False, {}).key, start(afresh=True)[1].key)


@pytest.mark.parametrize("recovery", ["a vote", "a pause", "none"])
def test_saving_resumes_after_failed_writes_and_until_then_her_page_says_so(disk, recovery):
    journal, room = class_with_votes()
    disk.failures = 99
    Page(room, "late").vote("Red")
    assert "not being saved" in Page(room).panel["unsaved"]
    disk.failures = 0
    if recovery == "none":
        _, room = start()
        assert (counted(room), "may be missing" in Page(room).panel["warning"]) == (ALL_VOTES, True)
        return
    journal.check() if recovery == "a pause" else Page(room, "a").vote("Red")
    _, again = start()
    assert (room.unsaved, again.warning, counted(again)) == ("", "", counted(room))
    assert list(journal.path.parent.iterdir()) == [journal.path]


@pytest.mark.parametrize(
    "harm", [Path.unlink, lambda path: path.write_text(""), lambda path: shutil.rmtree(path.parent)]
)
def test_a_journal_that_is_removed_under_a_running_class_is_written_again(harm):
    journal, _ = class_with_votes()
    harm(journal.path)
    journal.check()
    assert counted(start()[1]) == ALL_VOTES


DAMAGE = {
    "garbled": lambda line: b"\xff" + line[9:],
    "zeros": lambda line: bytes(len(line)),
    "cut short": lambda line: line[: len(line) // 2],
    "still JSON": lambda line: line[:-2] + b", 0]\n",
    "missing": lambda line: b"",
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_whichever_line_is_damaged_only_that_line_is_lost_and_the_old_file_is_kept(damage):
    journal, room = class_with_votes()
    lines = journal.path.read_bytes().splitlines(keepends=True)
    # Nothing can show that the last line has gone without a trace.
    for i, line in enumerate(lines[:-1] if damage == "missing" else lines):
        journal.path.write_bytes(data := b"".join([*lines[:i], DAMAGE[damage](line), *lines[i + 1 :]]))
        _, again = start()
        lost = Counter(ALL_VOTES) - Counter(counted(again))
        assert (lost.total(), counted(again).keys()) == (int(b'"vote"' in line), ALL_VOTES.keys())
        assert (again.key == room.key) == (b"set_key" not in line)
        warning = Page(start()[1]).panel["warning"]  # which a second restart has not cleared
        assert Path(warning.split("kept as ")[1][:-1]).read_bytes() == data


def test_a_vote_whose_choice_was_changed_on_disk_is_not_counted_for_the_other():
    journal, _ = class_with_votes()
    journal.path.write_bytes(journal.path.read_bytes().replace(b'"a", 0]', b'"a", 1]'))
    _, room = start()
    assert (counted(room), "damaged" in room.warning) == (ALL_VOTES | {("Pet?", "Cat"): 4}, True)


def test_a_journal_that_an_editor_has_saved_or_whose_lines_are_mixed_up_is_whole():
    journal, room = class_with_votes()
    lines = journal.path.read_bytes().splitlines()
    journal.path.write_bytes(b"\xef\xbb\xbf" + b"\r\n".join(lines[::-1] + lines[3:6]))
    _, again = start()
    assert (list(again.calls()), again.warning) == (list(room.calls()), "")


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "is empty"),
        (b"\n", "is empty"),
        (bytes(900), "is damaged"),
        (b"[1]\n{}", "is damaged"),
        (None, "cannot be read"),
    ],
)
def test_a_journal_of_no_use_is_told_in_plain_words_until_she_has_read_them(data, words):
    journal, _ = start()
    journal.path.unlink()
    journal.path.mkdir() if data is None else journal.path.write_bytes(data)
    teacher = Page(start()[1])
    warning = teacher.panel["warning"]
    assert words in warning
    teacher.press("dismiss-warning", warning=warning)
    assert (start()[1].warning, len(list(journal.path.parent.iterdir()))) == ("", 2)


def test_a_damaged_journal_stays_as_it_is_while_nothing_can_be_written(disk):
    journal, _ = class_with_votes()
    journal.path.write_bytes(data := journal.path.read_bytes()[:-9])
    disk.failures = 99
    journal, room = start()
    Page(room, "late").vote("Red")
    assert journal.path.read_bytes() == data
    disk.failures = 0
    journal.check()
    assert [file.read_bytes() for file in journal.path.parent.glob("*damaged*")] == [data]


def test_a_class_of_release_0_5_goes_on(monkeypatch):
    monkeypatch.setenv("PLURALITY_LESSONS", str(DATA / "0.5.0" / "lessons"))
    journal, _ = start()
    shutil.copyfile(DATA / "0.5.0" / "class.jsonl", journal.path)
    for _ in range(2):
        _, room = start()
        assert (room.key, room.place, room.warning) == ("5drIyIDO3mMBKxmG", ("more-opinions", 1, 2), "")
        assert [(poll.tally, poll.revealed) for poll in room.polls.values()] == [
            ([1, 0, 2], True),
            ([1, 0, 0], False),
        ]


def edit_a_file(folder, dice, files, fresh):
    """`files` has the steps of each, by its name."""
    name = dice.choice(list(files))
    steps = files[name]
    _, choices = dice.choice(steps)
    match dice.randrange(6):
        case 0:
            choices.reverse()
        case 1:
            choices.insert(0, fresh())
        case 2:
            steps.insert(0, (fresh(), [fresh(), fresh()]))
        case 3:
            files[fresh()] = [(fresh(), [fresh(), fresh()])]
        case 4:
            files[fresh()] = files.pop(name)
        case 5 if len(files) > 1:
            del files[name]
    for file in folder.glob("*.toml"):
        file.unlink()
    for name, steps in files.items():
        (file := folder / f"{name}.toml").write_text(lesson_text(*steps))
        os.utime(
            file, ns=(0, int(fresh()[1:]))
        )  # two edits may fall within one tick of the file system's clock


@pytest.mark.parametrize("seed", range(12))
def test_each_confirmed_vote_counts_once_for_the_words_chosen_or_the_teacher_has_been_told(
    folder, disk, seed
):
    dice, numbers = random.Random(seed), count(1)
    files = {"mine": [(question, list(choices)) for question, choices in STEPS]}
    journal, room = start()
    teacher, students = Page(room), [Page(room, browser) for browser in "aabcd"]
    teacher.lead("mine")
    confirmed, ever = {}, []  # the question and the words, by step and browser

    for _ in range(150):
        student, move = dice.choice(students), dice.random()
        for page in (teacher, *students):
            if dice.random() < 0.7:  # the others act on what they saw earlier
                page.look()
        if move < 0.55 and student.at:
            words = dice.choice(student.step["choices"])
            if student.vote(words) is None:
                place = Place(*(student.at[key] for key in Place._fields))
                ever.append(((place, student.browser), (student.step["question"], words)))
                confirmed.update(ever[-1:])
        elif move < 0.65 and teacher.at:
            steps = teacher.lessons[teacher.at["lesson"]]["steps"]
            teacher.lead(teacher.at["lesson"], dice.randint(1, len(steps)))
        elif move < 0.73:
            teacher.lead(dice.choice(list(files)), anew=dice.random() < 0.7)
        elif move < 0.77 and teacher.at:
            dice.choice([Page.race, lambda page: page.press("reveal", at=page.at)])(teacher)
        elif move < 0.85:
            edit_a_file(folder, dice, files, lambda: f"x{next(numbers)}")
        elif move < 0.88:
            students[students.index(student)] = Page(room, student.browser)
        elif move < 0.93:
            disk.failures = dice.choice([1, 2, 6])
        elif move < 0.95:
            journal.check()
        else:
            teacher.look()
            before, told = list(room.calls()), teacher.panel["unsaved"]
            journal, room = start()
            assert told or list(room.calls()) == before
            for page in (teacher, *students):
                page.connect(room)
            if told:  # some votes may be missing, but none is made up
                assert teacher.panel["warning"]
                confirmed = votes_in(room)
                assert set(confirmed.items()) <= set(ever)
        assert votes_in(room) == confirmed

    assert (counted(room), len(ever) > 20) == (Counter(confirmed.values()), True)


def votes_in(room):
    return {
        (place, browser): (poll.question, poll.choices[choice])
        for place, poll in room.polls.items()
        for browser, choice in poll.votes.items()
    }
