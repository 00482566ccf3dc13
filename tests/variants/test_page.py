"""Zealots, noise and the other rules on the page, below the browser."""

from urllib.parse import parse_qs

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dashboard import link
from dashboard.protocol import actions
from dashboard.state import State
from dashboard.views.live.frames import Ask, batch
from engine import InputError, Model
from engine.util.tasks import finish
from plurality import Dashboard
from tests.dashboard.test_lesson_warnings import read  # noqa: F401
from tests.dashboard.test_networks import Page
from tests.protocol import opinions_of


@given(
    st.lists(
        st.fixed_dictionaries(
            {},
            optional={
                "zealots": st.sampled_from(["", "4", "3,0,3", "60,60", "hubs:2,2", "0=1,5=2", "many"]),
                "noise": st.sampled_from([0, "1e-5", "3%"]),
                "rule": st.sampled_from(["plurality", "Voter"]),
                "agreement": st.sampled_from([None, "75%", 1, 0.5]),
                "network": st.sampled_from(["", "karate", "ring"]),
                "N": st.sampled_from([10, 150]),
                "c": st.sampled_from([2, 3, 10]),
                "compare": st.booleans(),
                "versus": st.sampled_from("pc"),
            },
        ),
        max_size=5,
    )
)
def test_any_changes_leave_settings_with_one_agreement_that_their_link_repeats(changes):
    state = State()
    for change in changes:
        state.change(change)
        query = parse_qs(link.write(state.values()).removeprefix("?"))
        asked, slips = link.read({name: [each.encode() for each in own] for name, own in query.items()})
        assert ((again := State()).change(asked), slips, again.settings) == ([], [], state.settings)
        assert len({setting.agreement for setting in state.settings}) == 1


def test_no_result_outlives_its_rules_and_two_opinions_have_their_exact_curve():
    page = Page(p=0.4, c=2, N=60, runs=60)
    for change in ({"noise": 0.01}, {"rule": "three"}, {"zealots": "5,0"}, {"c": 3}):
        page.context.change(**change)
        model = Model(**page.context.state.setting.as_dict())
        shown = page.until(lambda shown: shown["texts"]["runs"] == "60" and not page.context.jobs.busy)
        assert shown["texts"]["median"] == str(model.sample(60).summary.median)
        assert (bool(shown["solved"]["exact"]), shown.get("maps")) == (model.c == 2, None)
        assert model.c > 2 or shown["texts"]["mean"] == str(model.exact().mean)
    page.context.handle(actions.TimeLeft("", [30, 20, 10], None, [], model.as_dict()))
    page.until(lambda shown: "time_left" in page.told)
    assert page.told["time_left"]["text"].startswith("Median time left")


def test_frames_have_the_zealots_and_the_random_choices_and_go_on_if_asked():
    model = Model(0.5, 2, 20, zealots=(3, 0), noise=0.2)
    run, made = model.simulation(1), finish(batch(Ask(model, 1, 0, 1)))
    assert made["zealots"] == run.zealots.nonzero()[0].tolist()
    assert {-1, -2} < {last[2] for last in made["last"][1:]}
    ended = finish(batch(Ask(model, 1, 0, 10**4)))
    assert (opinions_of(ended)[-1] + 1).tolist() == run.advance(1000).opinions.tolist()
    assert ended["end"]["can_go_on"]
    assert finish(batch(Ask(model, 1, 0, 10**4, endless=True)))["end"] is None


def test_a_dashboard_takes_them():
    options = {"zealots": (10, 0), "noise": 0.01, "rule": "voter", "agreement": 0.8}
    app = Dashboard(**options)
    assert app.model == Model(0.35, 3, 150, **options)
    with pytest.raises(InputError, match="too few for 90 zealots"):
        app.zealots = 90


def test_a_lesson_holds_one_agreement(read):  # noqa: F811
    lesson, said = read('text = "A."\n[[step]]\ntext = "B."\nset = { noise = 0.1 }')
    assert ([step.controls["agreement"] for step in lesson.steps], said) == ([0.9, 0.9], "")
    lesson, said = read(
        'text = "A."\nset = { agreement = 1 }\n[[step]]\ntext = "B."\nset = { agreement = 0.8 }'
    )
    assert (lesson, "one throughout" in said) == (None, True)
