"""Splitting against the exact solver, and beyond it."""

import time

import numpy as np

from engine import Model
from tests.audit import audit as compare
from tests.audit import settings
from tests.benchmarks.report import figure, section

HARD = [(p, c, 900) for c in (6, 10) for p in (0.1, 0.37, 0.6, 0.7, 0.9, 0.99)]


def audit(count=210, sparse=False):
    section(f"Means against the exact solver, at {count} settings" + " with η < N" * sparse)
    held, off, plain = compare(
        settings(count, 1, {3: 450, 4: 120, 5: 70} if sparse else {3: 900, 4: 240, 5: 120}, sparse)
    )
    figure("splitting's interval holds the exact mean", 100 * held.mean(), "%", at_least=90)
    figure("its estimate is off by, at worst", off.max(), "×", at_most=3)
    shown = f"{np.isfinite(plain).sum()} are shown"
    figure("a plain interval that is shown holds it", 100 * np.nanmean(plain), "%", at_least=90, detail=shown)


def audit_with_few_heard():
    audit(60, sparse=True)


def out_of_reach():
    section("Splitting at N = 900, on one core")
    for point in HARD:
        began = time.process_time()
        mean = Model(*point).mean(method="splitting")
        seconds, name = time.process_time() - began, "p = {}, c = {}".format(*point)
        figure(
            f"{name}: the interval's factor",
            mean.high / mean.value,
            "×",
            at_most=3,
            detail=f"{mean.value} sweeps",
        )
        figure(f"{name}: time", seconds, "s", at_most=30)
