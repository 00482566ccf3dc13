"""Where a lesson file goes wrong, and what to change there, for a teacher who does not know TOML."""

import re
import unicodedata

from engine.util.errors import InputError

NO_COMMA = re.compile(r'["”“]\s*["“„]')  # what is left of two texts that were read as one
_HEADER = re.compile(r"\s*\[\[\s*step\s*\]\]", re.IGNORECASE)
_LIKE_A_HEADER = re.compile(r"\W*steps?\W*\d*\W*", re.IGNORECASE)
_KEY = re.compile(r"\s*(\w+)\s*=")
_QUOTES = re.compile(r'(?<!\\)["“”„«»]')


class Mistake(InputError):
    """Its `line` counts from 1, and is None for a mistake of the whole file."""

    def __init__(self, line: int | None, words: str) -> None:
        super().__init__(words)
        self.line = line

    def in_file(self, name: str) -> str:
        where = f"{name}, line {self.line}" if self.line else name
        sentence = str(self) if str(self).endswith((".", "?")) else f"{self}."
        return f"{where}: {sentence}"


def line_of(text: str, step: int, key: str) -> int:
    """That of a key in this step, or with step 0 above the first. Failing that, where the step begins."""
    lines = text.split("\n")
    starts = [0, *(at for at, line in enumerate(lines) if _HEADER.match(line)), len(lines)]
    first, end = starts[step : step + 2] if step < len(starts) - 1 else (0, len(lines))
    named = rf"\W*{re.escape(key)}(s?\W*$|\W*=)"
    found = (
        at for flags in (0, re.IGNORECASE) for at in range(first, end) if re.match(named, lines[at], flags)
    )
    return 1 + next(found, first)


def odd_headers(text: str) -> list[int]:
    """The lines on which a step's heading differs in letter case from that of most steps."""
    headers = {
        at: found[0].strip("[] \t")
        for at, line in enumerate(text.split("\n"), 1)
        if (found := _HEADER.match(line))
    }
    usual = max(["step", *headers.values()], key=list(headers.values()).count)
    return [at for at, header in headers.items() if header != usual]


def with_plain_headers(text: str) -> str:
    """TOML would take [[Step]] and [[step]] for two lists, and lose the order of the steps."""
    lines = text.split("\n")
    return "\n".join(_HEADER.sub("[[step]]", line, 1) if _HEADER.match(line) else line for line in lines)


def diagnose(text: str, error: str) -> Mistake:
    """From the parser's `error`, which may point some lines past the cause."""
    lines = text.rstrip("\n").split("\n")
    place = re.search(r"line (\d+), column (\d+)", error)
    at = min(int(place[1]), len(lines)) - 1 if place else len(lines) - 1
    line = lines[at]
    for number, header in enumerate(lines[: at + 1], 1):
        if _LIKE_A_HEADER.fullmatch(header) and not _HEADER.match(header) and "#" not in header:
            return Mistake(number, "each step must begin with the line [[step]], in two pairs of brackets")
    if "Cannot overwrite" in error or "Duplicate" in error:
        return _repeated(lines, at, error)
    if found := _left_open(lines[: at + 1], at_the_end=not place):
        return found
    sign = line[int(place[2]) - 1 :][:1] if place else ""
    if sign and not (sign.isascii() and sign.isprintable()):
        words = f"the character {unicodedata.name(sign, repr(sign)).lower()} cannot stand here"
    elif "Unescaped" in error or "escape" in error or "hex value" in error:
        words = "write a backslash twice, as \\\\"
    elif "Unclosed" in error:
        words = "a comma is missing between two parts, here or at the end of the line above"
    elif not _KEY.match(line):
        words = 'each line needs a name, an equals sign and a value, as in text = "…"'
    else:
        words = "check this line's quotes, commas and brackets"
    return Mistake(at + 1, f"{words}: {line.strip()[:60]}")


def _repeated(lines: list[str], at: int, error: str) -> Mistake:
    """A key that comes again is mostly the next step's, which then began at the last empty line."""
    if "inline table" in error:
        return Mistake(at + 1, "the same name comes twice between these curly brackets: remove one")
    while at and not _KEY.match(lines[at]):
        at -= 1
    key = found[1] if (found := _KEY.match(lines[at])) else "this"
    return Mistake(at + 1, f"{key} comes twice in one step: if a new step begins here, put [[step]] above it")


def _left_open(lines: list[str], at_the_end: bool) -> Mistake | None:
    """The last of these lines is where the parser gave up."""
    if "\n".join(lines).count('"""') % 2:
        number = max(number for number, line in enumerate(lines, 1) if '"""' in line)
        return Mistake(number, 'the text that opens with """ must close with """')
    opened: list[tuple[str, int]] = []
    for number, line in enumerate(lines, 1):
        if line.lstrip().startswith("#") or '"""' in line:
            continue
        if len(_QUOTES.findall(line)) % 2 and (opened or _KEY.match(line)):
            return Mistake(number, 'a text must close its quotes on the same line, or have """ at both ends')
        if opened and opened[-1][0] == "[" and _KEY.match(line):
            break
        for sign in re.sub(r'["“„][^"“”]*["”“]|#.*', "", line):
            if sign in "[{":
                opened.append((sign, number))
            elif opened and sign == {"[": "]", "{": "}"}[opened[-1][0]]:
                opened.pop()
        if opened and opened[-1][0] == "{":
            return Mistake(number, "the bracket { must close with } on the same line")
    if opened and (at_the_end or _KEY.match(lines[-1]) or _HEADER.match(lines[-1])):
        return Mistake(opened[-1][1], "the bracket [ is never closed with ]")
    return None
