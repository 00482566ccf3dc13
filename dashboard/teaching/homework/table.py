"""The teacher's table: a row for each student and question."""

from collections.abc import Iterator
from difflib import SequenceMatcher

from dashboard.teaching.homework.work import Answer, Work
from dashboard.teaching.lessons.lesson import Lesson, LessonStep
from engine.parsing import plain

COLUMNS = (
    *("student", "lesson", "step", "question", "first_prediction", "later_try", "answer", "right"),
    *("goal_reached", "goal", "own_words", "date", "file", "note"),
)
_CLOSING = "In your own words, what did this lesson show?"


def rows_of(work: Work, file: str, key: Lesson | None) -> Iterator[list[object]]:
    """`key` marks the work, if the work is on that lesson. Otherwise the answers in the file itself do."""
    if key and not is_for(work, key):
        key = None
    shared = {"student": work.student, "lesson": work.title, "date": work.date, "file": file}
    for own in work.answers:
        answer, right, remark = _marked(own, key)
        earlier = "This step is from an earlier version of the lesson." if own.earlier else ""
        row = {
            **shared,
            "step": own.step,
            "question": own.question,
            "first_prediction": own.prediction,
            "later_try": own.later,
            "answer": answer,
            "right": right,
            "goal_reached": int(own.goal.startswith("reached")) if own.goal else "",
            "goal": own.goal,
            "own_words": own.words,
            "note": " ".join(filter(None, [work.note, earlier or remark])),
        }
        yield [row[name] for name in COLUMNS]
    closing = shared | {"question": _CLOSING, "own_words": work.words, "note": work.note}
    yield [closing.get(name, "") for name in COLUMNS]


def is_for(work: Work, lesson: Lesson) -> bool:
    """By its title, or by its questions if the title has changed."""
    known = sum(_step_for(answer, lesson) is not None for answer in work.answers)
    return _simplified(work.title) == _simplified(lesson.title) or 2 * known > len(work.answers)


def _marked(own: Answer, key: Lesson | None) -> tuple[str, int | str, str]:
    """The right answer, 1 or 0 for the first prediction, and why it was not marked if it should be."""
    step = key and _step_for(own, key)
    if step and step.answer >= 0:
        choices, right = [_simplified(choice) for choice in step.choices], step.choices[step.answer]
        if (
            own.prediction
            and own.prediction not in step.choices
            and choices.count(_simplified(own.prediction)) != 1
        ):
            return right, "", "Not marked: the lesson no longer has this choice."
        exact = own.prediction in step.choices
        return (
            right,
            int(own.prediction == right if exact else _simplified(own.prediction) == choices[step.answer]),
            "",
        )
    if own.answer:
        return own.answer, int(own.prediction == own.answer), ""
    return (
        "",
        "",
        "Not marked: the lesson no longer has this question." if key and not step and own.prediction else "",
    )


def _step_for(own: Answer, lesson: Lesson) -> LessonStep | None:
    """By its question and then by its text, since a handout may number its steps differently."""
    alike = [step for step in lesson.steps if _is_alike(step.question or step.task, own.question)]
    return max(alike, key=lambda step: _likeness(step, own), default=None)


def _likeness(step: LessonStep, own: Answer) -> tuple[bool, float]:
    same_question = _simplified(step.question or step.task) == _simplified(own.question)
    return same_question, SequenceMatcher(None, step.text, own.text[:2000]).ratio()


def _is_alike(one: str, other: str) -> bool:
    """But for a typo. Another number is never taken for one."""
    one, other = _simplified(one), _simplified(other)
    if (
        not one
        or abs(len(one) - len(other)) > 2
        or [*filter(str.isdigit, one)] != [*filter(str.isdigit, other)]
    ):
        return False
    edits = SequenceMatcher(None, one, other).get_opcodes()
    return sum(max(i2 - i1, j2 - j1) for tag, i1, i2, j1, j2 in edits if tag != "equal") <= len(one) // 25


def _simplified(text: str) -> str:
    return " ".join(plain(text).casefold().split())
