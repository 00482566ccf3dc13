"""What a view is given, and what it offers."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

from bokeh.models import Column

from dashboard.page.bridge import Bridge
from dashboard.state import State
from dashboard.work.pool import Jobs

Action = Callable[[dict[str, Any]], None]
"""Takes the browser's message, in which nothing can be trusted."""


@dataclass
class Context:
    """`veiled` holds results back while a lesson waits for a prediction."""

    state: State
    bridge: Bridge
    jobs: Jobs
    calm: bool = False  # the user asked their system for reduced motion
    veiled: bool = False
    restarts: int = 0  # raised to take the watched run back to its first step

    def change(self, **values: object) -> None:
        self.bridge.note(self.state.change(values))


class Tab(Protocol):
    slots: dict[str, Column]
    actions: dict[str, Action]

    async def refresh(self) -> bool:
        """Bring the view up to date with the state. Returns whether it is in motion."""


def empty_slot() -> Column:
    """The place of one plot in the page."""
    return Column(sizing_mode="stretch_both")
