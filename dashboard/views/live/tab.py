"""The Live tab: says what is to be played, and computes the batches and maps that the page asks for."""

import secrets
from collections.abc import Mapping
from functools import partial
from typing import Any

from dashboard import words
from dashboard.fields import for_the_player
from dashboard.figures import leaders
from dashboard.figures.points import even_three
from dashboard.figures.triangle_map import TriangleMap, triangle_map
from dashboard.jobs import warmup
from dashboard.jobs.pool import QUICK
from dashboard.jobs.shared import RESULTS
from dashboard.protocol import actions
from dashboard.protocol.messages import End, Side
from dashboard.render.drawing.ternary import to_shares
from dashboard.state import overlay_of, settings_of
from dashboard.views.context import Context
from dashboard.views.live.frames import Ask, answer
from dashboard.views.live.network_picture import show_network
from dashboard.views.live.time_left import TimeLeft
from dashboard.views.live.times import TimesPane
from engine.backends import Offer, backend_for
from engine.chain.setting import Setting
from engine.triangle.geometry import nearest_counts
from engine.util.errors import InputError, whole_number


class LiveTab:
    def __init__(self, context: Context) -> None:
        self._context, self.times = context, TimesPane(context)
        self._described: object = None  # the values that have these settings
        self._settings: tuple[Setting, ...] = ()
        self._time_left = TimeLeft(context)
        self._asks: dict[int, tuple[str, Ask]] = {}  # the latest of each population, with its name
        self.ended: tuple[Ask, End] | None = None  # the latest batch that ended a run
        self._maps: dict[int, TriangleMap] = {}  # those on screen, by side
        context.on(actions.GetFrames, self._ask)
        context.on(actions.StartAt, self._start_at)
        context.on(actions.NewSeed, lambda action: context.change(seed=1 + secrets.randbelow(999_999)))

    def refresh(self) -> bool:
        values = self._context.values
        if values is not self._described:
            self._described, self._settings = values, settings_of(values)
            self._describe(values)
        if show_network(self._context, self._settings[0]) and warmup.ready("watching", self._settings[0]):
            self._answer()
            if warmup.ready("explaining"):
                self._map(values)
            self._time_left.refresh()
        return self.times.refresh()

    def _describe(self, values: Mapping[str, Any]) -> None:
        outbox, versus, first, last = (
            self._context.outbox,
            values["versus"],
            self._settings[0],
            self._settings[-1],
        )
        sides: list[Side] = [
            {
                "setting": for_the_player(setting, values),
                "counts": setting.start,
                "mirrored": side == 1 and versus == "p",
            }
            for side, setting in enumerate(self._settings)
        ]
        outbox.show(scene={"seed": values["seed"], "sides": sides})
        outbox.text(setting=words.label(first), contrast=words.contrast(first, versus))
        if values["compare"]:
            outbox.text(setting2=words.label(last), contrast2=words.contrast(last, versus))
            outbox.text(crowd=words.crowd(first, versus), crowd2=words.crowd(last, versus))
        outbox.flags(opinions=min(first.c, 4), side=0 if first.p == 0.5 else 1 if first.p > 0.5 else -1)
        if overlay_of(values) == "leaders" and not backend_for(first).why_not(Offer.MAP):
            picture = leaders.picture(first)
            outbox.show(drawings={"leaders": picture.for_the_page()})
            outbox.text(leaders=picture.note)

    def _ask(self, action: actions.GetFrames) -> None:
        side = whole_number("side", action.side, 0, 1)
        self._asks[side] = action.name[:20], Ask.of(action, owner=(id(self), side))

    def _answer(self) -> None:
        for side, (name, ask) in list(self._asks.items()):
            if ask.setting.network not in (None, self._settings[0].network):
                continue  # the page is about to hear that it is on another
            first = "watching" if len(ask.setting.living) > 2 else "explaining"
            if not warmup.ready("sampling" if ask.skip else first, ask.setting):
                continue
            if (found := RESULTS.get(ask)) is None:
                job = self._context.jobs.share(ask, partial(answer, ask), QUICK)
                if not job.done:
                    continue
                found = job.result
                self._context.outbox.note([job.error] if job.error else [])
            del self._asks[side]
            if found is not None:
                self._context.outbox.tell(batches={name: found.batch})
                self.ended = self.ended if found.ended is None else (ask, found.ended)

    def _map(self, values: Mapping[str, Any]) -> None:
        for side, setting in enumerate(self._settings[: 1 + values["underlay"]]):
            if backend_for(setting).why_not(Offer.MAP):
                self._maps.pop(side, None)
                continue
            key = (even_three(setting), overlay_of(values))
            job = self._context.jobs.share(("map", *key), partial(triangle_map, *key), QUICK)
            if job.error:
                self._context.outbox.show(note=job.error)
            elif job.done and job.result is not self._maps.get(side):
                self._maps[side] = job.result
                self._context.outbox.show(maps={str(side): job.result.encoded})

    def _start_at(self, action: actions.StartAt) -> None:
        context, x, y = self._context, action.x, action.y
        if not (abs(x) < 2 and abs(y) < 2) or (shares := to_shares(x, y)).min() < -0.02:
            return
        if context.state.c != 3:
            raise InputError("A click sets the start only for c = 3. For any c, type the counts under Start.")
        context.change(start=nearest_counts(shares, context.state.N).tolist())
        context.outbox.tell(restart=True)
