"""Networks on the page, below the browser."""

import base64
import gc
import gzip
import io
import weakref
import zipfile
import zlib
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dashboard import link, networks
from dashboard.figures import code
from dashboard.figures.catalogue import FIGURES
from dashboard.jobs import warmup
from dashboard.own_networks import OwnNetworks
from dashboard.protocol import actions
from dashboard.setting_change import Followed
from dashboard.state import NOT_ON_THE_PAGE, State
from dashboard.teaching.classroom import tables
from dashboard.views.context import Context
from dashboard.views.live.frames import Ask, batch
from dashboard.views.network_upload import NOT_IN_A_LINK, NetworkUpload
from dashboard.views.sweep import sources
from dashboard.views.tabs import Tabs
from engine import InputError, Model, Sweep
from engine.sweep.archive import zipped
from engine.sweep.recipes import Recipe
from engine.util.tasks import finish
from plurality import Dashboard, plots
from tests import classroom
from tests.protocol import opinions_of
from tests.support import wait_until

LINKS = "Ann,Bo\nBo,Cy\nCy,Di\nDi,Ann\nDi,Ed\n"


class Page:
    """The views of a visitor who came by a link."""

    def __init__(self, **values):
        warmup.wait()
        self.context = Context(State(**values), networks=OwnNetworks(uploads_only=True), calm=True, gap=0)
        self.uploads, self.tabs, self.told = NetworkUpload(self.context), Tabs(self.context), {}

    def until(self, condition):
        def holds():
            self.uploads.refresh()
            if not self.uploads.missing:
                self.tabs.current.refresh()
            self.told |= self.context.outbox.take()
            return condition(self.context.outbox.shown)

        wait_until(holds)
        return self.context.outbox.shown

    def upload(self, data, largest_piece=False, again=False):
        """Returns the problem with it."""
        deflated = base64.b64encode(zlib.compress(data.encode() if isinstance(data, str) else data)).decode()
        self.told.pop("network_read", None)
        self.context.handle(actions.UploadNetwork("my friends.csv", deflated, largest_piece, again))
        self.until(lambda shown: not shown["missing_networks"] if again else "network_read" in self.told)
        return "" if again else self.told["network_read"][0]["problem"]


def slider_positions():
    for family, choice in networks.CHOICES.items():
        yield family
        yield from (f"{family}:{it.argument}={end}" for it in choice.sliders for end in (it.low, it.high))


@given(
    st.lists(
        st.fixed_dictionaries(
            {},
            optional={
                "network": st.sampled_from(["", "own-5-0123456789abcdef", *slider_positions()]),
                "N": st.sampled_from([10, 11, 13, 34, 149, 150, 2999, 3000]),
                "c": st.sampled_from([2, 3, 20]),
                "eta": st.sampled_from([None, 8, 40]),
                "start": st.sampled_from(["", "17,17", "7,6", "50%,50%"]),
            },
        ),
        max_size=5,
    )
)
def test_any_changes_leave_a_setting_that_the_page_can_run_and_its_link_repeats(changes):
    state = State()
    for change in changes:
        state.change(change)
        setting, again = state.setting, State()
        assert not (setting.network and networks.why_too_large(setting.network, setting.N))
        assert (
            again.change({name: state.values()[name] for name in setting.values if name in state.param}) == []
        )
        assert again.setting == setting


@pytest.mark.parametrize(
    ("before", "asked", "after", "note"),
    [
        ({}, {"network": "Karate"}, ("karate", 34), None),
        ({"network": "karate", "N": 34}, {"N": 50}, ("karate", 34), "has 34 agents"),
        ({"N": 149}, {"network": "lattice"}, ("lattice", 150), "no grid"),
        ({"network": "ring:k=20"}, {"N": 12}, ("ring:k=10", 12), "room only"),
        ({}, {"network": "ring:k=3"}, ("", 150), "k must be even"),
        ({"N": 3000}, {"network": "random:k=40"}, ("", 3000), "plurality run --network"),
        ({"network": "ring:k=2"}, {"eta": 10}, ("", 150), "does not go with"),
        ({}, {"network": "ring", "max_sweeps": 5}, ("ring:k=2", 150), NOT_ON_THE_PAGE),
    ],
)
def test_a_network_and_the_other_controls_make_room_for_each_other(before, asked, after, note):
    state = State(**before)
    notes = state.change(asked)
    assert (state.network, state.N) == after
    assert [note in each for each in notes] == ([True] if note else [])
    assert not ("=" in asked.get("network", "") and isinstance(notes[0], Followed))


def test_no_link_pin_or_plan_opens_a_file(tmp_path):
    (file := tmp_path / "links.csv").write_text(LINKS)
    state = State()
    for name, value in (("network", file), ("pins", f"p:0.5 network:{file}")):
        (note,) = state.change(link.read({name: [str(value).encode()]})[0])
        assert "must be one of" in note
    for typed in (str(file), f"ring; {file}"):
        with pytest.raises(InputError):
            Recipe((("p", "0.5"), ("c", "2"), ("N", ""), ("network", typed)), 10, 1).grid()
    with pytest.raises(InputError, match="must be one of"):
        Dashboard().network = str(file)
    assert state.values() == State().values()


@pytest.mark.parametrize(
    ("data", "problem"),
    [
        ("", "my friends.csv"),
        ("a,b\n", "at least 3 agents"),
        (LINKS + "x,y\n", "tick the box"),
        ("".join(f"{i},{i + 1}\n" for i in range(3000)), "3,000 agents, and this one has 3,001. The command"),
        ("".join(f"a{i},a{j}\n" for i in range(250) for j in range(i)), "30,000 links"),
        (gzip.compress(b"a,b\n" * 10**6), "2 MB. The command"),
    ],
    ids=range(6),
)
def test_a_file_that_is_refused_changes_nothing(data, problem):
    page = Page(network="karate", N=34, tab="theory")
    assert problem in page.upload(data)
    assert page.context.values["network"] == "karate"


def test_an_upload_is_its_visitors_alone_and_goes_with_them():
    owner = Page(runs=20)
    assert owner.upload(LINKS + "x,y\n", largest_piece=True) == ""
    shown = owner.until(lambda shown: shown.get("network") and shown["texts"]["runs"] == "20")
    assert shown["network"]["names"] == ["Ann", "Bo", "Cy", "Di", "Ed"]
    owner.context.handle(actions.Pin())
    values = {name: owner.context.values[name] for name in ("network", "N", "pins")}

    other = Page(**values)
    assert "network" not in other.until(lambda shown: shown["missing_networks"] == [values["network"]])
    other.context.handle(actions.ForgetNetwork(values["network"]))
    other.until(lambda shown: "scene" in shown)
    assert (other.context.values["network"], other.context.values["pins"]) == ("", "")
    assert NOT_IN_A_LINK in other.told["note"]

    reloaded = Page(**values)
    reloaded.upload(LINKS, again=True)
    assert reloaded.until(lambda shown: shown.get("network"))["network"] == shown["network"]

    links = weakref.ref(owner.context.networks.by_name[values["network"]].links)
    for page in (owner, other, reloaded):
        page.context.jobs.drop_unasked()
        page.context.jobs.drop_unasked()
    del owner, other, reloaded, page
    wait_until(lambda: gc.collect() >= 0 and links() is None)


def test_no_result_outlives_its_network_and_the_curve_levels_off():
    page = Page(p=0.65, c=5, runs=60)
    page.until(lambda shown: shown["texts"]["runs"] == "60")
    for network in ("communities", "communities:outside=6", ""):
        page.context.change(network=network)
        setting = page.context.state.setting
        samples, label = Model(**setting.as_dict()).sample(60), setting.network or "N = 150"

        def is_whole(shown, setting=setting, label=label):
            (curve,), picture = shown["sampled"]["curves"], shown["network"]
            assert curve is None or curve["setting"].endswith(label)
            assert picture is None or picture["network"] == setting.network
            assert not (setting.network and shown["solved"]["exact"])
            return shown["texts"]["runs"] == "60" and shown["solved"]["reference"]

        shown = page.until(is_whole)
        (curve,), unfinished = shown["sampled"]["curves"], samples.summary.unfinished
        assert (curve["y"][-1], "cap" in curve) == (pytest.approx(1 - unfinished, abs=1e-4), unfinished > 0)
        assert shown["solved"]["reference"]["label"].startswith("everyone" if network else "c = 2")
        if network == "communities":
            assert (shown["texts"]["median"], "had not agreed" in shown["texts"]["remark"]) == (
                "over 1,000",
                True,
            )


@pytest.mark.parametrize(("index", "said"), [(0, "still in echo chambers"), (2, "wins")])
def test_a_skip_goes_on_to_agreement_or_to_the_cap_and_says_which(index, said):
    model = Model(0.65, 5, 150, network="communities")
    made, run = (
        finish(batch(Ask(model, 1, index, 1, skip=True))),
        model.simulation(1, index // 2 + 1).advance(1000),
    )
    assert said in made["status"][len(made["steps"]) - 1]["full"]
    assert (made["end"]["agreed"], made["steps"][-1] / 150) == (index > 0, pytest.approx(run.sweeps))
    assert (opinions_of(made)[-1] + 1).tolist() == run.opinions.tolist()
    assert made["rivals"][-1] == pytest.approx(run.rival_links.share.iloc[-1], abs=1e-4)
    assert ("echo" in [status["kind"] for status in made["status"].values()]) == (index == 0)


def test_the_time_left_depends_on_who_holds_which_opinion():
    def left(opinions):
        page = Page(p=0.65, c=2, network="communities:groups=2,inside=9,outside=1,seed=1", timing=False)
        sent = base64.b64encode(bytes(opinions)).decode()
        page.context.handle(actions.TimeLeft("", [75, 75], sent, [], page.context.state.setting.as_dict()))
        page.until(lambda shown: "time_left" in page.told)
        return page.told["time_left"]["text"]

    assert left([0] * 75 + [1] * 75) == "Median time left: over 1,000 sweeps."
    assert "over 1,000" not in left([0, 1] * 75)


def test_theory_and_scaling_say_what_they_hide_and_the_rest_show_what_is_unfinished():
    page = Page(p=0.9, network="ring:k=2", N=30, tab="theory")
    assert page.until(lambda shown: True)["texts"]["theory_hidden"].startswith("All the figures")
    page.context.change(tab="scaling")
    shown = page.until(lambda shown: shown["flags"].get("scaled") and len(shown["drawings"]) == 4)
    assert list(shown["figures"]) == ["homophily", "dots", "ecdfs", "friends"]
    assert FIGURES["growth"].title in shown["texts"]["scaling_hidden"]
    shown = page.until(lambda shown: all(figure["state"] == "ready" for figure in shown["figures"].values()))
    assert all("1,000 sweeps" in shown["figures"][name]["note"] for name in ("homophily", "dots", "ecdfs"))


def test_the_figure_against_friends_turns_round_and_has_the_librarys_medians():
    table = plots.friends(Model(0.65, 3, 150)).dframe().set_index("friends")
    two, ten = (Model(0.65, c, 150, network="random:k=6").sample(400).summary.median for c in (2, 10))
    assert table.ratio[6] == pytest.approx(ten / two)
    assert table.ratio[4] > 1.2 > 0.8 > table.ratio[60] > table.ratio[149]


def test_a_plan_with_networks_runs_here_as_its_command_its_python_and_its_zip_do(tmp_path, monkeypatch, call):
    monkeypatch.chdir(tmp_path)
    Path("my friends.csv").write_text(LINKS)
    page = Page(tab="theory")
    page.upload(LINKS)
    typed = f"everyone, ring:k=2,4; {page.context.values['network']}"
    axes = (("p", "0.5"), ("c", "2,3"), ("N", "12"), ("network", typed))
    recipe = Recipe(axes, 20, 1, files=page.context.networks.files)
    table = finish(sources.whole(recipe, 12, None))
    medians = [float(row.times["median_sweeps"]) for row in table.rows]
    assert len(medians) == 8 == len(finish(sources.preview(recipe, 12)).rows)

    assert call(recipe.shell("by-command").removeprefix("plurality ") + " --workers 1")[0] == 0
    assert pd.read_csv("by-command/summary.csv").median_sweeps.tolist() == pytest.approx(medians)
    exec(recipe.python("by-python"), found := {})
    assert found["summary"].median_sweeps.tolist() == pytest.approx(medians)
    assert eval(
        code.sweep(recipe.grid(), 1, False), {"Sweep": Sweep}
    ).median_sweeps.tolist() == pytest.approx(medians)
    data = b"".join(part for part in zipped("by-zip", *table.drawn) if isinstance(part, bytes))
    zipfile.ZipFile(io.BytesIO(data)).extractall()
    assert sorted(file.name for file in Path("by-zip/networks").iterdir()) == sorted(
        file.name for file in Path("by-command/networks").glob("*.npz")
    )


def test_a_dashboard_takes_what_a_model_takes(tmp_path):
    (file := tmp_path / "links.csv").write_text(LINKS)
    app = Dashboard(network=str(file), c=2)
    assert app.model == Model(0.35, 2, network=file)
    app.network = nx.wheel_graph(20)
    gc.collect()
    assert np.array_equal(
        app.model.sample(5).sweeps, Model(0.35, 2, network=nx.wheel_graph(20)).sample(5).sweeps
    )
    for refused in (nx.path_graph(3001), "own-9-0123456789abcdef"):
        with pytest.raises(InputError):
            app.network = refused
    app.network = None
    assert app.model == Model(0.35, 2, 20)


def test_a_class_counts_the_runs_that_the_cap_has_stopped(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))
    warmup.wait()
    _, room = classroom.start()
    teacher = classroom.Page(room)
    teacher.context.change(p=0.65, c=5, network="communities")
    teacher.race()
    agreed = []
    for number in range(6):
        student = classroom.Page(room, f"student {number}")
        student.context.change(**student.seen["race"]["controls"])
        setting, index = student.context.state.setting, student.seen["run"]["index"]
        student.context.handle(
            actions.GetFrames("", 0, index, 1, setting.as_dict(), 1, 0, None, False, True, False)
        )
        wait_until(lambda live=student.live: live.refresh() is None or live.ended)
        student.send("land")
        agreed.append(student.live.ended[1]["agreed"])
    teacher.look()
    curve = teacher.panel["curve"]
    assert (len(curve["times"]), curve["unfinished"], curve["cap"]) == (sum(agreed), 6 - sum(agreed), 3)
    assert 0 < sum(agreed) < 6
    times = pd.read_csv(io.BytesIO(tables.times(room).encode()))
    assert (times.sweeps.count(), set(times.network)) == (sum(agreed), {setting.network})
    assert tables.times(classroom.start()[1]) == tables.times(room)
