"""A real Dask scheduler with two worker processes, on loopback."""

import subprocess
import tempfile
from contextlib import contextmanager

from distributed import Client

from tests.support import BIN, free_port


@contextmanager
def dask_cluster():
    port = free_port()
    address = f"tcp://127.0.0.1:{port}"
    private = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    commands = [
        ["scheduler", "--port", str(port)],
        *[["worker", address, "--nthreads", "1", "--no-nanny"]] * 2,
    ]
    with tempfile.TemporaryDirectory() as scratch:
        processes = [
            subprocess.Popen([BIN / "dask", *command, *private], cwd=scratch, stderr=subprocess.DEVNULL)
            for command in commands
        ]
        try:
            with Client(address, timeout=60) as client:
                client.wait_for_workers(2, timeout=60)
            yield address, processes[1:]
        finally:
            for process in processes:
                process.kill()
                process.wait()
