"""The flags that say how to read a network's file, and what the commands tell of it."""

import inspect
import sys
from typing import Annotated, Any

import typer

from engine.chain.setting import Setting
from engine.networks.network import is_a_name, means_everyone
from engine.networks.reading import read_network

_LARGEST = typer.Option("--largest-piece", help="Of a network in several pieces, keep the largest.")
_FORM = typer.Option(
    "--network-form", metavar="FORM", help="Whether a table is links or a matrix, if in doubt."
)
FLAGS = [
    inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation)
    for name, default, annotation in (
        ("largest_piece", False, Annotated[bool, _LARGEST]),
        ("network_form", "auto", Annotated[str, _FORM]),
    )
]


def read_and_tell(typed: str | None, largest_piece: bool, form: str) -> Any:
    """A name stays as it is. Of a file, it says what was read and what was set aside."""
    if means_everyone(typed) or is_a_name(typed):
        return typed
    network = read_network(typed, largest_piece=largest_piece, form=form)
    assert network.held is not None
    print(f"{typed} is {network}, with {network.held.in_words()}.", file=sys.stderr)
    return network


def tell_opinions(setting: Setting) -> None:
    """If the placement has its own words for them."""
    if setting.placement and setting.placement.labels:
        numbered = (f"{number} is {label!r}" for number, label in enumerate(setting.placement.labels, 1))
        print(f"Of the opinions, {', '.join(numbered)}.", file=sys.stderr)
