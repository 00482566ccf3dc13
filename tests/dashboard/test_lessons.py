import re
import tomllib

import pytest

from dashboard.lessons.library import find, load
from dashboard.paths import PACKAGE
from engine.util.tasks import finish
from tests.support import DATA

RELEASED = DATA / "lessons-format-1"  # never edited: they stand for the lessons that teachers keep
SAMPLE = (RELEASED / "2-heterophily.toml").read_text(encoding="utf-8")

# What must be true of each step's measurements, for its marked answer and its explanation to be right.
CLAIMS = {
    "triangle": [
        lambda wins: wins > 0.9,
        lambda x: x == 0.7,
        lambda x: x == 0.6,
        lambda wins: abs(wins - 1 / 3) < 0.03,
    ],
    "heterophily": [
        lambda wins, t: abs(wins - 0.5) < 0.04 and t > 1e6,
        lambda first, t: first < 6 and t > 1e6,
        lambda loudest, other: loudest > 100 * other,
    ],
    "homophily": [lambda t: t > 1e6, lambda wins, t: wins > 0.99 and t < 10, lambda a, b: min(a, b) > 1e6],
    "more-opinions": [
        lambda soon, late: soon > 0.1 and late < 0.97,
        lambda two, ten: two > 5 * ten,
        lambda two, ten: two < ten < 1.3 * two,
    ],
    "shortcut": [
        lambda far, even: 5 * far < even,
        lambda x: 0.3 < x < 0.5,
        lambda three, six: six > 2 * three,
    ],
    "deadlines": [
        lambda two, three: three > 3 * two,
        lambda t, x: t > 2e10 and x < 0.01,
        lambda a, b: a < 0.5 < b,
    ],
    "hearing": [
        lambda half, five: half > 3 * five,
        lambda two, ten: ten < two < 1.3 * ten,
        lambda two, ten: two > 3 * ten,
        lambda two, ten: 1e6 < two < 1.2 * ten,
    ],
}


def test_the_measurements_bear_out_every_lesson():
    lessons, problems = load(PACKAGE)
    assert (list(lessons), problems) == (list(CLAIMS), [])
    for name, claims in CLAIMS.items():
        for step, claim in zip((step for step in lessons[name].steps if step.question), claims, strict=True):
            values = [float(finish(measure.take())[0]) for measure in step.measures]
            assert claim(*values), (step.question, values)


def test_the_lessons_begin_with_agents_and_one_slider_and_earn_one_pane_at_a_time():
    steps, seen = [step for lesson in load(PACKAGE)[0].values() for step in lesson.steps], []
    assert (steps[0].panes, {"p", "c", "N", "speed"} & set(steps[0].shown)) == (("agents",), {"p"})
    for step in steps:
        new = [pane for pane in step.panes if pane not in seen]
        assert len(new) <= 1
        seen += new
    assert seen == ["agents", "triangle", "map", "times"]


def test_free_play_needs_only_a_task(read):
    (step,) = read('title = "Play"\n[[step]]\ntask = "Try it."\npanes = "ECDF, W"\ncontrols = ["n"]').steps
    assert (step.question, step.task, step.panes, step.shown) == ("", "Try it.", ("times", "map"), ("N",))


@pytest.fixture
def read(tmp_path_factory, monkeypatch):
    def lesson_from(data, name="7-mine.toml"):
        folder = tmp_path_factory.mktemp("lessons")
        (folder / name).write_bytes(data if isinstance(data, bytes) else data.encode())
        monkeypatch.setenv("PLURALITY_LESSONS", str(folder))
        lessons, problems = load(PACKAGE)
        assert list(lessons)[: len(CLAIMS)] == list(CLAIMS)
        return lessons.get("mine") or problems[0]

    return lesson_from


def curled(text):
    """As a word processor would."""
    return re.sub(r'(?<![^\s\[])"+(?=\S|\n[A-Z])', lambda found: "“" * len(found[0]), text).replace('"', "”")


FORMS = {
    "byte-order mark": SAMPLE.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16": SAMPLE.encode("utf-16"),
    "old Mac line ends": SAMPLE.replace("\n", "\r"),
    "a code fence": f"```toml\n{SAMPLE}```\n",
    "curly quotes": curled(SAMPLE),
    "German quotes": curled(SAMPLE).replace("“", "„").replace("”", "“"),
    "no-break spaces": re.sub(r"(?m)^(\w+) = ", "\\1\u00a0=\u00a0", SAMPLE),
    "a quoted answer": SAMPLE.replace("answer = 2", 'answer = "2"'),
    "a worded answer": SAMPLE.replace("answer = 3", 'answer = "To the middle of an edge"'),
    "decimal commas": SAMPLE.replace("{ p = 0.25", "{ p = 0,25"),
    "percentages": SAMPLE.replace("{ p = 0.25", "{ p = 25%"),
    "a start as a list": SAMPLE.replace('"100,50"', "[100, 50]"),
    "a bare start": SAMPLE.replace('"100,50"', "100,50"),
    "a start as shares": SAMPLE.replace('"100,50"', '"2/3 1/3"'),
    "letter case": SAMPLE.replace("text =", "Text =").replace("true", "True").replace('"median"', '"Median"'),
}


@pytest.mark.parametrize("data", FORMS.values(), ids=FORMS)
def test_a_lesson_reads_the_same_however_it_was_typed(read, data):
    assert read(data) == read(SAMPLE)
    assert read(SAMPLE).steps[0].controls["start"] == "100,50"


@pytest.mark.parametrize("file", sorted(RELEASED.iterdir()), ids=lambda file: file.stem)
def test_a_lesson_of_the_first_release_opens_whole(read, file):
    source, lesson = tomllib.loads(file.read_text(encoding="utf-8")), read(file.read_bytes(), "mine.toml.txt")
    for step, entry in zip(lesson.steps, source["step"], strict=True):
        assert (step.question, step.answer + 1, len(step.measures)) == (
            entry["question"],
            entry["answer"],
            len(entry["measure"]),
        )
        assert entry["set"].items() <= step.controls.items()


@pytest.mark.parametrize("typed", ["Homophily", " HOMOPHILY ", "3-homophily.toml"])
def test_a_lessons_name_in_a_link(typed):
    assert find(typed, load(PACKAGE)[0]) == "homophily"


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("p = 0.25", "p = 25", "in step 1, p must be"),
        ("p = 0.25", "q = 0.25", "q is not a control"),
        ("answer = 2", "answer = 5", "answer must be"),
        ('"median"', '"mode"', "show must be one of"),
        ('"median"', '"by_deadline"', "needs a deadline"),
        ("question =", "query =", "question is missing"),
        ("title =", "title", "line 1"),
        ("text =", 'panes = ["pie"]\ntext =', "each of panes must be one of"),
        ("text =", 'controls = ["q"]\ntext =', "each of controls must be one of"),
        ("title =", "title ≈", "almost equal to"),
        ("{ p = 0.25", "{ runs = 2.000", "2.000"),
    ],
)
def test_a_broken_lesson_is_named_and_the_rest_still_load(read, old, new, cause):
    problem = read(SAMPLE.replace(old, new))
    assert "mine.toml" in problem
    assert cause in problem
