"""How a command is run, and how its failures reach the user."""

import os
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

import typer

from engine.cli.arguments import mended
from engine.util.console import print_anything
from engine.util.errors import InputError
from engine.util.signals import stopping_as_ctrl_c


def run_app(app: typer.Typer, name: str, arguments: Sequence[str] | None = None) -> NoReturn:
    """Exit 2 for bad input, 1 for a failure on the way, and 130 for Ctrl-C or SIGTERM."""
    print_anything()
    try:
        with stopping_as_ctrl_c():
            code = _invoke(app, name, sys.argv[1:] if arguments is None else arguments)
        sys.stdout.flush()
    except InputError as error:
        _fail(str(error), 2)
    except KeyboardInterrupt:
        sys.exit(130)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    except OSError as error:
        _fail(f"{error.filename or type(error).__name__}: {error.strerror or error}.", 1)
    except Exception as error:
        # Usage errors belong to typer's private copy of click, so they are known by their interface.
        if not hasattr(error, "format_message"):
            raise
        _fail(error.format_message(), 2)
    sys.exit(code)


def _invoke(app: typer.Typer, name: str, arguments: Sequence[str]) -> int:
    """Not by calling `app`, which would report any EOFError as if the user had stopped it."""
    root: Any = typer.main.get_command(app)
    options = (
        option for command in (root, *getattr(root, "commands", {}).values()) for option in command.params
    )
    flags = {flag: not option.is_flag for option in options for flag in option.opts if flag.startswith("-")}
    try:
        with root.make_context(name, mended(arguments, flags | {"--help": False})) as context:
            root.invoke(context)
    except typer.Exit as stop:
        return stop.exit_code
    return 0


def _fail(message: str, code: int) -> NoReturn:
    print(message, file=sys.stderr)
    sys.exit(code)
