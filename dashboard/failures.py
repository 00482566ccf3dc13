"""Faults that are ours, not the user's."""

import logging
import traceback

_log = logging.getLogger("plurality")
_logged: dict[object, BaseException | None] = {}


def log_once(what: str, error: Exception) -> None:
    """A fault that recurs with each message of each tab would bury its own cause."""
    places = tuple((frame.f_code, line) for frame, line in traceback.walk_tb(error.__traceback__))
    if _logged.setdefault(key := (type(error), places[-1:]), error) is error:  # atomic, so for any thread
        _logged[key] = None
        _log.error("%s. This is logged only once.", what, exc_info=error)
