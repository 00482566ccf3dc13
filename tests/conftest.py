import pytest
from hypothesis import settings

from engine.util.warmup import use_all_kernels

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("quick")


def pytest_configure(config: pytest.Config):
    """Compile once, before the test processes and the commands that they start each need the kernels."""
    if not hasattr(config, "workerinput"):
        use_all_kernels()
