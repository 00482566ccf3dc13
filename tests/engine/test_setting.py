"""A setting travels whole: as a copy, as plain data, as a point of a sweep, and to its back end."""

import inspect
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import InputError, LimitError, Model, Sweep, read_runs
from engine.backends.paper import PaperBackend
from engine.chain.fields import FIELDS, OPTIONS
from engine.sweep.formats import STORED_OPTIONS, point_name, point_named
from engine.util.cache import BRIEF, Cache

chances, opinions, sizes = st.floats(0, 1), st.integers(2, 6), st.integers(41, 400)
reaches = st.none() | st.integers(8, 40)
starts = st.sampled_from([None, "50%,30%,20%", (0.25, 0.75)])


@given(chances, opinions, sizes, sizes, reaches, starts)
def test_a_copy_with_another_n_equals_one_built_afresh(p, c, N, other, eta, start):
    asked = {"p": p, "c": None if start else c, "start": start, "eta": eta}
    assert Model(N=N, **asked).replace(N=other) == Model(N=other, **asked)


@given(chances, st.lists(st.integers(10, 99), min_size=2, max_size=5), st.none() | st.integers(8, 20))
def test_a_setting_is_read_back_from_json_and_from_its_folders_name(p, start, eta):
    model = Model(p, start=start, eta=eta)
    again = Model(**json.loads(json.dumps(model.as_dict())))
    assert (again, hash(again)) == (model, hash(model))
    (point,) = Sweep(model.p, start=[start], eta=eta).grid
    assert point_named(point_name(point)) == point
    assert point.setting.as_dict() == model.as_dict()


def test_a_new_start_brings_its_own_size():
    model = Model(0.3, 5, 200, eta=10)
    assert model.replace(start=(70, 50, 30)) == Model(0.3, start=(70, 50, 30), eta=10)
    assert model.replace(start="75%,25%").replace(N=40) == Model(0.3, start=(30, 10), eta=10)
    assert model.replace(start=(70, 50, 30)).replace(start=None, c=2) == Model(0.3, 2, 150, eta=10)


@pytest.mark.parametrize(
    ("model", "changes", "cause"),
    [
        (Model(0.3, start=(70, 50, 30)), {"N": 300}, "disagrees with start"),
        (Model(0.3, start=(70, 50, 30)), {"c": 2}, "disagrees with start"),
        (Model(0.3, 3, 150, eta=100), {"N": 60}, "eta must be"),
    ],
)
def test_a_copy_that_cannot_keep_a_field_is_refused(model, changes, cause):
    with pytest.raises(InputError, match=cause):
        model.replace(**changes)


def test_what_is_written_out_by_hand_has_every_declared_field():
    for function in (Model, Sweep, read_runs):
        assert FIELDS.keys() <= inspect.signature(function).parameters.keys()
    assert STORED_OPTIONS.keys() == {option.name for option in OPTIONS}


def test_an_option_that_no_back_end_honours_is_refused_and_never_ignored(monkeypatch):
    monkeypatch.setattr(PaperBackend, "options", frozenset())
    assert len(Model(0.3, 3, 21).sample(5)) == 5
    for ask in (Model(0.3, 3, 21, eta=9).sample, Model(0.3, 3, 21, eta=9).exact):
        with pytest.raises(LimitError, match="No back end simulates a setting with eta"):
            ask()


def test_what_is_cached_briefly_makes_room_by_itself(monkeypatch):
    cache, now = Cache(10**6), 0.0
    monkeypatch.setattr("engine.util.cache.time.monotonic", lambda: now)
    cache.put("solved", "kept")
    cache.put("frames", "passing", briefly=True)
    size, now = cache.size, BRIEF + 1
    cache.put("others", "passing", briefly=True)
    assert (cache.get("solved"), cache.get("frames"), cache.size) == ("kept", None, size)
