"""The `plurality` command: the engine's commands, and `collect`, which needs the dashboard's lessons."""

from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import Annotated, NoReturn

import typer

from engine.cli.app import app
from engine.cli.running import run_app


@app.command()
def collect(
    files: Annotated[
        list[str],
        typer.Argument(metavar="FILES...", help="Students' saved files, or folders or zips of them."),
    ],
    out: Annotated[
        Path | None, typer.Option(metavar="FILE.csv", help="Write the table here, and do not print it.")
    ] = None,
    lesson: Annotated[
        str | None,
        typer.Option(metavar="NAME_OR_FILE", help="Mark the predictions by this lesson's answers."),
    ] = None,
) -> None:
    """Make one CSV of students' homework, with a row for each student and question."""
    import_module("dashboard.teaching.homework.command").collect(
        files, out, lesson
    )  # which is slow to import


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    run_app(app, "plurality", arguments)
