"""A command line as it was meant, before typer reads it."""

import re
from collections.abc import Sequence

from engine.chain.fields import FIELDS, OPTIONS
from engine.parsing import plain

_NUMERIC = (
    *(f"--{name}".replace("_", "-") for name in FIELDS if name not in ("network", "placement", "rule")),
    "--runs",
    "--seed",
    "--workers",
    "--cdf-at",
    "--accuracy",
)


def mended(arguments: Sequence[str], flags: dict[str, bool]) -> list[str]:
    """Flags in any letter case after one dash, two or a pasted one; and a value that its spaces split.

    `flags` says of each flag whether it takes a value. Values other than numbers, such as paths, stay as
    they are.
    """
    known = {flag.lstrip("-").lower(): flag for flag in flags}
    words = list(arguments)
    result: list[str] = []
    while words:
        word = words.pop(0)
        if word == "--":
            return [*result, word, *words]
        head, equals, value = word.partition("=")
        name = plain(head).lower()
        for option in OPTIONS:
            name = name.replace(option.symbol, option.name)
        found = re.fullmatch(r"-+([pcn](?=[\d.])|[a-z_-]+)([\d.].*)?", name)
        if not found or (flag := known.get(found[1].replace("_", "-"))) is None:
            result.append(word)
            continue
        values = (
            [value] if equals else [found[2]] if found[2] else [words.pop(0)] if flags[flag] and words else []
        )
        while flag in _NUMERIC and words and re.match(r"[\d.,;:%]|[Nn],?$", plain(words[0])):
            values.append(words.pop(0))
        while (
            flag == "--network" and words and re.match(r"[A-Za-z]+ *=|[\d=,]", words[0])
        ):  # a family's arguments
            values.append(words.pop(0))
        result.append(f"{flag}={' '.join(values)}" if values else flag)
    return result
