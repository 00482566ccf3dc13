"""What several test modules share."""

import asyncio
import functools
import json
import os
import shlex
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from engine.util.jit import uncached
from plurality.cli import main

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
REFERENCE = json.loads((DATA / "reference.json").read_text())
BIN = Path(sys.executable).parent
ENV = os.environ | {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"}

ALPHA = 1e-4
"""Each seeded comparison would fail by chance this rarely; a wrong rule gives p-values far below it."""


@functools.cache
def compiled(function):
    """A function that only kernels call, in a form that a test can call."""
    return uncached(function)


def plurality(*arguments, **options):
    command = [BIN / "plurality", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=300, **options)


def command(capsys, line):
    """The exit code, output and errors of a command that runs in this process."""
    with pytest.raises(SystemExit) as stop:
        main(shlex.split(line))
    return stop.value.code, *capsys.readouterr()


def case_id(case):
    return f"{'-'.join(map(str, case.get('start') or case.get('counts') or [case['c']]))}@{case['p']}"


def same_law(a, b):
    """The p-value of a chi-square test on up to 20 bins of equal weight. It suits discrete values too."""
    edges = np.unique(np.quantile(np.concatenate([a, b]), np.linspace(0, 1, 21)[1:-1], method="lower"))
    table = np.array([np.bincount(np.searchsorted(edges, x), minlength=len(edges) + 1) for x in (a, b)])
    table = table[:, table.sum(axis=0) > 0]
    return stats.chi2_contingency(table).pvalue if table.shape[1] > 1 else 1.0


def views(runs):
    """Single columns, and mixtures that only the right joint law gets right."""
    total, first, minority, winner = (
        runs[k] for k in ("sweeps", "sweeps_to_two", "minority_at_two", "winner")
    )
    mixtures = [
        total * (winner % 2),
        first * (minority + 1),
        (total - first).round(6) / (minority + 1),
    ]
    return [np.round(x, 6) for x in (total, first, minority, winner, *mixtures)]


def agreement(a, b):
    return min(same_law(x, y) for x, y in zip(views(a), views(b), strict=True))


def run(work):
    """On a thread of its own, since Playwright may have an event loop on this one."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, work).result()


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition, seconds=60, every=0.02):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "the awaited condition never held"
        time.sleep(every)
    return result
