"""Finds the texts in what a teacher has: files, folders, zips, and mails with their attachments."""

import email
import email.policy
import html
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from engine.parsing import decode
from engine.util.errors import InputError

MAX_BYTES = 5 * 10**6  # of one student's file or mail
_MAX_INNER_ZIP = 100 * 10**6
_DEEPEST = 3  # of zips and mails inside each other
_MAIL = re.compile(rb"(?:[\w-]+:.*\n(?:[ \t].*\n)*)*?(?:mime-version|content-type):", re.IGNORECASE)
_SYSTEM_FILES = re.compile(r"\..*|__MACOSX|Thumbs\.db|desktop\.ini|~\$.*")
_DOCUMENTS = (".doc", ".docx", ".odt", ".pages", ".pdf", ".rtf")


class Found(NamedTuple):
    """A file has either a `text` or a `problem`. The `body` of a mail need not hold any work."""

    name: str
    text: str = ""
    problem: str = ""
    body: bool = False


def texts_at(path: Path, leave_out: Path | None = None) -> Iterator[Found]:
    try:
        if path.is_dir():
            for child in sorted(path.iterdir()):
                is_loop = child.is_symlink() and child.is_dir()
                if not (_SYSTEM_FILES.fullmatch(child.name) or is_loop or child.resolve() == leave_out):
                    yield from texts_at(child, leave_out)
        elif path.suffix.lower() == ".zip":
            yield from _in_zip(str(path), path, 0)
        else:
            with path.open("rb") as file:
                yield from _in_bytes(str(path), file.read(MAX_BYTES + 1), 0)
    except OSError as error:
        yield Found(str(path), problem=f"it cannot be opened ({error.strerror})")


def _in_zip(name: str, source: Path | io.BytesIO, depth: int) -> Iterator[Found]:
    """Nothing is unpacked to the disk."""
    try:
        archive = zipfile.ZipFile(source)
    except zipfile.BadZipFile:
        yield Found(name, problem="it is not a whole zip file")
        return
    with archive:
        for member in sorted(archive.infolist(), key=lambda each: each.filename):
            inner = f"{name}/{member.filename}"
            if member.is_dir() or any(map(_SYSTEM_FILES.fullmatch, PurePosixPath(member.filename).parts)):
                continue
            try:
                with archive.open(member) as file:
                    data = file.read(_limit(inner) + 1)
            except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError):
                yield Found(inner, problem="it is damaged, or locked with a password")
            else:
                yield from _in_bytes(inner, data, depth + 1)


def _limit(name: str) -> int:
    return _MAX_INNER_ZIP if name.lower().endswith(".zip") else MAX_BYTES


def _in_bytes(name: str, data: bytes, depth: int) -> Iterator[Found]:
    if len(data) > _limit(name):
        yield Found(name, problem=f"it is larger than {_limit(name) // 10**6} MB")
    elif depth > _DEEPEST:
        yield Found(name, problem="it lies too deep in other zips or mails")
    elif name.lower().endswith(".zip"):
        yield from _in_zip(name, io.BytesIO(data), depth)
    elif name.lower().endswith(_DOCUMENTS) or data.startswith((b"%PDF", b"{\\rtf", b"PK\x03\x04")):
        yield Found(
            name, problem="it is a document: ask for the file that Plurality saved, or save it as plain text"
        )
    elif name.lower().endswith(".eml") or _MAIL.match(data[:20_000]):
        yield from _in_mail(name, data, depth)
    else:
        try:
            text = decode(data)
        except InputError:
            yield Found(name, problem="it is not a text file")
        else:
            yield Found(name, _without_html(text) if name.lower().endswith((".html", ".htm")) else text)


def _in_mail(name: str, data: bytes, depth: int) -> Iterator[Found]:
    message = email.message_from_bytes(data, policy=email.policy.default)
    attached = [part for part in message.walk() if part.get_filename() and not part.is_multipart()]
    attached = [part for part in attached if part.get_content_maintype() != "image"]  # such as a signature's
    for part in attached:
        if isinstance(content := part.get_payload(decode=True), bytes):
            yield from _in_bytes(f"{name}/{part.get_filename()}", content, depth + 1)
    if (body := message.get_body(("plain", "html"))) is None:
        yield Found(name, body=bool(attached))
        return
    try:
        text = body.get_content()
    except LookupError:
        yield Found(name, problem="its text is in an unknown encoding")
        return
    if body.get_param("format") == "flowed":  # a blank at the end of a line says that it was wrapped there
        text = re.sub(r" \r?\n", "" if body.get_param("delsp") == "yes" else " ", text)
    yield Found(
        name, _without_html(text) if body.get_content_subtype() == "html" else text, body=bool(attached)
    )


def _without_html(page: str) -> str:
    """As a course site keeps the text that was pasted into it."""
    if "<pre" not in page:
        page = re.sub(r"\s*\n\s*", " ", page)
    lines = re.sub(r"(?i)(?:<br[^<>]*>\s*)?</(?:p|div)>\s*|<br[^<>]*>\s*", "\n", page)
    return html.unescape(re.sub(r"<[^<>]*>", "", lines))
