"""`Model.simulation` is the page's run, however it is driven."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import InputError, LimitError, Model
from engine.sampling.population import Population
from engine.util.tasks import finish

MODEL = Model(0.25, 3, 45)


@given(st.lists(st.sampled_from([0, 0.001, 0.1, 1 / 3, 1 / 45, 0.7, 2]), max_size=30), st.integers(1, 9))
def test_how_the_time_is_cut_changes_nothing(pieces, number):
    cut, whole = MODEL.simulation(3, number), MODEL.simulation(3, number).advance(sum(pieces))
    for piece in pieces:
        cut.advance(piece)
    assert (cut.sweeps, cut.opinions.tolist()) == (whole.sweeps, whole.opinions.tolist())
    pd.testing.assert_frame_equal(cut.path, whole.path)


@pytest.mark.parametrize("model", [MODEL, Model(0.3, 4, 400, eta=10), Model(0.5, 2, 20)], ids=str)
def test_its_path_is_rows_of_the_trajectory_and_it_stops_at_consensus(model):
    run, every_step = model.simulation(5, run=2).advance(300), model.trajectory(300, 5, None, run=2)
    steps = (run.path.sweep * model.N).round().astype(int)
    pd.testing.assert_frame_equal(run.path, every_step.iloc[steps].reset_index(drop=True))
    agreed = every_step.drop(columns="sweep").max(axis=1) == model.N
    assert (run.done, run.sweeps) == (agreed.any(), every_step.sweep[agreed].min() if agreed.any() else 300)
    assert np.bincount(run.opinions, minlength=model.c + 1)[1:].tolist() == list(run.counts)


def test_a_new_p_a_conversion_and_a_skip_act_as_on_the_page():
    """The page resumes a fresh population from the step and the opinions on screen."""
    run = MODEL.simulation(2, run=3, second=True).advance(1)
    run.p = 0.1
    run.advance(1).convert([0, 7, 8], 2).advance(0.2)
    page = Population(MODEL, 2, 5)
    page.advance([45])
    for converted, until in (([], 90), ([0, 7, 8], 99)):
        steps, opinions, page = page.steps, page.opinions, Population(MODEL.replace(p=0.1), 2, 5)
        opinions[converted] = 1
        page.resume(steps, opinions)
        page.advance([until])
    assert (run.opinions - 1).tolist() == page.opinions.tolist()
    assert (run.skip().time, run.counts) == (finish(page.skip()), tuple(page.counts))
    assert (run.path.sweep.iloc[-1], run.advance(5).skip().sweeps) == (99 / 45, run.time.sweeps)


@pytest.mark.parametrize(
    ("ask", "cause"),
    [
        (lambda run: run.advance(-1), "sweeps"),
        (lambda run: run.advance(float("nan")), "sweeps"),
        (lambda run: run.advance(1e12), "may last"),
        (lambda run: run.advance(float("inf")), "may last"),
        (lambda run: run.convert([9], 1), "each of agents .* from 0 to 8"),
        (lambda run: run.convert([True], 1), "needs 9 entries"),
        (lambda run: run.convert([1], 0), "opinion .* from 1 to 3"),
        (lambda run: setattr(run, "p", 2), "p must be"),
        (lambda run: run.skip(), "no consensus to skip to"),
    ],
)
def test_what_is_refused_changes_nothing(ask, cause):
    run = Model(1, 3, 9).simulation().advance(1)
    with pytest.raises((InputError, LimitError), match=cause):
        ask(run)
    assert (run.counts, run.p, run.advance(1).sweeps, run.done) == ((3, 3, 3), 1, 2, False)
