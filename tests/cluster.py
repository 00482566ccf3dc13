"""A real Dask scheduler with two worker processes, on loopback."""

import subprocess
import tempfile
from contextlib import contextmanager

from distributed import Client

from tests.support import BIN, free_port

# Even with no dashboard, a scheduler serves HTTP, by default on a fixed port that only one can have.
ON_LOOPBACK = {
    "host": "127.0.0.1",
    "dashboard_address": "127.0.0.1:0",
    "scheduler_kwargs": {"dashboard": False},
}


@contextmanager
def dask(*arguments, env=None):
    private = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with tempfile.TemporaryDirectory() as scratch:
        command = [BIN / "dask", *map(str, arguments), *private]
        with subprocess.Popen(command, cwd=scratch, env=env, stderr=subprocess.DEVNULL) as process:
            try:
                yield process
            finally:
                process.kill()


def dask_worker(address, env=None):
    return dask("worker", address, "--nthreads", 1, "--no-nanny", env=env)


@contextmanager
def dask_cluster():
    port = free_port()
    address = f"tcp://127.0.0.1:{port}"
    with dask("scheduler", "--port", port), dask_worker(address) as first, dask_worker(address) as second:
        with Client(address, timeout=60) as client:
            client.wait_for_workers(2, timeout=60)
        yield address, [first, second]
