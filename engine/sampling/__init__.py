"""Exact sampling of runs: `sampler` drives it, and `run` picks a method as each run goes."""
