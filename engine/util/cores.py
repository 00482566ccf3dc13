"""How many threads to use."""

import math
import os
from contextlib import suppress
from pathlib import Path

from engine.util.errors import real, whole_number

MAX_WORKERS = 256
# What SLURM, PBS, Torque, Grid Engine and LSF grant a job. They need not bind it to those cores.
_GRANTED = ("SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE", "NCPUS", "PBS_NUM_PPN", "NSLOTS", "LSB_DJOB_NUMPROC")
_QUOTA = Path("/sys/fs/cgroup/cpu.max")  # a container's


def core_count() -> int:
    """The cores that this process may use."""
    limits = [len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1]
    limits += [int(text) for name in _GRANTED if (text := os.environ.get(name, "").strip()).isdecimal()]
    with suppress(OSError, ValueError):
        quota, period = map(int, _QUOTA.read_text().split())
        limits.append(math.ceil(quota / period))
    return min(MAX_WORKERS, *filter(None, limits))


def thread_count(workers: int | None) -> int:
    """None and −1 are all cores, and −2 is all but one, as in joblib and scikit-learn."""
    if workers is None:
        return core_count()
    if (asked := real(workers)) is not None and asked < 0:
        return max(1, core_count() + 1 + whole_number("workers", workers, -MAX_WORKERS, MAX_WORKERS))
    return whole_number("workers", workers, 1, MAX_WORKERS)
