from functools import partial

import pytest
from hypothesis import settings

from engine.warmup import use_all_kernels
from tests.support import command

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("quick")


def pytest_configure(config: pytest.Config):
    """Compile once, before the test processes and the commands that they start each need the kernels."""
    if not hasattr(config, "workerinput"):
        use_all_kernels()


@pytest.fixture
def call(capsys):
    """Runs a `plurality` command line in this process, and gives its exit code, output and errors."""
    return partial(command, capsys)
