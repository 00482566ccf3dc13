"""Options that commands share. They arrive as text, which `engine.parsing` reads."""

from typing import Annotated

import typer

from engine.parsing import Quantity, plain
from engine.sampling.seeds import as_seed
from engine.sampling.streams import MAX_SEED
from engine.util.cores import MAX_WORKERS, thread_count

Runs = Annotated[str, typer.Option("--runs", metavar="RUNS", help="Runs at each setting.")]
Seed = Annotated[str, typer.Option("--seed", metavar="SEED", help="The same seed repeats the same runs.")]
Workers = Annotated[
    str | None, typer.Option("--workers", metavar="K", help="Threads, or -1 for all cores. [default: -1]")
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]


def whole(name: str, text: str, low: int, high: int) -> int:
    return int(Quantity(name, low, high, whole=True).read(text, point_is_decimal=True))


def seed_from(text: str) -> int:
    digits = plain(text)
    return (
        as_seed(int(digits))
        if digits.isdecimal() and len(digits) < 1000
        else whole("seed", text, 0, MAX_SEED)
    )


def workers_from(text: str | None) -> int:
    return thread_count(None if text is None else whole("workers", text, -MAX_WORKERS, MAX_WORKERS))
