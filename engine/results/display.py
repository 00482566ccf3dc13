"""Results in words, for a terminal and for a notebook alike."""

from collections.abc import Iterable
from html import escape

from engine.chain.setting import Setting
from engine.times import Time

Rows = list[tuple[str, str]]


def heading(model: Setting) -> str:
    options = model.options_in_words()
    return f"p = {model.p}, c = {model.c}, N = {model.N}{options}, start {','.join(map(str, model.start))}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' if number != 1 else ''}"


def in_sweeps(duration: Time) -> str:
    if duration.never:
        return "never"
    return f"{duration} sweeps" + (
        f" ({duration.in_words()})" if duration.log10 >= 4 and not duration.hidden else ""
    )


def html_table(title: str, rows: Rows, warnings: Iterable[str] = ()) -> str:
    left = 'style="text-align: left"'
    cells = [*rows, *(("warning", warning) for warning in warnings)]
    body = "".join(f"<tr><th {left}>{escape(a)}</th><td {left}>{escape(b)}</td></tr>" for a, b in cells)
    head = f'<thead><tr><th colspan="2" {left}>{escape(title)}</th></tr></thead>'
    return f"<table>{head}<tbody>{body}</tbody></table>"
