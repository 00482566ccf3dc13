"""A back end that offers less than the paper's: what cannot be had is hidden, refused, and never computed."""

import inspect

import pytest

from dashboard.figures.catalogue import FIGURES, SCALING, SWEEP
from dashboard.jobs import warmup
from dashboard.protocol import actions
from dashboard.state import State
from dashboard.views.availability import unavailable
from dashboard.views.context import Context
from dashboard.views.tabs import Tabs
from engine import InputError, LimitError, Model, backends
from engine.backends import Offer
from engine.backends.paper import PaperBackend
from plurality import plots
from tests.support import wait_until


class OnlyRuns(PaperBackend):
    subject = "this model"
    offers = frozenset({Offer.SAMPLES, Offer.WATCHING})


@pytest.fixture
def only_runs(monkeypatch):
    warmup.wait()
    monkeypatch.setattr(backends, "BACKENDS", (OnlyRuns,))
    unavailable.cache_clear()
    yield
    unavailable.cache_clear()


def shown_on(tab, until):
    context = Context(State(N=20, runs=50, tab=tab))
    tabs = Tabs(context)

    def filled():
        tabs.current.refresh()
        tabs.sidebar.refresh()
        return until(context.outbox.shown)

    wait_until(filled)
    return context, context.outbox.shown


def test_the_page_shows_runs_and_nothing_else(only_runs):
    context, live = shown_on("live", lambda shown: shown["texts"].get("runs") == "50")
    assert (list(live["unavailable"]["panes"]), list(live["unavailable"]["controls"])) == (
        ["map", "rivals"],
        ["skip"],
    )
    assert ("maps" in live, live["solved"]["exact"], live["texts"]["outlook"]) == (False, None, "")
    for figure in ("regions", "growth"):
        with pytest.raises(InputError, match=r"There are no .* for this model"):
            context.handle(actions.Save(figure, "python", [], [], None))
    _, scaling = shown_on("scaling", lambda shown: shown["flags"]["scaled"])
    assert list(scaling["figures"]) == [each.name for each in SCALING if OnlyRuns.offers >= set(each.needs)]
    assert "ecdfs" in scaling["figures"]


def test_python_refuses_the_same(only_runs):
    model = Model(0.3, 3, 20)
    assert "exact" not in set(plots.ecdf(model.sample(20)).dframe().curve)
    for name in unavailable(model).figures:
        with pytest.raises(LimitError, match="for this model"):
            getattr(plots, name)(model)
    for ask in (
        model.exact,
        model.mean,
        model.nudge,
        model.rates,
        lambda: model.flow(1),
        lambda: plots.triangle(model),
    ):
        with pytest.raises(LimitError, match="for this model"):
            ask()


def test_each_figure_has_a_function_that_takes_its_copied_arguments():
    state = State()
    for name, figure in FIGURES.items():
        if figure not in SWEEP:
            arguments = figure.arguments(state.setting, *figure.option_values(state.values()))
            seed = {"seed": 1} if figure.seeded else {}
            assert name in plots.__all__
            inspect.signature(getattr(plots, name)).bind(state.setting, **arguments, **seed)
