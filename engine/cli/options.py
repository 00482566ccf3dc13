"""Options that commands share. They arrive as text, which `engine.parsing` reads."""

from typing import Annotated

import typer

from engine.chain.setting import CHANCE, MAX_N, OPINIONS
from engine.model import Model
from engine.parsing import Quantity, plain, read_start
from engine.sampling.seeds import as_seed
from engine.sampling.streams import MAX_SEED
from engine.util.cores import MAX_WORKERS, thread_count

P = Annotated[str, typer.Option("--p", metavar="P", help="Chance of hearing an ally, from 0 to 1.")]
C = Annotated[str | None, typer.Option("--c", metavar="C", help="Opinions, from 2 to 50. [default: 3]")]
N = Annotated[str | None, typer.Option("--N", metavar="N", help="Agents, from c to 100,000. [default: 150]")]
Start = Annotated[
    str | None,
    typer.Option(
        "--start", metavar="COUNTS", help="Counts such as 70,50,30, or shares of N such as 50%,30%,20%."
    ),
]
Eta = Annotated[
    str | None,
    typer.Option(
        "--eta", metavar="ETA", help="The reach of listening, from 8 to N. [default: N, as in the paper]"
    ),
]
Runs = Annotated[str, typer.Option("--runs", metavar="RUNS", help="Runs at each setting.")]
Seed = Annotated[str, typer.Option("--seed", metavar="SEED", help="The same seed repeats the same runs.")]
Workers = Annotated[
    str | None, typer.Option("--workers", metavar="K", help="Threads, or -1 for all cores. [default: -1]")
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]


def whole(name: str, text: str, low: int, high: int) -> int:
    return int(Quantity(name, low, high, whole=True).read(text, point_is_decimal=True))


def model_from(p: str, c: str | None, N: str | None, start: str | None, eta: str | None) -> Model:
    chance = CHANCE.read(p, point_is_decimal=True)
    opinions = None if c is None else int(OPINIONS.read(c, point_is_decimal=True))
    if start is None:
        opinions = opinions or 3
        return Model(chance, opinions, 150 if N is None else whole("N", N, opinions, MAX_N), eta=eta)
    size = None if N is None else whole("N", N, 2, MAX_N)
    return Model(chance, opinions, size, read_start(start, size or 150).counts, eta)


def seed_from(text: str) -> int:
    digits = plain(text)
    return (
        as_seed(int(digits))
        if digits.isdecimal() and len(digits) < 1000
        else whole("seed", text, 0, MAX_SEED)
    )


def workers_from(text: str | None) -> int:
    return thread_count(None if text is None else whole("workers", text, -MAX_WORKERS, MAX_WORKERS))
