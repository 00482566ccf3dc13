"""How kernels are compiled.

Every kernel is serial and releases the GIL, so any number of threads may call it. Callers allocate
and kernels only loop, which lets numba drop reference counting: its atomic updates on shared tables
would otherwise make threads fight over one cache line.

The cache only saves time. A kernel whose files are damaged is compiled again, and one whose files
cannot be written runs from memory.
"""

import pkgutil
import threading
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import overload, register_jitable

from engine.util.kernel_cache import cache_folder, discard, intact, seal, warn_uncached

F = TypeVar("F", bound=Callable[..., Any])


def _no_reference_counts() -> dict[str, bool]:
    """numba has no public switch for this. Without it kernels give the same results, more slowly."""
    try:
        pkgutil.resolve_name("numba.core.options:DefaultOptions._nrt")
    except (ImportError, AttributeError):
        return {}
    return {"_nrt": False}


_OPTIONS = {"nogil": True, "error_model": "numpy", **_no_reference_counts()}
_LOADING = threading.RLock()


def kernel(function: F) -> F:
    """Compile a function that Python calls, and keep the result on disk where that is possible."""
    compiled: Any = None

    @wraps(function)
    def call(*arguments: Any) -> Any:
        nonlocal compiled
        if compiled is not None:
            try:
                return compiled(*arguments)
            except Exception as error:  # new argument types meet the cache again
                if _types(arguments) in compiled.signatures and not isinstance(error, OSError):
                    raise
        with _LOADING:
            if compiled is None or _types(arguments) not in compiled.signatures:
                compiled = _load(function, _types(arguments))
        return compiled(*arguments)

    overload(call, jit_options=_OPTIONS, strict=False)(lambda *types: function)  # for other kernels
    return cast(F, call)


def helper(function: F) -> F:
    """Compile a function that only kernels call. With no way in from Python, it compiles much sooner."""
    return cast(F, register_jitable(**_OPTIONS)(function))


def inline(function: F) -> F:
    """Compile a small function into each of its callers."""
    return cast(F, register_jitable(forceinline=True, **_OPTIONS)(function))


def uncached(function: Callable[..., Any]) -> Any:
    """Compile a function for Python to call, and keep nothing on disk."""
    return numba.njit(**_OPTIONS)(function)


def _types(arguments: tuple[Any, ...]) -> tuple[Any, ...]:
    return tuple(map(numba.typeof, arguments))


def _load(function: Callable[..., Any], types: tuple[Any, ...]) -> Any:
    """The function, from the cache or else compiled for it. Failing both, it compiles when called."""
    source = Path(function.__code__.co_filename)
    if (folder := cache_folder(source.parent)) is None:
        return uncached(function)
    place = folder / f"{source.stem}.{function.__name__}"
    for retry in (False, True):
        compiled = None
        try:
            if retry or not intact(place):
                discard(place)
            compiled = _cached_in(place, function)
            compiled.compile(types)
            seal(place)
            return compiled
        except numba.NumbaError:
            raise
        except OSError as error:
            warn_uncached(f"{folder.parent.parent}: {error.strerror or error}")
            return compiled if compiled is not None and compiled.signatures else uncached(function)
        except Exception:  # unpickling a damaged file can raise anything; any other error comes again below
            continue
    return uncached(function)


def _cached_in(place: Path, function: Callable[..., Any]) -> Any:
    place.mkdir(parents=True, exist_ok=True)
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(place)
    try:
        compiled = numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # numba found nowhere to write
        compiled = None
    finally:
        numba.config.CACHE_DIR = previous
    # numba falls back on folders of its own, where it would miss edits to what the kernel calls.
    if compiled is None or place not in Path(compiled.stats.cache_path).parents:
        raise OSError("it cannot be written")
    return compiled
