"""The server calls this when it starts, so the engine warms up before anyone arrives."""

# Import everything now: a module that one thread has half imported can break another that looks for it.
import dashboard.session  # noqa: F401
from dashboard.work import warmup


def on_server_loaded(server_context: object) -> None:
    warmup.begin()
