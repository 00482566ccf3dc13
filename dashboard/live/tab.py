"""The Live tab: has the player make a frame, and hands it to the views."""

import asyncio
import secrets
from typing import Any

from bokeh.events import Tap

from dashboard.live import words
from dashboard.live.ecdf_plot import EcdfPlot
from dashboard.live.overlays import Overlays, Picture, RegionsView, picture
from dashboard.live.player import Player, Watched
from dashboard.live.run_view import Feed, SharesView, TrajectoryView
from dashboard.live.times import TimesPane
from dashboard.page.view import Action, Context, empty_slot
from dashboard.plots.palette import ACCENT, SECOND
from dashboard.plots.triangle import to_shares
from dashboard.work.pacing import FRAME_THREAD, PACER
from engine.geometry import nearest_counts

_SLOTS = ("trajectory", "shares", "regions", "ecdf", "trajectory2", "shares2")


class Side:
    """The views of one of the two populations."""

    def __init__(self, suffix: str, colour: str) -> None:
        self.suffix = suffix
        self.feed, self.overlays = Feed(suffix), Overlays(suffix)
        self.trajectory, self.shares = TrajectoryView(self.feed, self.overlays, colour), SharesView(self.feed)
        self.trajectory.frame.labels.name = f"ticks{suffix}"
        self.mapped: object = None

    def show(self, watched: Watched, underlay: bool, span: tuple[float, float]) -> None:
        self.feed.show(watched, span)
        self.shares.show(watched)
        self.trajectory.frame.name_corners(watched.trail.holders)
        self.trajectory.lay_under(underlay)


class LiveTab:
    def __init__(self, context: Context) -> None:
        self._context, self._player = context, Player(context.state)
        self._times = TimesPane(context)
        self._sides: list[Side] = []
        self._announced: object = None
        self.slots = {name: empty_slot() for name in _SLOTS}
        self.actions: dict[str, Action] = {
            "step": self._step,
            "skip": self._skip,
            "reset": self._reset,
            "new-seed": lambda message: context.change(seed=1 + secrets.randbelow(999_999)),
            **self._times.actions,
        }

    def build(self) -> None:
        """Make the plots that are needed and not there yet."""
        while len(self._sides) < 1 + self._context.state.compare:
            with self.slots["ecdf"].document.models.freeze():  # one walk of the document, not four
                side = Side("2", SECOND) if self._sides else Side("", ACCENT)
                plots = {
                    f"trajectory{side.suffix}": side.trajectory.plot,
                    f"shares{side.suffix}": side.shares.plot,
                }
                if not self._sides:
                    self._regions, self._ecdf = (
                        RegionsView(side.overlays, side.feed.now),
                        EcdfPlot(side.feed.lately),
                    )
                    plots |= {"regions": self._regions.plot, "ecdf": self._ecdf.plot}
                    side.trajectory.plot.on_event(Tap, self._start_at)
                for name, plot in plots.items():
                    self.slots[name].children = [plot]
            self._sides.append(side)

    async def refresh(self) -> bool:
        state = self._context.state
        self.build()
        pictures = await asyncio.get_running_loop().run_in_executor(FRAME_THREAD, self._compute)
        self._times.refresh(self._ecdf)
        for side, (layers, top) in pictures.items():
            side.overlays.show(layers)
            if not side.suffix:
                self._context.bridge.text(top_rate=f"{top:.2f}")
        for side, watched in zip(self._sides, self._player.watched, strict=False):
            side.show(watched, state.underlay, self._ecdf.span)
        self._describe()
        return bool(state.playing)

    def _compute(self) -> dict[Side, tuple[Picture, float]]:
        """Runs on the frame thread. The state cannot change meanwhile, since the frame holds the lock."""
        state, pictures = self._context.state, {}
        self._player.frame(self._context.restarts, PACER.draws_per_frame)
        for side, watched in zip(self._sides, self._player.watched, strict=False):
            key = (watched.population.p, state.N, state.overlay)
            if side.mapped != key and (state.underlay or not side.suffix):
                side.mapped, pictures[side] = key, picture(*key)
        return pictures

    def _describe(self) -> None:
        state, bridge = self._context.state, self._context.bridge
        kinds, sentences = [], []
        for side, watched, setting in zip(
            self._sides, self._player.watched, (state.setting, state.rival), strict=False
        ):
            kind, sentence = words.status(watched, brief=state.compare)
            now = watched.population.time
            sweep = f"{now.sweeps:,.2f}" if now.log10 < 6 else str(now)
            slots = {"sweep": sweep, "status": sentence, "setting": words.label(setting or state.setting)}
            bridge.text(**{name + side.suffix: text for name, text in slots.items()})
            bridge.flags(**{"status" + side.suffix: kind})
            kinds.append(kind)
            sentences.append(sentence)
        watched = self._player.watched[0]
        holders = watched.trail.holders if state.c > 3 else (0, 1, 2)
        self._regions.frame.name_corners(holders)
        bridge.text(move_from=str(holders[0] + 1), move_to=str(holders[1] + 1))
        step, population = watched.step, watched.population
        bridge.show("agents", "opinions", (population.opinions + ord("a")).tobytes().decode())
        bridge.show("agents", "c", state.c)
        bridge.show(
            "agents",
            "step",
            step and {"agent": step.agent, "links": step.links.tolist()},
        )
        bridge.text(tally=words.tally(step) if step else "", number=str(self._player.number + 1))
        bridge.flags(
            stepping=step is not None, opinions=min(state.c, 4), side=(state.p > 0.5) - (state.p < 0.5)
        )
        # A screen reader hears of each turn of events once, and of steps only when they are asked for.
        heard = words.tally(step) if step and not state.playing else ""
        if self._announced != (kinds, heard):
            self._announced = (kinds, heard)
            bridge.text(announcement=" ".join([heard, *sentences]))

    def _step(self, message: dict[str, Any]) -> None:
        self._context.state.playing = False
        self._player.steps_asked += 1

    def _skip(self, message: dict[str, Any]) -> None:
        self._player.skip_asked = True
        stuck = [w.trap.until for w in self._player.watched if w.trap and w.trap.wait.never]
        self._context.bridge.note([f"There is no consensus to skip to: {reason}." for reason in stuck[:1]])

    def _reset(self, message: dict[str, Any]) -> None:
        self._context.restarts += 1

    def _start_at(self, event: Tap) -> None:
        context = self._context
        if not all(isinstance(v, int | float) and abs(v) < 2 for v in (event.x, event.y)):
            return
        if (shares := to_shares(event.x, event.y)).min() < -0.02:
            return
        if context.state.c != 3:
            context.bridge.note(
                ["A click sets the start only for c = 3. For any c, type the counts under Start."]
            )
            return
        context.change(start=",".join(map(str, nearest_counts(shares, context.state.N))))
        context.restarts += 1
