"""From a file's text to the work in it, whatever a mail program has put around that."""

import re
from dataclasses import replace

from dashboard.teaching.homework import block, readable
from dashboard.teaching.homework.work import Work
from engine.util.errors import InputError

_QUOTING = re.compile(r"^((?:> ?)+)(?:Plurality: |\[Plurality data)", re.MULTILINE)
_DAMAGED = "Its block of data is damaged, so the answers were read from its text."


def works_in(text: str) -> list[Work]:
    """One, unless several were pasted into one file."""
    text = _unquoted(re.sub(r"\r{1,3}\n|\r", "\n", text).replace("\u00a0", " ").replace("\ufeff", ""))
    works: list[Work | None] = []
    position = 0
    while start := block.START.search(text, position):
        end = block.END.search(text, start.end())
        *others, own = _split(text[position : start.start()]) or [""]
        position = end.end() if end else start.end()
        whole = end and block.read(int(start[1]), text[start.end() : end.start()], own)
        works += map(readable.read, others)
        if whole:
            works.append(whole)
        elif rescued := readable.read(own):
            works.append(replace(rescued, note=_DAMAGED))
    works += map(readable.read, _split(text[position:]))
    if not any(works):
        raise InputError("it holds no work that was saved from Plurality" if text.strip() else "it is empty")
    return [work for work in works if work]


def _unquoted(text: str) -> str:
    """A reply or a forwarded mail has > before each line."""
    if not (found := _QUOTING.search(text)):
        return text
    return re.sub(rf"(?m)^(?:> ?){{1,{found[1].count('>')}}}", "", text)


def _split(text: str) -> list[str]:
    """The text of each piece of work, from its title on."""
    starts = [
        title.start() for title in readable.TITLE.finditer(text) if readable.begins(text[title.start() :])
    ]
    return [text[start:end] for start, end in zip(starts, [*starts[1:], len(text)], strict=False)]
