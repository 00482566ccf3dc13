"""How kernels are compiled and cached.

Every kernel is serial and releases the GIL, so any number of threads may call it. Callers allocate
and kernels only loop, which lets numba drop reference counting: its atomic updates on shared tables
would otherwise make threads fight over one cache line.

numba checks only a kernel's own file for edits, not the files of what it calls. The cache folder is
therefore named after every file that the kernel could call into.
"""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])

_ENGINE = Path(__file__).parent
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False}


def kernel(function: F) -> F:
    """Compile a function that Python calls, and keep the result on disk where that is possible."""
    folder = cache_folder(Path(function.__code__.co_filename).parent)
    if folder is None:
        return cast(F, numba.njit(**_OPTIONS)(function))
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        return cast(F, numba.njit(cache=True, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = previous


def helper(function: F) -> F:
    """Compile a function that kernels call."""
    return cast(F, numba.njit(**_OPTIONS)(function))


def inline(function: F) -> F:
    """Compile a small function into each of its callers."""
    return cast(F, numba.njit(forceinline=True, **_OPTIONS)(function))


@cache
def cache_folder(package: Path) -> Path | None:
    """The writable folder for the kernels of one package, or None if there is none."""
    sources = {*_ENGINE.glob("*.py"), *package.glob("*.py")}
    stamps = [(str(f), f.stat().st_mtime_ns) for f in sorted(sources) if b"engine.jit" in f.read_bytes()]
    name = hashlib.sha256(repr((stamps, sys.version, numba.__version__)).encode()).hexdigest()[:16]
    for root in _cache_roots():
        try:
            root.mkdir(mode=0o700, parents=True, exist_ok=True)
            # Cached kernels are code: never load them from a folder that belongs to someone else.
            if hasattr(os, "getuid") and root.stat().st_uid != os.getuid():
                continue
            (root / name).mkdir(exist_ok=True)
            tempfile.TemporaryFile(dir=root / name).close()
        except OSError:
            continue
        return root / name
    return None


def _cache_roots() -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen) / "plurality"
    yield Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")) / "plurality"
    try:
        yield Path(tempfile.gettempdir()) / f"plurality-{os.getuid() if hasattr(os, 'getuid') else 0}"
    except OSError:
        return
