"""A lesson's text as pieces, from which the page builds elements. No HTML is ever made or sent."""

import re
import textwrap
from collections.abc import Iterable, Iterator
from functools import cache
from typing import TYPE_CHECKING

from dashboard.protocol.messages import Piece
from dashboard.teaching.lessons.glossary import meaning_of

if TYPE_CHECKING:
    from markdown_it import MarkdownIt
    from markdown_it.token import Token

_TERM = re.compile(r"\[\[([^\[\]]+)\]\]")
_BLOCKS = ("p", "ul", "ol", "li", "blockquote", "h3")


def pieces_of(text: str, markdown: bool, paragraphs: bool) -> list[Piece]:
    """Without `paragraphs` it is one line, such as a question."""
    if not paragraphs:
        line = " ".join(text.split())
        return list(_from_tokens(_parser().parseInline(line)) if markdown else _with_terms(line))
    if markdown:
        first, _, rest = text.partition("\n")  # an author may indent all but the line with the quotes
        return list(_from_tokens(_parser().parse(f"{first.strip()}\n{textwrap.dedent(rest)}")))
    pieces: list[Piece] = []
    for paragraph in filter(str.strip, re.split(r"\n\s*\n", text)):
        pieces += _element("p", _with_terms(" ".join(paragraph.split())))
    return pieces


def plain_words(pieces: list[Piece]) -> str:
    """On one line, with no formatting."""
    parts = (
        piece["value"] if piece["kind"] in ("words", "term") else " " if piece["value"] in _BLOCKS else ""
        for piece in pieces
    )
    return " ".join("".join(parts).split())


def unknown_terms(text: str) -> list[str]:
    return [term for term in _TERM.findall(text) if meaning_of(term) is None]


@cache
def _parser() -> "MarkdownIt":
    """It knows only the rules that are named here. So it has no raw HTML, and no images to fetch."""
    from markdown_it import MarkdownIt

    rules = ["emphasis", "backticks", "escape", "entity", "newline", "link", "autolink"]
    parser = MarkdownIt("zero").enable([*rules, "list", "heading", "blockquote"])
    parser.validateLink = lambda url: bool(re.match(r"(?i)https?://|mailto:", url))  # type: ignore[method-assign]
    return parser


def _from_tokens(tokens: "list[Token]") -> Iterator[Piece]:
    for token in tokens:
        tag = "h3" if token.type.startswith("heading") else token.tag
        if token.children is not None:
            yield from _from_tokens(token.children)
        elif token.nesting:
            address = str(token.attrs.get("href", ""))
            yield {"kind": "open" if token.nesting > 0 else "close", "value": tag, "more": address}
        elif token.type == "code_inline":
            yield from _element("code", [{"kind": "words", "value": token.content, "more": ""}])
        else:
            yield from _with_terms(" " if token.type.endswith("break") else token.content)


def _with_terms(text: str) -> Iterator[Piece]:
    for place, part in enumerate(_TERM.split(text)):
        if place % 2 and (meaning := meaning_of(part)):
            yield {"kind": "term", "value": part, "more": meaning}
        elif part:
            yield {"kind": "words", "value": f"[[{part}]]" if place % 2 else part, "more": ""}


def _element(tag: str, content: Iterable[Piece]) -> list[Piece]:
    return [{"kind": "open", "value": tag, "more": ""}, *content, {"kind": "close", "value": tag, "more": ""}]
