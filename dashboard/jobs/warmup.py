"""Get the kernels ready once for the whole server, stage by stage, without blocking any page."""

import gc
import threading

from dashboard import failures
from dashboard.jobs import memory
from engine.backends import backend_for
from engine.chain.setting import Setting
from engine.warmup import STAGES

_READY = {stage: threading.Event() for stage in STAGES}
_begun = threading.Lock()
_wanted: set[str] = set()  # the stages that some visitor's setting needs, which go first
visited = threading.Event()
"""Set before the first tab is made."""


def begin() -> None:
    if _begun.acquire(blocking=False):
        threading.Thread(target=_warm, name="plurality-warmup", daemon=True).start()


def ready(stage: str = "solving", *settings: Setting) -> bool:
    """Nothing may call a kernel before this, or it would wait for the compiler."""
    own = [name for setting in settings for name in backend_for(setting).stages]
    _wanted.update(own)
    return all(_READY[name].is_set() for name in (stage, *own))


def awaited(*settings: Setting) -> str:
    """The first stage that is not ready for these settings, or '' once all are."""
    return next((stage for stage in STAGES if not ready(stage, *settings)), "")


def wait() -> None:
    begin()
    for ready in _READY.values():
        ready.wait()


def _warm() -> None:
    _settle()
    while left := [stage for stage in STAGES if not _READY[stage].is_set()]:
        stage = min(left, key=lambda stage: stage not in ("watching", "explaining") and stage not in _wanted)
        try:
            STAGES[stage]()
        except Exception as error:  # what needs the stage then fails too, and tells its user
            failures.log_once("Warming up failed", error)
        _settle()
        _READY[stage].set()
    gc.collect()
    memory.release()


def _settle() -> None:
    """Bokeh runs a full collection for closed tabs: keep the long-lived objects out of it.

    Not once there has been a tab, which would then never be freed.
    """
    if visited.is_set():
        return
    gc.collect()
    if not visited.is_set():  # one may have come meanwhile
        gc.freeze()
