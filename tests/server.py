"""Servers and browsers for the browser tests and the benchmarks. All traffic stays on loopback."""

import os
import re
import shutil
import signal
import subprocess
import tempfile
import urllib.request
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

import psutil
from packaging.version import Version

from tests.support import BIN, ENV, ROOT, free_port, wait_until

# The headless shell has no window to draw, and so opens a page in much less time.
_CHROMIUMS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
_QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
# The address bar's pop-ups cost a second for each window. The rest are from the list that Playwright
# would give, which this one replaces.
_OFF = (
    "WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,AimEnabled,LensOverlay,MediaRouter,"
    "OptimizationHints,NetworkTimeServiceQuerying,HttpsUpgrades,HttpsFirstBalancedModeAutoEnable,PaintHolding,"
    "DestroyProfileOnBrowserClose,AvoidUnnecessaryBeforeUnloadCheckSync,AvoidCorsURLLoaderRestartOnRedirect,"
    "PreconnectToSearch"
)
_CLOSED_MIDWAY = re.compile(
    r"Task exception was never retrieved\n.*write_message.*\n(?s:.*?)\ntornado.websocket.WebSocketClosedError"
)


@dataclass
class Server:
    process: subprocess.Popen
    port: int
    log: Path
    probe: str

    @property
    def url(self):
        return f"http://localhost:{self.port}/dashboard"

    def check_log(self):
        """Before 1.11, Panel itself logs a traceback if a tab closes between the parts of a message."""
        printed = self.log.read_text()
        if Version(version("panel")) < Version("1.11"):
            printed = _CLOSED_MIDWAY.sub("", printed)
        assert "Traceback" not in printed, printed

    def answers(self):
        assert self.process.poll() is None, self.log.read_text()
        try:
            return urllib.request.urlopen(f"http://127.0.0.1:{self.port}/{self.probe}", timeout=5).status
        except OSError:
            return False


@contextmanager
def serving(command=None, port=None, cwd=ROOT, env=None, probe="static/js/bokeh.min.js"):
    """`command` is a function of the port. By default it is `panel serve dashboard`."""
    port = port or free_port()
    default = [BIN / "panel", "serve", "dashboard", "--address", "127.0.0.1", "--port", str(port)]
    with tempfile.NamedTemporaryFile() as log, tempfile.TemporaryDirectory() as state:
        process = subprocess.Popen(
            command(port) if command else default,
            cwd=cwd,
            env=ENV | {"XDG_STATE_HOME": state} | (env or {}),
            start_new_session=True,
            stdout=log,
            stderr=log,
        )
        try:
            server = Server(process, port, Path(log.name), probe)
            wait_until(server.answers, 180, every=0.1)
            yield server
        finally:
            with suppress(psutil.Error):
                for child in psutil.Process(process.pid).children(recursive=True):  # a notebook's kernel
                    child.kill()
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)  # with any compiler that it started
            process.wait()


def own_server(*flags, **options):
    """`plurality-dashboard`"""
    return serving(lambda port: [BIN / "plurality-dashboard", "--port", str(port), *flags], **options)


@contextmanager
def classroom(*flags, kept_in=None, port=None):
    """A class that is served on loopback's address, and the teacher's key. It ends with SIGKILL."""
    env = {"XDG_STATE_HOME": str(kept_in)} if kept_in else None
    with own_server("--classroom", "--address", "127.0.0.1", *flags, port=port, env=env) as server:
        yield server, re.search(r"\?key=(\S+)", server.log.read_text())[1]
        server.check_log()


def launch_chromium(playwright, *flags):
    path = next(filter(None, map(shutil.which, [ENV.get("CHROMIUM", ""), *_CHROMIUMS])), None)
    assert path, "Chromium is not on PATH: `make test` installs it, or set CHROMIUM to its path"
    return playwright.chromium.launch(
        executable_path=path, args=[*_QUIET, f"--disable-features={_OFF}", *flags]
    )
