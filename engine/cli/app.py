"""The commands."""

from collections.abc import Sequence
from typing import Annotated, NoReturn

import typer

from engine.cli.exact import exact
from engine.cli.mean import mean
from engine.cli.nudge import nudge
from engine.cli.reproduce import reproduce
from engine.cli.run import run
from engine.cli.running import run_app
from engine.cli.show import show
from engine.cli.sweep import sweep
from engine.version import __version__

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (run, mean, exact, nudge, reproduce, sweep, show):
    app.command()(command)


@app.callback(invoke_without_command=True)
def _root(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Consensus times in the plurality-vote model of Wu and Szeto. Times are in sweeps of N steps."""
    if version or context.invoked_subcommand is None:
        print(__version__ if version else context.get_help())
        raise typer.Exit


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    run_app(app, "plurality", arguments)
