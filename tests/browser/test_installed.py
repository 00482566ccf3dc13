"""The package away from its checkout. Dependencies come from this environment, so nothing is downloaded."""

import json
import os
import shutil
import subprocess
import sys

import pytest
from playwright.sync_api import expect

from engine import read_summary
from engine.util.kernel_cache import cache_folder
from engine.warmup import STAGES
from tests.server import serving
from tests.support import ROOT

# numba would compile every kernel again for an engine at another path. So these processes take the checkout's
# engine, whose files the first test finds equal to the wheel's, and all else from the wheel.
_WITH_THE_COMPILED_ENGINE = f"""
import sys
sys.path.insert(0, {str(ROOT)!r})
import engine
del sys.path[0]
"""
# Each stage of the warm-up keeps the compiler busy, as on a first start, until a file of its name is made.
_SERVER = """
import functools, os, runpy, time
from engine import warmup
from engine.util import jit

def when_allowed(stage, use):
    with jit._LOADING:
        while not os.path.exists(stage):
            time.sleep(0.05)
    use()

for stage, use in warmup.STAGES.items():
    warmup.STAGES[stage] = functools.partial(when_allowed, stage, use)
runpy.run_path(sys.argv.pop(1), run_name="__main__")
"""


def run(*command, cwd, site=None):
    env = os.environ | {"PYTHONPATH": str(site)} if site else None
    done = subprocess.run(command, cwd=cwd, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done


def install(package, site):
    options = ["--no-deps", "--no-index", "--no-build-isolation", "--no-compile", "--target", site]
    run(sys.executable, "-m", "pip", "install", *options, package, cwd=site.parent)
    return site


def files_in(site, packages=("dashboard", "engine", "plurality")):
    files = (file for package in packages for file in (site / package).rglob("*") if file.is_file())
    return {file.relative_to(site): file.read_bytes() for file in files if file.suffix != ".pyc"}


@pytest.fixture(scope="module")
def installs(tmp_path_factory):
    """Where a wheel and a git URL were installed, from a copy of the checkout that is gone since."""
    folder = tmp_path_factory.mktemp("installs")
    source = folder / "source"
    shutil.copytree(
        ROOT, source, ignore=shutil.ignore_patterns(".*", "__pycache__", "tests", "build", "dist")
    )
    run("git", "init", cwd=source)
    run("git", "add", ".", cwd=source)
    run("git", "-c", "user.name=test", "-c", "user.email=test@localhost", "commit", "-m", "Copy", cwd=source)
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, cwd=source)
    wheel = install(next(folder.glob("*.whl")), folder / "wheel")
    git = install(f"git+{source.as_uri()}", folder / "git")
    shutil.rmtree(source)
    return wheel, git


@pytest.fixture
def site(installs, tmp_path):
    """The wheel's install, with a link in place of its engine."""
    copy = shutil.copytree(installs[0], tmp_path / "site")
    shutil.rmtree(copy / "engine")
    (copy / "engine").symlink_to(ROOT / "engine")
    return copy


def test_a_wheel_and_a_git_url_hold_the_same_files_and_the_whole_engine(installs, tmp_path):
    wheel, git = installs
    assert files_in(wheel) == files_in(git)
    assert files_in(wheel, ["engine"]) == files_in(ROOT, ["engine"]) != {}
    assert "sweep" in run(git / "bin/plurality", "--help", cwd=tmp_path, site=git).stdout


def test_the_wheel_serves_the_page_while_it_warms_up_and_compiles_only_what_is_missing(site, tmp_path, visit):
    def compiled():
        return {file: file.stat().st_mtime_ns for file in cache.rglob("*.nbc")}

    def start(port):
        script = _WITH_THE_COMPILED_ENGINE + _SERVER
        return [sys.executable, "-P", "-c", script, site / "bin/plurality-dashboard", "--port", str(port)]

    lessons, edition = site / "dashboard/assets/lessons", cache_folder(ROOT / "engine/sampling").parent
    (lessons / "1-triangle.toml").rename(lessons / "1-installed.toml")
    (tmp_path / "random.py").write_text("open('ran', 'w')")
    cache = shutil.copytree(edition, tmp_path / "cache/plurality" / edition.name)
    shutil.rmtree(missing := cache / "sampling/streams.seed_stream")
    before = compiled()

    env = {"PYTHONPATH": str(site), "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    with serving(start, cwd=tmp_path, env=env) as server:
        tab = visit(url=server.url, wait=False)
        tab.type("c", 99)
        expect(tab.page.locator("#note")).to_contain_text("c must be")  # the server answers while it compiles
        (tmp_path / "watching").touch()
        tab.wait_for_data("trajectory/trail", "d.x.length > 5")
        expect(tab.page.get_by_text("Warming up the sampler")).to_be_visible()  # and the run does not wait
        tab.press("Pause")
        for stage in STAGES:
            (tmp_path / stage).touch()
        expect(tab.page.locator(".readout-exact")).to_have_text("38.4")
        tab.flag("awaited", "")  # the later stages too
        tab.choose_lesson("installed")
        tab.press("agent")
        tab.shows("meaning", "model of one person")
        tab.page.close()
    assert {file.parent.parent for file, _ in compiled().items() - before.items()} == {missing}
    assert not (tmp_path / "ran").exists()


def test_the_wheel_runs_the_example(site, tmp_path):
    cells = json.loads((ROOT / "docs/example.ipynb").read_text(encoding="utf-8"))["cells"]
    blocks = ["".join(cell["source"]) + "\n" for cell in cells if cell["cell_type"] == "code"]
    blocks.append("assert ranking(app.counts)['Agents'].sum() == 150; hv.render(ranking(app.counts))\n")
    script = "".join([_WITH_THE_COMPILED_ENGINE, *blocks, "import dashboard; print(dashboard.__file__)"])
    (tmp_path / "example.py").write_text(script, "utf-8")
    done = run(sys.executable, "example.py", cwd=tmp_path, site=site)
    assert (done.stderr, str(site) in done.stdout) == ("", True)
    assert all("c = 10" in (tmp_path / f"reach.{form}").read_text("utf-8") for form in ("svg", "html"))
    medians = read_summary(tmp_path / "reach").query("eta == 10").set_index(["c", "p"]).median_sweeps
    assert (medians[2] / medians[10]).idxmax() in (0.26, 0.28)
