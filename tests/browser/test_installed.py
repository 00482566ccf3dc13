"""The package away from its checkout. Dependencies come from this environment, so nothing is downloaded."""

import os
import re
import shutil
import subprocess
import sys

import pytest
from playwright.sync_api import expect

from engine import read_summary
from tests.server import serving
from tests.support import ROOT


def run(*command, cwd):
    subprocess.run(command, cwd=cwd, check=True, capture_output=True)


def files_in(site):
    return {
        file.relative_to(site)
        for file in site.glob("*/**/*")
        if file.parts[len(site.parts)] in ("dashboard", "engine", "plurality")
    }


@pytest.fixture
def installs(tmp_path):
    source = tmp_path / "source"
    shutil.copytree(
        ROOT, source, ignore=shutil.ignore_patterns(".*", "__pycache__", "tests", "build", "dist")
    )
    run("git", "init", cwd=source)
    run("git", "add", ".", cwd=source)
    run("git", "-c", "user.name=test", "-c", "user.email=test@localhost", "commit", "-m", "Copy", cwd=source)
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, cwd=source)
    pip = [
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-index",
        "--no-build-isolation",
        "--no-compile",
    ]
    for site, package in (("wheel", next(tmp_path.glob("*.whl"))), ("git", f"git+{source.as_uri()}")):
        run(*pip, "--target", site, package, cwd=tmp_path)
    shutil.rmtree(source)
    return tmp_path / "wheel", tmp_path / "git"


def test_a_wheel_and_a_git_url_serve_the_page_from_a_cold_start_and_run_the_example(
    installs, tmp_path, visit
):
    wheel, git = installs
    assert files_in(wheel) == files_in(git)
    for site in installs:
        (site / "dashboard/assets/lessons/1-triangle.toml").rename(
            site / "dashboard/assets/lessons/1-installed.toml"
        )

    (tmp_path / "random.py").write_text("open('ran', 'w')")

    def start(site):
        env = {"PYTHONPATH": str(site), "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        return serving(
            lambda port: [site / "bin/plurality-dashboard", "--port", str(port)], cwd=tmp_path, env=env
        )

    with start(git) as server:
        tab = visit(url=server.url, wait=False)
        expect(tab.page.locator("option[value=installed]")).to_be_attached()
        tab.page.close()
    with start(wheel) as server:
        tab = visit(url=server.url, wait=False)
        tab.type("c", 99)
        expect(tab.page.locator("#note")).to_contain_text("c must be")  # the server answers while it compiles
        tab.wait_for_data("trajectory/trail", "d.x.length > 5")
        expect(tab.page.get_by_text("Warming up the sampler")).to_be_visible()  # and the run does not wait
        tab.wait_until_ready()
        expect(tab.page.locator(".readout-exact")).to_have_text("38.4")
        tab.page.wait_for_selector("body[data-awaited='']", timeout=300_000)  # the later stages too
        tab.page.close()
    compiled = {file: file.stat().st_mtime_ns for file in tmp_path.glob("cache/**/*.nbc")}
    with start(wheel) as server:
        tab = visit("lesson=installed", url=server.url)
        tab.shows("lesson_title", "Meet the agents")
        tab.page.close()
    assert compiled == {file: file.stat().st_mtime_ns for file in tmp_path.glob("cache/**/*.nbc")} != {}
    assert not (tmp_path / "ran").exists()

    (work := tmp_path / "work").mkdir()
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/example.md").read_text(encoding="utf-8"), re.S)
    (work / "example.py").write_text("".join(blocks) + "import engine; print(engine.__file__)", "utf-8")
    env = os.environ | {"PYTHONPATH": str(wheel), "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    done = subprocess.run([sys.executable, "example.py"], cwd=work, env=env, capture_output=True, text=True)
    assert (done.returncode, done.stderr, str(wheel) in done.stdout) == (0, "", True)
    assert all("c = 10" in (work / f"reach.{form}").read_text(encoding="utf-8") for form in ("svg", "html"))
    medians = read_summary(work / "reach").query("eta == 10").set_index(["c", "p"]).median_sweeps
    assert (medians[2] / medians[10]).idxmax() in (0.26, 0.28)
