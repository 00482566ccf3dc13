"""Results in words, for a terminal and for a notebook alike."""

from collections.abc import Iterable
from html import escape
from typing import TYPE_CHECKING

from engine.results.times import Time

if TYPE_CHECKING:
    from engine.chain.setting import Setting
    from engine.results.statistics import Estimate, Summary

Rows = list[tuple[str, str]]


def heading(model: "Setting") -> str:
    eta = model.eta_in_words()
    return f"p = {model.p}, c = {model.c}, N = {model.N}{eta}, start {','.join(map(str, model.start))}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def in_sweeps(duration: Time) -> str:
    if duration.never:
        return "never"
    return f"{duration} sweeps" + (f" ({duration.in_words()})" if duration.log10 >= 4 else "")


def with_interval(mean: "Estimate", trusted: bool) -> str:
    interval = f", 95 % interval {mean.low} to {mean.high}" if trusted and mean.has_interval else ""
    return in_sweeps(mean.value) + interval


def summary_rows(summary: "Summary") -> Rows:
    """The median leads where the mean has a heavy tail."""
    if summary.median.never:
        return [("mean", "never")]
    lead = [("mean", with_interval(summary.mean, summary.trusts_mean)), ("median", in_sweeps(summary.median))]
    rest = [
        ("refined mean", with_interval(summary.refined_mean, summary.trusts_mean)),
        ("mean time to two opinions", in_sweeps(summary.mean_to_two)),
        ("shortcut probability", f"{summary.shortcut_probability:.4g}"),
    ]
    for opinion, (low, high) in enumerate(summary.winner_intervals):
        share = summary.winner_probabilities[opinion]
        rest.append((f"opinion {opinion + 1} wins", f"{share:.3f}, 95 % interval {low:.3f} to {high:.3f}"))
    return [*(reversed(lead) if summary.heavy_tail else lead), *rest]


def html_table(title: str, rows: Rows, warnings: Iterable[str] = ()) -> str:
    left = 'style="text-align: left"'
    cells = [*rows, *(("warning", warning) for warning in warnings)]
    body = "".join(f"<tr><th {left}>{escape(a)}</th><td {left}>{escape(b)}</td></tr>" for a, b in cells)
    head = f'<thead><tr><th colspan="2" {left}>{escape(title)}</th></tr></thead>'
    return f"<table>{head}<tbody>{body}</tbody></table>"
