"""What a view is given, and what it offers."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Protocol

from dashboard.page.outbox import Outbox
from dashboard.state import State
from dashboard.work.pool import Jobs

Message = dict[str, Any]
"""From the browser, so nothing in it can be trusted."""

Action = Callable[[Message], None]


@dataclass
class Context:
    state: State
    outbox: Outbox = field(default_factory=Outbox)
    jobs: Jobs = field(default_factory=Jobs)
    calm: bool = False  # the user asked their system for reduced motion
    frugal: bool = False  # many settings are being recorded, so slow solves are left out
    gap: float = 0.25  # seconds between two updates of something that is filling in: longer under load

    def change(self, **values: object) -> None:
        self.outbox.note(self.state.change(values))


class View(Protocol):
    actions: dict[str, Action]

    def refresh(self) -> bool:
        """Catch up with the state. Returns whether it has more to show later, its running jobs aside."""
