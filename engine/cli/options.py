"""Options that commands share. They arrive as text, so that the engine can name each allowed range."""

from typing import Annotated, Any

import typer

from engine.errors import whole_number
from engine.model import MAX_WORKERS, Model
from engine.sampling.streams import MAX_SEED
from engine.tasks import core_count

P = Annotated[str, typer.Option("--p", metavar="P", help="Chance of hearing an ally, from 0 to 1.")]
C = Annotated[str | None, typer.Option("--c", metavar="C", help="Opinions, from 2 to 50. [default: 3]")]
N = Annotated[
    str | None, typer.Option("--N", "--n", metavar="N", help="Agents, from c to 100,000. [default: 150]")
]
Start = Annotated[
    str | None, typer.Option("--start", metavar="COUNTS", help="Counts such as 70,50,30; implies c and N.")
]
Runs = Annotated[str, typer.Option("--runs", metavar="RUNS", help="Runs at each setting.")]
Seed = Annotated[str, typer.Option("--seed", metavar="SEED", help="The same seed repeats the same runs.")]
Workers = Annotated[str | None, typer.Option("--workers", metavar="K", help="Threads. [default: all cores]")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]


def number(text: str) -> Any:
    """An int or a float if the text is one, and otherwise the text, for the engine to refuse."""
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return text


def model_from(p: str, c: str | None, N: str | None, start: str | None) -> Model:
    if start is None:
        return Model(number(p), 3 if c is None else number(c), 150 if N is None else number(N))
    counts = [number(count) for count in start.split(",")]
    return Model(number(p), None if c is None else number(c), None if N is None else number(N), counts)


def seed_from(text: str) -> int:
    return whole_number("seed", number(text), 0, MAX_SEED)


def workers_from(text: str | None) -> int:
    return core_count() if text is None else whole_number("workers", number(text), 1, MAX_WORKERS)
