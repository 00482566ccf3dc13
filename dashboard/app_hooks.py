"""The server calls this when it starts, so the engine warms up before anyone arrives."""

from dashboard.work import warmup


def on_server_loaded(server_context: object) -> None:
    warmup.begin()
