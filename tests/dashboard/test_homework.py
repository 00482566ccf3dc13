"""`plurality collect`, on files that the page's own script saves and on those of release 0.5.0."""

import base64
import csv
import io
import json
import shutil
import subprocess
import textwrap
import zipfile
from email.message import EmailMessage

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dashboard.protocol.encoding import encoded
from dashboard.teaching.homework.reading import works_in
from dashboard.teaching.lessons.library import from_source
from dashboard.teaching.lessons.page_data import page_data
from engine import InputError
from tests.released.frozen import RELEASE
from tests.support import BIN, ROOT

LESSON = """title = "Pets"
[[step]]
text = "Only words."
[[step]]
text = "Think of a house with a small garden, in which somebody is at home for most of the day."
question = "Which of these animals is the best one for a family with three small children to keep?"
choices = ["A cat", "A dog", "=1+1"]
answer = 2
[[step]]
poll = "Which do you have?"
choices = ["A cat", "None"]
[[step]]
task = "Get them to agree."
goal = { opinions = 1 }
[[step]]
ask = "Why?"
"""
WORDS = '=cmd|"x"; +1 <b>Ünï</b> 多数 🐕\n\n2. a list\n> quoted\nPlurality: not a title'
SAVE = """
import {homeworkFile} from "./assets/page/js/lessons/work/file.js"
import {WorkRecord} from "./assets/page/js/lessons/work/record.js"
import {Store} from "./assets/page/js/lessons/work/store.js"
const [lesson, words] = JSON.parse(process.argv[1])
console.log(JSON.stringify([["@Zoë O'Brien/..", 2], ["Bo", 1]].map(([name, choice]) => {
  const work = new WorkRecord(new Store(null))
  work.sign("", name)
  work.predict(lesson, 2, choice)
  work.open(lesson, 2)
  work.predict(lesson, 2, 0)
  work.predict(lesson, 3, 1)
  if (choice == 2) work.reach(lesson, 4, 0, "at p = 0.5")
  work.write(lesson, 5, "", words)
  work.write(lesson, 0, "", "All of it.")
  return homeworkFile(work, lesson, new Date(2026, 11, 24, 23, 30))
})))
"""
OLD = (RELEASE / "work/served-triangle.txt").read_bytes()


@pytest.fixture(scope="module")
def saved():
    """The name and the text of two students' files, from a handout with no answers."""
    lesson = from_source(LESSON)
    lesson = type(lesson)(lesson.title, tuple(step.without_answer() for step in lesson.steps))
    line = [BIN / "node", "--input-type=module", "-e", SAVE, encoded([page_data("pets", lesson), WORDS])]
    return json.loads(subprocess.run(line, cwd=ROOT, capture_output=True, check=True).stdout)


@pytest.fixture
def collect(call, tmp_path, monkeypatch):
    """Gives the rows without their files' names, and what was said, for these files."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "pets.toml").write_text(LESSON)

    def run(files, flags=""):
        shutil.rmtree("in", ignore_errors=True)
        (tmp_path / "in").mkdir()
        for name, data in files.items():
            (tmp_path / "in" / name).write_bytes(data.encode() if isinstance(data, str) else data)
        code, _, said = call(f"collect in --out marks.csv {flags}")
        assert code == 0, said
        with open("marks.csv", encoding="utf-8-sig", newline="") as file:
            return [row | {"file": ""} for row in csv.DictReader(file)], said

    return run


def column(rows, name):
    return [row[name] for row in rows]


def test_a_row_for_each_student_and_question_which_the_lesson_marks(saved, collect):
    assert [file["name"] for file in saved] == ["plurality-pets-Zoë-O-Brien.txt", "plurality-pets-Bo.txt"]
    files = {file["name"]: file["text"] for file in saved}
    assert set(column(collect(files)[0], "right")) == {""}
    rows, said = collect(files, "--lesson pets.toml")
    assert column(rows, "student") == ["'@Zoë O'Brien/.."] * 5 + ["Bo"] * 5
    assert column(rows, "step") == ["2", "3", "4", "5", ""] * 2
    assert column(rows, "first_prediction") == ["'=1+1", "None", "", "", "", "A dog", "None", "", "", ""]
    assert column(rows, "right") == ["0", "", "", "", "", "1", "", "", "", ""]
    assert (rows[0]["later_try"], rows[0]["answer"], rows[0]["date"]) == ("A cat", "A dog", "2026-12-24")
    assert column(rows, "goal_reached")[2::5] == ["1", "0"]
    assert column(rows, "own_words")[3:5] == ["'" + WORDS.replace("; +", "; '+"), "All of it."]
    assert said == "Collected 2 pieces of work in marks.csv.\n"


def mail(text, attached, **options):
    message = EmailMessage()
    message["Subject"] = "Homework"
    message.set_content("Here it is." if attached else text, **options)
    if attached:
        message.add_attachment(text.encode(), "text", "plain", filename="work.txt")
    return bytes(message)


def zipped(files):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def wrapped(text):
    lines = (textwrap.fill(line, 72, break_on_hyphens=False) for line in text.splitlines())
    return "\n".join(lines)


RESAVED = {
    "unix.txt": lambda text: text.replace("\r\n", "\n").lstrip("\ufeff"),
    "old-mac.txt": lambda text: text.replace("\r\n", "\r"),
    "extra-returns.txt": lambda text: text.replace("\r\n", "\r\r\n"),
    "doubled-lines.txt": lambda text: text.replace("\r\n", "\n\n"),
    "utf-16.txt": lambda text: text.encode("utf-16"),
    "trailing-blanks": lambda text: text.replace("\r\n", "  \r\n"),
    "greeting.txt": lambda text: f"Dear teacher,\n\n{text}",
    "quoted.txt": lambda text: (
        "On Monday, she wrote:\n" + "".join(f"> {line}\n" for line in text.splitlines())
    ),
    "attached.eml": lambda text: mail(text, attached=True),
    "printable.eml": lambda text: mail(text, attached=False, cte="quoted-printable"),
    "zipped.zip": lambda text: zipped({"a/b.zip": zipped({"w.txt": text}), "__MACOSX/._b": "junk"}),
}
LOSSY = {
    "ansi.txt": lambda text: text.lstrip("\ufeff").encode("cp1252", errors="replace"),
    "wrapped.txt": wrapped,
    "signed.txt": lambda text: f"{text}\n-- \nSent from my phone",
    "pasted.html": lambda text: "".join(
        f"<p>{line.replace('<', '&lt;')}</p>\n" for line in text.splitlines()
    ),
}


@pytest.mark.parametrize("name", RESAVED | LOSSY)
def test_a_file_reads_the_same_after_a_mail_program_or_an_editor(saved, collect, name):
    text = saved[0]["text"]
    assert collect({name: (RESAVED | LOSSY)[name](text)}) == collect({"clean.txt": text})


@pytest.mark.parametrize("name", RESAVED)
def test_and_so_does_one_of_0_5_0(collect, name):
    assert collect({name: RESAVED[name](OLD.decode())}) == collect({"clean.txt": OLD})


def test_a_file_of_0_5_0_is_read_as_far_as_it_goes(collect):
    rows, _ = collect({"old.txt": OLD}, f"--lesson {RELEASE}/lessons/1-triangle.toml")
    assert {(row["student"], row["lesson"], row["date"]) for row in rows} == {
        ("Zoë O'Brien-Núñez", "Meet the agents", "2026-12-25")
    }
    assert column(rows, "first_prediction") == ["", "About 60", "", "0.2, or 20%", "", "", ""]
    assert column(rows, "right") == ["", "0", "", "1", "0", "0", ""]
    assert column(rows, "goal_reached") == ["1", "", "0", "", "", "", ""]
    assert rows[0]["own_words"].endswith("<b>blue</b> \\ η → 多数\n\nlast line")
    assert rows[-1]["own_words"] == 'A lead "feeds" itself.\nVoilà.'
    assert collect({"old.txt": wrapped(OLD.decode())})[0] == collect({"old.txt": OLD})[0]


def test_a_copy_has_no_block_and_a_damaged_or_edited_file_is_said_to_be(saved, collect):
    text = saved[0]["text"]
    whole, _ = collect({"a.txt": text})
    assert collect({"a.txt": text[: text.index("[Plurality data")]})[0] == whole
    for changed, note in (
        (text[:-200], "damaged"),
        (text.replace("prediction: =1+1", "prediction: A dog"), "edited"),
    ):
        rows, said = collect({"a.txt": changed})
        assert ([row | {"note": ""} for row in rows], note in said, note in rows[0]["note"]) == (
            whole,
            True,
            True,
        )


def test_what_cannot_be_read_is_named_and_the_rest_is_read(saved, collect):
    text = saved[1]["text"]
    bad = {
        "empty.txt": ("", "is empty"),
        "essay.txt": ("1. My essay", "holds no work"),
        "photo.jpg": (bytes(range(256)), "holds no work"),
        "work.docx": (zipped({"a": "b"}), "is a document"),
        "half.zip": (zipped({"a.txt": text})[:-30], "not a whole zip"),
        "huge.txt": (b"a" * 5_000_001, "larger than 5 MB"),
        "later.txt": (text.replace("format 2", "format 3"), "later version"),
    }
    good = {"a.txt": text, "a (1).txt": text, ".DS_Store": "junk"}
    rows, said = collect(good | {name: data for name, (data, _) in bad.items()})
    for name, (_, cause) in bad.items():
        assert any(f"Could not read in/{name}" in line and cause in line for line in said.splitlines()), name
    assert (len(rows), "listed once" in said, "7 files could not be read" in said) == (5, True, True)


def test_a_mended_lesson_still_marks_and_a_changed_question_does_not(saved, collect, tmp_path):
    def marks(old, new):
        (tmp_path / f"{len(new)}.toml").write_text(LESSON.replace(old, new))
        first = collect({"a.txt": saved[1]["text"]}, f"--lesson {len(new)}.toml")[0][0]
        return first["right"], first["note"][:10]

    assert marks("three small", "three smal") == ("1", "")
    assert marks('"A cat", "A dog", "=1+1"', '"A dog", "A cat"') == ("0", "")
    assert marks("is the best", "is the very worst") == marks('"A dog"', '"Hen"') == ("", "Not marked")
    assert "on another lesson, 'Pets'" in collect({"a.txt": saved[1]["text"]}, "--lesson two-towns")[1]


@pytest.mark.parametrize(
    ("line", "cause"),
    [("nowhere", "None of these"), (". --out a.xlsx", ".csv"), (". --lesson none", "one of two-towns")],
)
def test_bad_input_writes_nothing(call, tmp_path, monkeypatch, line, cause):
    monkeypatch.chdir(tmp_path)
    code, printed, said = call(f"collect {line}")
    assert (code, printed, cause in said, list(tmp_path.iterdir())) == (2, "", True, [])


@given(st.integers(0, 2500), st.integers(0, 60), st.text("\n>[]:. 1=A(", max_size=4), st.booleans())
def test_no_edit_breaks_the_reader(saved, at, cut, typed, old):
    text = OLD.decode("utf-8-sig") if old else saved[0]["text"].lstrip("\ufeff")
    try:
        (work,) = works_in(text[:at] + typed + text[at + cut :])
    except InputError as error:
        assert at < 70, error  # noqa: PT017  # only its first lines cannot be done without
    else:
        assert len(work.answers) >= 2


@pytest.mark.parametrize("data", ["[]", '{"student": 1}', "[" * 10**5], ids=["list", "number", "deep"])
def test_a_block_of_another_form_is_damage(data):
    block = f"[Plurality data, format 2]\n{base64.b64encode(data.encode()).decode()}\n[End of Plurality data]"
    assert "damaged" in works_in(OLD.decode("utf-8-sig") + block)[0].note
