"""Python's part of a lesson: opening a step whole, and measuring for the page."""

import pytest

from dashboard.jobs import warmup
from dashboard.protocol import actions
from dashboard.state import SETTABLE, State
from dashboard.teaching.lessons.guide import Guide
from dashboard.teaching.lessons.library import from_source
from dashboard.views.context import Context
from engine import Model
from tests.support import wait_until

SETS_MUCH = """title = "Mine"
[[step]]
set = { runs = 50, seed = 7, present = true, tab = "theory", move = "31", sweep_p = "0.3", step = 2, p = 0.2 }
task = "Look."
measure = [{ label = "Fewest", show = "fewest", p = 0.7, c = 2, N = 30 }]
[[step]]
task = "Look again."
"""
LESSON = from_source(SETS_MUCH)


def opened(*places):
    guide = Guide(context := Context(State()), {"mine": LESSON}, {})
    for place in places:
        assert guide.open(place) == []
    return guide, context


@pytest.mark.parametrize("then", [{"lesson": "mine", "step": 2}, {"lesson": ""}])
def test_what_a_step_sets_ends_with_it(then):
    first, after, direct = (
        opened(*places)[1].values for places in ([{"lesson": "mine"}], [{"lesson": "mine"}, then], [then])
    )
    assert (first["step"], first["runs"], first["seed"]) == (1, 50, 7)
    assert [name for name in SETTABLE if after[name] != direct[name]] == ([] if then["lesson"] else ["p"])


def test_a_step_that_the_student_has_left_is_measured_when_the_page_asks():
    warmup.begin()
    guide, context = opened()
    asked = [{"lesson": "mine", "step": 1}, {"lesson": "mine", "step": 9}, {"lesson": "gone", "step": 1}]
    context.handle(actions.Measure(asked))
    (result,) = wait_until(lambda: guide.refresh() or context.outbox.take().get("results"), 300)
    assert (result["step"], result["done"]) == (1, True)
    assert result["lines"][0].startswith(f"Fewest: {Model(0.7, 2, 30).nudge().converted} ")


def test_a_page_is_sent_only_the_lessons_that_differ_from_its_own():
    _, context = opened()
    context.handle(actions.HaveLessons([{"name": "mine", "version": LESSON.version}]))
    assert context.outbox.take() == {}
    context.handle(actions.HaveLessons([{"name": name, "version": "older"} for name in ("mine", "gone")]))
    sent = context.outbox.take()["lessons"]
    assert (sent["gone"], sent["mine"]["version"], len(sent["mine"]["steps"])) == (None, LESSON.version, 2)
