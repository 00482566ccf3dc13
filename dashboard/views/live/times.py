"""The consensus-time pane: what is collected and solved for it, and what it says."""

import io
import math
from collections.abc import Collection
from functools import lru_cache, partial
from typing import Any

import numpy as np

from dashboard import words
from dashboard.fields import setting_of
from dashboard.figures import times
from dashboard.jobs import shared, warmup
from dashboard.jobs.pool import Job, Work
from dashboard.pins import MAX_PINS, Pin, pins_as_text
from dashboard.protocol import actions
from dashboard.protocol.encoding import Encoded
from dashboard.protocol.messages import Curve, Solved
from dashboard.state import read_pins, settings_of
from dashboard.views.context import Context
from dashboard.views.live.collector import Collected, Collector, collector_for
from engine.backends import Offer, backend_for
from engine.chain.setting import Setting
from engine.means.best import best_method, sampled_mean, solved_mean
from engine.results.display import counted
from engine.results.samples import Samples, writing_csv
from engine.results.statistics import Summary, ecdf_band, share_by
from engine.times import Time
from engine.util.arrays import Floats
from engine.util.errors import InputError

_RARE_RUNS = "Rare long runs may dominate the mean."
_FRUGAL = 3000  # N × c, up to which a handout waits for splitting


class TimesPane:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._collectors: list[Collector] = []
        self._pinned: dict[Pin, Collector] = {}
        self._exports: dict[str, Samples] = {}  # by the name of the file
        self._key: object = None
        self._shown: object = None
        self._split_found = False
        context.on(actions.Reset, self._reset)
        context.on(actions.DownloadRuns, self._download)
        context.on(actions.Pin, self._pin)
        context.on(actions.Unpin, lambda action: context.change(pins=""))

    @property
    def samples(self) -> Samples | None:
        """The first population's runs so far."""
        latest = self._collectors[0].latest if self._collectors else None
        return latest.samples if latest else None

    def on_screen(self) -> tuple[list[Samples], list[Samples]]:
        """The runs so far of each population, and of each pin that has any."""
        self._follow_settings()
        sampled = [collector.latest.samples for collector in self._collectors if collector.latest]
        if not sampled or len(sampled) < len(self._collectors):
            raise InputError("There are no runs at these settings yet.")
        return sampled, [collector.latest.samples for collector in self._pinned.values() if collector.latest]

    def refresh(self) -> bool:
        context, values, setting = self._context, self._context.values, setting_of(self._context.values)
        self._follow_settings()
        self._deliver()
        pinning = self._refresh_pins()
        for collector in self._collectors if warmup.ready("sampling", setting) else ():
            collector.poll(context.jobs, context.gap, paced=not context.calm)
        latest = [collector.latest for collector in self._collectors]
        warm = warmup.ready("solving", setting)
        jobs = {}
        if warm and values["timing"]:
            if not backend_for(setting).why_not(Offer.TIMES):
                jobs = self._solve(latest[0] if latest else None)
            if values["reference"] and times.reference_of(setting) not in (None, *settings_of(values)):
                key = (times.reference_of(setting), times.reference_label(setting))
                jobs["reference"] = context.jobs.share(key, partial(_reference, setting))
        errors = [collector.error for collector in self._collectors] + [job.error for job in jobs.values()]
        error = next(filter(None, errors), "")
        solved = {name: job.result for name, job in jobs.items() if job.result is not None}
        if self._shown != (shown := (self._key, latest, solved, values["deadline"], error, list(jobs), warm)):
            self._shown = shown
            self._draw(latest, {"exact": solved.get("exact"), "reference": solved.get("reference")})
            self._describe(latest[0] if latest else None, solved, jobs.keys(), error)
        if "split" in jobs and "split" not in solved and not (latest[0] and latest[0].summary.trusts_mean):
            context.outbox.text(method=f", {jobs['split'].progress:.0%} done")
        return pinning or any(collector.unfinished for collector in self._collectors)

    def _follow_settings(self) -> None:
        values, audience = self._context.values, self._context.audience
        settings, seed, runs = settings_of(values) if values["timing"] else (), values["seed"], values["runs"]
        if self._key != (key := (settings, seed, runs)):
            self._key, self._split_found = key, False
            self._collectors = [collector_for(setting, seed, runs, audience) for setting in settings]

    def _pin(self, action: actions.Pin) -> None:
        """A pin takes over the runs that are on screen, so its curve is there at once."""
        self._follow_settings()
        fresh = {Pin(collector.setting, collector.seed): collector for collector in self._collectors}
        pins = list(dict.fromkeys([*read_pins(self._context.values["pins"]), *fresh]))
        if len(pins) > MAX_PINS:
            self._context.outbox.note([f"At most {MAX_PINS} curves can be pinned: clear the pins first."])
        self._pinned = fresh | self._pinned
        self._context.change(pins=pins_as_text(pins[:MAX_PINS]))
        if (agreement := setting_of(self._context.values).agreement) < 1:  # so that it stays that of the pin
            self._context.change(agreement=agreement)

    def _refresh_pins(self) -> bool:
        """Returns whether any has runs to come."""
        context, values = self._context, self._context.values
        before, self._pinned = self._pinned, {}
        for pin in _pins_at(values["pins"], setting_of(values).agreement):
            if (collector := before.get(pin)) is None or collector.goal != values["runs"]:
                collector = collector_for(*pin, values["runs"], context.audience)
            self._pinned[pin] = collector
            if (
                values["timing"]
                and warmup.ready("sampling", pin.setting)
                and collector not in self._collectors
            ):
                collector.poll(context.jobs, context.gap, paced=False)
        labels = times.pin_labels(list(self._pinned), values["seed"])
        latest = (collector.latest for collector in self._pinned.values())
        context.outbox.show(
            pinned=[
                _pinned_curve(own, label) if own else None for own, label in zip(latest, labels, strict=True)
            ]
        )
        return values["timing"] and any(collector.unfinished for collector in self._pinned.values())

    def _solve(self, collected: Collected | None) -> dict[str, Job]:
        values, ask, jobs = self._context.values, self._context.jobs.share, {}
        setting, frugal = setting_of(values), self._context.frugal
        # Once found, it stays: the mean must not flit between two methods as runs come in.
        method = (
            "splitting"
            if self._split_found
            else best_method(setting, collected.summary if collected else None)
        )
        if method == "exact" and not (frugal and shared.is_heavy(setting)):
            jobs["solved"] = ask(("solved", setting), partial(shared.solved, setting))
        elif method == "splitting" and not (frugal and setting.N * setting.c > _FRUGAL):
            jobs["split"] = ask(("split", setting), partial(shared.split, setting))
            self._split_found = jobs["split"].done
        if shared.has_curve(setting):
            jobs["exact"] = ask(("exact", setting), partial(_exact_curve, setting, "exact"))
        return jobs

    def _draw(self, latest: list[Collected | None], solved: Solved) -> None:
        values, outbox = self._context.values, self._context.outbox
        deadline, versus = values["deadline"], values["versus"] if values["compare"] else None
        curves = [_sampled_curve(collected, versus, deadline) if collected else None for collected in latest]
        subject = f"{list(map(words.label, settings_of(values)))} {values['seed']}"
        at = deadline and Time.of(deadline).log10
        outbox.show(solved=solved, sampled={"subject": subject, "curves": curves, "deadline": at})
        by_then = ""
        if deadline and latest and latest[0]:
            taken = latest[0].samples.log10_sweeps
            chance, runs = words.percent(share_by(taken, Time.of(deadline))), counted(len(taken), "run")
            if deadline > (latest[0].samples.model.max_sweeps or deadline) and latest[0].summary.unfinished:
                chance = f"At least {chance}"
            by_then = f"{chance} of {runs} agreed by {words.powers(f'{deadline:g}')} sweeps."
        outbox.text(by_deadline=by_then)

    def _describe(
        self, collected: Collected | None, solved: dict[str, Any], asked: Collection[str], error: str
    ) -> None:
        values, outbox = self._context.values, self._context.outbox
        warm = warmup.ready("solving", setting := setting_of(values))
        summary, mean = collected and collected.summary, solved.get("split")
        if "solved" in solved:
            mean = solved_mean(solved["solved"].mean, values["seed"])
        elif (
            mean is None
            and summary
            and (summary.trusts_mean or (setting.max_sweeps and summary.mean.log10 == math.inf))
        ):
            mean = sampled_mean(summary, values["seed"])
        lost = mean is None and summary is not None and warm and not {"solved", "split"} & set(asked)
        remark = setting.never_in_words()
        if summary and setting.max_sweeps:
            lost = lost and summary.heavy_tail
            remark = remark or _remark_with_a_cap(summary, setting.max_sweeps)
        elif summary and not remark:
            remark = _RARE_RUNS if lost else words.mean_against_median(summary.median, mean and mean.value)
        outbox.flags(solved="solved" in solved)
        unsolved = "…" if "solved" in asked or not (warm and values["timing"]) else "out of reach"
        outbox.text(
            runs=f"{summary.runs:,}" if summary else "0",
            median=words.readout(summary.median) if summary else "…",
            mean=words.readout(mean.value) if mean else "unknown" if lost else "…",
            method=f", {words.method(mean)}" if mean else "",
            interval=words.interval(mean) if mean else "",
            exact=words.powers(solved["solved"].mean) if "solved" in solved else unsolved,
            remark=error or remark,
        )

    def _reset(self, action: actions.Reset) -> None:
        self._key = None

    def _download(self, action: actions.DownloadRuns) -> None:
        goal = self._context.values["runs"]
        self._exports = {}
        for samples in self.on_screen()[0]:
            model, options = samples.model, words.options_in_a_file_name(samples.model)
            name = f"runs_p{model.p}_c{model.c}_N{model.N}{options}_seed{samples.seed}"
            if len(samples) < goal:
                name += f"_first{len(samples)}"
                self._context.outbox.note(
                    [f"The file has the {counted(len(samples), 'run')} so far, of {goal:,}."]
                )
            self._exports[f"{name}_compared" if name in self._exports else name] = samples

    def _deliver(self) -> None:
        """Send the files that were asked for, once they are written."""
        for name, samples in list(self._exports.items()):
            if not (job := self._context.jobs.ask(samples, partial(_as_csv, samples))).done:
                continue
            del self._exports[name]
            if job.error:
                self._context.outbox.note([f"The CSV was not written. {job.error}"])
            else:
                self._context.downloads.add(f"{name}.csv", job.result)


@lru_cache(maxsize=256)  # asked for in every update
def _pins_at(text: str, agreement: float) -> list[Pin]:
    """Curves that are compared all run to the same share."""
    return [Pin(setting.replace(agreement=agreement), seed) for setting, seed in read_pins(text)]


def _remark_with_a_cap(summary: Summary, cap: int) -> str:
    if summary.unfinished:
        return words.unfinished_runs(summary.unfinished, cap)
    if summary.mean.never:
        return "Some runs never agree, as every agent hears a tie."
    return _RARE_RUNS if summary.heavy_tail else ""


def _curve(label: str, x: Floats, y: Floats) -> Curve:
    return times.curve(label, x.round(6), y.round(4))  # which is all that a screen shows


def _curve_of(collected: Collected, label: str) -> Curve:
    curve = _curve(label, *collected.corners)
    if collected.summary.unfinished:
        curve["cap"] = math.log10(collected.samples.model.max_sweeps or 1)
    return curve


@lru_cache(maxsize=4)  # those who follow a teacher all ask for the same
def _sampled_curve(collected: Collected, versus: str | None, deadline: float | None) -> Encoded[Curve]:
    """`versus` is what tells it from the other population's, if there is one."""
    samples, label = collected.samples, "sampled, 95% band"
    if versus:
        label = f"{words.contrast(samples.model, versus)}, median {words.readout(collected.summary.median)}"
    curve = _curve_of(collected, label)
    curve.update(
        {"setting": words.label(samples.model), "runs": len(samples), "band": ecdf_band(len(samples))}
    )
    curve["chance"] = share_by(samples.log10_sweeps, Time.of(deadline)) if deadline else None
    return Encoded.of(curve)


@lru_cache(maxsize=4 * MAX_PINS)
def _pinned_curve(collected: Collected, label: str) -> Encoded[Curve]:
    return Encoded.of(_curve_of(collected, label))


def _exact_curve(setting: Setting, label: str) -> Work:
    return Encoded.of(_curve(label, *(yield from shared.exact_curve(setting))))


def _reference(setting: Setting) -> Work:
    curve = yield from times.reference_curve(setting)
    return Encoded.of(curve | _curve(curve["label"], np.array(curve["x"]), np.array(curve["y"])))


def _as_csv(samples: Samples) -> Work:
    text = io.StringIO()
    yield from writing_csv(samples, text)
    return text.getvalue()
