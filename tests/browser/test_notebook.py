"""Two dashboards in JupyterLab, with no network."""

import json
import re
from contextlib import contextmanager

from playwright.sync_api import expect

from tests.browser.tab import Tab
from tests.server import serving
from tests.support import BIN

CELLS = [
    "import panel as pn, plurality\napp = plurality.Dashboard(p=0.65, N=300, runs=100, seed=5, height=480)\n"
    "pn.Column(app, pn.bind(lambda p: f'bound to {p}', app.param.p))",
    "other = plurality.Dashboard(c=2, runs=90, height=480)\nother",
    "app.p = 0.3",
    "same = (app.samples.records == app.model.sample(100, seed=5).records).all()\n"
    "print('seen', app.p, other.p, other.c, same)",
    "import time\nfrom dashboard.visitors.registry import VISITORS\n"
    "while len(VISITORS._visitors) > 1: time.sleep(0.1)\n"
    "print('open', len(VISITORS._visitors))",
]
KERNEL = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"


def jupyter(folder):
    cells = [
        {"cell_type": "code", "source": source, "metadata": {}, "outputs": [], "execution_count": None}
        for source in CELLS
    ]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    notebook = {"nbformat": 4, "nbformat_minor": 4, "metadata": kernel, "cells": cells}
    (folder / "look.ipynb").write_text(json.dumps(notebook))
    flags = (
        "--allow-root --no-browser --ip=127.0.0.1 --IdentityProvider.token= --expose-app-in-browser "
        "--LabApp.news_url=None --LabApp.extension_manager=readonly "
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"
    )
    env = {f"JUPYTER_{name}_DIR": str(folder / name) for name in ("CONFIG", "DATA", "RUNTIME")}
    return serving(
        lambda port: [BIN / "jupyter-lab", *flags.split(), f"--port={port}"],
        cwd=folder,
        env=env | {"JPY_PARENT_PID": "", "IPYTHONDIR": str(folder / "ipython")},
        probe="api",
    )


@contextmanager
def silent_kernel(page, folder):
    """Keeps the kernel busy, once all that it has sent has arrived."""
    code = "import os, time; print(flush=True)\nwhile not os.path.exists('go on'): time.sleep(0.05)"
    script = f"""(code) => new Promise((resolve) => {{
        const request = {KERNEL}.requestExecute({{code}})
        request.onIOPub = ({{header}}) => header.msg_type == "stream" && resolve()
    }})"""
    page.evaluate(script, code)
    yield
    (folder / "go on").touch()


def test_python_and_two_pages_move_each_other(visit, tmp_path):
    def command(name, cell, wait=True):
        script = """([name, cell, wait]) => {
            jupyterapp.shell.currentWidget.content.activeCellIndex = cell
            const done = jupyterapp.commands.execute(`notebook:${name}`).then(() => {})
            return wait && done
        }"""
        host.page.evaluate(script, [name, cell, wait])

    def show(cell, runs):
        command("run-cell", cell)
        tab = Tab.framed(host.page, cell)
        tab.wait_for_data("trajectory/trail", "d.x.length > 5")
        tab.press("Pause")
        expect(tab.page.locator(".readout-runs")).to_have_text(runs)
        return tab

    with jupyter(tmp_path) as server:
        host = visit(url=f"http://localhost:{server.port}/doc/tree/look.ipynb", size=(1400, 1900), wait=False)
        host.page.wait_for_function(f"{KERNEL}?.status == 'idle'")
        address, entries = host.page.url, host.page.evaluate("history.length")
        first, second = show(0, runs="100"), show(1, runs="90")

        command("run-cell", 2)
        expect(first.control("p")).to_have_value("0.3")
        expect(host.page.get_by_text("bound to 0.3")).to_be_visible()
        first.type("p", 0.45)
        expect(host.page.get_by_text("bound to 0.45")).to_be_visible()
        second.type("c", 4)
        second.shows("setting", "c = 4")
        first.shows("setting", "p = 0.45")
        expect(first.page.locator(".readout-runs")).to_have_text("100")
        command("run-cell", 3)
        expect(host.page.locator(".jp-OutputArea").nth(3)).to_contain_text("seen 0.45 0.35 4 True")

        second.page.get_by_role("combobox", name="Lesson").select_option("triangle")
        second.shows("lesson_place", "Step 1")
        assert (host.page.url, host.page.evaluate("history.length")) == (address, entries)
        assert host.page.evaluate("Object.keys(sessionStorage).filter((key) => /plurality/.test(key))") == []

        command("clear-cell-output", 1)
        command("run-cell", 4, wait=False)
        expect(host.page.locator(".jp-OutputArea").nth(4)).to_contain_text("open 1")

        # The scripts are in the output of the first cell, which is now replaced.
        command("run-cell", 0)
        expect(host.page.get_by_text("bound to 0.65")).to_be_visible()
        Tab.framed(host.page, 0).press("Pause")
        host.page.evaluate("jupyterapp.shell.currentWidget.context.save()")
        host.page.reload()
        host.page.wait_for_function(f"{KERNEL}?.status == 'idle'")
        frames = host.page.locator("iframe[title=Plurality]")
        expect(frames).to_have_count(1)
        second = show(1, runs="90")
        # Panel sends a message in three parts, and misreads them if a cell is moved in between.
        with silent_kernel(host.page, tmp_path):
            command("move-cell-down", 0)
            expect(frames.nth(1)).to_have_attribute("srcdoc", re.compile("Waiting for|needs a running"))
        expect(frames.nth(1).content_frame.get_by_text("If the cell was moved")).to_be_visible()
        host.page.evaluate(f"{KERNEL}.restart()")
        expect(frames.nth(0).content_frame.get_by_text("kernel was restarted, run the cell")).to_be_visible()
        host.page.close()
    # Panel asks a CDN for some style sheets of its own, and does without them.
    host.problems[:] = [each for each in host.problems if not re.search(r"\.css|ERR_FAILED", each)]
