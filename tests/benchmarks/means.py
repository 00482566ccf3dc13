"""Splitting against the exact solver, and beyond it."""

import json
import subprocess
import sys
from contextlib import contextmanager

import numpy as np

from tests.audit import audit as compare
from tests.audit import settings
from tests.benchmarks.report import figure, section, source_of
from tests.support import ROOT

HARD = [(p, c, 900) for c in (6, 10) for p in (0.1, 0.37, 0.6, 0.7, 0.9, 0.99)]


def audit(count=210, sparse=False):
    section(f"Means against the exact solver, at {count} settings" + (" with η < N" if sparse else ""))
    held, off, plain = compare(
        settings(count, 1, {3: 450, 4: 120, 5: 70} if sparse else {3: 900, 4: 240, 5: 120}, sparse)
    )
    figure("splitting's interval holds the exact mean", 100 * held.mean(), "%", at_least=90)
    figure("its estimate is off by, at worst", off.max(), "×", at_most=3)
    shown = f"{np.isfinite(plain).sum()} are shown"
    figure("a plain interval that is shown holds it", 100 * np.nanmean(plain), "%", at_least=90, detail=shown)


def audit_with_few_heard():
    audit(60, sparse=True)


_TIMING = """
import json, sys, time
from engine import Model
for line in sys.stdin:
    began = time.perf_counter()
    mean = Model(*json.loads(line)).mean(method="splitting")
    print(json.dumps([time.perf_counter() - began, mean.high / mean.value, str(mean.value)]), flush=True)
"""


def out_of_reach():
    section("Splitting at N = 900, on all cores, in turn with 0.3.0")
    slowest = []
    with source_of("0.3.0") as release, _timer(ROOT) as ours, _timer(release) as theirs:
        for point in HARD:
            (seconds, factor, mean), (before, old_factor, _) = ours(point), theirs(point)
            detail = f"{mean} sweeps in {seconds:.1f} s; it was {old_factor:.2f}× in {before:.1f} s"
            figure(
                "p = {}, c = {}: the interval's factor".format(*point), factor, "×", at_most=3, detail=detail
            )
            slowest.append((seconds, before))
    now, before = np.max(slowest, axis=0)
    figure("the slowest, against that of 0.3.0", now / before, "×", at_most=1 / 3, detail=f"{now:.1f} s")


@contextmanager
def _timer(checkout):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", _TIMING], cwd=checkout, **pipes) as process:

        def time_at(point):
            print(json.dumps(point), file=process.stdin, flush=True)
            return json.loads(process.stdout.readline())

        for p in (0.4, 0.6):  # so that it has compiled
            time_at((p, 4, 20))
        yield time_at
