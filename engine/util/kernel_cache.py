"""Where compiled kernels are kept, and for how long.

numba checks only a kernel's own file for edits, not the files of what it calls. The folder is therefore
named after the contents of every file that holds compiled code. Nor does numba sync or check what it
writes, and damaged machine code can crash the process, so each file gets a checksum.
"""

import hashlib
import logging
import os
import re
import shutil
import sys
import tempfile
import time
import zlib
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

import numba

KEEP_DAYS = 30
_ENGINE = Path(__file__).parent.parent


def _edition() -> str:
    sources = [file.read_bytes() for file in sorted(_ENGINE.rglob("*.py"))]
    compiled = [code for code in sources if re.search(rb"(?m)^(@|def )(kernel|helper|inline)\b", code)]
    # numba files a kernel under the path of its source, so another copy of the engine cannot share it.
    return hashlib.sha256(
        repr((compiled, str(_ENGINE), sys.version, numba.__version__)).encode()
    ).hexdigest()[:16]


_EDITION = _edition()  # at import, so that it names the code that this process runs


@cache
def cache_folder(package: Path) -> Path | None:
    """The writable folder for the kernels of one package, or None if there is none."""
    problems = []
    for root in _roots():
        folder = root / _EDITION / package.name
        try:
            root.mkdir(mode=0o700, parents=True, exist_ok=True)
            # Cached kernels are code: never load them from a folder that belongs to someone else.
            if hasattr(os, "getuid") and root.stat().st_uid != os.getuid():
                raise OSError("it belongs to another user")
            _prune(root)
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            os.utime(folder.parent)
        except OSError as error:
            problems.append(f"{root}: {error.strerror or error}")
        else:
            return folder
    warn_uncached(problems[0])
    return None


@cache
def warn_uncached(cause: str) -> None:
    logging.getLogger(__name__).warning(
        "Running without the kernel cache (%s), so each start is slow; NUMBA_CACHE_DIR can move it.",
        cause,
    )


def seal(place: Path) -> None:
    """Record the checksums of a kernel's machine code, which two processes may have written in turn."""
    for file in place.glob("*/*.nbc"):
        with suppress(FileNotFoundError):
            record, checksum = file.with_suffix(".crc"), _checksum(file)
            if not record.exists() or record.read_bytes() != checksum:
                record.write_bytes(checksum)


def intact(place: Path) -> bool:
    try:
        return all(file.read_bytes() == _checksum(file.with_suffix(".nbc")) for file in place.glob("*/*.crc"))
    except OSError:
        return False


def discard(place: Path) -> None:
    """Remove a kernel's files. Those that another process is still writing have other names, and stay."""
    for file in place.glob("*/*"):
        if file.suffix in (".nbi", ".nbc", ".crc"):
            file.unlink(missing_ok=True)


def _checksum(file: Path) -> bytes:
    return b"%08x" % zlib.crc32(file.read_bytes())


def _prune(root: Path) -> None:
    """Remove editions that no process has started with for a month. One still running loses only time."""
    for edition in root.iterdir():
        with suppress(OSError):
            unused = time.time() - edition.stat().st_mtime > KEEP_DAYS * 86400
            if unused and edition.name != _EDITION and re.fullmatch("[0-9a-f]{16}", edition.name):
                shutil.rmtree(edition)


def _roots() -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen).absolute() / "plurality"
    yield Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")).absolute() / "plurality"
    with suppress(OSError):
        yield Path(tempfile.gettempdir()) / f"plurality-{os.getuid() if hasattr(os, 'getuid') else 0}"
