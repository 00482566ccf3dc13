"""A thread-safe store of recent results, bounded in bytes."""

import threading
import time
from collections import OrderedDict, deque
from collections.abc import Callable, Hashable
from dataclasses import is_dataclass
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import numpy as np

P = ParamSpec("P")
T = TypeVar("T")
BRIEF = 10.0  # seconds


class Cache:
    """Drops the least recently used entries once their arrays take more than `capacity` bytes."""

    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self.size = 0
        self._entries: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._expiring: deque[tuple[float, Hashable]] = deque()
        self._lock = threading.Lock()

    def get(self, key: Hashable) -> Any:
        """The stored value, or None."""
        with self._lock:
            if key not in self._entries:
                return None
            self._entries.move_to_end(key)
            return self._entries[key][0]

    def put(self, key: Hashable, value: object, briefly: bool = False) -> None:
        """What is kept `briefly` goes after some seconds, so that a stream of it cannot push out the rest."""
        size, now = 1000 + _bytes_in(value), time.monotonic()
        with self._lock:
            while self._expiring and self._expiring[0][0] < now:
                self.size -= self._entries.pop(self._expiring.popleft()[1], (None, 0))[1]
            if size > self.capacity or key in self._entries:
                return
            self._entries[key] = (value, size)
            self.size += size
            if briefly:
                self._expiring.append((now + BRIEF, key))
            while self.size > self.capacity:
                self.size -= self._entries.popitem(last=False)[1][1]

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()
            self._expiring.clear()
            self.size = 0

    def memoize(self, function: Callable[P, T]) -> Callable[P, T]:
        """Remember a function of hashable arguments. Callers must not change what it returns."""

        @wraps(function)
        def remembered(*args: P.args, **kwargs: P.kwargs) -> T:
            key = (function, args, tuple(kwargs.items()))
            value: T | None = self.get(key)
            if value is None:
                value = function(*args, **kwargs)
                self.put(key, value)
            return value

        return remembered


def _bytes_in(value: object) -> int:
    if isinstance(value, np.ndarray):
        return value.nbytes
    if isinstance(value, tuple | list):
        return sum(map(_bytes_in, value))
    if isinstance(value, dict):
        return sum(map(_bytes_in, value.values()))
    if isinstance(value, str):
        return 50 + len(value)
    return _bytes_in(vars(value)) if is_dataclass(value) else 32


TABLES = Cache(96 * 2**20)
"""Every lookup table of the engine, shared by all threads."""
