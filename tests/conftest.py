import gc
from functools import partial

import pytest
from hypothesis import settings

from engine.warmup import use_all_kernels
from tests.support import command

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("quick")

collect_ignore = ["other_browsers"]  # `make test-browsers` names that folder

# Nearly every test in these starts a server or other processes.
_SLOW_FILES = ("dashboard/test_server.py", "dashboard/test_visitors.py", "sweep/test_running.py")


def pytest_configure(config: pytest.Config):
    """Compile once, before the test processes and the commands that they start each need the kernels."""
    if not hasattr(config, "workerinput"):
        print("Loading the kernels. The first time, compiling them takes a minute or two.", flush=True)
        use_all_kernels()


def pytest_collection_modifyitems(items: list[pytest.Item]):
    """The slow files go first, so that neither process is left with one at the end."""

    def in_slow_file(item):
        return any(map(item.path.match, _SLOW_FILES))

    for item in filter(in_slow_file, items):
        item.add_marker(pytest.mark.slow)
    items.sort(key=in_slow_file, reverse=True)


def pytest_collection_finish():
    """Keeps the garbage collector from going through all that was imported, again and again."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture
def small_grids(monkeypatch):
    """Smaller maps and grids, for tests that draw every figure."""
    monkeypatch.setattr("plurality.plots._common._PIXELS", 60)
    monkeypatch.setattr("dashboard.figures.by_size._SHORTCUT_N", (30, 60))
    monkeypatch.setattr("dashboard.figures.speedup._MAP_N", (12, 30))
    monkeypatch.setattr("dashboard.figures.camp_size._SIZES", (10, 50))


@pytest.fixture
def call(capsys):
    """Runs a `plurality` command line in this process, and gives its exit code, output and errors."""
    return partial(command, capsys)
