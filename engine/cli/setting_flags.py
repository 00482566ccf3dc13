"""The flags for a setting's fields, which come from their declaration in `engine.chain.fields`."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any

import typer

from engine.chain import fields
from engine.chain.fields import CHANCE, MAX_N, OPINIONS, OPTIONS, Field
from engine.cli import network_flags
from engine.cli.options import whole
from engine.model import Model
from engine.networks.placement import means_at_random
from engine.parsing import read_start
from engine.parsing.start import each_start

Command = Callable[..., None]
_IN_HELP = (fields.P, fields.C, fields.N, fields.START, *OPTIONS)


def takes_a_model(command: Command) -> Command:
    """In place of the command's first parameter, take a flag for each field, and pass it their `Model`."""
    return _with_flags(command, [_flag(each, each.metavar, each.flag_help) for each in _IN_HELP], _model)


def takes_axes(command: Command) -> Command:
    """As `takes_a_model`, but each flag lists values, and the command is given the axes of a `Sweep`."""
    starts = "Counts, shares of each N, or even. Repeat it for several."
    flags = [
        _flag(each, each.metavar, starts, list[str])
        if each is fields.START
        else _flag(each, each.metavar, f"{each.axis_help} Repeat it for several.", list[str])
        if each in (fields.NETWORK, fields.PLACEMENT, fields.ZEALOTS)
        else _flag(each, "VALUES", each.axis_help)
        for each in _IN_HELP
    ]
    return _with_flags(command, flags, _axes)


def _flag(field: Field, metavar: str, words: str, kind: Any = str) -> inspect.Parameter:
    """Only p gets its default here. Those of c and N must give way to a start."""
    default = str(field.default) if field is fields.P else None
    if default is None and kind is str and field is not fields.START:
        words += f" [default: {field.default or field.usual_word}]"
    option = typer.Option(f"--{field.name}".replace("_", "-"), metavar=metavar, help=words)
    return inspect.Parameter(
        field.name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind | None, option]
    )


def _with_flags(command: Command, flags: list[inspect.Parameter], read: Callable[..., object]) -> Command:
    flags = [*flags, *network_flags.FLAGS]

    @wraps(command)
    def with_flags(**given: Any) -> None:
        typed = {flag.name: given.pop(flag.name) for flag in flags}
        command(read(**typed), **given)

    _, *others = inspect.signature(command).parameters.values()
    parameters = [*flags, *(other.replace(kind=other.KEYWORD_ONLY) for other in others)]
    # typer reads the flags from these two.
    with_flags.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_flags.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return with_flags


def _model(
    p: str,
    c: str | None,
    N: str | None,
    start: str | None,
    largest_piece: bool,
    network_form: str,
    **options: Any,
) -> Model:
    chance = CHANCE.read(p, point_is_decimal=True)
    opinions = None if c is None else int(OPINIONS.read(c, point_is_decimal=True))
    options["network"] = network_flags.read_and_tell(options["network"], largest_piece, network_form)
    network = fields.NETWORK.read(options["network"], 0, 0)
    usual_N = (network.N if network else None) or fields.N.default
    if start is not None:
        size = None if N is None else whole("N", N, 2, MAX_N)
        model = Model(chance, opinions, size, read_start(start, size or usual_N).counts, **options)
    else:
        opinions = opinions or (fields.C.default if means_at_random(options["placement"]) else None)
        model = Model(
            chance, opinions, usual_N if N is None else whole("N", N, opinions or 2, MAX_N), **options
        )
    network_flags.tell_opinions(model)
    return model


def _axes(start: list[str] | None, **others: Any) -> dict[str, Any]:
    return others | {"start": [each for text in start or [""] for each in each_start(text)]}
