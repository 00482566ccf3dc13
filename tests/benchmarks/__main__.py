"""`make bench`, or `python -m tests.benchmarks GROUP…`. Run it on a quiet machine."""

import sys

from engine.warmup import use_all_kernels
from tests.benchmarks import (
    classroom,
    means,
    memory,
    network_page,
    networks,
    page,
    plain_app,
    report,
    sampling,
    sweeps,
    variants,
)

GROUPS = {
    "sampler": (
        sampling.against_the_literal_simulator,
        sampling.two_workers,
        sampling.advancing_by_sweeps,
        sampling.the_sliders_range,
        sampling.growth_with_size,
    ),
    "reach": (sampling.with_few_heard, sampling.the_sliders_with_few_heard, means.audit_with_few_heard),
    "networks": (networks.against_a_plain_loop, networks.growth, networks.loading),
    "variants": (variants.against_a_literal_loop, variants.the_sliders_range, variants.against_graph_tool),
    "exact": (sampling.exact_solver,),
    "means": (means.audit, means.out_of_reach),
    "sweep": (sweeps.throughput, sweeps.scaling),
    "page": (
        page.one_tab,
        page.two_crowds,
        page.saving,
        page.slow_connection,
        page.first_runs,
        plain_app.updates,
    ),
    "network-page": (network_page.drawing, network_page.first_runs, classroom.in_echo_chambers),
    "theory": (page.the_two_laws,),
    "classroom": (classroom.cost_of_a_tab, classroom.large_class, *[classroom.students] * 3),
    "host": (page.cold_start, memory.a_small_host),
    "memory": (memory.playing, memory.closing),
}

chosen = sys.argv[1:] or [name for name in GROUPS if name != "memory"]
if unknown := set(chosen) - set(GROUPS):
    sys.exit(f"The groups are {', '.join(GROUPS)}, not {', '.join(unknown)}.")
use_all_kernels()
for name in chosen:
    for benchmark in GROUPS[name]:
        benchmark()
sys.exit(f"\nMissed: {'; '.join(report.missed)}" if report.missed else 0)
