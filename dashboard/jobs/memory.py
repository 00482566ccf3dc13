"""Give freed memory back to the system.

glibc keeps what a thread has freed, so one large solve would leave the server that much larger for good.
"""

import ctypes
import sys

_trim = getattr(ctypes.CDLL(None), "malloc_trim", None) if sys.platform == "linux" else None


def release() -> None:
    if _trim is not None:
        _trim(0)
