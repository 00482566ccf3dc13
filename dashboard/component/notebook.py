"""Prepares a notebook for Bokeh and Panel, with their scripts inside it so that it needs no network.

The scripts are stored in the output of one cell, and a tab that is reloaded gets them from there. So they
must be published again when that output goes, or every figure and dashboard would then stay blank.
"""

import threading
from functools import cache
from typing import Any

from engine.util.console import in_notebook


class _Scripts:
    def __init__(self) -> None:
        from IPython import get_ipython

        self._shell: Any = get_ipython()
        self._cell: str | None = None  # whose output holds them, where the notebook names its cells
        self._tabs: set[str | None] = set()  # that have been sent them
        self._note_published()
        self._shell.events.register("pre_run_cell", self._before_cell)

    def send_to_new_tab(self) -> None:
        """Their output may have been cleared, or never saved, before this browser tab was loaded."""
        if self._tab() not in self._tabs and self._request()["header"].get("msg_type") == "execute_request":
            self._publish()

    def _before_cell(self, info: object) -> None:
        about = self._request()["metadata"]
        if self._cell and self._cell in (about.get("cellId"), *about.get("deletedCells", ())):
            self._publish()

    def _publish(self) -> None:
        from panel.io.notebook import load_notebook

        load_notebook(inline=True)
        self._note_published()

    def _note_published(self) -> None:
        self._cell = self._request()["metadata"].get("cellId")
        self._tabs.add(self._tab())

    def _tab(self) -> str | None:
        """Jupyter names a new session each time that a browser tab is loaded."""
        return self._request()["header"].get("session")

    def _request(self) -> dict[str, dict[str, Any]]:
        """The message of Jupyter's that the kernel is answering."""
        return {"header": {}, "metadata": {}} | getattr(self._shell, "parent_header", {})


@cache
def _send_one_message_at_a_time() -> None:
    """Panel sends a message in several parts, and a page that gets those of two mixed up stops updating.

    Two threads send at once where Jupyter hears the page beside a running cell, as JupyterLab 4.6 does.
    """
    from panel.io import notebook

    lock, send = threading.RLock(), notebook.send

    def send_whole(comm: Any, msg: Any) -> None:
        with lock:
            send(comm, msg)

    notebook.send = send_whole


_scripts: _Scripts | None = None


def load_scripts(extension: Any, *backends: str, **options: Any) -> None:
    """Call `pn.extension` or `hv.extension` in a notebook, unless its user has."""
    global _scripts
    if not in_notebook():
        return
    _send_one_message_at_a_time()
    if _scripts is not None:
        _scripts.send_to_new_tab()
    if not extension._loaded:
        extension(*backends, inline=True, **options)
        _scripts = _scripts or _Scripts()
