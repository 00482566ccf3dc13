"""What a view is given, and what it offers."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, Protocol, TypeVar

import param

from dashboard.jobs.pool import Jobs
from dashboard.own_networks import OwnNetworks
from dashboard.protocol import actions
from dashboard.protocol.downloads import Downloads
from dashboard.protocol.outbox import Outbox
from dashboard.state import SETTABLE, State

A = TypeVar("A")


@dataclass
class Context:
    """`values` is a plain copy of the state, which is far quicker to read. Each change makes a new one."""

    state: State
    jobs: Jobs = field(default_factory=Jobs)
    networks: OwnNetworks = field(default_factory=OwnNetworks)
    calm: bool = False  # the user asked their system for reduced motion
    frugal: bool = False  # many settings are being recorded, so slow solves are left out
    audience: Hashable = None  # the same for all who follow a teacher at one step
    projected: bool = False  # it is the teacher's, which a whole class is looking at
    gap: float = 0.25  # seconds between two updates of something that is filling in: longer under load

    def __post_init__(self) -> None:
        self.values = self.state.values()
        self.state.param.watch(self._copy_changes, list(SETTABLE))
        self.outbox = Outbox()
        self.downloads = Downloads(self.outbox)
        self._handlers: defaultdict[type, list[Callable[[Any], object]]] = defaultdict(list)
        self.on(actions.NextPart, self.downloads.next_part)
        self.on(actions.CancelDownloads, self.downloads.cancel)

    def on(self, kind: type[A], handle: Callable[[A], object]) -> None:
        self._handlers[kind].append(handle)

    def handle(self, action: object) -> None:
        for handle in self._handlers[type(action)]:
            handle(action)

    def change(self, **values: object) -> None:
        self.outbox.note(self.state.change(values))

    def _copy_changes(self, *events: param.parameterized.Event) -> None:
        self.values = self.values | {event.name: event.new for event in events}


class View(Protocol):
    def refresh(self) -> bool:
        """Catch up with the state. Returns whether it has more to show later, its running jobs aside."""
