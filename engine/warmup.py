"""Compile every kernel, or load it from the cache, by using it once."""

import subprocess
import sys
from pathlib import Path

from engine.jit import cache_folder
from engine.model import Model
from engine.population import Population


def use_all_kernels() -> None:
    population = Population(Model(0.8, 3, 12), seed=1)
    population.trap()
    population.advance(1)
    Model(1e-9, 4, 8).sample(1, workers=1)
    small = Model(0.3, 3, 60)
    small.exact()
    small.cdf([100])
    small.distribution([0.1])


def fill_cache() -> None:
    """Compile in another process, so that the compiler does not hold this one's GIL for half a minute."""
    here = Path(__file__).parent
    folders = [cache_folder(package) for package in (here / "sampling", here / "exact")]
    stamps = [folder / "complete" for folder in folders if folder is not None]
    if all(stamp.exists() for stamp in stamps):
        return
    # The child must import this very copy of the engine, wherever it was started from.
    code = "import sys; sys.path.insert(0, sys.argv[1]); import engine.warmup as w; w.use_all_kernels()"
    if subprocess.run([sys.executable, "-c", code, str(here.parent)], check=False).returncode == 0:
        for stamp in stamps:
            stamp.touch()
