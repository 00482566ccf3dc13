import io
import itertools
import json
import math
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import ndimage

from dashboard import words
from dashboard.figures import catalogue
from dashboard.figures.triangle_map import triangle_map
from dashboard.render.browser import live
from dashboard.render.browser.figure import figure_layout
from dashboard.render.drawing import raster
from dashboard.state import State
from dashboard.views.live.frames import Ask, batch
from engine import InputError, Model, Time
from engine.chain.listening import Listening
from engine.chain.traps import trap
from engine.triangle import geometry, maps
from engine.util.tasks import finish
from tests.protocol import opinions_of

_ON_LARGE_GRIDS = ("shortcut", "nudge", "speedup")  # whatever the setting, so they have tests of their own
QUICK_FIGURES = [each for each in (*catalogue.THEORY, *catalogue.SCALING) if each.name not in _ON_LARGE_GRIDS]


@pytest.mark.parametrize("p", [0, 1e-9, 0.2, 0.5, 0.51, 0.8, 1])
def test_every_corner_of_the_sliders_has_words_and_overlays(p):
    for c, N in ((2, 10), (3, 10), (10, 10), (20, 20), (3, 3000), (20, 2999)):
        assert all(words.outlook(Model(p, c, N, eta=eta)).endswith(".") for eta in (8, N - 1, N))
    for (N, eta), kind in itertools.product(
        [(10, None), (3000, None), (10, 9), (3000, 8), (3000, 500)], ("rate", "blocks")
    ):
        layers = finish(triangle_map(Model(p, 3, N, eta=eta), kind)).picture["layers"]
        json.dumps(layers, allow_nan=False)
        assert all(len({len(column) for column in layer.values()}) == 1 for layer in layers.values())
        assert np.isfinite(np.concatenate([[0], *layers["lines"]["xs"]])).all()


@pytest.mark.parametrize(
    ("p", "c", "N", "eta"),
    [
        (0, 3, 12, None),
        (0, 3, 11, None),
        (0.5, 2, 10, None),
        (0.99, 10, 10, None),
        (1, 3, 20, None),
        (0, 3, 12, 8),
        (1, 4, 40, 39),
    ],
)
@pytest.mark.parametrize("figure", QUICK_FIGURES, ids=lambda f: f.name)
def test_figures_at_the_edges_draw_or_say_why_not(figure, p, c, N, eta):
    state = State(p=p, c=c, N=N, eta=eta)
    inputs = figure.inputs(state.setting, state.values())
    try:
        data = finish(figure.compute(*inputs))
    except InputError:
        assert state.setting.why_never
        return
    drawing = figure.draw(data, *inputs, *figure.option_values(state.values()))
    assert json.loads(json.dumps(drawing.for_the_page(), allow_nan=False))["layers"].keys() >= {
        *figure.layers
    }
    assert len(pd.read_csv(io.StringIO(drawing.to_csv()))) > 0
    assert all(math.isfinite(axis.low) and axis.low < axis.high for axis in (drawing.x, drawing.y) if axis)


@pytest.mark.parametrize("model", [Model(0.35, 2, 150), Model(0.68, 3, 150)], ids=str)
@pytest.mark.parametrize("rate", [100, 15_000])
def test_the_words_of_a_trap_fit_each_frame_that_shows_them(model, rate):
    trapped = 0
    for index in range(6):
        ask, said = Ask(model, 1, index, rate), None
        while ask.step < 30 * rate:
            made = finish(batch(ask))
            for frame, opinions in enumerate(rows := opinions_of(made)):
                said = made["status"].get(frame, said)
                if said["kind"] == "trapped":
                    held, trapped = trap(np.bincount(opinions).tolist(), model.listening), trapped + 1
                    number = re.search(r"about ([\d.,]+)", said["brief"])[1].replace(",", "")
                    assert held.wait == pytest.approx(float(number), rel=0.11)
            if made["end"]:
                break
            ask = replace(ask, step=made["steps"][-1], opinions=rows[-1].tobytes())
    assert trapped > 100


def test_the_words_at_the_ends_of_p_and_for_a_time_that_just_misses():
    assert "hear only their rivals" in words.outlook(Model(0, 2, 150))
    left = [words.time_left(Time.of(sweeps), "Mean") for sweeps in (10.02, 9.999, 222.4, 6.54e6)]
    assert left == [f"Mean time left: {time} sweeps." for time in ("over 10.0", "10.0", "222", "6.5 million")]


def test_each_figure_follows_p_unless_it_has_its_own_values_of_p():
    def inputs(figure, p):
        state = State(p=p, N=30)
        return figure.inputs(state.setting, state.values())

    fixed = [it.name for it in (*catalogue.THEORY, *catalogue.SCALING) if inputs(it, 0.35) == inputs(it, 0.7)]
    assert fixed == ["trap_chance", "homophily", "nudge", "speedup"]


def test_pixels_blend_a_linear_map_exactly():
    points = geometry.lattice(7)
    values = maps.as_map(points, points @ [1.0, 10.0, 100.0] / 7)
    np.testing.assert_allclose(raster.SCREEN.smooth(values), raster.SCREEN.shares @ [1, 10, 100], rtol=1e-5)


def test_maps_agree_with_single_answers():
    rates, times = (
        finish(maps.log_rate_map(40, Listening(0.3), 20)),
        finish(maps.log10_time_map(40, Listening(0.3), 20)),
    )
    model = Model(0.3, start=(18, 8, 14))
    assert times[9, 4] == pytest.approx(model.exact().mean.log10)
    for a, b in geometry.MOVES:
        assert np.exp(maps.as_move(rates, a, b)[9, 4]) == pytest.approx(model.rates()[a - 1, b - 1])


def test_finite_blocks_tend_to_the_large_n_ones():
    rates = finish(maps.log_rate_map(3000, Listening(0.3), 150))
    for block in geometry.blocks(0.3):
        i, j, _ = geometry.nearest_counts(block.centre, 150)
        moves = np.array([maps.as_move(rates, *move)[i, j] for move in geometry.MOVES])
        assert maps.block_numbers(moves, 0.3, 0.01) == block.number


def test_the_sampled_cloud_agrees_with_the_master_equation():
    model = Model(0.35, start=(5, 3, 4))
    (_, exact), (_, sampled) = (
        finish(maps.exact_cloud(model, [0.5, 2])),
        finish(maps.sampled_cloud(model, [0.5, 2], 12, 4000, 1)),
    )
    assert (np.abs(sampled - exact) < 4.5 * np.sqrt(exact / 4000) + 1e-3).all()


@pytest.mark.parametrize(("p", "parts"), [(0.29, 3), (0.35, 6)])
def test_the_mass_splits_as_in_the_paper(p, parts):
    (grid,) = Model(p, 3, 150).distribution([1.5])
    neighbours = np.array([[0, 1, 1], [1, 1, 1], [1, 1, 0]], bool)
    peaks = (grid == ndimage.maximum_filter(grid, footprint=neighbours)) & (grid > 0.05 * grid.max())
    assert ndimage.label(peaks, neighbours)[1] == parts


def test_no_colour_is_sent_as_a_field_inside_a_value():
    """Bokeh does that while any thread has its validation off, and the browser then fails with "n is not
    iterable". So plots are laid out by Bokeh alone, which leaves validation on while it builds them."""
    figures = catalogue.FIGURES.values()
    text = json.dumps([live.layouts(), [figure_layout(figure.kind, figure.layers) for figure in figures]])
    assert '"line_color": {"type": "field"' in text
    assert '"value": {"type": "field"' not in text


def test_the_words_for_how_many_are_heard():
    heard = [words.hearing(Model(p, 2, 900, eta=eta)) for p, eta in ((0.3, 10), (0.5, 900))]
    assert heard == ["Each agent hears about 5 others", "Each hears about 450 others"]
    assert words.hearing(Model(1, 10, 10)) == "Agents hear nobody"


def test_growing_opinions_are_those_of_the_true_drift():
    rates = (model := Model(0.3, start=(20, 16, 4), eta=10)).rates()
    logs = np.log([rates[a - 1, b - 1] for a, b in geometry.MOVES])
    assert (maps.growing(logs) == (rates.sum(axis=0) > rates.sum(axis=1))).all(), model
