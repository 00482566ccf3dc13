"""`plurality.plots`, and the files that the page saves."""

import doctest
import subprocess
import sys

import holoviews as hv
import numpy as np
import pytest
from bokeh.models import Plot
from matplotlib import pyplot

from dashboard.figures import runs as run_figures
from dashboard.render.drawing.sheet import Sheet
from dashboard.render.drawing.ternary import to_xy
from dashboard.render.export import hooks
from dashboard.render.export.saving import saved
from engine.util.tasks import finish
from plurality import InputError, Model, Sweep, plots

MODELS = {
    "two": Model(0.3, 2, 12),
    "three": Model(0.35, start=(6, 3, 3)),
    "ten": Model(0.6, 10, 12),
    "few heard": Model(0.3, 3, 12, eta=8),
    "never": Model(1, 3, 12),
    "past a double": Model(0.99, 2, 3000),
}
FROM_A_MODEL = {
    "ecdf": lambda model, folder: plots.ecdf(model.sample(20), reference=True, deadline=9),
    "network": lambda model, folder: plots.network(model.replace(network="ring", eta=None), 1),
    "rivals": lambda model, folder: plots.rivals(
        model.replace(network="ring", eta=None).simulation().advance(1)
    ),
    "path": lambda model, folder: plots.path(model.trajectory(2, points=9)),
    "shares": lambda model, folder: plots.shares(model.trajectory(2, points=9)),
    "sweep": lambda model, folder: (
        plots.sweep(sweep_at(model)) + plots.sweep(sweep_at(model), kind="heatmap")
    ),
    "runs": lambda model, folder: (
        model.sample(20).write_csv(folder / "a.csv") or plots.runs(folder / "a.csv")
    ),
}
# A figure is drawn at each model that gives it new inputs. At N = 3000 the others would take minutes.
_OF_ANY_C = (
    "trap_chance",
    "camp_size",
    "rate",
    "blocks",
    "flow",
    "times",
    "winners",
    "opinions",
    "ecdfs",
    "growth",
    "shortcut",
    "reach",
    "speedup",
    "nudge",
)
_TOO_SLOW = (
    "trap_chance",
    "camp_size",
    "homophily",
    "opinions",
    "ecdfs",
    "growth",
    "shortcut",
    "reach",
    "speedup",
    "cloud",
    "rate",
    "blocks",
    "flow",
    "nudge",
)
CASES = [
    (name, case)
    for name in plots.__all__
    for case in MODELS
    if not (name in (*_OF_ANY_C, "sweep", "runs") and case in ("two", "ten"))
    and not (
        name in ("speedup", "nudge", "trap_chance", "homophily") and case == "never"
    )  # they have their own values of p
    and not (name in _TOO_SLOW and case == "past a double")
]


def sweep_at(model):
    return Sweep([0.5, model.p], start=model.start, eta=model.eta, runs=5).run()


def curve_of(figure, label):
    (curve,) = figure.traverse(
        lambda each: each, lambda each: isinstance(each, hv.Curve) and each.label == label
    )
    return curve.dframe()


@pytest.fixture(autouse=True)
def closing(small_grids):
    yield
    pyplot.close("all")


@pytest.mark.slow
@pytest.mark.parametrize(("name", "case"), CASES)
def test_each_figure_draws_with_both_backends_or_says_why_not(name, case, tmp_path):
    model = MODELS[case]
    try:
        figure = FROM_A_MODEL[name](model, tmp_path) if name in FROM_A_MODEL else getattr(plots, name)(model)
    except InputError as refusal:
        said = str(refusal)
    else:
        assert case in ("two", "ten", "few heard") or hv.render(figure, backend="matplotlib").axes
        assert hv.render(figure, backend="bokeh").references()
        return
    assert (case, "never" in said or "nobody wins" in said, "up to N =" in said) in (
        ("never", True, False),
        ("past a double", False, True),
    )


def test_a_curves_points_are_the_engines_in_real_units():
    model = Model(0.35, 3, 60)
    samples = model.sample(300)
    figure = plots.ecdf(samples) * hv.VLine(30)
    sampled, exact = curve_of(figure, "sampled, 95% band"), curve_of(figure, "exact")
    assert sampled.sweeps.tolist() == pytest.approx(np.unique(samples.sweeps))
    assert sampled.share_finished.tolist() == pytest.approx(
        [np.mean(samples.sweeps <= t + 1e-9) for t in sampled.sweeps]
    )
    assert exact.share_finished.tolist() == pytest.approx(model.cdf(exact.sweeps), abs=0.003)
    (axes,) = hv.render(figure, backend="matplotlib").axes
    assert (axes.get_xscale(), axes.get_xlabel()) == ("log", "time (sweeps, log scale)")
    assert [30, 30] in [list(line.get_xdata()) for line in axes.lines]
    assert set(figure.dframe().curve) == {"sampled, 95% band", "exact"}

    summary = Sweep([0.3, 0.4], [2, 3], [30, 60], runs=50).run()
    drawn = curve_of(plots.sweep(summary, "p", "c", quantity="median_sweeps", N=60), "c = 3")
    assert drawn.to_numpy() == pytest.approx(
        summary.query("c == 3 and N == 60")[["p", "median_sweeps"]].to_numpy()
    )
    with pytest.raises(InputError, match="Hold N at one of its values"):
        plots.sweep(summary, "p", "c")


@pytest.mark.slow
def test_a_heat_maps_cells_lie_at_their_numbers_and_figures_side_by_side_keep_their_ranges():
    summary = Sweep([0.3, 0.4, 0.5], 2, [10, 20, 40], runs=20).run()
    heatmap = plots.sweep(summary, "p", "N", kind="heatmap")
    cells = heatmap.Rectangles.I.dframe()
    assert ((cells.p + cells.p_end) / 2).tolist() == pytest.approx(summary.p.tolist())
    assert np.sqrt(cells.N * cells.N_end).tolist() == pytest.approx(summary.N.tolist())
    both = heatmap + plots.sweep(summary, "p", "N")
    spans = [axes.get_xlim() for axes in hv.render(both, backend="matplotlib").axes]
    assert spans == [pytest.approx((0.25, 0.55)), pytest.approx((0.288, 0.512))]
    drawn = hv.render(both, backend="bokeh").select({"type": Plot})
    assert sorted((each.x_range.start, each.x_range.end) for each in drawn) == spans


def test_past_a_double_the_axis_is_a_logarithm_and_says_so():
    samples = MODELS["past a double"].sample(50)
    figure = plots.ecdf(samples)
    assert curve_of(figure, "sampled, 95% band").log10_sweeps.tolist() == sorted(samples.log10_sweeps)
    assert hv.render(figure, backend="bokeh").xaxis[0].axis_label == "log₁₀ of time (sweeps)"


@pytest.mark.parametrize("c", [2, 3, 10])
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_path_ends_in_the_winners_corner(c, seed):
    trajectory = Model(0.5, c, 40).trajectory(60, seed)
    counts, path = trajectory.drop(columns="sweep").to_numpy(), plots.path(trajectory)
    winner, end = counts[-1].argmax(), path.dframe().iloc[-1]
    corner = winner if c <= 3 else list(run_figures.holders(counts)[-1]).index(winner)
    assert (counts[-1].max(), [end.x, end.y]) == (40, pytest.approx(to_xy(np.eye(3)[corner])))
    assert c <= 3 or f"{'ABC'[corner]} ends as opinion {winner + 1}" in hooks.constant(path, "caption")


def test_a_map_holds_the_rates_at_their_places():
    model = Model(0.3, start=(45, 75, 30))
    image = plots.rate(model).Image.I
    assert image[tuple(to_xy(np.array(model.start) / 150))] == pytest.approx(model.rates()[0, 1], rel=0.06)


def test_the_shares_to_convert_are_the_engines():
    table = plots.nudge(Model(0.5, 2, 30, eta=10), within=7).dframe().set_index(["p", "c"])
    for p, c in ((0.1, 2), (0.8, 3)):
        assert table.converted[p, c] == Model(p, c, 30, eta=10).nudge(7).converted > 0


def test_options_progress_and_the_example():
    seen = []
    figure = plots.growth(Model(0.31, 3, 20), progress=seen.append).opts(title="Mine", backend="bokeh")
    assert (hv.render(figure, backend="bokeh").title.text, seen == sorted(seen), len(set(seen)) > 10) == (
        "Mine",
        True,
        True,
    )
    assert doctest.testmod(plots) == (0, 4)


@pytest.mark.slow
def test_nothing_else_imports_holoviews_and_the_users_backend_stays():
    code = (
        "import sys, plurality, engine.cli, dashboard.server.app; plurality.Dashboard();"
        "assert not {'holoviews', 'matplotlib'} & set(sys.modules);"
        "import holoviews as hv; hv.extension('matplotlib');"
        "plurality.plots.triangle(plurality.Model(0.3, 3, 12), None);"
        "assert hv.Store.current_backend == 'matplotlib'"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.slow
def test_a_saved_file_has_real_text_that_stays_text_its_size_and_its_zoom():
    drawing = run_figures.shares(np.array([0.0, 50]), np.array([[5, 5], [10, 0]]))
    sheet = Sheet("Costs $5 <b> or $6", "p = 0.3\x07", "chart", {"": drawing}, zoom=[30, 34, 0, 1])
    svg, pdf, png = (finish(saved(sheet, form)) for form in ("svg", "pdf", "png"))
    assert all(
        f">{text}<" in svg.decode() for text in ("Costs $5 &lt;b&gt; or $6", "p = 0.3", "opinion 2", "32.0")
    )
    assert (pdf[:4], b"/FontFile2" in pdf, png[:4], int.from_bytes(png[16:20])) == (
        b"%PDF",
        True,
        b"\x89PNG",
        2400,
    )
