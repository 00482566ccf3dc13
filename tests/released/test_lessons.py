"""The lesson files of 0.5.0 read as they did."""

import shutil

import pytest

from dashboard.teaching.lessons.library import load
from tests.released.frozen import RELEASE, as_json, assert_keeps, fixture

STEP = ("text", "question", "choices", "answer", "explanation", "task", "goal", "paused", "panes", "shown")
MEASURE = ("label", "quantity", "deadline", "opinion", "after")
SETTING = ("p", "c", "N", "start", "eta")


def attributes(thing, names):
    return {name: getattr(thing, name) for name in names}


def described(lesson):
    """No public name reads a lesson, so this and the import above are all that know how one is held."""
    steps = [
        attributes(step, STEP)
        | {
            "settings": dict(sorted(step.controls.items())),
            "measures": [attributes(it, MEASURE) | attributes(it.setting, SETTING) for it in step.measures],
        }
        for step in lesson.steps
    ]
    return as_json({"title": lesson.title, "steps": steps})


@pytest.mark.parametrize("name", fixture("lessons"))
def test_a_lesson_reads_as_it_did(name, tmp_path, monkeypatch):
    # It gets a new name, so that today's lesson of the old name cannot stand in for it.
    shutil.copyfile(RELEASE / "lessons" / name, tmp_path / "kept.toml")
    monkeypatch.setenv("PLURALITY_LESSONS", str(tmp_path))
    lessons, problems = load(tmp_path)
    assert problems == {}
    assert_keeps(described(lessons["kept"]), fixture("lessons")[name])
