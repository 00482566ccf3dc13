import os
import re
import tomllib
from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dashboard.paths import PACKAGE
from dashboard.state import State
from dashboard.teaching.lessons.guide import Guide
from dashboard.teaching.lessons.library import find, load
from dashboard.views.context import Context
from engine import Model
from engine.util.tasks import finish
from tests.support import DATA

RELEASED = DATA / "lessons-format-1"  # never edited: they stand for the lessons that teachers keep
RELEASED_FILES = [*DATA.glob("lessons-format-*/*.toml"), *DATA.glob("0.5.0/lessons/*.toml")]
SAMPLE = (RELEASED / "2-heterophily.toml").read_text(encoding="utf-8")

LESSONS, PROBLEMS = load(PACKAGE)
STEPS = [step for lesson in LESSONS.values() for step in lesson.steps]
QUESTIONS = [step for step in STEPS if step.kind == "prediction"]

# What must be true of each step's measurements, for its marked answer and its explanation to be right.
CLAIMS = {
    "two-towns": [
        lambda a, b: abs(a - 75) < 3 and abs(b - 75) < 3,
        lambda a, b: a < 0.001 and b > 0.99,
    ],
    "triangle": [
        lambda wins: wins > 0.95,
        lambda wins: abs(wins - 1 / 3) < 0.03,
        lambda juice: juice == 0,
    ],
    "heterophily": [
        lambda blue, orange: min(blue, orange) > 1.4,
        lambda soon, late: abs(soon - 75) < 4 and abs(late - 75) < 4,
        lambda smallest, largest: smallest == 0 and largest < 85,
    ],
    "homophily": [
        lambda rivals, switches: rivals < 0.3 and switches < 0.001,
        lambda rivals, wins: rivals > 1.5 and wins > 0.99,
        lambda close, clear: close < 0.01 and clear > 0.99,
        lambda homophily, heterophily: homophily == 100 and abs(heterophily - 75) < 4,
    ],
    "more-opinions": [
        lambda quick, slow: 9 < slow / quick < 13,
        lambda median: median == pytest.approx(Model(0.35, 2, 150).sample(20_000).summary.median, rel=0.05),
        lambda soon, at_two: soon > 75 and at_two > 0.95,
        lambda two, ten: 6.5 < two / ten < 8,
        lambda two, ten: two < ten < 1.2 * two,
    ],
    "shortcut": [
        lambda blue: blue == 0.7,
        lambda here, before, wins: here < 1 < before and wins > 0.99,
        lambda small, middle, large, six: 2 * small < middle < large / 2 and six > 0.9,
        lambda high, low, twenty: high > 0.95 and low < 1 / 3 and twenty > 0.95,
    ],
    "deadlines": [
        lambda two, three: three > 3 * two,
        lambda time, chance: 1e6 < time < 1e9 and chance < 0.2,
        lambda three, ten: three < 0.2 and ten > 0.95,
        lambda median, mean: round(median) == 6 and 500 < mean < 700,
    ],
    "hearing": [
        lambda half, few: half < 0.001 and round(few, 1) == 0.1,
        lambda half, few: half > 3 * few,
        lambda two, ten: ten < two < 1.2 * ten,
    ],
    "deadlock": [
        lambda fewest: fewest == Model(0.7, 2, 150).nudge().converted,
        lambda fewest: fewest == Model(0.8, start=(60, 50, 40)).nudge().converted,
        lambda two, three: three < two,
        lambda two, three: two < three,
        lambda fewest: fewest == Model(0.3, 2, 150).nudge().converted > 20,
    ],
    "two-cures": [
        lambda a, a_cured, b, b_cured: a_cured > a and b_cured < b / 30,
        lambda a, a_cured, b, b_cured: a_cured < a / 30 and b_cured > 0.95 * b,
        lambda none, both: both > 4 * none,
    ],
    "among-friends": [
        lambda rivals: rivals < 0.4,  # of about two thirds by chance
        lambda two, ten, everyone_two, everyone_ten: 1.2 * two < ten and everyone_two > 1000 * everyone_ten,
    ],
    "echo-chambers": [
        lambda echo: echo > 0.55,
        lambda homophily, none: none > 0.55 and abs(homophily - none) < 0.1,
        lambda communities, mixed: communities > 0.55 and mixed < 0.01,
        lambda homophily, rivals, only_rivals: homophily < 0.45 and rivals > 0.98 and only_rivals < 0.02,
    ],
}


def test_the_measurements_bear_out_every_lesson():
    assert (list(LESSONS), PROBLEMS) == (list(CLAIMS), {})
    for name, claims in CLAIMS.items():
        for step, claim in zip((step for step in LESSONS[name].steps if step.measures), claims, strict=True):
            values = [float(finish(measure.take())[0]) for measure in step.measures]
            assert claim(*values), (step.text, values)


def test_what_the_other_steps_say_is_so():
    def runs(p, c):
        return Model(p, c, 150).sample(4000)

    def shown(model, sweeps, second=False):
        return model.simulation(1, second=second).advance(sweeps)

    assert runs(0.65, 5).summary.median < 9 < runs(0.65, 4).summary.median
    assert np.mean(runs(0.3, 7).sweeps <= 10) < 0.8 < np.mean(runs(0.3, 8).sweeps <= 10)
    assert runs(0.35, 3).summary.median < 20
    for p, low, high in ((0.75, 0, 0.05), (0.25, 0.35, 0.65)):  # of those who are asked twice
        town = Model(p, 2, 150)
        assert low <= np.mean(shown(town, 10).opinions != shown(town, 20).opinions) < high
    # The runs that the lesson on the shortcut tells a student to watch.
    ends = [shown(Model(0.35, 6, 150), 15), shown(Model(0.35, 2, 150), 15, second=True)]
    ends += [shown(Model(p, 10, 900), 15) for p in (0.35, 0.25)]
    assert [run.done for run in ends] == [True, False, True, False]

    def speed_up(friends):
        two, ten = (Model(0.7, c, 150, network=f"random:k={friends}").sample(400) for c in (2, 10))
        return two.summary.median / ten.summary.median

    def in_time(outside):
        return np.mean(
            Model(0.65, 5, 150, network=f"communities:outside={outside}").sample(400).sweeps <= 100
        )

    def median_with(noise):
        return Model(0.68, 2, 150, noise=noise).sample(4000).summary.median

    assert max(median_with(0.03), median_with(0.1)) < 200 < min(median_with(0.01), median_with(0.3))
    assert speed_up(20) < 1.6 < speed_up(30)
    assert in_time(2) < 0.9 < in_time(3)


def test_the_lessons_form_courses_and_earn_one_pane_at_a_time():
    courses, seen = [lesson.course for lesson in LESSONS.values()], []
    assert [courses.count(course) for course in dict.fromkeys(courses)] == [4, 3, 3, 2]
    assert all(step.goal for step in STEPS if step.kind == "task")
    for step in STEPS:
        new = [pane for pane in step.panes if pane not in seen]
        assert len(new) <= 1
        seen += new
    assert seen == ["agents", "shares", "homophily", "dots", "times", "triangle", "map", "rivals", "friends"]


@pytest.mark.parametrize(
    "guess",
    [
        *(lambda choices, place=place: place for place in range(3)),
        lambda choices: choices.index(max(choices, key=len)),
        lambda choices: choices.index(min(choices, key=len)),
    ],
    ids=["first", "second", "third", "longest", "shortest"],
)
def test_no_rule_of_thumb_does_much_better_or_worse_than_chance(guess):
    assert 0.2 < np.mean([guess(step.choices) == step.answer for step in QUESTIONS]) < 0.45


@pytest.mark.parametrize(
    "word",
    [
        *("all(y|ies)", "rivals?", "sweeps?", "camps?", "homophily", "heterophily", "frozen", "stand-offs?"),
        *("trapped", "leader", "runner-up", "medians?", "mean", "shortcuts?"),
    ],
)
def test_a_word_explains_itself_where_it_is_first_used(word):
    pieces = (piece for step in STEPS for own in step.formatted.values() for piece in own)
    assert next(it for it in pieces if re.search(rf"(?i)\b{word}\b", it["value"]))["kind"] == "term"


def test_the_lessons_keep_to_one_word_for_each_idea():
    text = " ".join(" ".join([it.text, it.question, it.task, it.explanation, *it.choices]) for it in STEPS)
    assert (
        re.findall(r"(?i)\b(?:level|deadlock|stuck|switch\w*|consensus|luck\w*|loud\w*|prize)\b", text) == []
    )


def test_a_link_to_any_released_step_still_opens():
    for file in RELEASED_FILES:
        assert len(LESSONS[file.stem[2:]].steps) >= len(
            tomllib.loads(file.read_text(encoding="utf-8"))["step"]
        )


@pytest.mark.parametrize(
    ("typed", "inside", "outside"),
    [
        ("p = 0.5", [0.5], [0.49, 0.51]),
        ('p = "At least 60%"', [0.6, 1], [0.59]),
        ("sweeps = at most 2,5", [0, 2.5], [2.6]),
        ('sweeps = "≥ 1,000.5"', [1000.5], [1000]),
        ('Median = "under 9"', [8.99], [9]),
        ('c = "over 3"', [4], [3]),
        ('c = "2 to 4"', [2, 4], [5]),
        ("η = [8, 20]", [8, 20], [21]),
    ],
)
def test_a_goal_as_a_teacher_writes_it(read, typed, inside, outside):
    ((low, high),) = read(f'title = "A"\n[[step]]\ntask = "Do."\ngoal = {{ {typed} }}').steps[0].goal.values()
    assert [low <= value <= high for value in inside + outside] == [
        value in inside for value in inside + outside
    ]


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
        assert lessons.keys() >= CLAIMS.keys()
        return problems.get("mine") or lessons["mine"]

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


@pytest.mark.parametrize("file", sorted(DATA.glob("lessons-format-*/*")), ids=lambda file: str(file)[-25:])
def test_a_lesson_of_an_earlier_release_opens_whole(read, file):
    source, lesson = tomllib.loads(file.read_text(encoding="utf-8")), read(file.read_bytes(), "mine.toml.txt")
    for step, entry in zip(lesson.steps, source["step"], strict=True):
        assert (step.question or step.task, step.answer + 1, len(step.measures), step.is_game) == (
            entry.get("question") or entry["task"],
            entry.get("answer", 0),
            len(entry.get("measure", [])),
            False,
        )
        assert [list(step.panes or ()), list(step.shown or ())] == [
            entry.get(key, []) for key in ("panes", "controls")
        ]
        assert entry["set"].items() <= step.controls.items()


def test_a_teachers_lesson_keeps_its_link_though_one_of_ours_has_the_name(monkeypatch, tmp_path):
    (tmp_path / "1-deadlock.toml").write_text(SAMPLE, encoding="utf-8")
    monkeypatch.setenv("PLURALITY_LESSONS", str(tmp_path))
    assert load(PACKAGE)[0]["deadlock"].title == tomllib.loads(SAMPLE)["title"]


def test_a_teachers_own_keys_are_left_alone_and_a_slip_does_not_cost_her_the_lesson(read):
    assert read(SAMPLE.replace("text =", 'notes = "Ask first."\ntext =')) == read(SAMPLE)
    assert "left out" not in read(SAMPLE.replace("text =", 'goal = "To learn."\ntext ='))


@pytest.mark.parametrize("typed", ["Homophily", " HOMOPHILY ", "3-homophily.toml"])
def test_a_lessons_name_in_a_link(typed):
    assert find(typed, LESSONS, {}) == "homophily"


MINE = """title = "Mine"

[[step]]
set = { p = 0.25, c = 2 }
text = "Two camps."
question = "Who wins?"
choices = ["Blue", "Orange"]
answer = 2
measure = [
    { label = "Median", show = "median" },
    { label = "Mean", show = "mean" },
]

[[step]] # the second
set = { p = 0.5 }
task = "Play."
goal = { opinions = 1 }
"""


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("p = 0.25", "p = 25", 4, "in step 1, p must be"),
        ("p = 0.5", "q = 0.5", 15, "in step 2, q is not a control"),
        ("p = 0.25", "runs = 2.000", 4, "2.000"),
        ("answer = 2", "answer = 5", 8, "answer must be"),
        ("answer = 2", "", 3, "answer is missing"),
        ('"median"', '"mode"', 9, "show must be one of"),
        ('"median"', '"by_deadline"', 9, "needs a deadline"),
        ('"median"', '"heard", opinion = 3', 9, "opinion must be"),
        ("question =", "qestion =", 6, "did you mean question?"),
        ("measure =", "measures =", 9, "did you mean measure?"),
        ("text =", 'panes = ["pie"]\ntext =', 5, "each of panes must be one of"),
        ("text =", 'controls = ["p" "c"]\ntext =', 5, "put a comma between"),
        ("opinions = 1", "luck = 1", 17, "each part of goal must be one of"),
        ("opinions = 1", 'opinions = "few"', 17, "opinions in goal"),
        ('title = "Mine"', "", 1, "title is missing"),
        ("title =", "title", 1, "an equals sign"),
        ("answer =", "answer:", 8, "an equals sign"),
        ("title =", "title ≈", 1, "almost equal to"),
        ("[[step]] # the second", "", 15, "put [[step]] above it"),
        ("[[step]]\n", "\n", 4, "put a line with [[step]] above it"),
        ("[[step]]", "[step]", 3, "two pairs of brackets"),
        ("[[step]]", "[[steps]]", 3, "two pairs of brackets"),
        ("[[step]] # the second", "[step]", 14, "two pairs of brackets"),
        ("[[step]] # the second", "[[step]", 14, "two pairs of brackets"),
        ("[[step]] # the second", "[[Step 2]]", 14, "two pairs of brackets"),
        ("Two camps.", "Two\ncamps.", 5, "close its quotes on the same line"),
        ('camps."', "camps.", 5, "close its quotes on the same line"),
        ('"Two camps."', '"""Two\ncamps.', 5, 'must close with """'),
        ('"Blue", "Orange"', '"Blue" "Orange"', 7, "put a comma between each two choices"),
        ('"Blue", "Orange"', "“Blue” “Orange”", 7, "put a comma between each two choices"),
        ('"Blue", "Orange"', '\n"Blue"\n"Orange"\n', 9, "a comma is missing"),
        ('"Orange"]', '"Orange"', 7, "[ is never closed"),
        ('["Blue", "Orange"]', '"Blue", "Orange"', 7, "square brackets"),
        ('"median" },', '"median" }', 11, "a comma is missing"),
        ("0.25, c = 2 }", "0.25, c = 2", 4, "must close with }"),
        ("0.25, c = 2 }", "0.25 c = 2 }", 4, "comma"),
        ("{ p = 0.25, c = 2 }", "p = 0.25", 4, "curly brackets"),
        ("set = { p = 0.25, c = 2 }", "p = 0.25", 4, "move it inside set"),
        ("text =", "N = 30\ntext =", 5, "N has no effect there: move it inside set"),
        ("\n[[step]]\n", "p = 0.3\n[[step]]\n", 2, "move it into a step's set"),
    ],
)
def test_a_mistake_is_told_with_its_file_and_line_and_what_to_change(read, old, new, line, cause):
    problem = read(MINE.replace(old, new))
    assert (problem.startswith(f"7-mine.toml, line {line}: "), cause in problem) == (True, True), problem


@given(st.integers(0, len(MINE)), st.integers(0, 9), st.text('"[]{},=\n#\\“ a1', max_size=3))
def test_no_edit_breaks_the_reader(tmp_path_factory, at, cut, typed):
    folder = tmp_path_factory.mktemp("edited")
    (folder / "mine.toml").write_text(MINE[:at] + typed + MINE[at + cut :], encoding="utf-8")
    with mock.patch.dict(os.environ, PLURALITY_LESSONS=str(folder)):
        lessons, problems = load(PACKAGE)
    assert "mine" in lessons or re.match(r"mine\.toml, line \d+: ", problems["mine"])


@pytest.mark.parametrize("old", ["answer = 2", "text ="])
def test_a_link_is_told_only_of_the_mistake_in_its_own_lesson(monkeypatch, tmp_path, old):
    (tmp_path / "another.toml").write_text("broken")
    (tmp_path / "mine.toml").write_text(MINE.replace(old, {"text =": "c = 3\ntext ="}.get(old, "answer = 7")))
    monkeypatch.setenv("PLURALITY_LESSONS", str(tmp_path))
    notes = Guide(Context(State()), *load(PACKAGE)).open_link({"lesson": "Mine"})
    assert [note.split(",")[0] for note in notes] == ["mine.toml"]
