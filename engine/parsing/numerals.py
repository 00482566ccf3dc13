"""The grammar of one number, for boxes, flags and the cells of spreadsheets."""

import re
from decimal import Decimal

from engine.parsing.text import plain

_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-")
_POWER = r"10 ?(?:\^|\*\*) ?[({]?([+-]?\d+)[)}]?"
_GRAMMAR = {
    mark: re.compile(
        rf"""(?P<sign>[+-]?)(?=\{mark}?\d)
        (?: (?P<grouped> [1-9]\d{{0,2}} (?P<by>[{group}\ ']) (?:\d{{3}}(?P=by))* \d{{3}}
                       | [1-9]\d? (?P<lakh>[{group}\ ']) (?:\d\d(?P=lakh))+ \d{{3}} ) (?!.*e)
          | (?P<whole>\d*) )
        (?: \{mark} (?P<part>\d*) )? (?: e (?P<power>[+-]?\d{{1,9}}) )? (?P<percent>%?)""",
        re.VERBOSE,
    )
    for mark, group in ((".", ","), (",", "."))
}


def tidy(text: str) -> str:
    """Plain and in lower case, with powers of ten as exponents, and spaces only where they may separate."""
    text = re.sub(r"\s+", " ", plain(text).lower())
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻]+", lambda found: "^" + found[0].translate(_RAISED), text)
    text = re.sub(rf"(?<=\d) ?[x×*·⋅] ?{_POWER}", r"e\1", text)
    text = re.sub(rf"(?<![\d.]){_POWER}", r"1e\1", text)
    return re.sub(r"(?<=\d)_(?=\d)| (?=%)", "", text)


def number(text: str, mark: str) -> Decimal | None:
    """The value of tidy text if `mark` is the decimal mark, or None if it is not a number then."""
    if text.removeprefix("+") in ("inf", "infinity", "∞"):
        return Decimal("inf")
    if not (found := _GRAMMAR[mark].fullmatch(text)):
        return None
    whole = re.sub(r"\D", "", found["grouped"]) if found["grouped"] else found["whole"]
    power = int(found["power"] or 0) - 2 * bool(found["percent"])
    return Decimal(f"{found['sign']}{whole}.{found['part'] or ''}e{power}")


def is_number(text: str) -> bool:
    return number(text, ".") is not None or number(text, ",") is not None


def spelled(value: Decimal) -> str:
    """A way to write the value that has one reading only."""
    if not value.is_finite() or abs(value.adjusted()) > 20:
        return str(value)
    text = f"{value.normalize():f}"
    return text + "0" if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text) else text
