"""One line for each figure, with its target where it has one."""

import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager

from tests.support import ROOT

RELEASES = {"0.3.0": "bb68d2c", "0.5.0": "c73d3f5"}
missed = []


def section(title):
    print(f"\n{title}", flush=True)


def figure(name, value, unit="", at_least=None, at_most=None, detail=""):
    met = (at_least is None or value >= at_least) and (at_most is None or value <= at_most)
    bounds = [f"{sign} {bound:g}" for sign, bound in (("≥", at_least), ("≤", at_most)) if bound is not None]
    target = f"{'ok' if met else 'MISSED'} ({', '.join(bounds)})" if bounds else ""
    shown = f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
    print(f"  {name:<58}{shown:>8} {unit:<5} {target:<18} {detail}".rstrip(), flush=True)
    if not met:
        missed.append(name)


def timed(function, *arguments, **options):
    began = time.perf_counter()
    result = function(*arguments, **options)
    return time.perf_counter() - began, result


@contextmanager
def source_of(release):
    """A folder that holds its source, from this repository's history."""
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.run(
            ["git", "archive", RELEASES[release]], cwd=ROOT, capture_output=True, check=True
        )
        subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
        yield folder


def peak_megabytes(command):
    """The highest resident memory of a command, and its output.

    A small launcher takes the reading, because a child starts out with its parent's high-water mark.
    """
    launcher = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=sys.stderr)"
    )
    done = subprocess.run(
        [sys.executable, "-c", launcher, *command], capture_output=True, text=True, check=True
    )
    return int(done.stderr.split()[-1]) / (1e6 if sys.platform == "darwin" else 1e3), done.stdout
