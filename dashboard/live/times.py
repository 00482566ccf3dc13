"""The consensus-time pane: what is collected and solved for it, and what it says."""

import io
import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from dashboard.live import words
from dashboard.live.collector import Collected, Collector
from dashboard.live.ecdf_plot import Curve, EcdfPlot
from dashboard.page.view import Context
from dashboard.plots.palette import ACCENT, DASHES, MUTED, SECOND, SERIES, WATCHED
from dashboard.work import shared
from dashboard.work.pacing import PACER
from dashboard.work.pool import Work
from engine.samples import Samples, writing_csv
from engine.setting import Setting
from engine.statistics import ecdf_band, share_by
from engine.times import Time

MAX_PINS = 4
_EXACT = "#b9b0e6"


class TimesPane:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._collectors: list[Collector] = []
        self._pins: list[Curve] = []
        self._exports: list[Samples] = []
        self._key: object = None
        self._shown: object = None
        self.actions = {"pin": self._pin, "unpin": self._unpin, "download-runs": self._download}

    def refresh(self, plot: EcdfPlot) -> None:
        context, state = self._context, self._context.state
        self._follow_settings()
        self._deliver()
        setting, two = state.setting, Setting(state.p, 2, state.N)
        mean: Time | None = None
        fixed: list[Curve | None] = []
        if not context.veiled:
            for collector in self._collectors:
                collector.poll(context.jobs, max(0.25, 5 * PACER.interval), paced=not context.calm)
            if shared.solvable(setting):
                exact = context.jobs.ask(("exact", setting), lambda: shared.solved(setting)).result
                mean = exact and exact.mean
            if shared.has_curve(setting):
                fixed.append(self._exact_curve(setting, "exact", _EXACT, "solid", 6))
            if state.reference and two not in (setting, state.rival):
                fixed.append(
                    self._exact_curve(
                        two, "c = 2" + " from even" * bool(state.start) + ", exact", MUTED, "dashed", 2
                    )
                )
        latest = [collector.latest for collector in self._collectors]
        curves = [*filter(None, fixed), *self._pins]
        if self._shown != (shown := (self._key, latest, curves, mean, state.deadline)):
            self._shown = shown
            self._draw(plot, latest, curves)
            self._describe(setting, latest[0] if latest else None, mean)

    def _follow_settings(self) -> None:
        context, state = self._context, self._context.state
        settings = [s for s in (state.setting, state.rival) if s is not None and not context.veiled]
        if self._key != (key := (settings, state.seed, state.runs, context.restarts)):
            self._key = key
            self._collectors = [Collector(setting, state.seed, state.runs) for setting in settings]

    def _exact_curve(
        self, setting: Setting, label: str, colour: str, dash: str, width: float
    ) -> Curve | None:
        def work() -> Work:
            x, y = yield from shared.exact_curve(setting)
            return Curve(label, x, y, colour, dash, width)

        curve: Curve | None = self._context.jobs.ask(("curve", label, setting), work).result
        return curve

    def _draw(self, plot: EcdfPlot, latest: list[Collected | None], fixed: list[Curve]) -> None:
        state, bridge = self._context.state, self._context.bridge
        deadline = None if state.deadline is None else Time.of(state.deadline)
        growing, legend = [], []
        for collected, colour, dash in zip(latest, (ACCENT, SECOND), ("solid", "dotted"), strict=False):
            if collected is not None:
                model, runs = collected.samples.model, len(collected.samples)
                name = f"p = {model.p:.12g}" if state.versus == "p" else f"c = {model.c}"
                label = f"{name}, median {collected.summary.median}" if state.compare else "sampled, 95% band"
                growing.append(Curve(label, *collected.corners, colour, dash, 2.2, True, ecdf_band(runs)))
                chance = share_by(collected.samples.log10_sweeps, deadline) if deadline else None
                legend.append(_entry(growing[-1], chance))
        legend += [_entry(curve, _read_off(curve, deadline) if deadline else None) for curve in fixed]
        legend.append({"label": "watched run", "colour": WATCHED, "dash": "solid", "width": 3})
        plot.show(growing, fixed, deadline, subject=(self._key, len(self._pins), state.reference, deadline))
        bridge.show("legend", "ecdf_legend", legend)
        bridge.flags(pins=bool(self._pins))
        by_then = ""
        if deadline and latest and latest[0]:
            chance = share_by(latest[0].samples.log10_sweeps, deadline)
            by_then = f"{words.percent(chance)} of runs reach consensus by {state.deadline:g} sweeps."
        bridge.text(by_deadline=by_then)

    def _describe(self, setting: Setting, collected: Collected | None, exact: Time | None) -> None:
        bridge, summary = self._context.bridge, collected and collected.summary
        remark = ""
        if setting.why_never:
            remark = f"Consensus never comes: {setting.why_never}."
        elif summary and (summary.heavy_tail or summary.median.log10 > 4):
            remark = f"Half of the runs take over {words.sweeps(summary.median)}."
            if summary.heavy_tail:
                remark = (
                    f"Rare long runs may dominate the mean: trust the median, {words.sweeps(summary.median)}."
                )
        interval = summary and summary.mean.has_interval and f"{summary.mean.low} to {summary.mean.high}"
        bridge.flags(heavy=bool(summary and summary.heavy_tail))
        bridge.text(
            runs=f"{summary.runs:,}" if summary else "0",
            median=str(summary.median) if summary else "…",
            mean=str(summary.mean.value) if summary else "…",
            interval=interval or "",
            exact=str(exact) if exact else "…" if shared.solvable(setting) else "out of reach",
            remark=remark,
        )

    def _current(self) -> list[Collected]:
        self._follow_settings()
        collected = [collector.latest for collector in self._collectors if collector.latest]
        if not collected:
            self._context.bridge.note(["There are no runs at these settings yet."])
        return collected

    def _pin(self, message: dict[str, Any]) -> None:
        for collected in self._current():
            label = words.label(collected.samples.model)
            self._pins = [pin for pin in self._pins if pin.label != label]
            if len(self._pins) == MAX_PINS:
                self._context.bridge.note([f"At most {MAX_PINS} curves can be pinned: clear the pins first."])
                return
            self._pins.append(Curve(label, *collected.corners, "", stairs=True))
            self._pins = [
                replace(pin, colour=SERIES[2 + i], dash=DASHES[4 - i]) for i, pin in enumerate(self._pins)
            ]

    def _unpin(self, message: dict[str, Any]) -> None:
        self._pins = []

    def _download(self, message: dict[str, Any]) -> None:
        self._exports = [collected.samples for collected in self._current()]

    def _deliver(self) -> None:
        """Send the files that were asked for, once they are written."""
        for samples in list(self._exports):
            job = self._context.jobs.ask(samples, partial(_as_csv, samples))
            if job.done:
                self._exports.remove(samples)
                model = samples.model
                self._context.bridge.download(
                    f"runs_p{model.p}_c{model.c}_N{model.N}_seed{samples.seed}.csv", job.result
                )


def _as_csv(samples: Samples) -> Work:
    text = io.StringIO()
    yield from writing_csv(samples, text)
    return text.getvalue()


def _read_off(curve: Curve, deadline: Time) -> float:
    if len(curve.x) == 0 or curve.x[0] == math.inf:
        return 0.0
    if curve.stairs:
        return float(np.append(0.0, curve.y)[np.searchsorted(curve.x, deadline.log10 + 1e-12)])
    return float(np.interp(deadline.log10, curve.x, curve.y))


def _entry(curve: Curve, chance: float | None) -> dict[str, object]:
    label = curve.label if chance is None else f"{curve.label} ({words.percent(chance)} in time)"
    return {"label": label, "colour": curve.colour, "dash": curve.dash, "width": min(curve.width, 5)}
