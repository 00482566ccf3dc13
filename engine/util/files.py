"""Files that are either whole or absent."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from pathlib import Path
from typing import IO, Any

from engine.util.errors import InputError

PARTIAL = ".partial"
STANDARD = Path("-")
_NOT_TEXT = {
    *(".xlsx", ".xls", ".xlsm", ".xlsb", ".xltx", ".ods", ".fods", ".numbers", ".gnumeric"),
    *(".parquet", ".feather", ".npy", ".npz", ".h5", ".hdf5", ".mat", ".pkl", ".rds", ".dta", ".sav"),
    *(".zip", ".gz", ".bz2", ".xz", ".zst"),
}


class LockedError(PermissionError):
    """A file cannot be replaced. On Windows, that is so while a program such as Excel has it open."""


@contextmanager
def replacing(path: Path, binary: bool = False) -> Iterator[IO[Any]]:
    """Write beside `path`, and move into place only once everything is on disk."""
    partial = path.with_name(f".{path.name}{PARTIAL}")
    try:
        with open(partial, "wb") if binary else open(partial, "w", encoding="utf-8", newline="") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        _move(partial, path)
    except OSError as error:
        if error.filename in (None, str(partial)) and error.errno:
            error.filename = str(path)
        raise
    finally:
        with suppress(FileNotFoundError, NotADirectoryError):
            partial.unlink()


def _move(partial: Path, path: Path) -> None:
    for pause in (0.01, 0.05, 0.2, 0.5, None):  # a virus scanner or a sync client lets go soon
        try:
            os.replace(partial, path)
            return
        except PermissionError as error:
            if pause is None:
                raise LockedError(error.errno, "close the program that has it open", str(path)) from None
            time.sleep(pause)


def refuse_other_formats(path: Path) -> None:
    if path.suffix.lower() in _NOT_TEXT and not path.is_dir():
        raise InputError(
            f"Plurality writes CSV, not {path.suffix}, so choose another name than {path.name}; "
            "spreadsheets open a .csv file."
        )


def named_file(name: str | os.PathLike[str]) -> Path:
    """`./-` is a file, and must not be shortened to `-`."""
    return Path(name).absolute() if Path(name) == STANDARD and str(name) != "-" else Path(name)


def csv_file(path: Path) -> AbstractContextManager[IO[str]]:
    """A file that a user named, to write CSV to. `-` is standard output."""
    if path == STANDARD:
        return nullcontext(sys.stdout)
    refuse_other_formats(path := path.expanduser())
    # A pipe, a device, or the file that standard output goes to must not be replaced.
    if path.exists() and (not path.is_file() or _is_standard_output(path)):
        return open(path, "a", encoding="utf-8", newline="")
    return replacing(path.resolve())


@contextmanager
def output(
    flag: str, path: Path, opener: Callable[[Path], AbstractContextManager[IO[str]]]
) -> Iterator[IO[str]]:
    """The file that a flag names. A failure to open it is bad input, and a later one is not."""
    with ExitStack() as stack:
        try:
            file = stack.enter_context(opener(path))
        except OSError as error:
            raise InputError(f"{flag} cannot write {path}: {error.strerror}.") from None
        yield file


def _is_standard_output(path: Path) -> bool:
    try:
        return os.path.samestat(path.stat(), os.fstat(1))
    except OSError:
        return False
