from urllib.parse import parse_qs

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dashboard import link
from dashboard.state import SETTABLE, State

anything = st.one_of(
    st.none(), st.booleans(), st.integers(), st.integers(0, 30), st.floats(), st.floats(0, 1), st.text()
)


def from_link(query):
    state = State()
    arguments = {name: [value.encode() for value in values] for name, values in parse_qs(query, True).items()}
    asked, notes = link.read(arguments)
    return state, state.change(asked, point_is_decimal=True) + notes


@given(st.lists(st.dictionaries(st.sampled_from([*SETTABLE, "name", "param"]), anything), max_size=4))
def test_any_input_leaves_a_valid_state_that_its_link_restores(changes):
    state = State()
    for change in changes:
        state.change(change)
    assert (state.setting.c, state.setting.N) == (state.c, state.N)
    restored, notes = from_link(link.write(state.values()))
    assert notes == []
    assert all(getattr(restored, name) == getattr(state, name) for name in link.IN_LINKS)


def test_a_link_of_the_first_release():
    """Never edit this link: it stands for those that users keep."""
    state, notes = from_link(
        "p=0.65&c=3&N=150&seed=9&start=70,50,30&speed=6&overlay=blocks&underlay=1&compare=1&versus=c&runs=500"
        "&reference=0&deadline=30.0&tab=sweep&present=1"
        "&lesson=shortcut&step=2&move=31&threshold=-3.0&sweep_p=0.3:0.4:0.05"
        "&sweep_c=2,3&sweep_N=60&sweep_runs=10&sweep_out=a+b&quantity=median_sweeps&along=N&across=p"
    )
    assert notes == []
    assert {name for name in link.IN_LINKS if getattr(state, name) == State.param[name].default} == {
        "c",
        "N",
        "embed",
        "sweep_means",
        *("eta", "sweep_eta", "sweep_start"),
        *("network", "sweep_network", "held_network", "swapped"),
        *(
            f"{kind}{name}"
            for kind in ("", "sweep_", "held_")
            for name in ("zealots", "noise", "rule", "agreement")
        ),
        *("pins", "frame", "sweep_as", "held_p", "held_c", "held_N", "held_eta", "held_start"),
    }
    assert (state.setting.start, state.settings[1].start, state.speed) == ((70, 50, 30), (75, 75), 6)


def test_one_bad_value_does_not_spoil_the_rest():
    state, notes = from_link("p=2&c=5&n=60&seed=x&start=1,two&utm_source=mail")
    assert (state.p, state.c, state.N, state.seed, state.start) == (0.35, 5, 60, 1, "")
    assert [note.split()[0] for note in notes] == ["p", "start", "seed"]


def test_a_start_sets_c_and_n_and_gives_way_to_them():
    state, _ = from_link("start=10,0,5,5")
    assert (state.c, state.N) == (4, 20)
    state.change({"p": 0.9, "N": 20})
    assert state.start == "10,0,5,5"
    state.change({"N": 21})
    assert state.setting.start == (6, 5, 5, 5)
    assert "3,000" in state.change({"start": "3000,1"})[0]


@pytest.mark.parametrize(
    "query",
    [
        "p=0.2&amp;c=5&amp;N=300",
        "p=0.2&amp;amp;c=5&amp;amp;N=300",
        "p=0.2%26c%3D5%26N%3D300",
        "p%3D0.2%26c%3D5%26N%3D300",
        "p=0.2;c=5;N=300",
        "?p=0.2?c=5&N=300",
        "P=0,2&C=5&n=300&fbclid=x&utm_medium=y&_ga=1",
        "p=20%25&+c=5%C2%A0&N=300",
    ],
)
def test_links_as_they_arrive(query):
    state, notes = from_link(query)
    assert (state.p, state.c, state.N, notes) == (0.2, 5, 300, [])


@pytest.mark.parametrize(("slip", "meant"), [("sead", "seed"), ("dedline", "deadline"), ("agents", "N")])
def test_a_slip_in_a_link_gets_a_suggestion(slip, meant):
    state, (note,) = from_link(f"{slip}=40&c=4")
    assert (note.endswith(f"did you mean {meant}?"), state.c) == (True, 4)


def test_a_box_refuses_what_is_ambiguous_and_a_link_keeps_its_meaning():
    state, notes = from_link("deadline=1.234&tab=Theory&underlay=Yes&start=70;50;30")
    assert (state.deadline, state.tab, state.underlay, state.start, notes) == (
        1.234,
        "theory",
        True,
        "70,50,30",
        [],
    )
    assert len(state.change({"deadline": "2,500", "runs": "2.000"})) == 2
    assert (state.deadline, state.runs) == (1.234, 10_000)


def test_a_folders_name_is_never_taken_for_more_settings():
    state, _ = from_link(link.write(State(sweep_out="a&p=1;c=2").values()))
    assert (state.sweep_out, state.p, state.c) == ("a&p=1;c=2", 0.35, 3)


def test_shares_apply_to_the_n_that_comes_with_them():
    state, (note,) = from_link("start=0.5,0.3,0.2&N=1.000")
    assert (state.start, "500, 300, 200" in note) == ("500,300,200", True)


@pytest.mark.parametrize(
    ("query", "eta", "noted"),
    [
        ("eta=10", 10, ""),
        ("%CE%B7=200&start=150,150", 200, ""),
        ("eta=N", None, ""),
        ("eta=150", None, ""),
        ("eta=151", None, "from 8 to 150"),
        ("eta=7", None, "from 8 to 150"),
    ],
)
def test_eta_in_a_link(query, eta, noted):
    state, notes = from_link(query)
    assert (state.eta, bool(notes), noted in "".join(notes)) == (eta, bool(noted), True)


def test_eta_is_n_at_any_n_until_it_is_set_and_never_more():
    state = State(compare=True, versus="c")
    assert (state.change({"N": 900}), state.setting.eta) == ([], 900)
    state.change({"eta": 100})
    assert (state.change({"N": 300}), [setting.eta for setting in state.settings]) == ([], [100, 100])
    assert ("not 100" in state.change({"N": 60})[0], state.setting.eta) == (True, 60)
