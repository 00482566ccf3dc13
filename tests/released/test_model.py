"""A `Model` is the same kind of value that it was in 0.5.0."""

import copy
import dataclasses
import pickle

import numpy as np
import pytest

from plurality import Dashboard, Model
from tests.released.frozen import as_json, assert_keeps, fixture

MODELS = fixture("models")
ATTRIBUTES = ("p", "c", "N", "start", "eta", "is_even", "mean_heard", "why_never")


def described(model):
    return as_json({"repr": repr(model)} | {name: getattr(model, name) for name in ATTRIBUTES})


@pytest.mark.parametrize("case", MODELS, ids=lambda case: str(case["given"]))
def test_a_model_and_its_copies_read_as_they_did(case):
    model = Model(**case["given"])
    copies = [
        copy.copy(model),
        copy.deepcopy(model),
        pickle.loads(pickle.dumps(model)),
        eval(repr(model)),
        dataclasses.replace(model),
        Model(model.p, model.c, model.N, model.start, model.eta),
    ]
    for each in (model, *copies):
        assert (type(each), type(each.start), each, hash(each)) == (Model, tuple, model, hash(model))
        assert_keeps(described(each), case["reads"])


def test_models_are_equal_when_their_settings_are_however_they_were_given():
    for one in MODELS:
        for other in MODELS:
            same = one["reads"]["repr"] == other["reads"]["repr"]
            a, b = Model(**one["given"]), Model(**other["given"])
            assert (a == b, len({a, b}) == 1) == (same, same), (one["given"], other["given"])


@pytest.mark.parametrize("name", ["p", "c", "N", "start", "eta"])
def test_a_model_cannot_be_changed(name):
    model = Model(0.35, 3, 30)
    with pytest.raises(AttributeError):
        setattr(model, name, getattr(model, name))


def test_a_copy_with_another_p_keeps_the_rest():
    model = Model(0.35, start=(15, 10, 5), eta=10)
    assert dataclasses.replace(model, p=0.6) == Model(0.6, start=(15, 10, 5), eta=10)


def test_results_survive_pickling():
    model = Model(0.35, start=(15, 10, 5), eta=10)
    for result in (model.exact(), model.mean(), model.nudge(), model.sample(20).summary):
        assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
    samples = model.sample(20, seed=3)
    restored = pickle.loads(pickle.dumps(samples))
    assert (restored.model, restored.seed) == (model, 3)
    np.testing.assert_array_equal(restored.sweeps, samples.sweeps)


def test_a_dashboard_gives_its_setting_as_a_model():
    app = Dashboard(p=0.65, N=300)
    assert (app.model, app.eta, app.start) == (Model(0.65, 3, 300), None, "")
    assert repr(app) == "Dashboard(p=0.65, N=300)"
    app.param.update(start=(70, 50, 30), eta=10)
    assert (app.model, app.N, app.start) == (Model(0.65, start=(70, 50, 30), eta=10), 150, "70,50,30")
