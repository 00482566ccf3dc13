"""Get the kernels ready once for the whole server, without blocking any page."""

import gc
import logging
import sys
import threading

from engine.warmup import fill_cache, use_all_kernels

READY = threading.Event()
_once = threading.Lock()


def begin() -> None:
    if _once.acquire(blocking=False):
        # The server gives up the GIL at every socket write, and by default may wait 5 ms to get it back.
        sys.setswitchinterval(0.0005)
        threading.Thread(target=_warm, name="plurality-warmup", daemon=True).start()


def _warm() -> None:
    try:
        fill_cache()
        use_all_kernels()
    except Exception:
        logging.getLogger(__name__).exception("Warming up failed")
    # Bokeh runs a full collection for each closed tab. Keep the long-lived objects out of those.
    gc.collect()
    gc.freeze()
    READY.set()
