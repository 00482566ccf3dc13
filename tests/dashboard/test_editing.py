"""`panel serve dashboard` in a copy that is being edited, while another copy is installed."""

import shutil
import urllib.request

import pytest

from tests.server import serving
from tests.support import BIN, ROOT


@pytest.mark.slow
def test_the_copy_is_served_and_dev_takes_up_each_edit(tmp_path):
    for folder in ("dashboard", "assets"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    (tmp_path / "engine").symlink_to(ROOT / "engine")  # a copy would compile its kernels again

    def edit(file, old, new):
        text = (tmp_path / file).read_text(encoding="utf-8")
        assert old in text
        (tmp_path / file).write_text(text.replace(old, new), encoding="utf-8")

    def command(port):
        return [BIN / "panel", "serve", "dashboard", "--dev", "--address=127.0.0.1", f"--port={port}"]

    def page():
        return urllib.request.urlopen(f"http://127.0.0.1:{server.port}/dashboard").read().decode()

    edit("dashboard/state.py", 'label="Seed"', 'label="First edit"')
    with serving(command, cwd=tmp_path) as server:
        assert "First edit" in page()
        edit("dashboard/state.py", "First edit", "A second edit")
        assert "A second edit" in page()
        edit("assets/page/js/served.js", "let query", "// In a script\nlet query")
        edit("assets/page/css/frame.css", "19rem", "19.125rem")
        assert [text in page() for text in ("// In a script", "19.125rem")] == [True, True]
        server.check_log()
