"""Networks in the commands, in sweeps and in figures."""

import json
import math
import shutil

import holoviews as hv
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster

from engine import InputError, Model, Sweep, read_runs, read_summary
from plurality import plots
from tests.cluster import ON_LOOPBACK
from tests.support import DATA


@pytest.fixture
def friends(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    links = "".join(f"=a{one},=a{other},2\n" for one, other in nx.karate_club_graph().edges)
    (path := tmp_path / "friends.csv").write_text(f"Source,Target,Weight\n{links}")
    return path


@pytest.fixture(scope="module")
def summary():
    plan = Sweep(p=[0.5, 0.9], c=[2, 5], N=40, network=["everyone", "random:k=4,20"], max_sweeps=50, runs=60)
    return plan.run()


def test_run_says_what_it_read_and_what_is_unfinished_and_its_csv_reads_back(call, friends):
    code, out, told = call(
        "run --p 0.85 --network friends.csv --max-sweeps 100 --runs 200 --json --out runs.csv"
    )
    result, runs = json.loads(out), Model(0.85, 3, network=friends, max_sweeps=100).sample(200)
    assert (code, result["N"], result["max_sweeps"], result["unfinished"]) == (
        0,
        34,
        100,
        runs.summary.unfinished,
    )
    assert [result[f"{name}_sweeps"] for name in ("mean", "median", "refined_mean")] == [None] * 3
    assert (result["never"], result["shortcut_probability"]) == (False, None)
    assert "34 agents and 78 links; set aside: the header 'Source, Target, Weight', weights" in told
    pd.testing.assert_frame_equal(read_runs("runs.csv"), runs.to_frame())
    assert read_summary("runs.csv").unfinished.tolist() == [runs.summary.unfinished]
    for line in ("show runs.csv", "run --p 0.85 --network friends.csv --max-sweeps 100"):
        out = call(line)[1]
        assert ("more than 100" in out, "never" in out) == (True, False)
    assert "more than" in call("mean --p 0.85 --network karate --max-sweeps 100")[1]


def test_the_commands_flags(call, friends):
    assert "N = 30, network = ring:k=4," in call("run --N 30 --network ring: k=4 --runs 1")[1]
    assert "1 is 'Mr. Hi', 2 is 'Officer'" in call("run --network karate --placement club --runs 1")[2]
    friends.write_text("a,b\nb,c\nd,e\n")
    assert call("run --network friends.csv")[0] == 2
    assert "N = 3," in call("run --network friends.csv --largest-piece --runs 1")[1]
    for line in (
        "exact --network karate",
        "nudge --network karate",
        "sweep --network karate --true-means --out -",
    ):
        code, _, told = call(line)
        assert (code, "everyone can hear everyone" in told) == (2, True)


def test_a_folder_keeps_its_links_and_extends_without_the_file(call, friends):
    model = Model(0.8, 3, network=friends, max_sweeps=100)
    line = "sweep --p 0.8 --network friends.csv --network random:k=4,seed=1:2 --N 20 --out s --max-sweeps"
    assert call(f"{line} 100 --runs 30")[0] == 0
    friends.unlink()
    assert "(180 newly drawn)" in call(f"{line} 100,200 --runs 45")[1]
    table = read_summary("s")
    assert (table.N.tolist(), table.max_sweeps.tolist()) == ([20] * 4 + [34] * 2, [100, 200] * 3)
    pd.testing.assert_frame_equal(table, read_summary("s/summary.csv"))
    pd.testing.assert_frame_equal(
        read_runs("s", network=model.network, max_sweeps=100), model.sample(45).to_frame()
    )
    (kept,) = friends.parent.glob("s/networks/own-*.npz")
    assert Model(0.8, 3, network=kept, max_sweeps=100) == model
    assert "more than 100" in call("show s")[1]
    assert json.loads((friends.parent / "s/manifest.json").read_text())["format"] == 3

    # A job array's folders that were copied into one, and a network that is nowhere.
    Sweep(0.8, N=20, network="small-world", runs=5).run("t")
    shutil.copytree("t/runs", "s/runs", dirs_exist_ok=True)
    with pytest.warns(UserWarning, match="1 point that its manifest does not list"):
        assert len(read_summary("s")) == 7
    with pytest.raises(InputError, match="not here"):
        Sweep(network="own-34-0123456789abcdef").run("t")
    assert len(read_summary("t")) == 1


def test_a_stored_folder_of_format_3_opens_whole():
    folder = DATA / "sweep-format-3"
    pd.testing.assert_frame_equal(table := read_summary(folder), read_summary(folder / "summary.csv"))
    runs = read_runs(folder)
    assert (len(table), len(runs), set(runs.outcome)) == (2, 20, {"agreed", "unfinished"})
    (links,), (placement,) = (folder.glob(f"networks/{kind}-*.npz") for kind in ("own", "given"))
    model = Model(0.8, network=links, placement=placement)
    assert (model.links.names[:2], model.placement.labels) == (("Ann", "Bo"), ("coffee", "tea"))


def test_a_sweep_draws_on_the_links_that_it_kept_whatever_networkx_builds_now(tmp_path):
    Sweep(0.5, N=20, network="random:k=4,seed=1:2", runs=5).run(tmp_path)
    first, second = sorted(tmp_path.glob("networks/*.npz"))
    shutil.copy(second, first)
    Sweep(0.5, N=20, network="random:k=4,seed=1:2", runs=9).run(tmp_path)
    one, other = (read_runs(tmp_path, network=f"random:k=4,seed={seed}").sweeps.tolist() for seed in (1, 2))
    assert (one[:5] != other[:5], one[5:]) == (True, other[5:])


@pytest.mark.slow
def test_a_cluster_gives_the_same_runs(tmp_path):
    plan = Sweep(0.6, network=[nx.barbell_graph(5, 0), "karate"], placement=["random", "community"], runs=40)
    with (
        LocalCluster(n_workers=2, processes=False, protocol="tcp", **ON_LOOPBACK) as cluster,
        Client(cluster) as client,
    ):
        pd.testing.assert_frame_equal(plan.run(tmp_path, scheduler=client), here := plan.run())
    assert here.c.tolist() == [2, 2, 3, 3]
    placement = next(tmp_path.glob(f"networks/{here.placement[1]}.npz"))
    assert Model(0.6, network="karate", placement=placement).sample(40).summary.median == pytest.approx(
        here.median_sweeps[1]
    )


@pytest.mark.parametrize(
    ("axes", "cause"),
    [
        ({"max_sweeps": 10}, "only for a network"),
        ({"network": "karate", "N": 150}, "leave N out"),
        ({"network": "lattice", "N": [100, 101]}, "no lattice"),
        ({"network": "karate", "placement": "community", "c": 3}, "has 2 opinions"),
        ({"network": "ring", "eta": 10}, "eta does not go"),
    ],
)
def test_a_sweep_that_cannot_be_is_refused_at_once(axes, cause):
    with pytest.raises(InputError, match=cause):
        Sweep(**axes)


def test_a_summary_has_the_papers_model_beside_networks_in_their_order(summary):
    assert summary.network[:3].fillna("").tolist() == ["", "random:k=4,seed=1", "random:k=20,seed=1"]
    paper = Sweep(p=[0.5, 0.9], c=[2, 5], N=40, runs=60).run()
    assert "network" not in paper
    pd.testing.assert_frame_equal(
        summary[summary.network.isna()][paper.columns].reset_index(drop=True), paper
    )
    own = summary[summary.network.notna()]
    assert own[["exact_mean_sweeps", "refined_mean_sweeps", "shortcut_probability"]].isna().all(axis=None)
    assert ((own.unfinished > 0) == np.isinf(own.mean_sweeps)).all()


def test_figures_show_what_is_unfinished(summary):
    def title(figure):
        return " ".join(hv.render(figure, backend="bokeh").title.text.split())

    curves = plots.sweep(summary, "network", "c", quantity="median_sweeps", p=0.9)
    assert "unfinished runs hide the time" in title(curves)
    assert len(curves.dframe()) == 6
    assert "withheld" in title(plots.sweep(summary, "network", "p", quantity="median_speed_up"))
    runs = Model(0.85, 3, network="karate", max_sweeps=100).sample(5000)
    table = plots.ecdf(runs).dframe()
    assert table.share_finished.max() == pytest.approx(1 - runs.summary.unfinished)
    assert "unfinished" in table.curve[0]
    with pytest.raises(InputError, match="after max_sweeps"):
        plots.ecdf(runs, deadline=200)


def test_the_figure_of_a_network_has_the_runs_agents_by_name(friends):
    model = Model(0.6, 3, network=friends)
    run, table = model.simulation(4).advance(2), plots.network(model, 2, seed=4).dframe()
    assert dict(zip(table.agent, table.opinion, strict=True)) == dict(
        zip(run.names, run.opinions, strict=True)
    )
    assert math.isfinite(plots.network(run).range("x")[1])
    with pytest.raises(InputError, match="no network"):
        plots.network(Model(0.6, 3, 30))


def test_the_figures_never_answer_for_a_network_from_the_papers_model():
    model = Model(0.35, 3, network="karate")
    for name in set(plots.__all__) - {
        *("agents", "ecdf", "network", "path", "rivals", "runs", "shares", "sweep"),
        *("dots", "ecdfs", "friends", "homophily"),
    }:
        with pytest.raises(InputError, match="network"):
            getattr(plots, name)(model)
