"""Being told to stop."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

# A scheduler's time limit, a closed terminal, and a limit on processor time.
_STOPS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGXCPU") if hasattr(signal, name)]


@contextmanager
def stopping_as_ctrl_c() -> Iterator[None]:
    """These signals raise KeyboardInterrupt meanwhile, unless the program or `nohup` has its own plans."""
    in_main = threading.current_thread() is threading.main_thread()
    taken = [stop for stop in _STOPS if in_main and signal.getsignal(stop) == signal.SIG_DFL]
    for stop in taken:
        signal.signal(stop, signal.default_int_handler)
    try:
        yield
    finally:
        for stop in taken:
            signal.signal(stop, signal.SIG_DFL)
