import pytest

from dashboard.lessons.library import load
from dashboard.paths import ASSETS, PACKAGE
from engine.tasks import finish

# What must be true of each step's measurements, for its marked answer and its explanation to be right.
CLAIMS = {
    "triangle": [lambda x: x == 0.7, lambda x: x == 0.6, lambda wins: abs(wins - 1 / 3) < 0.03],
    "heterophily": [
        lambda wins, t: abs(wins - 0.5) < 0.04 and t > 1e6,
        lambda first, t: first < 6 and t > 1e6,
    ],
    "homophily": [lambda t: t > 1e6, lambda wins, t: wins > 0.99 and t < 10, lambda a, b: min(a, b) > 1e6],
    "more-opinions": [lambda two, ten: two > 5 * ten, lambda two, ten: two < ten < 1.3 * two],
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
}


def test_the_measurements_bear_out_every_lesson():
    lessons, problems = load(PACKAGE)
    assert (list(lessons), problems) == (list(CLAIMS), [])
    for name, claims in CLAIMS.items():
        for step, claim in zip(lessons[name].steps, claims, strict=True):
            values = [float(finish(measure.take())[0]) for measure in step.measures]
            assert claim(*values), (step.question, values)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_teacher_can_add_one(tmp_path, monkeypatch, encoding):
    text = (ASSETS / "lessons" / "2-heterophily.toml").read_text(encoding="utf-8")
    (tmp_path / "7-mine.toml").write_text(text, encoding=encoding, newline="\r\n")
    monkeypatch.setenv("PLURALITY_LESSONS", str(tmp_path))
    lessons, _ = load(PACKAGE)
    assert lessons["mine"] == lessons["heterophily"]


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
    ],
)
def test_a_broken_lesson_is_named_and_the_rest_still_load(tmp_path, monkeypatch, old, new, cause):
    text = (ASSETS / "lessons" / "2-heterophily.toml").read_text(encoding="utf-8")
    (tmp_path / "mine.toml").write_text(text.replace(old, new), encoding="utf-8")
    monkeypatch.setenv("PLURALITY_LESSONS", str(tmp_path))
    lessons, (problem,) = load(PACKAGE)
    assert list(lessons) == list(CLAIMS)
    assert "mine.toml" in problem
    assert cause in problem
