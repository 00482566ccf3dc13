"""Plays the watched runs. It knows no plots, and does its work on the frame thread."""

import time
from collections import deque
from dataclasses import dataclass, field

from dashboard.live.trail import Trail, thinned
from dashboard.state import SPEEDS, State
from engine.population import Population, Step, Trap
from engine.setting import Setting
from engine.tasks import finish

HOLD = 2.5  # seconds on the consensus before the next run
_EARLIER = 6
_SHOW_STEPS_UP_TO = 2  # the speeds at which single steps can be followed


@dataclass
class Watched:
    """`mixed` means that p changed on the way, so the run belongs to no one setting."""

    population: Population
    trail: Trail
    earlier: deque[list[tuple[float, ...]]] = field(default_factory=lambda: deque(maxlen=_EARLIER))
    mixed: bool = False
    skipped: bool = False
    step: Step | None = None
    trap: Trap | None = None

    def advance(self, steps: int) -> None:
        """Record about sixty points each time the run doubles in length, and at least one a frame."""
        population, N = self.population, self.population.N
        while steps > 0 and population.winner is None:
            piece = min(steps, max(N, population.steps))
            spacing = max(1, N // 60, population.steps // 60)
            for step, *counts in population.advance(piece, -(-piece // spacing)).tolist():
                self.trail.add(step, counts)
            steps -= piece


class Player:
    def __init__(self, state: State) -> None:
        self._state = state
        self.watched: list[Watched] = []
        self.number = 0
        self.steps_asked = 0
        self.skip_asked = False
        self._key: object = None
        self._owed = self._held = self._last = self._trap_checked = 0.0

    def frame(self, restarts: int, draws: int) -> None:
        """Catch up with the settings and the clock, computing at most about `draws` random draws."""
        state, now = self._state, time.monotonic()
        elapsed, self._last = min(0.5, now - self._last), now
        settings = [setting for setting in (state.setting, state.rival) if setting is not None]
        if self._key != (
            key := (restarts, state.seed, state.versus * state.compare, [s.start for s in settings])
        ):
            self._key, self.watched, elapsed = key, [], 0.0
            self._begin(settings, 0)
        elif self.watched[0].population.p != state.p and any(
            w.population.winner is not None for w in self.watched
        ):
            self.watched = []  # a finished run cannot take up the new p
            self._begin(settings, self.number + 1)
        for watched, setting in zip(self.watched, settings, strict=True):
            if watched.population.p != setting.p:
                watched.population.p, watched.mixed = setting.p, watched.population.steps > 0
                watched.earlier.clear()
                self._trap_checked = 0.0
        if all(watched.population.winner is not None for watched in self.watched):
            self._held += elapsed * state.playing
            if self._held > HOLD or self.steps_asked:
                self._begin(settings, self.number + 1)
        else:
            self._play(elapsed, draws)
        self.steps_asked, self.skip_asked = 0, False
        if now - self._trap_checked > 0.3:
            self._trap_checked = now
            for watched in self.watched:
                watched.trap = watched.population.trap()

    def _begin(self, settings: list[Setting], number: int) -> None:
        before, self.watched = self.watched, []
        self.number, self._owed, self._held, self._trap_checked = number, 0.0, 0.0, 0.0
        for side, setting in enumerate(settings):
            watched = Watched(
                Population(setting, self._state.seed, 2 * number + side), Trail(list(setting.start))
            )
            if before and not before[side].mixed:
                rows = before[side].trail.rows
                watched.earlier.extend([*before[side].earlier, thinned(rows, 1 + len(rows) // 250)])
            self.watched.append(watched)

    def _play(self, elapsed: float, draws: int) -> None:
        state, speed = self._state, SPEEDS[self._state.speed - 1]
        if state.playing and elapsed > 0:
            rate = max(speed.agents, speed.sweeps * state.N)
            self._owed = min(self._owed + rate * elapsed, draws / (state.c + 3) / len(self.watched))
        steps, self._owed = int(self._owed) + self.steps_asked, self._owed % 1
        for watched in self.watched:
            if steps:
                watched.advance(steps)
                slow = self.steps_asked or state.speed <= _SHOW_STEPS_UP_TO
                watched.step = watched.population.last_step() if slow else None
            if self.skip_asked and watched.population.winner is None:
                finish(watched.population.skip())
                watched.skipped, watched.step = watched.population.winner is not None, None
                watched.trail.hand_over(watched.population.counts.tolist())
