"""Steps of text, polls and open questions; names, terms and Markdown; and open answers in a class."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dashboard.page.handout.command import write
from dashboard.teaching.classroom import tables
from dashboard.teaching.lessons import source
from dashboard.teaching.lessons.formatting import pieces_of, plain_words
from dashboard.teaching.lessons.glossary import meaning_of
from dashboard.teaching.lessons.reader import Reader
from engine.util.tasks import finish
from tests.classroom import Page, start
from tests.protocol import embedded_json

LESSON = """title = "Mine"
opinions = ["Tea", "Coffee"]
[[step]]
text = "A *page*."
[[step]]
poll = "Which?"
choices = ["Tea", "Coffee"]
[[step]]
ask = "Why?"
explain = "Secret one."
[[step]]
set = { N = 12 }
opinions = "Bus, Bike, Car"
panes = ["agents"]
controls = []
text = ""
question = "Who wins?"
choices = ["Bus", "Bike"]
answer = 2
measure = [{ label = "Secret two", show = "heard" }]
explain = "Secret three."
"""


def read(text):
    reader = Reader(text)
    return reader.lesson(source.parse(text)), [slip.in_file("a") for slip in reader.slips]


def as_html(pieces):
    forms = {"words": "{value}", "term": "«{value}»", "open": "<{value}{more}>", "close": "</{value}>"}
    return "".join(forms[piece["kind"]].format(**piece) for piece in pieces)


def test_each_kind_of_step_and_its_names():
    lesson, slips = read(LESSON)
    assert ([step.kind for step in lesson.steps], slips) == (["text", "poll", "open", "prediction"], [])
    assert [step.panes for step in lesson.steps] == [(), (), (), ("agents",)]
    assert [step.opening["veiled"] for step in lesson.steps] == [False, False, False, True]
    assert (lesson.steps[0].text, lesson.steps[0].opinion_names) == ("A *page*.", ("Tea", "Coffee"))
    assert finish(lesson.steps[3].measures[0].take())[1] == "Secret two: 1 Bus, 3 Bike, 3 Car"


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ('["Tea", "Coffee"]\n[[step]]\ntext', "3\n[[step]]\ntext", 2, "two names or more"),
        ("Bus, Bike", "Bus, bus", 13, "the same name"),
        ("Bus, Bike", "Bus, Bicycle with a bell", 13, "1 to 12 characters"),
        ("*page*", "[[pagee]]", 4, "not in the glossary"),
        ('poll = "Which?"', 'poll = "Which?"\nanswer = 1', 7, "no right answer"),
        ("answer = 2", 'answer = 2\nask = "my own remark"', 20, "ask has no effect beside question"),
        ('"Mine"', '"Mine"\nmarkdown = "some"', 2, "markdown must be"),
        ('"Mine"', '"Mine"\ncourse = 101', 2, "course needs quotes"),
    ],
)
def test_a_new_key_may_be_an_old_remark_so_its_lesson_still_opens(old, new, line, cause):
    lesson, (slip,) = read(LESSON.replace(old, new))
    assert (len(lesson.steps), slip.startswith(f"a, line {line}: "), cause in slip) == (4, True, True), slip


def test_terms_come_from_the_glossary():
    assert meaning_of("Allies") == meaning_of("ally") == "Another agent that holds the same opinion."
    assert (meaning_of("sweeps")[:16], meaning_of("sweep (of settings)")[:9]) == (
        "The unit of time",
        "Many runs",
    )
    assert (meaning_of("c*")[:17], meaning_of("term")) == ("Under heterophily", None)
    assert as_html(pieces_of("Two [[camps]], *a* [[b]]\n\nnext", False, True)) == (
        "<p>Two «camps», *a* [[b]]</p><p>next</p>"
    )


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("**[[p]]** `[[p]]`", "<p><strong>«p»</strong> <code>[[p]]</code></p>"),
        ("# A\n    - b\n    - c", "<h3>A</h3><ul><li><p>b</p></li><li><p>c</p></li></ul>"),
        ("[a](https://a.example)", "<p><ahttps://a.example>a</a></p>"),
    ],
)
def test_markdown(text, shown):
    assert as_html(pieces_of(text, True, True)) == shown


_HOSTILE = (
    "<script>",
    "<img src=x onerror=a>",
    "![a]",
    "[a]",
    "(javascript:a)",
    "( JaVa&#115;cript:a)",
    "(data:a)",
)


@given(
    st.lists(st.sampled_from([*_HOSTILE, "<javascript:a>", "(http://a)", "*", "`", "\n", "- ", "> ", "1. "]))
)
def test_markdown_makes_only_harmless_elements(parts):
    pieces = pieces_of("".join(parts), True, True)
    opened = [piece for piece in pieces if piece["kind"] == "open"]
    assert {piece["value"] for piece in opened} <= {
        "p",
        "em",
        "strong",
        "code",
        "a",
        "ul",
        "ol",
        "li",
        "blockquote",
    }
    assert {piece["more"] for piece in opened} <= {"", "http://a"}
    assert len(opened) == sum(piece["kind"] == "close" for piece in pieces)
    assert plain_words(pieces).count("<script>") == parts.count("<script>")


@pytest.fixture
def lessons(tmp_path, monkeypatch):
    monkeypatch.setenv("PLURALITY_LESSONS", str(tmp_path))
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))
    (tmp_path / "mine.toml").write_text(LESSON)
    return tmp_path


def test_a_handout_without_answers_holds_none(lessons):
    write(lessons / "a.html", "mine", None, None, answers=False)
    page = (lessons / "a.html").read_text(encoding="utf-8")
    (lesson,) = embedded_json(page, "opening")["lessons"]
    assert "Secret" not in page
    assert {(step["answer"], step["measures"]) for step in lesson["steps"]} == {(-1, 0)}


def test_the_teacher_reads_open_answers_without_names_and_shows_only_what_she_has_read(lessons):
    def seen(page):
        page.look()
        return page.seen

    teacher, ann, bo = (Page(room, name) for room in [start()[1]] for name in (None, "ann", "bo"))
    teacher.lead("mine", 2)
    poll = seen(ann)["position"]
    assert (ann.vote("Coffee"), "no longer has" in ann.send("write", text="Hi", at=poll)) == (None, True)
    assert tables.tallies(teacher.room).splitlines()[-1].endswith(",Coffee,,1")
    teacher.look()
    teacher.lead("mine", 3)
    at = seen(teacher)["position"]
    ann.send("write", text=" Zebra ", at=at)
    bo.send("write", text="apple", at=at)
    assert "500 characters" in bo.send("write", text="a" * 501, at=at)
    assert (seen(teacher)["panel"]["written"], teacher.panel["answered"]) == (["apple", "Zebra"], 2)
    assert "Zebra" not in str(seen(bo))
    assert "Only the teacher" in bo.send("show-answer", key="", text="apple", shown=True, at=at)
    for text in ("Zebra", "Zebra", "never sent", "apple"):
        teacher.press("show-answer", text=text, shown=True, at=at)
    assert seen(bo)["shown"] == ["Zebra", "apple"]
    bo.send("write", text="something rude", at=at)

    for _ in range(2):  # from the changes as they were added, and then from the file that was written anew
        ann.connect(start()[1])
        assert (ann.seen["shown"], ann.seen["written"]) == (["Zebra"], "Zebra")
    ann.send("write", text="", at=at)
    assert (seen(ann)["shown"], Page(ann.room).panel["written"]) == ([], ["something rude"])
