"""What one file holds: a student's work on one lesson."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Answer:
    """The work on one step. A part that it lacks is empty. An `earlier` step has since left its lesson."""

    step: int
    question: str
    text: str = ""
    prediction: str = ""
    later: str = ""
    answer: str = ""
    goal: str = ""
    words: str = ""
    earlier: bool = False


@dataclass(frozen=True)
class Work:
    """`words` are about the lesson as a whole. `note` is what the teacher should know about the file."""

    student: str
    date: str
    title: str
    answers: tuple[Answer, ...]
    words: str
    note: str = ""
