"""The Live tab: says what is to be played, and computes the stretches and maps that the page asks for."""

import secrets
from functools import partial

from dashboard.live import words
from dashboard.live.overlays import picture
from dashboard.live.stretches import Ask, stretch
from dashboard.live.times import TimesPane
from dashboard.page.view import Action, Context, Message
from dashboard.plots.triangle import to_shares
from dashboard.work import warmup
from dashboard.work.pool import QUICK
from engine.triangle.geometry import nearest_counts
from engine.util.errors import InputError, whole_number


class LiveTab:
    def __init__(self, context: Context) -> None:
        self._context, self.times = context, TimesPane(context)
        self._asks: dict[int, tuple[str, Ask]] = {}  # the latest of each population, with its name
        self.ended: tuple[Ask, float] | None = None  # the latest stretch that ended a run, and its log10 time
        self.actions: dict[str, Action] = {
            "stretch": self._ask,
            "start-at": self._start_at,
            "new-seed": lambda message: context.change(seed=1 + secrets.randbelow(999_999)),
            **self.times.actions,
        }

    def refresh(self) -> bool:
        state, outbox = self._context.state, self._context.outbox
        settings = state.settings
        sides = [
            {"start": setting.start, "eta": setting.eta, "mirrored": side == 1 and state.versus == "p"}
            for side, setting in enumerate(settings)
        ]
        outbox.show("scene", "scene", {"seed": state.seed, "sides": sides})
        for suffix, setting in zip(("", "2"), settings, strict=False):
            outbox.show("text", f"setting{suffix}", words.label(setting))
            outbox.show("text", f"contrast{suffix}", words.contrast(setting, state.versus))
        outbox.flags(opinions=min(state.c, 4), side=(state.p > 0.5) - (state.p < 0.5))
        if warmup.ready("watching", settings[0]):
            self._answer()
            self._map()
        return self.times.refresh()

    def _ask(self, message: Message) -> None:
        side = whole_number("side", message.get("side"), 0, 1)
        self._asks[side] = str(message.get("name"))[:20], Ask.of(message, owner=(id(self), side))

    def _answer(self) -> None:
        for side, (name, ask) in list(self._asks.items()):
            if not warmup.ready("sampling" if ask.skip else "watching", ask.setting):
                continue
            job = self._context.jobs.ask(ask, partial(stretch, ask), QUICK)
            if job.done:
                del self._asks[side]
                if job.error:
                    self._context.outbox.note([job.error])
                    continue
                self._context.outbox.once("stretch", name, job.result)
                if end := job.result["end"]:
                    self.ended = ask, end["log10"]

    def _map(self) -> None:
        state = self._context.state
        for side, setting in enumerate(state.settings[: 1 + state.underlay]):
            key = (setting.p, state.N, state.eta, state.overlay)
            job = self._context.jobs.ask(key, partial(picture, *key), QUICK)
            if job.error:
                self._context.outbox.show("note", "map", job.error)
            elif job.done:
                self._context.outbox.show("map", str(side), job.result)

    def _start_at(self, message: Message) -> None:
        context, x, y = self._context, message.get("x"), message.get("y")
        if not all(isinstance(value, int | float) and abs(value) < 2 for value in (x, y)):
            return
        if (shares := to_shares(x, y)).min() < -0.02:
            return
        if context.state.c != 3:
            raise InputError("A click sets the start only for c = 3. For any c, type the counts under Start.")
        context.change(start=nearest_counts(shares, context.state.N).tolist())
        context.outbox.once("restart", "restart", True)
