"""`panel serve` calls this when it starts."""

# This imports everything now: a module that one thread has half imported can break another that looks for it.
from dashboard.server.whole_page import prepare_to_serve


def on_server_loaded(server_context: object) -> None:
    prepare_to_serve()
