"""What the author of a lesson is told, while the lesson still opens."""

import pytest

from dashboard.page.handout.plan import plan, warnings_for
from dashboard.paths import PACKAGE
from dashboard.state import State
from dashboard.teaching.lessons import library
from dashboard.teaching.lessons.guide import Guide
from dashboard.views.context import Context
from engine import Model

SETTING = Model(0.35, 3, 150)
QUESTION = 'text = "A."\nquestion = "Which?"\nchoices = ["Never", "Usually so", "1"]\n'


@pytest.fixture
def read(tmp_path, monkeypatch):
    """Gives a lesson, or None, and what is said of its file."""
    monkeypatch.setenv("PLURALITY_LESSONS", str(tmp_path))

    def read(steps):
        (tmp_path / "mine.toml").write_text(f'title = "Mine"\n[[step]]\n{steps}', encoding="utf-8")
        lessons, problems = library.load(PACKAGE)
        return lessons.get("mine"), problems.get("mine", "")

    return read


def task(goal, rest=""):
    return f'task = "Do it."\ngoal = {{ {goal} }}\n{rest}'


@pytest.mark.parametrize(
    ("goal", "lacking", "enough", "cause"),
    [
        ('median = "under 9"', 'panes = ["agents"]', 'panes = ["times"]', "times among the panes"),
        ('median = "under 9"', "controls = []", 'controls = ["c"]', "a control that changes it"),
        ('by_deadline = "over 50%"', "", "set = { deadline = 9 }", "needs a deadline"),
        ('speed_up = "over 2"', "", 'controls = ["compare"]', "compare = true"),
        ('p = "over 0.6"', 'controls = ["c"]', 'controls = ["c"]\nset = { p = 0.7 }', "p among the controls"),
        ("c = 5", 'controls = ["p"]', 'controls = ["start"]', "c among the controls"),
        ("η = 10", 'controls = ["p"]', 'controls = ["eta"]', "eta among the controls"),
        ('steps = "over 3"', 'controls = ["play"]', 'controls = ["step"]', "step among the controls"),
        ('converted = "over 3"', 'panes = ["map"]', 'panes = ["agents"]', "agents among the panes"),
        ("opinions = 4", 'controls = ["p"]', 'controls = ["c"]', "from 1 to 3 opinions"),
        ("opinions = 1", "controls = []\nset = { playing = false }", "controls = []", "begins paused"),
        ("N = 5000", "", None, "from 10 to 3000"),
        ("c = 2.5", "", None, "never have such a value"),
    ],
)
def test_a_goal_that_cannot_be_met_is_warned_of_with_its_line(read, goal, lacking, enough, cause):
    lesson, said = read(task(goal, lacking))
    assert lesson.steps[0].goal
    assert said.startswith("mine.toml, line 4: in step 1, the goal cannot be reached")
    assert cause in said
    assert enough is None or read(task(goal, enough))[1] == ""


@pytest.mark.parametrize("answer", ["usually so", " USUALLY  so. ", "Usually\u00a0so"])
def test_an_answer_in_the_words_of_its_choice(read, answer):
    lesson, said = read(f'{QUESTION}answer = "{answer}"')
    assert (lesson.steps[0].answer, said) == (1, "")


@pytest.mark.parametrize(
    ("steps", "words"),
    [
        (f'{QUESTION}answer = "often"', "line 6: in step 1, answer 'often' is none of the choices"),
        (f'{QUESTION}answer = 1\nText = "B."', "line 7: in step 1, it has the same key twice"),
        (
            task('median = "quick"'),
            'line 4: in step 1, median in goal must be a number from 0 up, or words such as "at',
        ),
        (task('p = "over 35"'), "p in goal must be a number from 0 to 1, or words"),
    ],
)
def test_a_mistake_is_told_in_plain_words(read, steps, words):
    lesson, said = read(steps)
    assert lesson is None
    assert words in said


def test_one_heading_in_capitals_keeps_its_place(read):
    lesson, said = read('task = "One."\n[[Step]]\ntask = "Two."\n[[step]]\ntask = "Three."')
    assert [step.task for step in lesson.steps] == ["One.", "Two.", "Three."]
    assert said.startswith("mine.toml, line 4:")


@pytest.mark.parametrize(
    ("steps", "sliders", "warning"),
    [
        (task('median = "under 9"'), {"p", "c"}, "step 1 has no control for N"),
        (task('N = "over 200"'), {"p", "N"}, "step 1 has no control for c"),
        (task('median = "under 9"', 'controls = ["c", "play"]'), {"c"}, ""),
        (
            task('speed_up = "over 2"', 'controls = ["p", "compare"]'),
            {"p"},
            "goal of step 1 cannot be reached",
        ),
        (
            f'task = "Convert."\ncontrols = ["persuade"]\n[[step]]\n{QUESTION}answer = 1',
            None,
            "leaves out step 1",
        ),
    ],
)
def test_a_handout_has_a_tasks_sliders_or_warns(read, steps, sliders, warning):
    lesson, _ = read(steps)
    said = " ".join(warnings_for(lesson, SETTING))
    assert (warning in said, bool(said)) == (True, bool(warning))
    assert sliders is None or plan(lesson, SETTING)[0].stops.keys() == sliders


def test_our_own_lessons_have_no_warning_but_for_persuading():
    lessons, problems = library.load(PACKAGE)
    said = [sentence for lesson in lessons.values() for sentence in warnings_for(lesson, SETTING)]
    assert (problems, [sentence for sentence in said if "persuading" not in sentence]) == ({}, [])


def test_a_warning_goes_to_the_terminal_and_to_whoever_chooses_that_lesson(read, caplog):
    library._log_once.cache_clear()
    _, said = read(task("N = 4321"))
    assert [record.getMessage() for record in caplog.records] == [said]
    context = Context(State())
    guide = Guide(context, *library.load(PACKAGE))
    assert guide.open_link({}) + guide.open_link({"lesson": "homophily"}) == []
    for lesson, audience, note in (("mine", None, said), ("", None, None), ("mine", "a class", None)):
        context.audience = audience
        context.change(lesson=lesson)
        guide.refresh()
        assert context.outbox.take().get("note") == note


def test_numbers_in_the_names_of_files_sort_as_numbers(read, tmp_path):
    for stem in ("10-second", "9-first", "Week10", "week9"):
        (tmp_path / f"{stem}.toml").write_text('title = "A"\n[[step]]\ntask = "Do."')
    names = ["deadlock", "first", "second", "week9", "Week10"]
    assert [name for name in library.load(PACKAGE)[0] if name in names] == names
