"""The figures behave as other HoloViews objects do: with size options, in a Layout and in a DynamicMap."""

import itertools
import logging
import pickle
import subprocess
import sys

import holoviews as hv
import numpy as np
import panel as pn
import param
import pytest
from bokeh.document import Document
from bokeh.models import Label, Plot

from plurality import InputError, LimitError, Model, plots

MODEL = Model(0.35, 3, 12)
BACKENDS = ("bokeh", "matplotlib")
FIGURES = {
    "chart": lambda: hv.Curve([(2, 0.2), (3, 0.4)]) * ecdf() * hv.VLine(3),
    "path": lambda: plots.path(MODEL.trajectory(2)),
    "dynamic": lambda: hv.DynamicMap(lambda: plots.shares(Model(0.4, 2, 12).trajectory(2))),
}


@pytest.fixture(autouse=True)
def _no_warnings(monkeypatch):
    """HoloViews only logs a hook that fails, or an option that it cannot obey."""
    monkeypatch.setattr("plurality.plots._common._PIXELS", 60)
    said, handler = [], logging.Handler(logging.WARNING)
    handler.emit = lambda record: said.append(record.getMessage())
    param.get_logger().addHandler(handler)
    yield
    param.get_logger().removeHandler(handler)
    assert not said


def ecdf():
    return plots.ecdf(MODEL.sample(30))


def stream(**values):
    return hv.streams.Stream.define("Values", **values)()


def drawn(figure, backend):
    return hv.renderer(backend).get_plot(figure)


def ranges(plot):
    if plot.renderer.backend == "bokeh":
        return tuple((each.start, each.end) for each in (plot.state.x_range, plot.state.y_range))
    return plot.handles["axis"].get_xlim(), plot.handles["axis"].get_ylim()


def shown_lines(plot):
    """The x values of each line that can be seen."""
    if plot.renderer.backend == "bokeh":
        lines = [
            each for each in plot.state.renderers if each.visible and type(each.glyph).__name__ == "Line"
        ]
        return [each.data_source.data[each.glyph.x] for each in lines]
    return [line.get_xdata() for line in plot.handles["axis"].lines if line.get_visible()]


def legend(plot):
    if plot.renderer.backend == "bokeh":
        return sorted(item.label.value for each in plot.state.legend for item in each.items)
    return sorted(text.get_text() for text in plot.handles["axis"].get_legend().get_texts())


def inches(figure):
    (axes,) = hv.render(figure, backend="matplotlib").axes
    axes.apply_aspect()
    return axes.get_position().size * axes.figure.get_size_inches()


@pytest.mark.parametrize("name", FIGURES)
def test_bokeh_obeys_each_size_option(name):
    def sized(**options):
        each = hv.render(FIGURES[name]().opts(**options, backend="bokeh"), backend="bokeh")
        return each.width, each.height, each.frame_width, each.frame_height, each.sizing_mode

    width, height, *rest = sized(title="")
    assert (width > 520, height > 320, rest) == (True, True, [None, None, "fixed"])
    assert sized(width=900, height=200) == (900, 200, None, None, "fixed")
    assert sized(width=300, height=300) == (300, 300, None, None, "fixed")
    assert sized(height=300)[1:] == (300, None, None, "fixed")
    assert sized(frame_width=400)[2] == 400
    assert sized(frame_width=400, aspect=2) == (None, None, 400, 200, "fixed")
    assert sized(responsive=True) == (None, None, None, None, "stretch_both")
    assert sized(responsive=True, height=250) == (None, 250, None, None, "stretch_width")
    root = pn.pane.HoloViews(FIGURES[name](), backend="bokeh", sizing_mode="stretch_width").get_root()
    (inner,) = root.select({"type": Plot})
    assert (inner.sizing_mode, inner.frame_width) == ("stretch_width", None)


@pytest.mark.parametrize("name", FIGURES)
def test_matplotlib_obeys_each_size_option(name):
    def sized(**options):
        return inches(FIGURES[name]().opts(**options, backend="matplotlib"))

    usual = sized(title="")
    assert usual == pytest.approx(np.array([520, 451 if name == "path" else 320]) / 107)
    assert sized(fig_size=150) == pytest.approx(1.5 * usual)
    assert np.divide(*sized(aspect=3)) == pytest.approx(3)
    assert sized(fig_inches=10)[0] == pytest.approx(7)


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_path_grows_on_a_triangle_that_changes(backend):
    setting, time = stream(p=0.35, c=3, show=param.Parameter("rate")), stream(sweeps=1)
    triangle = hv.DynamicMap(lambda p, c, show: plots.triangle(Model(p, c, 12), show), streams=[setting])
    path = hv.DynamicMap(
        lambda p, c, show, sweeps: plots.path(Model(p, c, 12).trajectory(sweeps)), streams=[setting, time]
    )
    plot = drawn(triangle * path, backend)
    for sweeps, change in enumerate([{}, {"p": 0.7, "show": "blocks"}, {"c": 4, "show": None}], 2):
        setting.event(**change)
        time.event(sweeps=sweeps)
        model = Model(setting.p, setting.c, 12)
        fresh = drawn(plots.triangle(model, setting.show) * plots.path(model.trajectory(sweeps)), backend)
        assert sorted(map(str, shown_lines(plot))) == sorted(map(str, shown_lines(fresh)))
        assert (ranges(plot), legend(plot) if setting.show else []) == (
            ranges(fresh),
            legend(fresh) if setting.show else [],
        )


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_growing_ecdf_keeps_its_layers_and_its_axis_follows(backend):
    def sampled(p, runs):
        return plots.ecdf(Model(p, 3, 30).sample(runs), deadline=8)

    values = stream(p=0.7, runs=1)
    plot = drawn(hv.DynamicMap(sampled, streams=[values]), backend)
    layers = len(plot.subplots)
    for p, runs in ((0.7, 40), (0.25, 7), (0.5, 90)):
        values.event(p=p, runs=runs)
        fresh = drawn(sampled(p, runs), backend)
        assert (ranges(plot), legend(plot), len(plot.subplots)) == (ranges(fresh), legend(fresh), layers)


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_holomap_shows_each_of_its_figures(backend):
    figures = {c: plots.shares(Model(0.4, c, 12).trajectory(c)) for c in (2, 4, 3)}
    plot = drawn(hv.HoloMap(figures, "c"), backend)
    for c, figure in figures.items():
        plot.update((c,))
        assert (ranges(plot), len(shown_lines(plot))) == (ranges(drawn(figure, backend)), c)


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_frozen_run_keeps_its_axes_and_a_zoom_is_obeyed(backend):
    frozen = Model(1, 2, 12).trajectory(3)
    assert ranges(drawn(plots.shares(frozen), backend)) == ((0, 3), (-0.02, 1.02))
    for figure in (plots.path(frozen), plots.triangle(MODEL) * plots.path(frozen)):
        assert ranges(drawn(figure, backend)) == ((-0.14, 1.14), (-0.16, 0.95))
    zoomed = FIGURES["chart"]().opts(xlim=(2.1, 2.2), ylim=(0.3, 0.5), backend=backend)
    assert ranges(drawn(zoomed, backend)) == ((2.1, 2.2), (0.3, 0.5))


def test_figures_in_one_panel_keep_their_own_axes():
    zoomed = (ecdf() * hv.VLine(3)).opts(xlim=(2, 3), backend="bokeh")
    panes = [pn.pane.HoloViews(each, backend="bokeh") for each in (ecdf(), zoomed)]
    starts = [each.x_range.start for each in pn.Row(*panes).get_root().select({"type": Plot})]
    assert starts.count(2) == 1


def test_no_legend_lies_over_its_neighbour_in_a_matplotlib_layout():
    run = plots.triangle(MODEL) * plots.path(MODEL.trajectory(2))
    times = plots.ecdf(MODEL.sample(30), reference=True, deadline=5) * hv.VLine(3)
    for layout in (run + times, (times + run + run + times).cols(2), times + hv.Curve([1, 2]) + run):
        boxes = [axes.get_tightbbox() for axes in hv.render(layout, backend="matplotlib").axes]
        assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))


def test_the_table_and_the_look_stay_with_a_figure_and_options_with_their_own():
    figure, twin = ecdf(), ecdf()
    copies = [figure * hv.VLine(3), hv.VLine(3) * figure, figure.relabel("Mine"), (figure + twin)[0]]
    for copy in (*copies, figure.opts(clone=True, title="Mine"), pickle.loads(pickle.dumps(figure))):
        assert type(copy) is hv.Overlay
        assert copy.dframe().equals(figure.dframe())
    assert not hasattr(hv.Points([(1, 2)]) * hv.VLine(3), "dframe")
    figure.opts(hv.opts.Curve(color="red", backend="bokeh"))
    colours = [each.Curve.Exact.opts.get(backend="bokeh").kwargs["color"] for each in (figure, twin)]
    assert colours == ["red", "#b9b0e6"]
    for _ in range(2):  # as for two visitors
        Document().add_root(hv.render(twin, backend="bokeh"))


def test_a_path_of_many_opinions_is_a_curve_that_names_its_corners():
    trajectory = Model(0.5, 10, 40).trajectory(9)
    path = plots.path(trajectory)
    assert path.dframe().drop(columns=["x", "y"]).equals(trajectory)
    (label,) = hv.render(path.opts(color="red", backend="bokeh"), backend="bokeh").select({"type": Label})
    (text,) = hv.render(path, backend="matplotlib").axes[0].texts
    assert (type(path), label.text.count("ends as opinion"), text.get_text()) == (hv.Curve, 3, label.text)


@pytest.mark.parametrize("kind", [list, tuple, np.array, iter])
def test_corners_may_be_any_sequence_of_any_opinions(kind):
    figure = plots.triangle(Model(0.35, 30, 60), "blocks", corners=kind([28, 29, 30]))
    assert "all hold 29" in figure.Labels.I["text"]
    with pytest.raises(InputError, match="three different opinions"):
        plots.triangle(MODEL, corners=kind([1, 2, 3, 3]))


def test_what_cannot_be_drawn_is_refused_in_the_users_terms():
    with pytest.raises(InputError, match=r"app\.model\.sample"):
        plots.ecdf(None)
    for method, most in ((Model(0.35, 3, 150).cdf, "10,000"), (Model(0.35, 3, 999).distribution, "100")):
        with pytest.raises(LimitError, match=f"at most {most} times"):
            method(itertools.count())  # which has no end, so it was not read to it
    with pytest.raises(LimitError, match="at most 3,333 sweeps"):
        Model(0.35, 3, 3000).trajectory(1e6, points=None)


def test_a_script_that_chose_no_backend_gets_bokeh(tmp_path):
    code = (
        "import holoviews as hv; from plurality import Model, plots;"
        "hv.save(hv.DynamicMap(lambda: plots.triangle(Model(0.3, 3, 12), None)).opts(width=700), 'a.html')"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=tmp_path)
    assert (done.returncode, done.stderr, [each.name for each in tmp_path.iterdir()]) == (0, "", ["a.html"])
