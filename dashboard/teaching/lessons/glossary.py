"""The terms that a lesson can explain at a tap. They are read from the manual's glossary."""

import re
from functools import cache

from dashboard.paths import GLOSSARY

_ROW = re.compile(r"^\| (?!Term \|)(.+?) \| (.+) \|$", re.MULTILINE)


@cache
def _meanings() -> dict[str, str]:
    """A row may define several terms, as in "Ally, rival". Of two rows for one term, the first counts."""
    meanings: dict[str, str] = {}
    for terms, meaning in _ROW.findall(GLOSSARY.read_text(encoding="utf-8")):
        for term in re.split(r", (?![^(]*\))", _without_markdown(terms)):
            for name in (term, re.sub(r" \(.*", "", term)):
                meanings.setdefault(name.casefold(), _without_markdown(meaning))
    return meanings


def _without_markdown(text: str) -> str:
    return re.sub(r"\\(\*)|[*`]", lambda found: found[1] or "", re.sub(r"\[(.*?)\]\(.*?\)", r"\1", text))


def meaning_of(term: str) -> str | None:
    """In any letter case, and in the plural too."""
    name = " ".join(term.casefold().split())
    singulars = name, name.removesuffix("s"), re.sub("ies$", "y", name)
    return next((_meanings()[each] for each in singulars if each in _meanings()), None)
